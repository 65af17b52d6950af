using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace Angio;

/// <summary>
/// Writes a program as the body of <see cref="ILaneCode{TLanes}.Run"/>. The runtime inlines no method with more than 32 locals,
/// so only values that are used again get one, and give it back after their last use.
/// </summary>
internal sealed class LaneEmitter<T, TLanes>(LaneProgram program, ILGenerator il)
{
    private readonly int[] _usesLeft = new int[program.Instructions.Count];
    private readonly LocalBuilder?[] _held = new LocalBuilder?[program.Instructions.Count];
    private readonly Stack<LocalBuilder> _free = [];

    public void EmitBody()
    {
        foreach (int used in program.Instructions.SelectMany(instruction => instruction.Operands).Concat(program.Outputs))
        {
            _usesLeft[used]++;
        }

        program.Prefetched.ForEach(slot => CallLanes("Prefetch", slot));

        var results = program.Outputs.Select(output =>
        {
            Push(output);
            return Keep();
        });

        // Where an output may overwrite an input, all are computed before any is written.
        foreach (var (slot, result) in (program.OutputsAreSeparate ? results : results.ToList()).Index())
        {
            CallLanes(program.StreamsOutputs ? "Stream" : nameof(ILanes<>.Output), slot, result);
            _free.Push(result);
        }

        il.Emit(OpCodes.Ret);
    }

    private void Push(int number)
    {
        var instruction = program.Instructions[number];
        if (instruction.Op is Op.Constant or Op.Symbol or Op.Index)
        {
            CallLanes(instruction.Op switch { Op.Symbol => nameof(ILanes<>.Input), Op.Constant => nameof(ILanes<>.Uniform), _ => nameof(Op.Index) }, instruction.A);
            return;
        }

        if (_held[number] is null)
        {
            Array.ForEach(instruction.Operands, Push);
            il.Emit(OpCodes.Call, Operation(instruction.Op));
            if (_usesLeft[number] == 1)
            {
                return;
            }

            _held[number] = Keep();
        }

        il.Emit(OpCodes.Ldloc, _held[number]!);
        if (--_usesLeft[number] == 0)
        {
            _free.Push(_held[number]!);
        }
    }

    private LocalBuilder Keep()
    {
        var local = _free.TryPop(out var free) ? free : il.DeclareLocal(typeof(Vector512<T>));
        il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void CallLanes(string method, int slot, LocalBuilder? value = null)
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldc_I4, slot);
        if (value is not null)
        {
            il.Emit(OpCodes.Ldloc, value);
        }

        il.Emit(OpCodes.Call, typeof(TLanes).GetMethod(method)!);
    }

    // The runtime's own methods are single instructions to the compiler; a wrapper around each would use up its inlining budget.
    private static MethodInfo Operation(Op op) => op switch
    {
        Op.Add => Binary(Vector512.Add),
        Op.Subtract => Binary(Vector512.Subtract),
        Op.Multiply => Binary(Vector512.Multiply),
        Op.Divide => Binary(Vector512.Divide),
        Op.Min => Binary(Vector512.MinNative),
        Op.Max => Binary(Vector512.MaxNative),
        Op.Less => Binary(Vector512.LessThan),
        Op.LessOrEqual => Binary(Vector512.LessThanOrEqual),
        Op.And => Binary(Vector512.BitwiseAnd),
        Op.Or => Binary(Vector512.BitwiseOr),
        Op.Negate => Unary(Vector512.Negate),
        Op.Abs => Unary(Vector512.Abs),
        Op.Sqrt => Unary(Vector512.Sqrt),
        Op.Not => Unary(Vector512.OnesComplement),
        Op.If => new Func<Vector512<T>, Vector512<T>, Vector512<T>, Vector512<T>>(Vector512.ConditionalSelect).Method,
        Op.Exp when typeof(T) == typeof(float) => new Func<Vector512<float>, Vector512<float>>(LaneMath.Exp).Method,
        _ => typeof(Vector512).GetMethod(op.ToString(), [typeof(Vector512<T>)])!,
    };

    private static MethodInfo Unary(Func<Vector512<T>, Vector512<T>> operation) => operation.Method;

    private static MethodInfo Binary(Func<Vector512<T>, Vector512<T>, Vector512<T>> operation) => operation.Method;
}
