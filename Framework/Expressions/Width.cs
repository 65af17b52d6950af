using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio;

/// <summary>
/// The arithmetic of one width of vector, so that a hot loop is written once and compiled for the processor's own. Without AVX-512, a
/// <see cref="Vector512{T}"/> is a pair of structs to the compiler, and a long formula of them is several times slower.
/// </summary>
internal unsafe interface IWidth<T, TVector>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TVector Indices { get; }

    static abstract TVector Create(T value);

    static abstract TVector Load(T* from);

    static abstract void Store(TVector value, T* to);

    /// <summary>Stores to an aligned place, past the cache.</summary>
    static abstract void Stream(TVector value, T* to);

    static abstract T First(TVector value);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Subtract(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    /// <summary>a * b + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    static abstract TVector Sqrt(TVector value);

    static abstract TVector Or(TVector a, TVector b);

    /// <summary>The value in the lanes whose place is before the end, unless it is tiny; else zero.</summary>
    static abstract TVector KeptBelow(TVector value, TVector place, TVector end, TVector tiny);

    static abstract bool HasAnyBit(TVector value);

    /// <summary>Eight floats or four doubles with the same sum.</summary>
    static abstract Vector256<T> Folded(TVector value);
}

/// <summary>512 bits, where <see cref="Vector512.IsHardwareAccelerated"/>.</summary>
internal readonly unsafe struct Widest<T> : IWidth<T, Vector512<T>>
    where T : unmanaged
{
    public static int Count => Vector512<T>.Count;

    public static Vector512<T> Indices => Vector512<T>.Indices;

    public static Vector512<T> Create(T value) => Vector512.Create(value);

    public static Vector512<T> Load(T* from) => Vector512.Load(from);

    public static void Store(Vector512<T> value, T* to) => value.Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Stream(Vector512<T> value, T* to) => value.StoreAlignedNonTemporal(to);

    public static T First(Vector512<T> value) => value[0];

    public static Vector512<T> Add(Vector512<T> a, Vector512<T> b) => a + b;

    public static Vector512<T> Subtract(Vector512<T> a, Vector512<T> b) => a - b;

    public static Vector512<T> Multiply(Vector512<T> a, Vector512<T> b) => a * b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> MultiplyAdd(Vector512<T> a, Vector512<T> b, Vector512<T> c) =>
        LaneMath.MultiplyAdd(a, b, c);

    public static Vector512<T> Sqrt(Vector512<T> value) => Vector512.Sqrt(value);

    public static Vector512<T> Or(Vector512<T> a, Vector512<T> b) => a | b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> KeptBelow(Vector512<T> value, Vector512<T> place, Vector512<T> end, Vector512<T> tiny) =>
        Vector512.AndNot(value & Vector512.LessThan<T>(place, end), Vector512.LessThan<T>(Vector512.Abs(value), tiny));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasAnyBit(Vector512<T> value) => Vector512.AsInt64(value) != Vector512<long>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<T> Folded(Vector512<T> value) => value.GetLower() + value.GetUpper();
}

/// <summary>The width of <see cref="Vector{T}"/>: 256 bits with AVX2, and 128 on ARM.</summary>
internal readonly unsafe struct Native<T> : IWidth<T, Vector<T>>
    where T : unmanaged
{
    public static int Count => Vector<T>.Count;

    public static Vector<T> Indices => Vector<T>.Indices;

    public static Vector<T> Create(T value) => Vector.Create(value);

    public static Vector<T> Load(T* from) => Vector.Load(from);

    public static void Store(Vector<T> value, T* to) => value.Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Stream(Vector<T> value, T* to) => value.StoreAlignedNonTemporal(to);

    public static T First(Vector<T> value) => value[0];

    public static Vector<T> Add(Vector<T> a, Vector<T> b) => a + b;

    public static Vector<T> Subtract(Vector<T> a, Vector<T> b) => a - b;

    public static Vector<T> Multiply(Vector<T> a, Vector<T> b) => a * b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplyAdd(Vector<T> a, Vector<T> b, Vector<T> c) => LaneMath.MultiplyAdd(a, b, c);

    public static Vector<T> Sqrt(Vector<T> value) => Vector.SquareRoot(value);

    public static Vector<T> Or(Vector<T> a, Vector<T> b) => a | b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> KeptBelow(Vector<T> value, Vector<T> place, Vector<T> end, Vector<T> tiny) =>
        Vector.AndNot(value & Vector.LessThan<T>(place, end), Vector.LessThan<T>(Vector.Abs(value), tiny));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasAnyBit(Vector<T> value) => Vector.AsVectorInt64(value) != Vector<long>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<T> Folded(Vector<T> value) =>
        Vector<T>.Count == Vector256<T>.Count ? value.AsVector256() : value.AsVector128().ToVector256();
}
