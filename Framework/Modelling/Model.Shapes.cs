namespace Angio;

// The shape of a model's space.
public sealed partial class Model
{
    /// <summary>Keeps everything inside a region, such as a dish: it holds agents in, and no flux passes it. Fields are zero outside it.</summary>
    public Model Confine(Region region) => Narrow(region.In(this));

    /// <summary>Keeps everything out of a region, in the same way.</summary>
    public Model Obstacle(Region region) => Confine(region.Outside());

    /// <summary>Refuses a periodic axis or a shape, for a block that would ignore it.</summary>
    internal void RequireBox(string block, bool mayWrap = false, bool mayHaveShape = false) =>
        Completers.Add(() =>
        {
            if ((Grid.Wraps && !mayWrap) || (Grid.Domain is not null && !mayHaveShape))
            {
                throw new InputException(
                    $"{block} cannot be used in a space with {(Grid.Wraps && !mayWrap ? "a periodic axis" : "a shape")}."
                );
            }
        });

    private Model Narrow(Func<System.Numerics.Vector3, float> depth)
    {
        RequireComposing();
        (Grid.Domain ??= new Domain(Grid)).Narrow(depth);
        return this;
    }
}
