using Angio.Cli;

using var interrupt = new Interrupt();
return CommandLine.Run(args, new Terminal(Console.Out, Console.Error) { IsInteractive = !Console.IsErrorRedirected, Interrupt = interrupt });
