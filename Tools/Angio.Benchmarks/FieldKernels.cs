using Angio.Fields;
using BenchmarkDotNet.Attributes;

namespace Angio.Benchmarks;

public class FieldKernels : StepBenchmark
{
    [Params("explicit", "implicit", "exchange")]
    public string Kernel { get; set; } = "";

    [Params(128, 256)]
    public int Voxels { get; set; }

    [Params("cpu", "opencl")]
    public string Device { get; set; } = "";

    protected override string OnDevice => Device;

    protected override void Compose(Model model)
    {
        var u = model.Space(Grid.Cube(10 * Voxels, Voxels)).Field("u", initial: 0.5);
        _ = Kernel switch
        {
            "explicit" => u.Diffusing(5e3),
            "implicit" => u.Diffusing(1e5, DiffusionScheme.Implicit),
            _ => u.Reacting(model.Field("supply", 2) * (1 - u) - model.Field("uptake", 3) * u),
        };
    }
}
