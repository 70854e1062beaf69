using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Schemes.Outputs.Fields;
using Stokesmith.Schemes.Primal;
using static Stokesmith.Estimators.TrustMargins.Integrals;

namespace Stokesmith.Estimators.Goals;

/// <summary>Splits the change of an integral or a mean among the cells, and finds what that change does not show of its error.</summary>
internal sealed class IntegralWeighing(FlowPair flows, IntegralQuantity quantity)
{
    private readonly PrimalField better = flows.Enrichment.Solution.Field;

    public Weighing Weigh()
    {
        FieldIntegral given = In(flows.Given.Field), enriched = In(better), start = In(Along(0));
        var finer = In(flows.Given.Field, FinerDegrees);
        if (!double.IsFinite(given.Value + enriched.Value + start.Value + finer.Value))
            return Weighing.Missing(new double[better.Mesh.CellCount], []);

        // With its derivative halfway between the two flows, the change of a quadratic formula such as the dissipation is exact.
        var halfway = In(Along(0.5));
        double givenFactor = given.Factor, factor = start.Factor, size = 0;
        double[] dual = DualProblem.Solve(flows.Enrichment, given.Parts, halfway.Derivatives(), factor);

        // A mean's measure changes with the degree of curved cells, which counts only where the formula differs from its mean.
        double mean = quantity.IsMean ? given.Value : 0;
        var own = new double[better.Mesh.CellCount];
        for (int i = 0; i < given.Parts.Length; i++)
        {
            PartIntegral before = given.Integrals[i], after = start.Integrals[i];
            own[given.Parts[i].Cell] +=
                factor * (after.Value - mean * after.Measure) - givenFactor * (before.Value - mean * before.Measure);
            size += factor * after.Magnitude;
        }

        double[] bends = Bends(start, enriched);
        var changes = flows.Shares.OfIntegral(dual, new CellParts(own, size));
        return new Weighing(given.Value, enriched.Value, changes, [], dual)
        {
            Doubt = Doubt(given, finer.Integrals, bends),
            IsBlind = factor * bends.Sum() > Math.Abs(enriched.Value - given.Value),
        };
    }

    private FieldIntegral In(FlowField flow, int excess = 0) => new(quantity, flows.Given.Problem, flow, excess);

    // The flow at this fraction of the way from the given one to the enriched one.
    private PrimalField Along(double fraction) =>
        new(better.Geometry, better.Space, [.. flows.Enrichment.Start.Zip(better.State, (from, to) => from + fraction * (to - from))]);

    // A condition that holds in neither flow may still hold in the exact one, as in a thin bubble on a wall. It then shows in the flow that
    // lies as far beyond the enriched one, by a second difference that is otherwise of higher order.
    private double[] Bends(FieldIntegral start, FieldIntegral enriched)
    {
        var bends = new double[start.Parts.Length];
        var beyond = Array.Exists(quantity.Formula.Switches, each => each.Level.UsesFlow) ? In(Along(2)).Integrals : [];
        for (int i = 0; i < beyond.Length; i++)
            bends[i] = double.MaxNumber(0, Math.Abs(beyond[i].Value - 2 * enriched.Integrals[i].Value + start.Integrals[i].Value));
        return bends;
    }

    private QuantityError Doubt(FieldIntegral given, PartIntegral[] finer, double[] bends)
    {
        var problem = flows.Given.Problem;
        var parts = given.Parts;
        var growth = flows.Singularities.GrowthOf(quantity);
        double atCorners = ShareBeyond(growth.Order), atWalls = ShareBeyond(growth.WallOrder), factor = given.Factor;
        bool jumps = quantity.Formula.Jumps;
        (FormulaProbe Given, FormulaProbe Better) Probes() =>
            (new(quantity.Formula, problem, flows.Given.Field), new(quantity.Formula, problem, better));
        double[] densities = better.Mesh.Share.Map(parts.Length, i => parts[i].Cell, 1, Probes, (probes, i, row) =>
            row[0] = Hidden(probes.Better, parts[i]) + (jumps ? Undecided(probes.Given, probes.Better, parts[i]) : 0));

        var doubts = new double[better.Mesh.CellCount];
        for (int i = 0; i < parts.Length; i++)
        {
            var (value, magnitude, measure, missed) = given.Integrals[i];
            double doubt = QuadratureSafety * Math.Abs(finer[i].Value - value) + missed + bends[i] + densities[i] * measure;
            if (atCorners > 0 && IsAtCorner(parts[i].Cell))
                doubt += atCorners * magnitude;
            if (atWalls > 0 && WallPoles.Touch(problem, better.Mesh, parts[i].Cell))
                doubt += atWalls * magnitude;
            doubts[parts[i].Cell] += factor * doubt;
        }

        return new QuantityError(doubts.Sum(), doubts);
    }

    private bool IsAtCorner(int cell) =>
        flows.Singularities.CornerOf(better.Mesh, cell)?.Exponent < RoughPlace.LargestExponent
        || flows.Singularities.TouchesJump(better.Mesh, cell);

    // An integral that goes like h^α at a corner or a wall has the share t = (k + 1)^(−2α) nearer to it than degree k resolves. The
    // saturation covers α = 1, and this is what a smaller α adds, in relation to the part that is resolved.
    private double ShareBeyond(double order)
    {
        double beyond = Math.Pow(better.Degree, -2 * order);
        return order < 1 ? (1 - order) * beyond / (1 - beyond) : 0;
    }

    private double Hidden(FormulaProbe probe, FluidPart part)
    {
        if (!flows.Hidden.AreIn(part.Cell))
            return 0;
        var cell = better.Mesh.Reference;
        int[] corners = part.IsSide ? cell.Facet(part.Side) : [];
        probe.MoveTo(part, part.IsSide ? corners.Select(i => cell.Vertices[i]).Aggregate((a, b) => a + b) / corners.Length : cell.Centroid);
        return part.IsSide ? flows.Hidden.Effect(probe, part.Cell) : flows.Hidden.EvenEffect(probe, part.Cell);
    }

    // Where a condition's level is nowhere larger than its own error, the jump may lie anywhere, and the formula's whole range is in doubt.
    private double Undecided(FormulaProbe given, FormulaProbe enriched, FluidPart part)
    {
        var switches = quantity.Formula.Switches;
        var rule = SampleGrid.For(better, part, isInset: true).Rule;
        FlowProbe before = given.On(rule, part.Cell), after = enriched.On(rule, part.Cell);
        Span<double> sizes = stackalloc double[switches.Length], changes = stackalloc double[switches.Length];
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        for (int q = 0; q < rule.Count; q++)
        {
            given.MoveTo(before, q);
            enriched.MoveTo(after, q);
            ReadOnlySpan<double> old = given.Levels(), levels = enriched.Levels();
            for (int i = 0; i < switches.Length; i++)
            {
                sizes[i] = Math.Max(sizes[i], Math.Abs(levels[i]));
                changes[i] = Math.Max(changes[i], Math.Abs(levels[i] - old[i]));
            }

            lowest = double.MinNumber(lowest, double.MinNumber(given.Value, enriched.Value));
            highest = double.MaxNumber(highest, double.MaxNumber(given.Value, enriched.Value));
        }

        for (int i = 0; i < switches.Length; i++)
        {
            if (switches[i] is { IsJump: true, Level.UsesFlow: true } && sizes[i] < DecidedLevel * changes[i])
                return highest - lowest;
        }

        return 0;
    }
}
