using System.Numerics;

namespace Angio;

/// <summary>A part of space: for <see cref="Model.Confine"/>, <see cref="Model.Obstacle"/>, or a region in which a field is held.</summary>
public sealed class Region
{
    private readonly Func<Model, Func<Vector3, float>> _bind;

    private Region(Func<Model, Func<Vector3, float>> bind) => _bind = bind;

    /// <summary>A ball; on a rectangle, a disc.</summary>
    public static Region Ball(double radius, Vector3 centre = default)
    {
        float size = (float)Require.Positive(radius);
        Require.Place(centre);
        return new Region(model =>
        {
            var grid = model.Grid;
            return point => size - grid.Between(centre, point).Length();
        });
    }

    /// <summary>An endless cylinder, whose axis has this direction and passes through this point.</summary>
    public static Region Cylinder(double radius, Vector3 along, Vector3 through = default)
    {
        float size = (float)Require.Positive(radius);
        var axis = along / (float)Require.Positive(along.Length(), "The length of a cylinder's direction");
        return new Region(_ => point => size - Vector3.Cross(point - through, axis).Length());
    }

    /// <summary>The voxels whose centres (x, y, z) pass a test.</summary>
    public static Region Where(Func<double, double, double, bool> isInside) =>
        new(model => new VoxelRegion(model, isInside).Depth);

    /// <summary>The voxels that hold a point of a table with the columns x, y and z, as far as the grid has those axes. A resume does not need the file.</summary>
    public static Region FromFile(string path) => new(model => new VoxelRegion(model, path).Depth);

    /// <summary>All that is not in this region.</summary>
    public Region Outside() =>
        new(model =>
        {
            var depth = In(model);
            return point => -depth(point);
        });

    /// <summary>A function for how far inside it a point is; negative outside. It may be called once the model has read its inputs.</summary>
    internal Func<Vector3, float> In(Model model) => _bind(model);
}
