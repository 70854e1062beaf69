using Stokesmith.Adaptivity;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane.Refining;

namespace Stokesmith.Reproduction;

/// <summary>Tables 1 to 8 and Figures 1 to 8 of Gatica, González and Meddahi, and the same examples with the default settings.</summary>
internal static class GaticaTables
{
    private const double Digits = 1e-4, RateDigits = 5e-3, AllowedRatio = 1.15;
    private const int ComparedFrom = 2000;

    private const string Fault = "The faulty rows behave as if an inner edge that joins two boundary vertices were a boundary edge too. "
        + "They are not checked; the computed values are those of the scheme as the paper defines it.";

    public static IEnumerable<Exhibit> All() => Enumerable.Range(1, 4).SelectMany(Example).Concat(Extras());

    /// <param name="rows">The most rows to compute.</param>
    public static (Table Table, List<RunResult> Runs) Compute(int number, int rows = int.MaxValue)
    {
        int example = (number + 1) / 2;
        var printed = GaticaPrinted.Tables[number - 1];
        var problem = GaticaExamples.Problem(example).AsPrinted();
        var runs = new List<RunResult>();
        var uniform = number % 2 == 1;
        var forced = GaticaPrinted.ForcedMarks(example);
        rows = Math.Min(rows, printed.Length);
        foreach (var marks in uniform ? [] : forced)
        {
            runs.Add(problem.Solve());
            problem = problem with { Mesh = RefineAt(problem.Mesh, marks) };
        }

        (uniform ? problem.Uniform(rows) : problem.Adaptive(rows - runs.Count)).Solve(onLevel: runs.Add);
        int faulty = forced.Length == 0 ? 0 : uniform ? rows : forced.Length;
        string[] notes = faulty == 0 ? []
            : uniform ? [Fault] : [Fault, "After a faulty row the paper's own marks are taken, to rejoin its meshes."];
        return (new Table(
            $"Table {number}: Example {example}, {(uniform ? "uniform" : "adaptive")} refinement",
            ["mesh", "N", "e(t)", "e(sigma)", "e(p)", "e(u)", "theta-tilde", "effectivity", "rate"],
            [.. runs.Select((run, i) => Line(i, run.Final, i > 0 ? runs[i - 1].Final : null, printed[i], faulty))],
            notes), runs);
    }

    /// <summary>
    /// The default estimator and quadrature on the paper's kind of meshes: N, and the total error over the printed one there.
    /// </summary>
    public static List<(int N, double Total, double Ratio, double Effectivity)> WithDefaults(int example, int maxUnknowns = int.MaxValue)
    {
        var printed = GaticaPrinted.Tables[2 * example - 1];
        maxUnknowns = Math.Min(maxUnknowns, printed[^1].N);
        return
        [
            .. from level in GaticaExamples.Problem(example).Adaptive(100, maxUnknowns / 19).Solve().Levels
               where level.Unknowns >= ComparedFrom && level.Unknowns <= maxUnknowns
               let above = Array.FindIndex(printed, row => row.N >= level.Unknowns)
               let rate = Rate(printed[above - 1].N, Total(printed[above - 1]), printed[above].N, Total(printed[above]))
               let there = Total(printed[above]) * Math.Pow((double)printed[above].N / level.Unknowns, rate / 2)
               select (level.Unknowns, Total(level), Total(level) / there, Total(level) / level.Estimate!.Value),
        ];
    }

