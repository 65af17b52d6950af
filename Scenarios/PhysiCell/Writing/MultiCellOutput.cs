using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Angio.Scenarios;

/// <summary>Writes PhysiCell's own output, in MultiCellDS, as pcdl and PhysiCell Studio read it. </summary>
internal sealed partial class MultiCellOutput(Model model, Project project, ProjectTissue tissue)
{
    private const string Mesh = "initial_mesh0.mat";
    private const int MeshRows = 4;

    // PhysiCell's colours for its first types.
    private static readonly string[] Colours =
    [
        "grey",
        "red",
        "yellow",
        "green",
        "blue",
        "magenta",
        "orange",
        "lime",
        "cyan",
        "hotpink",
        "peachpuff",
        "darkseagreen",
        "lightskyblue",
    ];

    private readonly CellGraphs _graphs = new(model, project.Box, tissue);

    private Axis[] Axes => project.Box.Axes;

    private int Voxels => Axes[0].Voxels * Axes[1].Voxels * Axes[2].Voxels;

    public void Write(string folder)
    {
        if (model.Step == 0)
        {
            Array.ForEach(
                [.. Directory.GetFiles(folder).Where(file => OwnFile().IsMatch(Path.GetFileName(file)))],
                File.Delete
            );
        }

        if (!File.Exists(Path.Combine(folder, "initial.xml")))
        {
            MatFile.Write(Path.Combine(folder, Mesh), "mesh", MeshRows, Voxels, PutVoxel);
            project.Document.Save(Path.Combine(folder, "PhysiCell_settings.xml"));
            Legend().Save(Path.Combine(folder, "legend.svg"));
            Save(folder, "initial");
        }

        double saves = model.Time / project.Clocks.SaveInterval;
        if (Math.Abs(saves - Math.Round(saves)) * project.Clocks.SaveInterval < project.Clocks.Step)
        {
            Save(folder, string.Create(CultureInfo.InvariantCulture, $"output{Math.Round(saves):00000000}"));
        }

        if (model.Time > project.Clocks.End - project.Clocks.Step / 2)
        {
            Save(folder, "final");
        }
    }

    [GeneratedRegex(@"^(initial|final|output[0-9]{8})(\.xml|_(cells|microenvironment0)\.mat|_\w+_graph\.txt)$")]
    private static partial Regex OwnFile();

    private static XElement Matlab(string tag, string name) =>
        new(tag, new XAttribute("type", "matlab"), new XElement("filename", name));

    private static XElement InUnits(string tag, string units, object value) =>
        new(tag, new XAttribute("units", units), value);

