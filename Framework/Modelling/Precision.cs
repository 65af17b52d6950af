namespace Angio;

/// <summary>The width of the numbers in a model's fields.</summary>
public enum Precision
{
    /// <summary>32 bits: half the memory and about twice the speed.</summary>
    Single,

    /// <summary>64 bits.</summary>
    Double,
}
