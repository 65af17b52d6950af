using BenchmarkDotNet.Attributes;

namespace Angio.Benchmarks;

/// <summary>Times one step of a model that holds a single kernel.</summary>
public abstract class StepBenchmark
{
    private Simulation? _simulation;

    protected virtual string OnDevice => "cpu";

    [GlobalSetup]
    public void Start() =>
        _simulation = Simulation.Start(
            model => Compose(model.Clock(step: 0.01, until: 1).RecordEvery(1e9)),
            new SimulationOptions { Device = OnDevice }
        );

    [Benchmark]
    public void Step() => _simulation!.Step();

    [GlobalCleanup]
    public void Stop() => _simulation!.Dispose();

    protected abstract void Compose(Model model);
}
