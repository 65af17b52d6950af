using System.Security.Cryptography;

namespace Angio.Tests;

internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("angio-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>Every file's name and contents, to show that nothing changed.</summary>
    public static string Fingerprint(string folder) =>
        string.Join(
            "\n",
            Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(file => $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}")
        );

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
