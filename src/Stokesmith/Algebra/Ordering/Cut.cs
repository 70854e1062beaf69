using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Algebra.Ordering;

/// <summary>A division of cells in two: the unknowns on it, the cells on side 0, and the former weighed against the balance.</summary>
internal readonly record struct Cut(int Unknowns, int First, double Cost)
{
    private const double TiltPenalty = 0.7, LeastShare = 0.28;

    [MethodImpl(Compile.Inline)]
    public static Cut Of(int unknowns, int first, int cells)
    {
        double tilt = (2.0 * first - cells) / cells;
        return new(unknowns, first, (unknowns + 0.5) * (1 + TiltPenalty * tilt * tilt));
    }

    /// <summary>The fewest cells that a side may have.</summary>
    public static int Least(int cells) => Math.Max(1, (int)(LeastShare * cells));

    public static bool IsBalanced(int first, int cells) => Math.Min(first, cells - first) >= Least(cells);
}
