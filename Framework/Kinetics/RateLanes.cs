using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio;

/// <summary>Formulas compiled to read and write whole vectors of doubles, with an independent problem in each lane.</summary>
internal sealed unsafe class RateLanes
{
    private readonly LaneProgram _program;
    private readonly PinnedList<double> _uniforms = new("rate laws");
    private Action<nint, nint, nint>? _evaluate;

    public RateLanes(IEnumerable<Expr> formulas, IEnumerable<Expr> inputs) =>
        _program = new LaneProgram(formulas, inputs) { OutputsAreSeparate = true };

    public void ReadUniforms() => _program.ReadUniforms(_uniforms);

    // Compiled at first use, since many models never need their derivatives. Threads that race get the same code.
    public void Evaluate(Vector512<double>* inputs, Vector512<double>* outputs)
    {
        _evaluate ??= LaneCompiler.Bind<Vector512<double>, Lanes, Action<nint, nint, nint>>(
            _program,
            typeof(RateLanes),
            nameof(Run)
        );
        _evaluate((nint)_uniforms.Start, (nint)inputs, (nint)outputs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run<TCode>(nint uniforms, nint inputs, nint outputs)
        where TCode : struct, ILaneCode<Lanes>
    {
        var lanes = new Lanes((double*)uniforms, (Vector512<double>*)inputs, (Vector512<double>*)outputs);
        default(TCode).Run(ref lanes);
    }

    internal readonly struct Lanes(double* uniforms, Vector512<double>* inputs, Vector512<double>* outputs)
        : ILanes<Vector512<double>>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> Input(int slot) => inputs[slot];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> Uniform(int slot) => Vector512.Create(uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, Vector512<double> value) => outputs[slot] = value;
    }
}
