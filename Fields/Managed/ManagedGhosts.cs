using System.Numerics;
using System.Runtime.CompilerServices;

namespace Angio.Fields;

/// <summary>Fills ghost voxels. Each is computed straight from a voxel of the grid, so all can be filled at once.</summary>
internal static unsafe class ManagedGhosts<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Fill(Field field, int depth, Workers workers)
    {
        var layout = field.Layout;
        int depthY = layout.Grid.Dimensions > 1 ? depth : 0, depthZ = layout.Grid.Dimensions > 2 ? depth : 0;
        workers.ForRanges(layout.Nz + 2 * depthZ, 1 + 1024 / layout.Ny, (first, end) => FillPlanes(field, depth, depthY, first - depthZ, end - depthZ));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillPlanes(Field field, int depth, int depthY, int firstPlane, int endPlane)
    {
        var layout = field.Layout;
        var values = (T*)field.Array.Start;
        int nx = layout.Nx, ny = layout.Ny;
        Span<(int At, Image Image)> ends = stackalloc (int, Image)[2 * depth];
        for (int layer = 0; layer < depth; layer++)
        {
            ends[2 * layer] = (-1 - layer, ImageOf(field, 0, -1 - layer));
            ends[2 * layer + 1] = (nx + layer, ImageOf(field, 0, nx + layer));
        }

        for (int k = firstPlane; k < endPlane; k++)
        {
            var z = ImageOf(field, 2, k);
            for (int j = -depthY; j < ny + depthY; j++)
            {
                T* row = values + layout.Offset(0, j, k);
                if ((uint)j >= ny || z.Voxel != k)
                {
                    var y = ImageOf(field, 1, j);
                    T* source = values + layout.Offset(0, y.Voxel, z.Voxel);
                    T scale = z.Scale * y.Scale, offset = z.Scale * y.Offset + z.Offset;
                    for (int i = 0; i < nx; i++)
                    {
                        row[i] = scale * source[i] + offset;
                    }
                }

                foreach (ref var end in ends)
                {
                    row[end.At] = end.Image.Scale * row[end.Image.Voxel] + end.Image.Offset;
                }
            }
        }
    }

    private static Image ImageOf(Field field, int axis, int index)
    {
        int n = field.Layout.Count(axis);
        if ((uint)index < n)
        {
            return new Image(index, T.One, T.Zero);
        }

        var wall = field.Walls[2 * axis + (index < 0 ? 0 : 1)];
        int voxel = wall.IsPeriodic ? (index + FieldLayout.Ghosts * n) % n : Math.Clamp(index < 0 ? -1 - index : 2 * n - 1 - index, 0, n - 1);
        return new Image(voxel, T.CreateTruncating(wall.Scale), T.CreateTruncating(wall.Offset));
    }

    private readonly record struct Image(int Voxel, T Scale, T Offset);
}
