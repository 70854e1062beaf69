using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>
/// The peak of a formula in each part of one flow; for a minimum, that of the negated formula. All parts are sampled on a grid, and
/// those that may hold the highest peak are then searched between its points.
/// </summary>
internal sealed class FieldPeaks
{
    // A peak is found to this fraction of a part. Three nested searches cost more, and a smooth peak's height is off by only the square.
    private const double Tolerance = 1e-7, ToleranceInTetrahedra = 1e-4;

    // At most so many parts are searched, or else one in so many. The others keep their slack, which the error then holds.
    private const int MostSearched = 512, PartsPerSearch = 16;

    // A rise below this share of the height is rounding.
    private const double NegligibleRise = 1e-12;

    // A cell that is wider than this share of the domain is never left out, since it holds more than the flow around a jump.
    private const double WidestAtJump = 0.25;

    // The cells at a jump spoil the flow for about so many of their sizes. That is left out too, within this share of the domain.
    private const double SpoiltSizes = 16, WidestSpoilt = 1e-3;

    private readonly ExtremumQuantity quantity;
    private readonly FlowProblem problem;
    private readonly FlowField flow;
    private readonly GivenFeatures features;
    private readonly bool jumps;
    private readonly HashSet<int> skipped;

    public FieldPeaks(ExtremumQuantity quantity, FlowProblem problem, FlowField flow, Singularities singularities)
    {
        this.quantity = quantity;
        this.problem = problem;
        this.flow = flow;
        jumps = quantity.Formula.Jumps;
        skipped = quantity.Formula.UsesOnlyVelocity && singularities.Jumps.Count > 0 ? CellsAtJumps(flow.Mesh, singularities) : [];
        Parts = quantity.PartsOf(flow.Mesh);
        features = new GivenFeatures(quantity, problem, flow, Parts, flow.Degree);
        var share = flow.Mesh.Share;
        Peaks = share.MapRows<FormulaProbe, Peak>(
            Parts.Length, i => Parts[i].Cell, 1, NewProbe, (probe, i, row) => row[0] = Scan(probe, i));

        double best = Peaks[FindHighest()].Height, least = best + NegligibleRise * Math.Abs(best);
        int[] open = [.. Enumerable.Range(0, Parts.Length).Where(i => Peaks[i].Height + Peaks[i].Slack > least)
            .OrderByDescending(i => Peaks[i].Height + Peaks[i].Slack).Take(Math.Max(MostSearched, Parts.Length / PartsPerSearch))];
        var found = share.MapRows<FormulaProbe, Peak>(
            open.Length, i => Parts[open[i]].Cell, 1, NewProbe, (probe, i, row) => row[0] = Search(probe, open[i]), 2);
        for (int i = 0; i < open.Length; i++)
            Peaks[open[i]] = found[i];
        Highest = FindHighest();
    }

    public FluidPart[] Parts { get; }

    /// <summary>One for each part. Where the formula has no value, the height is infinite.</summary>
    public Peak[] Peaks { get; }

    /// <summary>The index of the part that holds the extremum.</summary>
    public int Highest { get; }

    /// <summary>Not a number unless it is finite.</summary>
    public double Value => double.IsFinite(Peaks[Highest].Height) ? quantity.Sign * Peaks[Highest].Height + 0.0 : double.NaN;

    public Point PositionOf(int index) => flow.Mesh.Position(Parts[index].Cell, Peaks[index].Reference);

    public FormulaProbe NewProbe() => new(quantity.Formula, problem, flow);

    public SampleGrid GridOf(FluidPart part) => SampleGrid.For(flow, part, isInset: jumps);

    /// <summary>Whether the part lies at a jump of the given velocity, which polynomials overshoot on every mesh.</summary>
    public bool IsSkipped(FluidPart part) => skipped.Contains(part.Cell);

    private static HashSet<int> CellsAtJumps(Mesh mesh, Singularities singularities)
    {
        double diameter = mesh.Diameter();
        var cells = Enumerable.Range(0, mesh.CellCount);
        HashSet<int> found = [.. cells.Where(cell => mesh.Size(cell) < WidestAtJump * diameter && singularities.TouchesJump(mesh, cell))];

        // Each ring of a graded mesh lies within its own size of the jump, so only the innermost says how far the flow is spoilt.
        var innermost = found.GroupBy(cell => singularities.Jumps.MinBy(jump => (jump - mesh.Corner(cell, 0)).Length))
            .Select(around => around.MinBy(mesh.Size));
        foreach (int inner in innermost.ToList())
        {
            double reach = Math.Min(SpoiltSizes * mesh.Size(inner), WidestSpoilt * diameter);
            found.UnionWith(cells.Where(cell => (mesh.Corner(cell, 0) - mesh.Corner(inner, 0)).Length + mesh.Size(cell) < reach));
        }

        return found;
    }

