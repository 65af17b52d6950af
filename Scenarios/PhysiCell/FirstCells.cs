using System.Numerics;
using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>A project's cells at the start: those scattered at random, then those of its file, and then the draws of its distributions.</summary>
internal static class FirstCells
{
    public static void Place(Model model, Project project, ProjectTissue tissue)
    {
        if (project.RandomCells == 0 && project.CellsFile is null)
        {
            throw NoCells(project);
        }

        var pending = new Pending();
        var behaviours = tissue.Behaviours;
        model.Initially(() =>
        {
            pending.Cells = [.. Scattered(model, project), .. project.CellsFile?.Read() ?? []];
            tissue.Cells.Add(Placement.At(pending.Cells.Select(cell => project.Box.Nearest(cell.Position))));
            pending.FirstIdentity = pending.Cells.Length > 0 ? tissue.Cells.Entities[0].Id : throw NoCells(project);
            TellOfMisplaced(model, project.Box, pending.Cells);
        });
        tissue.Cells.Initially(
            (ref cell, ref state) =>
            {
                var first = pending.Cells[cell.Entity.Id - pending.FirstIdentity];
                Begin(cell, ref state, first, project.Box, behaviours);
                SetFromFile(cell, ref state, first.Values, project.CellsFile?.Behaviours ?? [], behaviours);
                foreach (var distribution in behaviours.Types[first.Type].Distributions)
                {
                    Set(cell, ref state, distribution.Behaviour, distribution.Draw(ref cell.Random), behaviours);
                }
            }
        );
        model.Initially(() => pending.Cells = []);
    }

    private static InputException NoCells(Project project) =>
        new(
            $"{project.Document.Path} places no cells, so its C++ must do that. Set number_of_cells, or enable a file of cells in <initial_conditions>."
        );

    private static IEnumerable<FirstCell> Scattered(Model model, Project project)
    {
        var box = project.Box;
        long count = (long)project.RandomCells * project.Definitions.Length;
        for (long number = 0; number < count; number++)
        {
            var random = model.Random("scattering", (ulong)number);
            var share = new Vector3((float)random.Uniform(), (float)random.Uniform(), (float)random.Uniform());
            yield return new FirstCell(
                box.Nearest(box.Low + share * (box.High - box.Low)),
                (int)(number / project.RandomCells),
                []
            );
        }
    }

    private static void TellOfMisplaced(Model model, ProjectBox box, FirstCell[] cells)
    {
        int outside = cells.Count(cell => !box.Contains(cell.Position));
        int lifted = cells.Count(cell => box.IsFlat && box.Contains(cell.Position) && cell.Position.Z != 0);
        if (outside > 0)
        {
            model.Notice(
                $"{outside} cells start outside the domain. They are counted and saved, and do nothing. In PhysiCell, those beyond an upper wall would still push."
            );
        }

        if (lifted > 0)
        {
            model.Notice(
                $"{lifted} cells have a z other than 0, and the model is 2D. They are put at 0; PhysiCell would keep them at their height."
            );
        }
    }

    private static void Begin(
        in Cell cell,
        ref PhysiCellState state,
        FirstCell first,
        ProjectBox box,
        Behaviours behaviours
    )
    {
        var volume = behaviours.Types[first.Type].FirstVolume;
        bool isOutside = !box.Contains(first.Position);
        state = new PhysiCellState
        {
            Type = (short)first.Type,
            FirstType = (short)first.Type,
            IsMovable = true,
            IsOutside = isOutside,
            Beyond = isOutside ? first.Position - cell.Position : default,
            NucleusTarget = volume.Nucleus,
        };
        Behaviours.Resize(cell, ref state, volume);
        behaviours.TakeOn(cell, first.Type, keepsConserved: false);
    }

    private static void SetFromFile(
        in Cell cell,
        ref PhysiCellState state,
        double?[] values,
        int[] columns,
        Behaviours behaviours
    )
    {
        for (int column = 0; column < values.Length; column++)
        {
            if (values[column] is { } value)
            {
                Set(cell, ref state, column == 0 ? null : columns[column - 1], value, behaviours);
            }
        }
    }

    private static void Set(in Cell cell, ref PhysiCellState state, int? behaviour, double value, Behaviours behaviours)
    {
        if (behaviour is { } known)
        {
            behaviours.Set(cell, ref state, known, value);
        }
        else
        {
            Behaviours.Scale(
                cell,
                ref state,
                value > 0
                    ? value / state.Volume.Total
                    : throw new InputException(
                        "A distribution has drawn a volume that is not above zero. Give it a lower bound."
                    )
            );
        }
    }

    private sealed class Pending
    {
        public FirstCell[] Cells { get; set; } = [];

        public ulong FirstIdentity { get; set; }
    }
}
