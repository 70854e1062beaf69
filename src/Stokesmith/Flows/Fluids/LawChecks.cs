using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Fields;
using static System.FormattableString;

namespace Stokesmith.Flows.Fluids;

/// <summary>Whether a viscosity law describes a fluid over a range of rates: its stress ηs must be positive, and rise with s.</summary>
internal static class LawChecks
{
    private const int RatesPerDecade = 40;

    /// <summary>The least of η and d(ηs)/ds; not a number if the law is not positive.</summary>
    public static double LeastStiffness(Fluid fluid, double slowest, double fastest) => Rates(slowest, fastest)
        .Min(rate => fluid.Law!.At(rate) is ( > 0 and var viscosity, var slope) ? viscosity + Math.Min(0, rate * slope) : double.NaN);

    /// <summary>Says where the viscosity is not a positive number, or returns null if it is one throughout.</summary>
    public static string? NotPositive(ViscosityLaw law, double slowest, double fastest) => (
        from rate in Rates(slowest, fastest)
        let viscosity = law.At(rate).Viscosity
        where !(viscosity > 0 && double.IsFinite(viscosity))
        select Invariant($"the viscosity must be positive, but the law gives {viscosity:G3} at the rate {rate:G3}")).FirstOrDefault();

    /// <summary>Says where the law is not positive or not monotone, or returns null if it is both throughout.</summary>
    public static string? Defect(ViscosityLaw law, double slowest, double fastest)
    {
        // Comparing neighbours also finds a downward jump, which has no slope.
        double[] rates = [.. Rates(slowest, fastest)], stresses = Array.ConvertAll(rates, rate => rate * law.At(rate).Viscosity);
        int peak = Enumerable.Range(0, rates.Length - 1).FirstOrDefault(i => stresses[i + 1] < (1 - 1e-9) * stresses[i], -1);
        string[] defects =
        [
            .. peak < 0 ? [] : (string[])["the viscosity law is not monotone: "
                + Invariant($"its stress falls from {stresses[peak]:G3} as the rate passes {rates[peak]:G3}")],
            .. NotPositive(law, slowest, fastest) is { } sign ? [sign] : (string[])[],
        ];
        return defects.Length == 0 ? null : string.Join("; ", defects);
    }

    /// <summary>The least and the largest rate of a flow, and its mean rate in L⁴, in which the walls' rates weigh most.</summary>
    public static (double Slowest, double Fastest, double Mean) RatesOf(Fluid fluid, FlowField flow)
    {
        var probe = flow.Probe(Quadrature.OnCell(flow.Mesh.Reference, 2 * flow.HighestDegree - 2));
        double slowest = double.PositiveInfinity, fastest = 0, sum = 0, area = 0;
        for (int cell = 0; cell < flow.Mesh.CellCount; cell++)
        {
            probe.MoveTo(cell);
            for (int q = 0; q < probe.Count; q++)
            {
                double rate = fluid.RateOf(probe[q].Gradient), weight = Math.Abs(probe.Map.Weights[q]);
                slowest = Math.Min(slowest, rate);
                fastest = Math.Max(fastest, rate);
                sum = sum + weight * rate * rate * rate * rate;
                area = area + weight;
            }
        }

        return (slowest, fastest, Math.Pow(sum / area, 0.25));
    }

    /// <summary>The least rate at which the stress reaches this one, or else stops rising; null if it is out of all proportion.</summary>
    public static double? RateAt(ViscosityLaw law, double stress)
    {
        double before = 0;
        foreach (double rate in Rates(1e-30, 1e30))
        {
            // A formula may cancel to noise near rest, far below the stresses that matter.
            double reached = rate * law.At(rate).Viscosity;
            if (reached >= stress || (before > 1e-3 * stress && !(reached >= before)))
                return before == 0 ? null : reached >= stress ? rate : rate / 2;
            before = reached;
        }

        return null;
    }

    private static IEnumerable<double> Rates(double slowest, double fastest)
    {
        double decades = Math.Log10(fastest / slowest);
        int steps = decades is > 0 and < 100 ? (int)Math.Ceiling(RatesPerDecade * decades) : 0;
        return Enumerable.Range(0, steps + 1).Select(i => i == 0 ? slowest : slowest * Math.Pow(10, decades * i / steps));
    }
}