    private static string Listed(IEnumerable<double> numbers) =>
        string.Join(' ', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)));

    private static void SaveCells(string path, CellColumn[] columns, int[] rows) =>
        MatFile.Write(path, "cells", columns.Sum(column => column.Size), rows.Length, (cell, values) =>
        {
            int place = 0;
            foreach (var column in columns)
            {
                for (int member = 0; member < column.Size; member++)
                {
                    values[place++] = column.Value(rows[cell], member);
                }
            }
        });

    private void Save(string folder, string stem)
    {
        double[][] substrates = [.. tissue.Fields.Select(field => field.ToArray())];
        MatFile.Write(
            Path.Combine(folder, $"{stem}_microenvironment0.mat"),
            "multiscale_microenvironment",
            MeshRows + substrates.Length,
            Voxels,
            (voxel, values) =>
            {
                PutVoxel(voxel, values);
                for (int substrate = 0; substrate < substrates.Length; substrate++)
                {
                    values[MeshRows + substrate] = substrates[substrate][voxel];
                }
            }
        );
        CellColumn[] columns = [.. new CellColumns(project, tissue).All];
        int[] rows = [.. Enumerable.Range(0, tissue.Cells.Count).OrderBy(row => tissue.Cells.Entities[row].Id)];
        SaveCells(Path.Combine(folder, $"{stem}_cells.mat"), columns, rows);
        _graphs.WriteNeighbours(Path.Combine(folder, $"{stem}_cell_neighbor_graph.txt"), rows);
        _graphs.WriteAttachments(Path.Combine(folder, $"{stem}_attached_cells_graph.txt"), rows);
        _graphs.WriteSprings(Path.Combine(folder, $"{stem}_spring_attached_cells_graph.txt"), rows);

        // Last, since readers take it as the sign that a save is whole.
        var metadata = new XElement(
            "metadata",
            new XElement(
                "software",
                new XElement("name", "Angio"),
                new XElement("version", typeof(PhysiCell).Assembly.GetName().Version!.ToString(3))
            ),
            InUnits("current_time", "min", Math.Round(model.Time, 9)),
            InUnits("current_runtime", "sec", 0),
            new XElement("created", DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture))
        );
        new XElement(
            "MultiCellDS",
            new XAttribute("version", 2),
            new XAttribute("type", "snapshot/simulation"),
            metadata,
            Microenvironment(stem),
            CellularInformation(stem, columns)
        ).Save(Path.Combine(folder, $"{stem}.xml"));
    }

    private void PutVoxel(int voxel, double[] values)
    {
        values[0] = Axes[0].Centre(voxel % Axes[0].Voxels);
        values[1] = Axes[1].Centre(voxel / Axes[0].Voxels % Axes[1].Voxels);
        values[2] = Axes[2].Centre(voxel / Axes[0].Voxels / Axes[1].Voxels);
        values[3] = Axes[0].Spacing * Axes[1].Spacing * Axes[2].Spacing;
    }

    private XElement Microenvironment(string stem)
    {
        var mesh = new XElement(
            "mesh",
            new XAttribute("units", "micron"),
            new XElement("bounding_box", Listed([.. Axes.Select(axis => axis.Min), .. Axes.Select(axis => axis.Max)])),
            Axes.Zip("xyz", (axis, name) =>
                new XElement(
                    $"{name}_coordinates",
                    new XAttribute("delimiter", " "),
                    Listed(Enumerable.Range(0, axis.Voxels).Select(axis.Centre))
                )
            ),
            Matlab("voxels", Mesh)
        );
        var variables = project.Substrates.All.Select(
            (substrate, index) =>
                new XElement(
                    "variable",
                    new XAttribute("name", substrate.Name),
                    new XAttribute("units", substrate.Units),
                    new XAttribute("ID", index),
                    new XElement(
                        "physical_parameter_set",
                        InUnits("diffusion_coefficient", "micron^2/min", substrate.Diffusivity),
                        InUnits("decay_rate", "1/min", substrate.DecayRate)
                    )
                )
        );
        return new XElement(
            "microenvironment",
            new XElement(
                "domain",
                new XAttribute("name", "microenvironment"),
                mesh,
                new XElement("variables", variables),
                Matlab("data", $"{stem}_microenvironment0.mat")
            )
        );
    }

    private XElement CellularInformation(string stem, CellColumn[] labels)
    {
        var data = new XElement(
            "simplified_data",
            new XAttribute("type", "matlab"),
            new XAttribute("source", "PhysiCell"),
            new XAttribute("data_version", 2),
            new XElement(
                "cell_types",
                project.Vocabulary.Types.Select(
                    (name, type) => new XElement("type", new XAttribute("ID", type), new XAttribute("type", type), name)
                )
            ),
            new XElement(
                "labels",
                labels.Select(
                    (label, place) =>
                        new XElement(
                            "label",
                            new XAttribute("index", labels.Take(place).Sum(earlier => earlier.Size)),
                            new XAttribute("size", label.Size),
                            new XAttribute("units", label.Units),
                            label.Name
                        )
                )
            ),
            new XElement("filename", $"{stem}_cells.mat")
        );
        var custom = new XElement(
            "custom",
            data,
            new XElement("neighbor_graph", new XElement("filename", $"{stem}_cell_neighbor_graph.txt")),
            new XElement("attached_cells_graph", new XElement("filename", $"{stem}_attached_cells_graph.txt")),
            new XElement(
                "spring_attached_cells_graph",
                new XElement("filename", $"{stem}_spring_attached_cells_graph.txt")
            )
        );
        return new XElement(
            "cellular_information",
            new XElement(
                "cell_populations",
                new XElement("cell_population", new XAttribute("type", "individual"), custom)
            )
        );
    }

    private XElement Legend()
    {
        const int RowHeight = 30;
        XNamespace svg = "http://www.w3.org/2000/svg";
        XElement Circle(int type, int radius) =>
            new(
                svg + "circle",
                new XAttribute("cx", 15),
                new XAttribute("cy", RowHeight * type + 15),
                new XAttribute("r", radius),
                new XAttribute("fill", Colours[type % Colours.Length])
            );
        var types = project.Vocabulary.Types;
        return new XElement(
            svg + "svg",
            new XAttribute("width", 400),
            new XAttribute("height", RowHeight * types.Length),
            types.Select(
                (name, type) =>
                    (XElement[])
                        [
                            Circle(type, 10),
                            Circle(type, 5),
                            new(
                                svg + "text",
                                new XAttribute("x", 35),
                                new XAttribute("y", RowHeight * type + 20),
                                name
                            ),
                        ]
            )
        );
    }
}
