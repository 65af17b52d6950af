using System.Reflection;
using System.Reflection.Emit;

namespace Angio;

/// <summary>Where a compiled formula finds its inputs and leaves its results, a vector of lanes at a time.
/// Lanes that run along a row also have the methods Index(slot), Prefetch(slot) and Stream(slot, value).</summary>
internal interface ILanes<TVector>
{
    TVector Input(int slot);

    TVector Uniform(int slot);

    void Output(int slot, TVector value);
}

/// <summary>A compiled formula.</summary>
internal interface ILaneCode<TLanes>
{
    void Run(ref TLanes lanes);
}

/// <summary>
/// Turns a <see cref="LaneProgram"/> into a struct. A loop that is generic in that struct is compiled with the formula inlined,
/// so an author's formula runs as fast as if it had been written into the loop.
/// </summary>
internal static class LaneCompiler
{
    // Holds code only, never a simulation's state.
    private static readonly Dictionary<(Type, string), Type> Compiled = [];
    private static readonly ModuleBuilder Module = AssemblyBuilder
        .DefineDynamicAssembly(new AssemblyName("Angio.Generated"), AssemblyBuilderAccess.Run)
        .DefineDynamicModule("Angio.Generated");

    /// <summary>Calls a static method whose only type parameter is the compiled formula, through a delegate.</summary>
    public static TDelegate Bind<TVector, TLanes, TDelegate>(LaneProgram program, Type owner, string loop)
        where TLanes : struct, ILanes<TVector>
        where TDelegate : Delegate
    {
        lock (Compiled)
        {
            if (!Compiled.TryGetValue((typeof(TLanes), program.Key), out var code))
            {
                Compiled[(typeof(TLanes), program.Key)] = code = Emit<TVector, TLanes>(program);
            }

            return owner
                .GetMethod(loop, BindingFlags.Static | BindingFlags.NonPublic)!
                .MakeGenericMethod(code)
                .CreateDelegate<TDelegate>();
        }
    }

    private static Type Emit<TVector, TLanes>(LaneProgram program)
    {
        var type = Module.DefineType(
            $"Formula{Compiled.Count}",
            TypeAttributes.Sealed,
            typeof(ValueType),
            [typeof(ILaneCode<TLanes>)]
        );
        const MethodAttributes Implementation =
            MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.Final;
        var run = type.DefineMethod(nameof(ILaneCode<>.Run), Implementation, null, [typeof(TLanes).MakeByRefType()]);
        run.SetImplementationFlags(
            MethodImplAttributes.AggressiveInlining | MethodImplAttributes.AggressiveOptimization
        );
        run.InitLocals = false;
        new LaneEmitter<TVector, TLanes>(program, run.GetILGenerator()).EmitBody();
        return type.CreateType();
    }
}
