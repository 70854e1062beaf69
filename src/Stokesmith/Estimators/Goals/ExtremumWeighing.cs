using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Outputs.Fields;
using static Stokesmith.Estimators.TrustMargins.PointValues;

namespace Stokesmith.Estimators.Goals;

/// <summary>
/// Weighs an extremum. Every part whose peak comes within its own error of the highest is a contender. The error covers the farthest that
/// any of them reaches, and the dual solution is that of their weighted mean, so that all of them are refined.
/// </summary>
internal sealed class ExtremumWeighing(FlowPair flows, ExtremumQuantity quantity)
{
    // These steer only the refinement: a contender is left out below this share of the strongest, and so many are graded towards.
    private const double LeastWeight = 0.02;
    private const int MostFoci = 4;

    private readonly FieldPeaks given = new(quantity, flows.Given.Problem, flows.Given.Field, flows.Singularities);
    private readonly FieldPeaks better = new(quantity, flows.Given.Problem, flows.Enrichment.Solution.Field, flows.Singularities);

    public Weighing Weigh()
    {
        var mesh = flows.Given.Mesh;
        var parts = better.Parts;
        if (double.IsNaN(given.Value + better.Value))
            return Weighing.Missing(new double[mesh.CellCount], []);

        double highest = better.Peaks[better.Highest].Height;
        var reaches = mesh.Share.MapRows<(FormulaProbe Given, FormulaProbe Better), PeakReach>(
            parts.Length, i => parts[i].Cell, 1, () => (given.NewProbe(), better.NewProbe()),
            (probes, i, row) => row[0] = ReachOf(probes.Given, probes.Better, i));
        double[] claims = [.. reaches.Select((reach, i) => Math.Max(reach.Height, given.Peaks[i].Height) - highest)];
        double strongest = claims.Max(), total = 0;
        int[] contenders = strongest > 0
            ? [.. Enumerable.Range(0, parts.Length).Where(i => claims[i] >= LeastWeight * strongest).OrderByDescending(i => claims[i])]
            : [better.Highest];
        foreach (int i in contenders)
            total += claims[i];

        var probe = better.NewProbe();
        List<PointTerm> terms = [];
        List<(int, double)> places = [];
        var doubts = new double[mesh.CellCount];
        foreach (int i in contenders)
        {
            double weight = total > 0 ? claims[i] / total : 1;
            probe.MoveTo(parts[i], better.Peaks[i].Reference);
            var slopes = weight * probe.Slopes(quantity.Formula);
            terms.Add(new PointTerm(parts[i].Cell, better.Peaks[i].Reference, flow => slopes.Apply(flow)));
            places.Add((parts[i].Cell, weight));
            doubts[parts[i].Cell] += Math.Min(claims[i], reaches[i].Local);
        }

        double[] dual = flows.DualOf(terms);

        // A peak at a jump of the formula moves with the whole flow, so its change is not laid on its own cells.
        bool jumps = quantity.Formula.Jumps;
        var changes = flows.Shares.OfExtremum(dual, jumps ? [] : places, better.Value - given.Value);
        return new Weighing(given.Value, better.Value, changes, [.. contenders.Take(jumps ? 0 : MostFoci).Select(better.PositionOf)], dual)
        {
            IsBlind = jumps,
            Doubt = new QuantityError(reaches.Max(reach => reach.Height) - highest, doubts),
        };
    }

    private static FlowSample Mirrored(in FlowSample flow, in FlowSample about) => about with
    {
        Velocity = 2 * about.Velocity - flow.Velocity,
        Gradient = 2 * about.Gradient - flow.Gradient,
        Pressure = 2 * about.Pressure - flow.Pressure,
    };

    // The two flows can agree at one point by luck, so the error of a peak comes from their largest difference in its part.
    private PeakReach ReachOf(FormulaProbe before, FormulaProbe after, int index)
    {
        var part = better.Parts[index];
        var peak = better.Peaks[index];
        if (better.IsSkipped(part) || !double.IsFinite(peak.Height))
            return new PeakReach(peak.Height, 0);

        var rule = better.GridOf(part).Rule;
        FlowProbe old = before.On(rule, part.Cell), enriched = after.On(rule, part.Cell);
        double margin = flows.PointMargin(part.Cell), least = double.PositiveInfinity, most = double.NegativeInfinity, envelope = most;
        for (int q = 0; q < rule.Count; q++)
        {
            before.MoveTo(old, q);
            after.MoveTo(enriched, q);
            double value = after.Value, change = value - before.Value;

            // If the given flow or its mirror image about the enriched one lies across a jump, so may the exact flow.
            long branch = after.Branch();
            if (before.Branch() != branch)
            {
                envelope = double.MaxNumber(envelope, quantity.Sign * before.Value);
            }
            else if (double.IsFinite(change))
            {
                least = Math.Min(least, change);
                most = Math.Max(most, change);
                envelope = Math.Max(envelope, quantity.Sign * value + margin * Math.Abs(change));
            }

            if (!quantity.Formula.Jumps)
                continue;
            after.Suppose(Mirrored(before.Flow, after.Flow));
            envelope = after.Branch() == branch ? envelope : double.MaxNumber(envelope, quantity.Sign * after.Value);
        }

        // A peak of a given velocity is the same in both flows, and that is no luck.
        double atPeak = Math.Abs(after.ValueAt(part, peak.Reference) - before.ValueAt(part, peak.Reference));
        double largest = Math.Max(0, Math.Max(most, -least));
        bool isGiven = quantity.Formula.UsesOnlyVelocity && atPeak <= ExactAgreement * largest;
        double hidden = flows.Hidden.AreIn(part.Cell) ? flows.Hidden.Effect(after, part.Cell) : 0;
        double height = Math.Max(envelope, peak.Height + peak.Slack + (isGiven ? 0 : margin * largest)) + hidden;
        return new PeakReach(height, height - peak.Height - (isGiven ? 0 : margin * Math.Max(0, largest - Math.Max(0, most - least))));
    }

    /// <summary>How high the exact flow's peak in a part may be, and how much of that doubt a finer cell there would remove.</summary>
    private readonly record struct PeakReach(double Height, double Local);
}
