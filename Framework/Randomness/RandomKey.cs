using System.IO.Hashing;
using System.Text;

namespace Angio;

/// <summary>A seed, a purpose and a step: with an identity, they name one stream of random numbers.</summary>
internal readonly unsafe struct RandomKey
{
    private readonly ulong _key;
    private readonly ulong _counterHigh;

    public RandomKey(ulong seed, ulong purpose, long step)
    {
        // The counter has room for 32 bits of the step; the rest go into the key.
        _key = Philox.Generate(seed, purpose, (ulong)step >> 32).Low;
        _counterHigh = (ulong)step << 32;
    }

    public static ulong Purpose(string name) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(name));

    public KeyedRandom Stream(ulong identity) => new(_key, identity, _counterHigh);

    /// <summary>Computes the first two numbers of many streams at once, for <see cref="Stream(ulong, ulong, ulong)"/>.</summary>
    public void Prefetch(ulong* identities, int count, ulong* firsts, ulong* seconds) =>
        Philox.Generate(_key, identities, _counterHigh, count, firsts, seconds);

    public KeyedRandom Stream(ulong identity, ulong first, ulong second) =>
        new(_key, identity, _counterHigh, first, second);
}