    private static IEnumerable<Exhibit> Example(int example)
    {
        var (uniformTable, uniform) = Compute(2 * example - 1);
        yield return uniformTable;
        var (adaptiveTable, adaptive) = Compute(2 * example);
        yield return adaptiveTable;

        Series Curve(string name, List<RunResult> runs) =>
            new(name, [.. runs.Select(run => ((double)run.Final.Unknowns, Total(run.Final)))]);
        Series Printed(string name, int table) =>
            new(name, [.. GaticaPrinted.Tables[table - 1].Select(row => ((double)row.N, Total(row)))]);
        int figure = example <= 2 ? example : example + 2;
        yield return new Plot(
            $"Figure {figure}: total error of Example {example}", "N", "total error",
            [Curve("uniform", uniform), Curve("adaptive", adaptive),
             Printed("uniform, printed", 2 * example - 1), Printed("adaptive, printed", 2 * example)]);
        foreach (var run in adaptive.Where(run => GaticaPrinted.PicturedMeshes(example).Contains(run.Final.Unknowns)))
            yield return new FlowPicture(
                $"Figure {figure + 2}: Example {example}, N = {run.Final.Unknowns}", run with { Status = RunStatus.Converged });
    }

    private static IEnumerable<Exhibit> Extras()
    {
        var rows = new List<Row>();
        foreach (int example in (int[])[3, 4])
        {
            var problem = GaticaExamples.Problem(example).AsPrinted();
            foreach (var row in GaticaPrinted.Tables[2 * example - 2])
            {
                int steps = GaticaExamples.NewtonSteps(problem, 1e-3);
                rows.Add(new Row(
                    $"{example}", row.N, new Entry(steps, 3) { Condition = steps <= 3 }, GaticaExamples.NewtonSteps(problem, 1e-10)));
                problem = problem with { Mesh = UniformRefinement.Refine(problem.Mesh).Mesh };
            }
        }

        yield return new Table(
            "Newton steps after the linear solution, on the uniform meshes", ["example", "N", "to 1e-3", "to 1e-10"], rows,
            "The paper does not say whether its 3 steps include the linear solution, so at most 3 are required.");
        yield return new Table(
            "Adaptive refinement with the default quadrature and theta-hat",
            ["example", "N", "total error", "over the printed one", "effectivity"],
            [
                .. from example in Enumerable.Range(1, 4)
                   from level in WithDefaults(example)
                   select new Row(
                       $"{example}", level.N, level.Total, new Entry(level.Ratio) { Condition = level.Ratio <= AllowedRatio },
                       level.Effectivity),
            ],
            FormattableString.Invariant($"The printed error is interpolated to the same N, and the ratio may be at most {AllowedRatio}."));
    }

    private static Row Line(int index, LevelResult level, LevelResult? before, GaticaRow printed, int faulty)
    {
        var error = level.Error!;
        var theta = level.Estimate!.Value;
        Entry Beside(double computed, double value) => new(computed, value, index < faulty ? null : Digits);
        double? rate = before is null ? null : Rate(before.Unknowns, Total(before), level.Unknowns, Total(level));
        return new Row(
            $"{index + 1}", new Entry(level.Unknowns, printed.N, 0),
            Beside(error.VelocityH1, printed.Gradient), Beside(error.Others["stress"], printed.Stress),
            Beside(error.PressureL2!.Value, printed.Pressure), Beside(error.VelocityL2, printed.Velocity), Beside(theta, printed.Theta),
            Beside(Total(level) / theta, printed.Effectivity),
            new Entry(rate, printed.Rate, index > faulty && printed.Rate is not null ? RateDigits : null))
        {
            Remark = index < faulty ? "faulty in print" : null,
        };
    }

    private static Mesh RefineAt(Mesh mesh, (int X, int Y)[] centroids)
    {
        bool IsMarked(int cell) =>
            centroids.Any(at => (12 * mesh.Position(cell, ReferenceCell.Triangle.Centroid) - new Point(at.X, at.Y)).Length < 1e-9);
        return RedGreenBlue.Refine(mesh, [.. Enumerable.Range(0, mesh.CellCount).Select(IsMarked)]).Mesh.AsRoot();
    }

    private static double Total(LevelResult level) => level.Error!.Others["total"];

    private static double Total(GaticaRow row) =>
        double.Hypot(double.Hypot(row.Gradient, row.Stress), double.Hypot(row.Pressure, row.Velocity));

    private static double Rate(double unknowns, double error, double moreUnknowns, double lessError) =>
        -2 * Math.Log(error / lessError) / Math.Log(unknowns / moreUnknowns);
}
