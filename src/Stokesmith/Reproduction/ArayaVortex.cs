using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using static System.FormattableString;

namespace Stokesmith.Reproduction;

/// <summary>The analytic example of Araya, Poza and Valentin: a polynomial vortex on the unit square, in n × n crossed squares.</summary>
internal static class ArayaVortex
{
    private static readonly int[] Divisions = [2, 4, 8, 16, 32, 64, 128];

    // These are the error and the estimator on each mesh. The digits are truncated.
    private static readonly (double Error, double Estimate)[]
        Table1 = [(6.86325, 5.20547), (3.30873, 2.89566), (1.67288, 1.53124), (0.83904, 0.77726), (0.41972, 0.39306), (0.20985, 0.19765),
            (0.10491, 0.09914)],
        Table2 = [(652.07909, 519.84385), (328.23434, 287.19127), (167.04374, 152.30331), (83.87648, 77.51751), (41.96924, 39.24102),
            (20.98523, 19.73516), (10.49190, 9.90076)],
        Table3 = [(6.88932, 5.33808), (3.31042, 2.90868), (1.67286, 1.53223), (0.83904, 0.77739), (0.41972, 0.39308), (0.20985, 0.19765),
            (0.10491, 0.09914)],
        Table4 = [(652.07909, 519.84435), (328.23434, 287.19131), .. Table2[2..]];

    public static Mesh Crossed(int n) => Setups.UnitSquare(n, GridCells.Crossed);

    public static FlowProblem Problem(int n, double viscosity, double reaction, int degree = 1) =>
        new FlowProblem(Crossed(n), new Fluid(viscosity))
        {
            Reaction = new Reaction(reaction),
            Method = new() { Scheme = SchemeKind.Stabilized, Degree = degree },
        }.Manufactured(
            Setups.Vector("-256*x^2*(x - 1)^2*y*(y - 1)*(2*y - 1)", "256*y^2*(y - 1)^2*x*(x - 1)*(2*x - 1)"),
            Setups.Field("150*(x - 0.5)*(y - 0.5)"));

    public static double Energy(LevelResult level) => level.Error!.Others["energy"];

    public static IEnumerable<Exhibit> Exhibits()
    {
        for (int number = 1; number <= 4; number++)
        {
            foreach (var exhibit in Printed(number, Divisions.Length))
                yield return exhibit;
        }

        const string Note = "The pressure's error rules E here, and the estimate misses much of it.";
        foreach (int reaction in (int[])[0, 1])
        {
            var levels = Array.ConvertAll(Divisions[1..^1], n => Problem(n, 1e-4, reaction).Solve().Final);
            yield return new Table(
                $"Table {2 + 2 * reaction} at the true viscosity 1e-4, reaction {reaction}",
                ["n", "unknowns", "E", "estimate", "estimate/E", "velocity error"],
                [.. Divisions[1..^1].Zip(levels, (n, level) => new Row(
                    $"{n}", level.Unknowns, Energy(level), level.Estimate!.Value,
                    level.Estimate.Value / Energy(level), level.Error!.VelocityH1))],
                Note);
            yield return Convergence($"Viscosity 1e-4, reaction {reaction}", levels);
        }

        yield return new Table(
            "Beyond the paper: degrees and strong reactions at viscosity 1, n = 16, with the rate from n = 8",
            ["degree, reaction", "E", "estimate", "estimate/E", "rate"],
            [.. from degree in (int[])[1, 2, 3] from reaction in (double[])[0, 1e3, 1e6] select Rate(degree, reaction)],
            "The rate must reach the degree. Under a strong reaction E is the error in L2, which falls one order faster.");
    }

    /// <summary>One of Tables 1 to 4 on its first meshes, and its plot.</summary>
    public static Exhibit[] Printed(int number, int meshes)
    {
        var printed = (number switch { 1 => Table1, 2 => Table2, 3 => Table3, _ => Table4 })[..meshes];
        bool viscous = number % 2 == 0;
        double viscosity = viscous ? 1e4 : 1, reaction = number > 2 ? 1 : 0;
        var runs = Array.ConvertAll(Divisions[..meshes], n => Problem(n, viscosity, reaction).Solve());
        Row Compare(int i)
        {
            var level = runs[i].Final;
            var (error, estimate) = printed[i];
            var n = Divisions[i];
            var (ofError, ofEstimate) = (viscous, n) switch
            {
                (true, 2) => (3e-5, 3e-5),
                (true, _) => (1e-6, 1e-6),
                (_, 2) => (3e-2, 1.1e-2),
                (_, 4) => (5e-3, 1.1e-2),
                (_, 8) => (7e-4, 6e-3),
                _ => (2e-4, n == 16 ? 3e-3 : 2e-3),
            };
            double ofPinned = viscous || (number == 1 && n <= 4) ? (viscous ? ofError : n == 2 ? 4e-3 : 5e-4) * error : 2e-5;
            return new Row(
                $"{n}", level.Unknowns, Entry.Relative(Energy(level), error, ofError), new Entry(PinnedError(runs[i]), error, ofPinned),
                Entry.Relative(level.Estimate!.Value, estimate, ofEstimate), level.Estimate.Value / Energy(level));
        }

        string title = $"Table {number}: viscosity {(viscous ? "1e+4" : "1")}, reaction {reaction}";
        string note = viscous
            ? "The paper labels this table with the viscosity 1e-4, but its figures are those of 1e+4."
            : "The printed error behaves as E pinned: without the reaction's term, and with p = 0 at the centre."
                + " The estimate's gap is unexplained.";
        string[] columns = ["n", "unknowns", "E", "E pinned", "estimate", "estimate/E"];
        return [new Table(title, columns, [.. Enumerable.Range(0, meshes).Select(Compare)], note),
            Convergence(title, runs.Select(run => run.Final))];
    }

    // The exact pressure vanishes at the centre, and a constant is orthogonal to the error of zero mean.
    private static double PinnedError(RunResult run)
    {
        double viscosity = run.Problem.Fluid.Viscosity, shift = run.Flow!.Field.At(new Point(0.5, 0.5))!.Value.Pressure;
        var error = run.Final.Error!;
        return Math.Sqrt(viscosity * Math.Pow(error.VelocityH1, 2) + (Math.Pow(error.PressureL2!.Value, 2) + shift * shift) / viscosity);
    }

    private static Row Rate(int degree, double reaction)
    {
        var coarse = Problem(8, 1, reaction, degree).Solve().Final;
        var fine = Problem(16, 1, reaction, degree).Solve().Final;
        double rate = Math.Log2(Energy(coarse) / Energy(fine)), estimate = fine.Estimate!.Value;
        return new Row(
            Invariant($"{degree}, {reaction}"), Energy(fine), estimate, estimate / Energy(fine),
            new Entry(rate) { Condition = rate > degree - 0.05 });
    }

    private static Plot Convergence(string title, IEnumerable<LevelResult> levels)
    {
        Series Curve(string name, Func<LevelResult, double> value) =>
            new(name, [.. levels.Select(level => ((double)level.Unknowns, value(level)))]);
        return new Plot(title, "unknowns", "error", [
            Curve("E", Energy), Curve("estimate", level => level.Estimate!.Value),
            Curve("velocity in H1", level => level.Error!.VelocityH1),
            Curve("velocity in L2", level => level.Error!.VelocityL2), Curve("pressure in L2", level => level.Error!.PressureL2!.Value)]);
    }
}
