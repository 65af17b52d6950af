using System.Numerics;

namespace Angio;

/// <summary>Straight moves that meet the walls and the shape of a space. Near a surface they go in strides, so that no thin obstacle is jumped.</summary>
internal static class Travel
{
    private const int MostStrides = 100_000;

    // Of the way to a surface, so that rounding does not carry a point through it.
    private const float MostOfTheWay = 0.999f;

    /// <summary>Where a move ends that slides along whatever it meets.</summary>
    /// <param name="grid">The space.</param>
    /// <param name="from">The start.</param>
    /// <param name="to">Where it would end in the open, before any wrapping.</param>
    /// <param name="margin">The distance to keep from a shape's surface. A start that is nearer keeps its own.</param>
    public static Vector3 Sliding(Grid grid, Vector3 from, Vector3 to, float margin = 0)
    {
        if (grid.Domain is not { } domain)
        {
            return grid.Boxed(to);
        }

        var step = to - from;
        float length = step.Length();
        float depth = domain.Depth(from);
        if (depth - margin >= 2 * length)
        {
            return grid.Boxed(to);
        }

        int strides = (int)Math.Clamp(MathF.Ceiling(length / domain.Stride), 1, MostStrides);
        float kept = MathF.Min(margin, depth);
        var place = from;
        for (int stride = 0; stride < strides; stride++)
        {
            place = domain.PushedIn(grid.Boxed(strides == 1 ? to : place + step / strides), kept, fallback: place);
        }

        return place;
    }

    /// <summary>Where a move ends that is mirrored by whatever it meets, which keeps an even density even. The velocity is mirrored too.</summary>
    public static Vector3 Bouncing(Grid grid, Vector3 from, ref Vector3 velocity, float time, Dither dither)
    {
        if (grid.Domain is not { } domain || domain.Depth(from) >= 2 * velocity.Length() * time)
        {
            return Mirrored(grid, dither.Add(from, velocity * time), ref velocity);
        }

        float speed = velocity.Length();
        float depth = domain.Depth(from);
        for (int stride = 0; stride < MostStrides && time > 0 && speed > 0; stride++)
        {
            float part = MathF.Min(time, MathF.Max(depth / 2, domain.Stride) / speed);
            var turned = velocity;
            var next = Mirrored(grid, dither.Add(from, velocity * part), ref turned);
            float nextDepth = domain.Depth(next);
            if (nextDepth < 0)
            {
                part *= Math.Clamp(MostOfTheWay * depth / (depth - nextDepth), 1 - MostOfTheWay, 1);
                next = domain.PushedIn(grid.Boxed(from + velocity * part), margin: 0, fallback: from);
                nextDepth = domain.Depth(next);
                turned = Rebound(velocity, domain.Inward(next));
            }

            from = next;
            depth = nextDepth;
            velocity = turned;
            time -= part;
        }

        return from;
    }

    private static Vector3 Rebound(Vector3 velocity, Vector3 inward) =>
        Vector3.Dot(velocity, inward) < 0 ? Vector3.Reflect(velocity, inward) : velocity;

    private static Vector3 Mirrored(Grid grid, Vector3 point, ref Vector3 velocity)
    {
        point = grid.Wrapped(point);
        for (int axis = 0; axis < 3 && !grid.IsInBox(point); axis++)
        {
            float width = grid.High[axis] - grid.Low[axis];
            float beyondLow = point[axis] - grid.Low[axis];
            if (point[axis] < grid.Low[axis] || point[axis] > grid.High[axis])
            {
                float within = beyondLow - 2 * width * MathF.Floor(beyondLow / (2 * width));
                point[axis] = Math.Clamp(
                    grid.Low[axis] + MathF.Min(within, 2 * width - within),
                    grid.Low[axis],
                    grid.High[axis]
                );
                velocity[axis] *= within > width ? -1 : 1;
            }
        }

        return point;
    }
}
