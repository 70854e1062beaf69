using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// Settles the pressure's constant in each closed part: one value is pinned during a solve, and the mean is removed afterwards.
/// </summary>
internal sealed class PressureGauge
{
    private readonly int[] enclosureOf;
    private readonly double[] integrals, areas;
    private readonly FlowSpace space;

    // By closed part and periodic pair, the integral of the pair's lift.
    private readonly double[,] liftIntegrals;

    public PressureGauge(ClosedParts enclosures, MeshGeometry geometry, FlowSpace space)
    {
        this.space = space;
        var pressure = space.PressureNodes;
        liftIntegrals = new double[enclosures.Count, space.Lift?.PairCount ?? 0];
        areas = new double[enclosures.Count];
        Pins = new int[enclosures.Count];
        int size = enclosures.Count > 0 ? pressure.Size : 0;
        enclosureOf = new int[size];
        integrals = new double[size];
        Array.Fill(enclosureOf, -1);
        var mesh = pressure.Mesh;
        int degree = pressure.Element.HighestDegree + (mesh.HasCurves ? 2 * geometry.Element.Degree - 2 : 0);
        if (geometry.Frame.IsRound)
            degree += mesh.HasCurves ? geometry.Element.Degree : 1;
        var points = new CellPoints(geometry, Quadrature.OnCell(mesh.Reference, degree));
        var shapes = new CellValues(pressure.Element, points);
        var largest = new double[enclosures.Count];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            int enclosure = enclosures.Of(cell);
            if (enclosure < 0)
                continue;
            points.MoveTo(cell);
            var unknowns = pressure.CellUnknowns(cell);
            for (int q = 0; q < points.Count; q++)
            {
                areas[enclosure] += points.Weights[q];
                for (int i = 0; i < unknowns.Length; i++)
                    integrals[unknowns[i]] += points.Weights[q] * shapes.Values[q * unknowns.Length + i];
                for (int pair = 0; pair < liftIntegrals.GetLength(1); pair++)
                {
                    var lift = space.Lift!.Of(pair, cell);
                    liftIntegrals[enclosure, pair] += points.Weights[q] * Vectors.Dot(lift, shapes.Values.AsSpan(q * lift.Length));
                }
            }

            foreach (int unknown in unknowns)
                enclosureOf[unknown] = enclosure;

            // A pin in a tiny cell would hold the constant only weakly.
            if (mesh.Measure(cell) > 1.5 * largest[enclosure])
            {
                largest[enclosure] = mesh.Measure(cell);
                Pins[enclosure] = unknowns[0];
            }
        }
    }

    /// <summary>The pressure's node that is pinned in each closed part.</summary>
    public int[] Pins { get; }

    /// <summary>The closed part of one of the pressure's nodes, or −1. There must be a closed part.</summary>
    public int EnclosureOf(int node) => enclosureOf[node];

    /// <summary>Shifts a state's pressure so that it has the mean zero, its jumps across periodic boundaries included.</summary>
    public void RemoveMeans(double[] state) => RemoveMeans(space.Pressure(state), state.AsSpan(space.Size));

    /// <param name="jumps">The entries that follow the fields in a state; only a periodic flow needs them.</param>
    public void RemoveMeans(Span<double> pressure, ReadOnlySpan<double> jumps)
    {
        var sums = new double[areas.Length];
        for (int enclosure = 0; enclosure < sums.Length; enclosure++)
        {
            for (int pair = 0; pair < liftIntegrals.GetLength(1); pair++)
                sums[enclosure] += liftIntegrals[enclosure, pair] * jumps[space.Lift!.SlotOf(pair)];
        }

        for (int i = 0; i < enclosureOf.Length; i++)
        {
            if (enclosureOf[i] >= 0)
                sums[enclosureOf[i]] += integrals[i] * pressure[i];
        }

        for (int i = 0; i < enclosureOf.Length; i++)
            pressure[i] -= enclosureOf[i] < 0 ? 0 : sums[enclosureOf[i]] / areas[enclosureOf[i]];
    }

    /// <summary>What a quantity with these derivatives by the pressure's nodes gains through the mean, per unit of a jump.</summary>
    public double ByJump(ReadOnlySpan<double> tested, int pair)
    {
        double sum = 0;
        for (int i = 0; i < enclosureOf.Length; i++)
            sum -= enclosureOf[i] < 0 ? 0 : tested[i] * liftIntegrals[enclosureOf[i], pair] / areas[enclosureOf[i]];
        return sum;
    }

    /// <summary>
    /// The transpose of removing the means: takes a uniform density out of a vector tested with the pressure's shape functions,
    /// so that it adds up to zero in each enclosure.
    /// </summary>
    public void Balance(Span<double> tested)
    {
        var sums = new double[areas.Length];
        for (int i = 0; i < enclosureOf.Length; i++)
        {
            if (enclosureOf[i] >= 0)
                sums[enclosureOf[i]] += tested[i];
        }

        for (int i = 0; i < enclosureOf.Length; i++)
            tested[i] -= enclosureOf[i] < 0 ? 0 : integrals[i] * sums[enclosureOf[i]] / areas[enclosureOf[i]];
    }
}
