namespace Angio;

/// <summary>Something that the user supplied is wrong: a name, a value, a file or a device. The command line exits with 2.</summary>
/// <param name="message">One or two plain lines that name the cause.</param>
/// <param name="cause">The error behind it, if any.</param>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
