using System.Reflection;
using System.Xml;
using System.Xml.Linq;

namespace Angio;

/// <summary>The XML summaries that the compiler left beside an assembly, so that a parameter is described once, in its doc comment.</summary>
internal sealed class DocComments
{
    private readonly Dictionary<Assembly, ILookup<string?, XElement>> _members = [];

    /// <summary>The summary; empty where the assembly has no documentation file.</summary>
    public string Summary(PropertyInfo property)
    {
        var type = property.DeclaringType!;
        if (!_members.TryGetValue(type.Assembly, out var members))
        {
            _members[type.Assembly] = members = Read(type.Assembly).ToLookup(member => member.Attribute("name")?.Value);
        }

        string text = members[$"P:{type.FullName?.Replace('+', '.')}.{property.Name}"]
            .FirstOrDefault()
            ?.Element("summary")
            ?.Value
            ?? "";
        return string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    private static IEnumerable<XElement> Read(Assembly assembly)
    {
        string path = Path.ChangeExtension(assembly.Location, ".xml");
        try
        {
            return File.Exists(path) ? XDocument.Load(path).Descendants("member") : [];
        }
        catch (XmlException)
        {
            return [];
        }
    }
}
