using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>A point of a jump. If its level g changes by δg, the integral changes by Weight·(f(Before) − f(After))·δg.</summary>
internal readonly record struct JumpPoint(Point Before, Point After, double Weight, FlowFormula Level);

/// <summary>
/// A quadrature for a part in which the flow makes a formula jump or kink. It runs along rays from a point on one side of the switch to
/// the points of such a rule on the facets, and breaks each ray at the zeros of the levels. So it integrates only what is smooth.
/// Each thread needs its own.
/// </summary>
/// <param name="order">The Gauss points between two zeros.</param>
internal sealed class CutRule(FormulaProbe probe, int order)
{
    // As fractions of a ray: how well a zero is found, and how far beside it the formula is read.
    private const double RootTolerance = 1e-13, Beside = 1e-8;

    // An island in which a level has the other sign is sought to this fraction of a part.
    private const double IslandTolerance = 1e-3;

    private readonly (double[] Points, double[] Weights) gauss = Gauss.Rule(order);
    private readonly FlowSwitch[] switches = probe.Formula.Switches;
    private readonly int scans = probe.Field.HighestDegree + 2;
    private readonly List<double> stations = [], breaks = [], stationLevels = [];
    private double[] gridLevels = [];
    private FluidPart part;
    private int leading;

    /// <summary>The reference points, with the weights that a <see cref="Quadrature"/> would have.</summary>
    public List<(Point Reference, double Weight)> Points { get; } = [];

    public List<JumpPoint> Jumps { get; } = [];

    /// <summary>Makes the rule of a part; false if no level that depends on the flow changes its sign there.</summary>
    public bool MoveTo(FluidPart next)
    {
        part = next;
        Points.Clear();
        Jumps.Clear();
        var grid = SampleGrid.For(probe.Field, part, isInset: true);
        var samples = probe.On(grid.Rule, part.Cell);
        int count = samples.Count;
        Array.Resize(ref gridLevels, switches.Length * count);
        for (int q = 0; q < count; q++)
        {
            probe.MoveTo(samples, q);
            var levels = probe.Levels();
            for (int i = 0; i < levels.Length; i++)
                gridLevels[i * count + q] = levels[i];
        }

        for (leading = 0; leading < switches.Length; leading++)
        {
            if (!switches[leading].Level.UsesFlow || !MayVanish(grid, gridLevels.AsSpan(leading * count, count)))
                continue;
            var apexes = Array.ConvertAll(grid.Simplices, Apex);
            if (Array.TrueForAll(apexes, apex => apex is null))
                continue;
            for (int i = 0; i < apexes.Length; i++)
                AddCones(grid.Simplices[i], apexes[i] ?? grid.Simplices[i][0], grid.SimplexMeasure, Points);
            return true;
        }

        return false;
    }

    private static bool MayVanish(SampleGrid grid, ReadOnlySpan<double> levels)
    {
        int towardsZero = levels[0] > 0 ? -1 : 1;
        double nearest = double.NegativeInfinity;
        foreach (double level in levels)
            nearest = Math.Max(nearest, towardsZero * level);
        return nearest + grid.Rise(levels, towardsZero) > 0;
    }

    private double LevelAt(Point reference, int index)
    {
        probe.MoveTo(part, reference);
        return probe.Levels()[index];
    }

    // The point from which rays cross the leading switch steeply; null if the simplex is not cut.
    private Point? Apex(Point[] simplex)
    {
        if (FarthestVertex(simplex) is { } vertex)
            return vertex;
        int other = LevelAt(simplex[0], leading) > 0 ? -1 : 1;
        var island = new PeakSearch(point => other * LevelAt(point, leading), scans, IslandTolerance).In(simplex);
        return island.Height > 0 ? island.Reference : null;
    }

    private Point? FarthestVertex(Point[] simplex)
    {
        double[] levels = Array.ConvertAll(simplex, vertex => LevelAt(vertex, leading));
        double lowest = levels.Min(), highest = levels.Max();
        return lowest <= 0 && highest > 0 ? simplex[Array.IndexOf(levels, highest > -lowest ? highest : lowest)] : null;
    }

    private void AddCones(Point[] simplex, Point apex, double measure, List<(Point, double)> points)
    {
        double[] shares = PeakSearch.Weights(simplex, apex);
        for (int i = 0; i < simplex.Length; i++)
        {
            if (shares[i] < RootTolerance)
                continue;
            Point[] facet = [.. simplex[..i], .. simplex[(i + 1)..]];
            List<(Point, double)> ends = [];
            if (facet.Length == 1)
                ends.Add((facet[0], 1));
            else
                AddCones(facet, (facet.Length > 2 ? FarthestVertex(facet) : null) ?? facet[0], 1, ends);
            foreach (var (end, weight) in ends)
                AddRay(apex, end - apex, facet.Length, measure * shares[i] * weight, points);
        }
    }

    // At the fraction s of the way, a cone of this dimension d has the density d·s^(d − 1).
    private void AddRay(Point apex, Point ray, int dimension, double measure, List<(Point, double)> points)
    {
        double Density(double s) => measure * dimension * Math.Pow(s, dimension - 1);
        void AddStation(int index, double s)
        {
            probe.MoveTo(part, apex + s * ray);
            stations.Insert(index, s);
            stationLevels.InsertRange(index * switches.Length, probe.Levels());
        }

        stations.Clear();
        stationLevels.Clear();
        breaks.Clear();
        for (int step = 0; step <= scans; step++)
            AddStation(step, (double)step / scans);

        // Each zero becomes a station for the later levels, so that a narrow band such as abs(g) < c is not missed.
        for (int index = 0; index < switches.Length; index++)
        {
            for (int i = 1; i < stations.Count; i++)
            {
                double before = stationLevels[(i - 1) * switches.Length + index], after = stationLevels[i * switches.Length + index];
                if (before > 0 == after > 0 || double.IsNaN(before + after))
                    continue;
                double Level(double s) => LevelAt(apex + s * ray, index);
                double zero = Roots.Between(Level, stations[i - 1], before, stations[i], after, RootTolerance);
                double slope = (after - before) / (stations[i] - stations[i - 1]);
                if (points == Points && switches[index] is { IsJump: true, Level: { UsesFlow: true } level })
                    Jumps.Add(new(apex + (zero - Beside) * ray, apex + (zero + Beside) * ray, -Density(zero) / slope, level));
                breaks.Add(zero);
                AddStation(i++, zero);
            }
        }

        breaks.Add(1);
        breaks.Sort();
        double start = 0;
        foreach (double end in breaks)
        {
            for (int q = 0; q < order && end > start; q++)
            {
                double s = start + gauss.Points[q] * (end - start);
                points.Add((apex + s * ray, gauss.Weights[q] * (end - start) * Density(s)));
            }

            start = end;
        }
    }
}
