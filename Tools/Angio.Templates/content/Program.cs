return Angio.Hosting.CommandLine.Run(args);
