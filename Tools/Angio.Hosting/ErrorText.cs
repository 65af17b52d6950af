using System.Diagnostics;
using System.Reflection;

namespace Angio.Hosting;

/// <summary>Puts an error in a line or two. Only a fault of Angio's own gets a stack trace.</summary>
internal static class ErrorText
{
    public static string Of(Exception error)
    {
        var cause = error.GetBaseException();
        bool expected =
            error
            is InputException
                or SimulationException
                or InvalidOperationException
                or IOException
                or UnauthorizedAccessException
                or OutOfMemoryException;
        if (
            new StackTrace(cause, fNeedFileInfo: true)
                .GetFrames()
                .FirstOrDefault(frame => IsAuthors(frame.GetMethod()?.Module.Assembly))
            is not { } frame
        )
        {
            return expected ? error.Message : error.ToString();
        }

        var method = frame.GetMethod()!;
        string place = frame.GetFileName() is { } file
            ? $"{Path.GetFileName(file)}, line {frame.GetFileLineNumber()}"
            : $"{method.DeclaringType?.Name}.{method.Name}";
        return $"{error.Message}\n{(cause is InputException or SimulationException ? "It arose" : $"The {cause.GetType().Name} arose")} in {method.Module.Name} ({place}).";
    }

    private static bool IsAuthors(Assembly? assembly) =>
        assembly is not null && (Plugin.FileOf(assembly) is not null || assembly == Assembly.GetEntryAssembly());
}
