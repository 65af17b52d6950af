namespace Angio.Tests;

/// <summary>Lets a test run part of itself in a process of its own, under a tool that must start that process.</summary>
internal static class Program
{
    private static void Main(string[] args)
    {
        if (args is [nameof(OclgrindTests.RunEveryKernel)])
        {
            OclgrindTests.RunEveryKernel();
        }
    }
}
