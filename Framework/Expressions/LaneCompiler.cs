using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace Angio;

/// <summary>Where a compiled formula finds its inputs and leaves its results, a vector of lanes at a time.</summary>
internal interface ILanes<T>
{
    Vector512<T> Input(int slot);

    Vector512<T> Uniform(int slot);

    void Output(int slot, Vector512<T> value);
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
    private static readonly ModuleBuilder Module =
        AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("Angio.Generated"), AssemblyBuilderAccess.Run).DefineDynamicModule("Angio.Generated");

    /// <summary>Calls a static method whose only type parameter is the compiled formula, through a delegate.</summary>
    public static TDelegate Bind<T, TLanes, TDelegate>(LaneProgram program, Type owner, string loop)
        where TLanes : struct, ILanes<T>
        where TDelegate : Delegate
    {
        lock (Compiled)
        {
            if (!Compiled.TryGetValue((typeof(TLanes), program.Key), out var code))
            {
                Compiled[(typeof(TLanes), program.Key)] = code = Emit<T, TLanes>(program);
            }

            return owner.GetMethod(loop, BindingFlags.Static | BindingFlags.NonPublic)!.MakeGenericMethod(code).CreateDelegate<TDelegate>();
        }
    }

    private static Type Emit<T, TLanes>(LaneProgram program)
    {
        var type = Module.DefineType($"Formula{Compiled.Count}", TypeAttributes.Sealed, typeof(ValueType), [typeof(ILaneCode<TLanes>)]);
        const MethodAttributes Implementation = MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.Final;
        var run = type.DefineMethod(nameof(ILaneCode<>.Run), Implementation, null, [typeof(TLanes).MakeByRefType()]);
        run.SetImplementationFlags(MethodImplAttributes.AggressiveInlining | MethodImplAttributes.AggressiveOptimization);
        run.InitLocals = false;
        var il = run.GetILGenerator();
        var results = new List<LocalBuilder>();
        foreach (var instruction in program.Instructions)
        {
            if (LaneProgram.OperandCount(instruction.Op) == 0)
            {
                il.Emit(OpCodes.Ldarg_1);
                il.Emit(OpCodes.Ldc_I4, instruction.A);
                il.Emit(OpCodes.Call, typeof(TLanes).GetMethod(instruction.Op switch { Op.Symbol => nameof(ILanes<>.Input), Op.Constant => nameof(ILanes<>.Uniform), _ => nameof(Op.Index) })!);
            }
            else
            {
                foreach (int operand in new[] { instruction.A, instruction.B, instruction.C }.Take(LaneProgram.OperandCount(instruction.Op)))
                {
                    il.Emit(OpCodes.Ldloc, results[operand]);
                }

                il.Emit(OpCodes.Call, Operation<T>(instruction.Op));
            }

            results.Add(il.DeclareLocal(typeof(Vector512<T>)));
            il.Emit(OpCodes.Stloc, results[^1]);
        }

        for (int slot = 0; slot < program.Outputs.Length; slot++)
        {
            il.Emit(OpCodes.Ldarg_1);
            il.Emit(OpCodes.Ldc_I4, slot);
            il.Emit(OpCodes.Ldloc, results[program.Outputs[slot]]);
            il.Emit(OpCodes.Call, typeof(TLanes).GetMethod(nameof(ILanes<>.Output))!);
        }

        il.Emit(OpCodes.Ret);
        return type.CreateType();
    }

    // The runtime's own methods are single instructions to the compiler; a wrapper around each would use up its inlining budget.
    private static MethodInfo Operation<T>(Op op) => op switch
    {
        Op.Add => Binary<T>(Vector512.Add),
        Op.Subtract => Binary<T>(Vector512.Subtract),
        Op.Multiply => Binary<T>(Vector512.Multiply),
        Op.Divide => Binary<T>(Vector512.Divide),
        Op.Min => Binary<T>(Vector512.MinNative),
        Op.Max => Binary<T>(Vector512.MaxNative),
        Op.Less => Binary<T>(Vector512.LessThan),
        Op.LessOrEqual => Binary<T>(Vector512.LessThanOrEqual),
        Op.And => Binary<T>(Vector512.BitwiseAnd),
        Op.Or => Binary<T>(Vector512.BitwiseOr),
        Op.Negate => Unary<T>(Vector512.Negate),
        Op.Abs => Unary<T>(Vector512.Abs),
        Op.Sqrt => Unary<T>(Vector512.Sqrt),
        Op.Not => Unary<T>(Vector512.OnesComplement),
        Op.If => new Func<Vector512<T>, Vector512<T>, Vector512<T>, Vector512<T>>(Vector512.ConditionalSelect).Method,
        Op.Exp when typeof(T) == typeof(float) => Unary<float>(LaneMath.Exp),
        _ => typeof(Vector512).GetMethod(op.ToString(), [typeof(Vector512<T>)])!,
    };

    private static MethodInfo Unary<T>(Func<Vector512<T>, Vector512<T>> operation) => operation.Method;

    private static MethodInfo Binary<T>(Func<Vector512<T>, Vector512<T>, Vector512<T>> operation) => operation.Method;
}
