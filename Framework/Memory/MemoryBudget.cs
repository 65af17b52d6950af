namespace Angio;

/// <summary>Refuses an allocation that the machine or container cannot hold, before the system kills the process for it.</summary>
internal static class MemoryBudget
{
    private const long NotWorthChecking = 1 << 22;

    public static void Check(double bytes, string purpose)
    {
        if (bytes < NotWorthChecking)
        {
            return;
        }

        long limit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (GC.GetTotalMemory(false) + bytes > limit && GC.GetTotalMemory(true) is var used && used + bytes > limit)
        {
            throw new SimulationException(
                $"Not enough memory for {purpose}: it needs {Describe(bytes)} on top of {Describe(used)} in use, and the limit is {Describe(limit)}. "
                    + "Use fewer agents or a coarser grid."
            );
        }
    }

    public static string Describe(double bytes) =>
        bytes >= 1e9
            ? FormattableString.Invariant($"{bytes / 1e9:0.#} GB")
            : FormattableString.Invariant($"{bytes / 1e6:0.#} MB");
}
