namespace Stokesmith.Algebra.Multifrontal;

/// <summary>The factors of an equilibrated matrix, in some precision.</summary>
internal interface IFactors : IDisposable
{
    /// <summary>The operations of the last factorisation, or zero if they are not known.</summary>
    double Flops => 0;

    /// <summary>The entries of the factors, or zero if they are not known.</summary>
    long Entries => 0;

    /// <summary>The magnitude of the smallest pivot, capped at 1. It is zero if some unknown found no pivot at all.</summary>
    double SmallestPivot { get; }

    /// <param name="threshold">The least share of its column's largest entry that a pivot must have.</param>
    void Factorise(double threshold);

    /// <summary>Overwrites a right-hand side of the equilibrated system, of a size near 1, with the solution.</summary>
    void Substitute(double[] vector, bool transposed);
}
