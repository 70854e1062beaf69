using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Algebra.Ordering;

/// <summary>
/// A division of cells in two, with the unknowns that both sides share and the number of cells on side 0. Its cost is about the number of
/// those unknowns, with a penalty for unequal sides.
/// </summary>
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
