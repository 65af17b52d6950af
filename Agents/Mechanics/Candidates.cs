using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>
/// For one row of bins, the spheres of the nine rows around it, merged by their bin along x. All 27 bins around a cell are then one
/// contiguous run, which fills whole vectors where nine short runs would leave most lanes idle.
/// </summary>
internal sealed unsafe class Candidates
{
    // Far enough to be out of any range, near enough that its square is finite.
    private const float FarAway = 1e15f;
    private const int Overrun = 32;
    private readonly PinnedList<float> _values = new("a neighbour search");
    private readonly PinnedList<int> _starts = new("a neighbour search");

    /// <summary>The x of each candidate; y, z and radius follow at intervals of <see cref="Stride"/>.</summary>
    public float* X => _values.Start;

    public nint Stride { get; private set; }

    /// <summary>Where the candidates of each bin along x begin; good from one bin before the first asked for to two after the last.</summary>
    public int* Starts => _starts.Start + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Merge(SpatialSort sorted, int binY, int binZ, int firstBin, int lastBin)
    {
        int** rows = stackalloc int*[9];
        int rowCount = 0,
            total = 0,
            from = Math.Max(firstBin - 1, 0),
            to = Math.Min(lastBin + 2, sorted.BinsX);
        for (int z = Math.Max(binZ - 1, 0); z <= Math.Min(binZ + 1, sorted.BinsZ - 1); z++)
        {
            for (int y = Math.Max(binY - 1, 0); y <= Math.Min(binY + 1, sorted.BinsY - 1); y++)
            {
                int* row = rows[rowCount] = sorted.Starts + (z * sorted.BinsY + y) * sorted.BinsX;
                total += row[to] - row[from];
                rowCount += row[to] > row[from] ? 1 : 0;
            }
        }

        nint stride = Stride = (total + Overrun) | 15;
        float* into = _values.Scratch(checked((int)(4 * stride))),
            xs = sorted.X,
            ys = sorted.Y,
            zs = sorted.Z,
            radii = sorted.Radius;
        int* starts = _starts.Scratch(sorted.BinsX + 3) + 1;
        starts[-1] = 0;
        for (int bin = from; bin < to; bin++)
        {
            starts[bin] = (int)(into - X);
            for (int row = 0; row < rowCount; row++)
            {
                // Copies a whole vector whatever the bin holds; the next copy overwrites the excess.
                nint first = rows[row][bin],
                    count = rows[row][bin + 1] - first,
                    done = 0;
                do
                {
                    Vector256.Load(xs + first + done).Store(into + done);
                    Vector256.Load(ys + first + done).Store(into + stride + done);
                    Vector256.Load(zs + first + done).Store(into + 2 * stride + done);
                    Vector256.Load(radii + first + done).Store(into + 3 * stride + done);
                    done += Vector256<float>.Count;
                } while (done < count);
                into += count;
            }
        }

        starts[to] = starts[to + 1] = total;
        for (int array = 0; array < 4; array++)
        {
            Vector512.Create(array == 0 ? FarAway : 1).Store(into + array * stride);
        }
    }
}
