using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Outputs;
using static System.FormattableString;

namespace Stokesmith.Reproduction;

/// <summary>The adaptive examples of Araya, Poza and Valentin on P1/P1, all from rest: five cavities and four cylinders.</summary>
internal static class ArayaAdaptive
{
    private const int CylinderBudget = 25_000;

    private static readonly MethodSettings Method = new() { Scheme = SchemeKind.Stabilized, Estimator = EstimatorKind.Hierarchical };

    private static readonly Case[] PrintedCavities =
        [new(0, 1, 1526), new(0, 2e-4, 37_038), new(1, 1e-2, 1255), new(1, 1e-3, 1626), new(1, 2e-4, 5458)];

    private static readonly Case[] PrintedCylinders = [new(0, 1e-3, null), new(1, 1, null), new(1, 1e-3, null), new(1, 1e-5, 84_409)];

    /// <summary>The cavity on n × n crossed squares.</summary>
    public static FlowProblem Cavity(int n, double viscosity, double reaction) => new(ArayaVortex.Crossed(n), new Fluid(viscosity))
    {
        Reaction = new Reaction(reaction),
        Boundaries = [Setups.Given("top", new VectorData(1, 0))],
        Method = Method,
    };

    /// <summary>The paper's marking. It needs a smallest size, or else it refines only the lid's corners.</summary>
    public static FlowProblem AdaptiveCavity(double viscosity, double reaction, int vertices) =>
        Cavity(16, viscosity, reaction) with { Adapt = new() { Marking = MarkingKind.Maximum, MinSize = 1e-3, MaxVertices = vertices } };

    public static FlowProblem Cylinder(double viscosity, double reaction, int vertices) => Setups.Cylinder(0.1, viscosity) with
    {
        Reaction = new Reaction(reaction),
        Method = Method,
        Adapt = new() { MaxVertices = vertices },
    };

    /// <summary>u₁ against y on x = ½, from the bottom up.</summary>
    public static (double X, double Y)[] Profile(RunResult run) =>
        [.. LineSamples.Of(new StraightLine("", new Point(0.5, 0), new Point(0.5, 1), 2049), run.Problem, run.Flow!.Field).Points
            .Select(point => (point.Distance, point.Flow.Velocity.X))];

    /// <summary>The sum of all falls of u₁ on its way up from its least value to the lid: zero without an oscillation.</summary>
    public static double Oscillation((double X, double Y)[] profile)
    {
        var rise = profile[Array.IndexOf(profile, profile.MinBy(point => point.Y))..];
        return rise.Zip(rise.Skip(1), (below, above) => Math.Max(0, below.Y - above.Y)).Sum();
    }

    public static IEnumerable<Exhibit> Cavities()
    {
        var runs = Array.ConvertAll(PrintedCavities, c => AdaptiveCavity(c.Viscosity, c.Reaction, c.Vertices!.Value).Solve());
        var profiles = Array.ConvertAll(runs, Profile);
        Row Describe(Case printed, int i)
        {
            var centre = runs[i].Flow!.Field.At(new Point(0.5, 0.5))!.Value.Velocity;
            var oscillation = Oscillation(profiles[i]);
            return new Row(printed.Label, [
                .. Effort(printed, runs[i]), centre.X, centre.Y, profiles[i].Min(point => point.Y),
                new Entry(oscillation) { Condition = printed.Reaction > 0 ? oscillation < 1e-4 : null }]);
        }

        yield return new Table(
            "The cavity, adaptively",
            ["reaction, viscosity", "vertices", "meshes", "steps", "estimate", "u1 centre", "u2 centre", "least u1", "oscillation"],
            [.. PrintedCavities.Select(Describe)],
            "The paper's meshes cannot be rebuilt, so its vertices serve as budgets."
            + " The estimate cannot vanish, since the lid's velocity jumps.",
            "The oscillation is the total fall of u1 on x = 0.5 between its least value and the lid."
            + " With a reaction it must stay below 1e-4;"
            + " without one, the flow itself has a slight dip under the lid at the viscosity 0.0002.");
        yield return new Plot(
            "The cavity: u1 on x = 0.5", "y", "u1", [.. PrintedCavities.Zip(profiles, (c, points) => new Series(c.Name, points))], false);
        var uniform = Cavity(16, PrintedCavities[^1].Viscosity, PrintedCavities[^1].Reaction).Solve();
        Series Layer(string name, RunResult run) => new(name, Array.FindAll(Profile(run), point => point.X >= 0.7));
        yield return new Plot(
            $"Under the lid, {PrintedCavities[^1].Name}", "y", "u1", [Layer("first mesh", uniform), Layer("last mesh", runs[^1])], false);
        foreach (var (printed, run) in PrintedCavities.Zip(runs))
            yield return new FlowPicture($"The cavity, {printed.Name}", run);
    }

    public static IEnumerable<Exhibit> Cylinders()
    {
        RunResult Solve(Case printed)
        {
            var problem = Cylinder(
                printed.Viscosity, printed.Reaction, printed.Vertices ?? (printed.Reaction == 0 ? CylinderBudget : 10_000));
            return (printed.Reaction == 0 ? problem : problem with { Quantities = [] }).Solve();
        }

        var runs = Array.ConvertAll(PrintedCylinders, Solve);
        yield return new Table(
            "The cylinder, adaptively",
            ["reaction, viscosity", "vertices", "meshes", "steps", "estimate", "first estimate"],
            [.. PrintedCylinders.Zip(runs, (printed, run) =>
                new Row(printed.Label, [.. Effort(printed, run), run.Levels[0].Estimate!.Value]))],
            "The marking is the default one, which needs far fewer meshes than the paper's.");
        Row Benchmark(int index, double reference, double least, double most)
        {
            var (name, value, error, _, _) = runs[0].Final.Quantities[index];
            bool holds = Math.Abs(value - reference) <= error && (name != "drag" || Scalars.IsBetween(least, value, most));
            return new Row(name, new Entry(value, reference) { Condition = holds }, error, least, most);
        }

        yield return new Table(
            "Beyond the paper: the first cylinder against the benchmark 2D-1 of Schäfer and Turek",
            ["quantity", "value", "estimated error", "interval from", "to"],
            [Benchmark(0, 5.57953523384, 5.57, 5.59), Benchmark(1, 0.010618948146, 0.0104, 0.011),
             Benchmark(2, 0.11752016697, 0.1172, 0.1176)],
            "The brackets hold the benchmark's values."
            + " Each must lie within the estimated error, and the drag inside the benchmark's interval.");
        yield return new Plot("The cylinder: relative estimate", "vertices", "estimate", [.. PrintedCylinders.Zip(runs, (c, run) =>
            new Series(c.Name, [.. run.Levels.Select(level =>
                ((double)level.Vertices, level.Estimate!.Value / run.Levels[0].Estimate!.Value))]))]);
        foreach (var (printed, run) in PrintedCylinders.Zip(runs))
            yield return new FlowPicture($"The cylinder, {printed.Name}", run);
    }

    private static Entry[] Effort(Case printed, RunResult run) =>
        [new(run.Final.Vertices, printed.Vertices), run.Levels.Count, run.Levels.Sum(level => level.Iterations), run.Final.Estimate!.Value];

    /// <param name="Vertices">Of the paper's last mesh.</param>
    private sealed record Case(double Reaction, double Viscosity, int? Vertices)
    {
        public string Label => Invariant($"{Reaction}, {Viscosity:g}");

        public string Name => Invariant($"reaction {Reaction}, viscosity {Viscosity:g}");
    }
}