    private int FindHighest()
    {
        int highest = 0;
        for (int i = 1; i < Peaks.Length; i++)
            highest = Peaks[i].Height > Peaks[highest].Height ? i : highest;
        return highest;
    }

    private double Height(FormulaProbe probe) =>
        probe.Value is var value && double.IsNaN(value) ? double.PositiveInfinity : quantity.Sign * value;

    private double HeightAt(FormulaProbe probe, FluidPart part, Point reference)
    {
        probe.MoveTo(part, reference);
        return Height(probe);
    }

    private Peak Scan(FormulaProbe probe, int index)
    {
        var part = Parts[index];
        if (IsSkipped(part))
            return OfGivenVelocity(probe, part);
        var grid = GridOf(part);
        var samples = probe.On(grid.Rule, part.Cell);
        Span<double> heights = stackalloc double[samples.Count];
        int top = 0;
        for (int q = 0; q < heights.Length; q++)
        {
            probe.MoveTo(samples, q);
            heights[q] = Height(probe);
            top = heights[q] > heights[top] ? q : top;
        }

        var peak = new Peak(heights[top], grid.Rule.Points[top], grid.Rise(heights));
        foreach (var reference in features[index]?.Rule.Points ?? [])
        {
            if (HeightAt(probe, part, reference) is var height && height > peak.Height)
                peak = new Peak(height, reference, peak.Slack + height - peak.Height);
        }

        return peak;
    }

    // Along each ray from a jump the velocity is nearly constant, so the next cells show what this one holds. Only the given velocity
    // is read here, in case that peaks at the jump.
    private Peak OfGivenVelocity(FormulaProbe probe, FluidPart part)
    {
        var mesh = flow.Mesh;
        var peak = new Peak(double.NegativeInfinity, mesh.Reference.Centroid);
        for (int side = 0; side < mesh.Reference.FacetCount; side++)
        {
            int facet = mesh.CellFacets(part.Cell)[side];
            if (!mesh.IsBoundary(facet) || (part.IsSide && side != part.Side))
                continue;
            var wall = BoundarySide.Of(problem, mesh, facet);
            if (!wall.Condition.FixesVelocity)
                continue;
            double Given(Point reference)
            {
                probe.MoveTo(part, reference);
                probe.Suppose(probe.Flow with { Velocity = wall.VelocityAt(mesh.Position(part.Cell, reference)) });
                return Height(probe);
            }

            var grid = SampleGrid.For(flow, part with { Side = side }, isInset: true);
            if (new PeakSearch(Given, grid.Steps, Tolerance).In(grid.Simplices[0]) is var own && own.Height > peak.Height)
                peak = own with { Slack = 0 };
        }

        return peak;
    }

    private Peak Search(FormulaProbe probe, int index)
    {
        var part = Parts[index];
        var grid = GridOf(part);
        bool isSolid = grid.Simplices[0].Length > 3;
        int scans = isSolid ? flow.HighestDegree : grid.Steps;
        var search = new PeakSearch(point => HeightAt(probe, part, point), Math.Max(2, scans), isSolid ? ToleranceInTetrahedra : Tolerance);
        var peak = Peaks[index] with { Slack = 0 };
        foreach (var simplex in grid.Simplices)
        {
            if (search.In(simplex, Peaks[index].Reference) is var own && own.Height >= peak.Height)
                peak = own;
        }

        return jumps ? peak with { Slack = SlackAtJump(probe, part, peak, Math.Max(2, scans)) } : peak;
    }

    // The search can miss a sliver of the peak's branch that is narrower than its steps. Two steps of the branch's slope cover that.
    private double SlackAtJump(FormulaProbe probe, FluidPart part, Peak peak, int scans)
    {
        probe.MoveTo(part, peak.Reference);
        long branch = probe.Branch();
        double[] atPeak = probe.Inputs.ToArray(), slopes = new double[atPeak.Length];
        quantity.Formula.Slopes(atPeak, slopes);
        var samples = probe.On(GridOf(part).Rule, part.Cell);
        double range = 0;
        bool isCut = false;
        for (int q = 0; q < samples.Count; q++)
        {
            probe.MoveTo(samples, q);
            isCut |= probe.Branch() != branch;
            double change = 0;
            for (int slot = 0; slot < slopes.Length; slot++)
                change += slopes[slot] * (probe.Inputs[slot] - atPeak[slot]);
            range = double.MaxNumber(range, Math.Abs(change));
        }

        return isCut ? 2 * range / scans : Math.Min(peak.Slack, 2 * range / scans);
    }
}
