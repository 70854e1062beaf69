using Stokesmith.Reports.Viewing;

namespace Stokesmith.Reports.Plane;

/// <summary>
/// Stores one scalar, cell by cell, as whole multiples of a step that follows the scalar's variation in that cell,
/// so that a tiny cell or a faint eddy is kept as well as any other.
/// </summary>
/// <remarks>
/// A cell is the number of degrees that it uses, the step's binary exponent, and for each degree a width and its coefficients in that
/// width.
/// </remarks>
/// <param name="bits">The step is about 2^−bits of the variation.</param>
internal sealed class CellCoder(CellBasis basis, int bits)
{
    private readonly ulong[] codes = new ulong[basis.Count];
    private readonly int[] widths = new int[basis.GroupEnds.Length];
    private int degrees, exponent;

    public BitWriter Output { get; } = new();

    /// <param name="coefficients">In the basis; those left out are zero.</param>
    /// <param name="floor">A smaller variation counts as this.</param>
    public void Add(ReadOnlySpan<double> coefficients, double floor)
    {
        double variation = floor;
        for (int m = 1; m < coefficients.Length; m++)
            variation = Math.Max(variation, Math.Abs(coefficients[m]));
        int power = double.IsNormal(variation) ? Math.Max(-1000, Math.ILogB(variation) - bits) : 0, used = 0;
        double scale = double.IsNormal(variation) ? Math.ScaleB(1, -power) : 0;
        for (int m = 0, degree = 0; m < coefficients.Length; m++)
        {
            degree += m == basis.GroupEnds[degree] ? 1 : 0;
            codes[m] = BitWriter.Zigzag((long)Math.Round(scale * coefficients[m]));
            used = codes[m] == 0 ? used : degree + 1;
        }

        Output.WriteChange(ref degrees, used);
        if (used > 0)
            Output.WriteChange(ref exponent, power);
        for (int degree = 0, start = 0; degree < used; start = basis.GroupEnds[degree++])
        {
            ulong all = 0;
            for (int m = start; m < basis.GroupEnds[degree]; m++)
                all |= codes[m];
            Output.WriteChange(ref widths[degree], BitWriter.Width(all));
            for (int m = start; m < basis.GroupEnds[degree]; m++)
                Output.Write(codes[m], widths[degree]);
        }
    }
}
