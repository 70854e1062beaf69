using Stokesmith.Algebra.Kernels;
using Stokesmith.Formulas;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>
/// A vector that is linear in data which vary in time, such as a load. If the data are sums of m products a(t)·f(x), the vector at any
/// time is a combination of those at m instants, with the weights that combine the factors a(t) alike. Else it is computed for each time.
/// </summary>
internal sealed class SeparatedVector
{
    // A combination serves if it reproduces each factor to this share of its peak. An instant adds nothing below a hundredth of that.
    private const double Faithful = 1e-11;

    private readonly Func<double, double[]> compute;
    private readonly FormulaBatch? factors;
    private readonly double[] peaks = [];

    // Gauss's elimination has made each entry's factors 1 at its pivot, and 0 at the pivots of those before. Its vector went along.
    private readonly List<(int Pivot, double[] Factors, double[] Vector)> basis = [];

    /// <param name="formulas">Of all the data; null if some are none.</param>
    /// <param name="instants">Times at which the data show all that they do.</param>
    public SeparatedVector(Formula[]? formulas, double[] instants, Func<double, double[]> compute)
    {
        this.compute = compute;
        if (formulas is null || TimeFactors.Of(formulas) is not { } found)
            return;
        factors = new FormulaBatch(found);
        peaks = [.. found.Select(factor => instants.Max(time => Finite(Math.Abs(factor.Evaluate(0, t: time)))))];
        double[][] left = Array.ConvertAll(instants, FactorsAt);
        while (basis.Count < found.Length && left.MaxBy(row => Vectors.MaxAbs(row)) is { } row && Vectors.MaxAbs(row) > Faithful / 100)
        {
            double time = instants[Array.IndexOf(left, row)];
            double[] own = FactorsAt(time), vector = compute(time);
            Reduce(own, vector, -1);
            int pivot = Array.FindIndex(own, value => Math.Abs(value) == Vectors.MaxAbs(own));
            Vectors.Scale(vector, 1 / own[pivot]);
            Vectors.Scale(own, 1 / own[pivot]);
            basis.Add((pivot, own, vector));
            foreach (double[] other in left)
                Vectors.AddScaled(other, -other[pivot], own);
        }
    }

    public double[] At(double time)
    {
        if (basis.Count == 0)
            return compute(time);
        double[] own = FactorsAt(time), vector = new double[basis[0].Vector.Length];
        Reduce(own, vector, 1);
        return Vectors.MaxAbs(own) <= Faithful ? vector : compute(time);
    }

    // A factor from a branch that is not taken may be undefined, and then counts for nothing.
    private static double Finite(double value) => double.IsFinite(value) ? value : 0;

    private void Reduce(double[] own, double[] vector, int sign)
    {
        foreach (var (pivot, known, part) in basis)
        {
            Vectors.AddScaled(vector, sign * own[pivot], part);
            Vectors.AddScaled(own, -own[pivot], known);
        }
    }

    private double[] FactorsAt(double time)
    {
        var values = new double[peaks.Length];
        factors!.Evaluate(0, 0, 0, time, values);
        for (int i = 0; i < values.Length; i++)
            values[i] = Finite(values[i]) / (peaks[i] > 0 ? peaks[i] : double.Epsilon);
        return values;
    }
}
