namespace Angio;

/// <summary>Something that the user supplied is wrong: a name, a value, a file or a device. The command line exits with 2.</summary>
/// <param name="message">One or two plain lines that name the cause.</param>
/// <param name="cause">The error behind it, if any.</param>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The error for a name that is not among the known ones, which suggests the nearest.</summary>
    /// <param name="kind">What it should name, such as "signal".</param>
    /// <param name="name">The name.</param>
    /// <param name="known">Those that would do.</param>
    public static InputException Unknown(string kind, string name, IEnumerable<string> known) =>
        new(Names.Unknown(kind, name, known));
}
