namespace Stokesmith.Algebra.Multifrontal;

/// <summary>The LU factors of an equilibrated matrix, in some precision.</summary>
internal interface IFactors : IDisposable
{
    /// <summary>Zero if unknown.</summary>
    double Flops => 0;

    /// <summary>Zero if unknown.</summary>
    long Entries => 0;

    /// <summary>At most 1; zero if some unknown found no pivot at all.</summary>
    double SmallestPivot { get; }

    /// <param name="threshold">The least share of its column's largest entry that a pivot must have.</param>
    void Factorise(double threshold);

    /// <summary>Overwrites a right-hand side of the equilibrated system, of a size near 1, with the solution.</summary>
    void Substitute(double[] vector, bool transposed);
}
