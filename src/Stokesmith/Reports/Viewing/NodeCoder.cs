namespace Stokesmith.Reports.Viewing;

/// <summary>
/// Stores one number for each node as centre + scale·sinh(unit·code). Large values keep their leading digits in that form, so that a
/// singular edge does not cost the rest of the field its own.
/// </summary>
/// <remarks>A node is one bit that tells whether its code is other than zero, and if so the code.</remarks>
internal static class NodeCoder
{
    // The steps are equal up to this share of the mean size, and relative beyond.
    private const double LinearShare = 1.0 / 8;

    /// <param name="values">One that is not finite counts as the centre.</param>
    public static BitWriter Encode(double[] values, int bits)
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        foreach (double value in values)
        {
            least = double.IsFinite(value) ? Math.Min(least, value) : least;
            most = double.IsFinite(value) ? Math.Max(most, value) : most;
        }

        // Zero stays exact, unless all values lie on one side of it.
        double centre = least <= most ? Math.Clamp(0, least, most) : 0, sum = 0, count = 0;
        foreach (double value in values)
        {
            sum += double.IsFinite(value) ? Math.Abs(value - centre) : 0;
            count += value == centre ? 0 : 1;
        }

        double scale = sum > 0 ? LinearShare * sum / count : 1;
        double unit = sum > 0 ? Math.Asinh(Math.Max(most - centre, centre - least) / scale) / ((1 << (bits - 1)) - 1) : 1;
        var output = new BitWriter();
        output.Write(centre);
        output.Write(scale);
        output.Write(unit);
        output.Write((ulong)bits, 8);
        foreach (double value in values)
        {
            ulong code = double.IsFinite(value) ? BitWriter.Zigzag((long)Math.Round(Math.Asinh((value - centre) / scale) / unit)) : 0;
            output.Write(code == 0 ? 0 : 2 * code + 1, code == 0 ? 1 : bits + 1);
        }

        return output;
    }
}
