using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Files.Results;
using Stokesmith.Files.Stability;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Reports.Pages;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Tool;

/// <summary>What a run prints when it ends: the answers, their errors, and which of these are proven.</summary>
internal static class Summary
{
    public static void OfRun(RunResult result, string folder, Terminal terminal)
    {
        var problem = result.Problem;
        string headline = result.HasImpossibleTolerance ? "a tolerance cannot be met" : Headline(result.Status, problem.AsksForAccuracy);
        terminal.Print(problem.Title is { } title ? $"{title}: {headline}" : headline, InkOf(result.Status));
        if (result is { Message: { } message, Status: not RunStatus.Failed })
            terminal.Print($"  {message}");
        if (result.Levels.Count == 0)
        {
            terminal.Print("  No mesh was finished, so there is no solution.");
            if (result is { Status: RunStatus.Interrupted or RunStatus.Budget, Problem.Time: not null })
                terminal.Print($"  Go on with {(result.Status == RunStatus.Budget ? "a larger budget and " : "")}--resume");
            return;
        }

        var final = result.Final;
        terminal.Print($"  level {result.Levels.Count}: {final.Vertices:N0} vertices, {final.Unknowns:N0} unknowns "
            + $"({problem.Method.Scheme.Word()}, degree {final.Degree}), {Progress.Steps(final)}{Short(final.Seconds, 3)} s");
        if (100 * final.Continuation is < 100 and var reached)
            terminal.Print($"  These are NOT the case's values: the continuation got only to {Short(reached, 2)} %.", Ink.Red);
        string? stability = final.Stability is { } examined ? StabilityText.Verdict(problem, examined) : null;
        bool isUnstable = final.Stability?.Growing is not null;
        if (isUnstable)
            terminal.Print($"  {stability} To follow it in time, add [time] with end = \"periodic\".", Ink.Red);
        terminal.Print();
        var quantities = final.Quantities.Select(quantity => Row(quantity, result));
        TextColumns.Print(terminal,
        [
            .. quantities, .. FoundPressures(final, problem), .. Modes(final.Stability, problem.Stability), .. Norms(final, problem),
            .. ShearZeros(result),
        ]);
        terminal.Print();
        if (final.Bound is { Assumptions.Count: > 0 } bound)
            terminal.Print($"  The proof assumes: {string.Join("; ", bound.Assumptions.Select(assumption => assumption.TrimEnd('.')))}.");
        else if (final.Bound is null)
            terminal.Print($"  No error is proven{(result.NoBoundReason is { } reason ? $": {reason.TrimEnd('.')}" : "")}.");
        if (TimeText.OnCourse(result) is { } course)
            terminal.Print($"  {course}");
        if (QuantityText.OnReynolds(result) is { } reynolds)
            terminal.Print($"  {reynolds}");
        if (stability is not null && !isUnstable)
            terminal.Print($"  {stability}");
        if (QuantityText.OnDepth(problem) is { } depth)
            terminal.Print($"  {depth}");
        foreach (string inlet in BoundaryText.OnInlets(problem))
            terminal.Print($"  {inlet}");
        if (DefaultWalls.Of(problem) is { Count: > 0 } walls)
            terminal.Print($"  Walls at rest, since no condition covers them: {string.Join(", ", walls)}.");
        if (InnerWalls.Remark(problem.Mesh) is { } remark)
            terminal.Print($"  {remark}");
        terminal.Print($"  The results are in {folder}{(result.Status == RunStatus.Interrupted ? "; go on with --resume" : "")}");
    }

    public static void OfSweep(SweepResult sweep, string folder, Terminal terminal)
    {
        terminal.Print($"{sweep.Title ?? "Sweep"}: {TextColumns.Count(sweep.Points.Count, "run")}", InkOf(sweep.Status));
        List<string> names = [.. sweep.QuantityNames, .. sweep.StabilityNames];
        static string Cell(QuantityResult? quantity) =>
            quantity is null ? "" : quantity.WithError() + (quantity.ErrorKind == ErrorKind.Bound ? " (proven)" : "");
        string[] RowOf(SweepPoint point) =>
        [
            point.Value, point.Status.Word() + (point.IsUnstable ? ", UNSTABLE" : ""), $"{point.Final?.Unknowns:N0}",
            .. names.Select(point.Quantity).Select(Cell),
        ];
        TextColumns.Print(terminal, [[sweep.Key, "status", "unknowns", .. names], .. sweep.Points.Select(RowOf)]);
        terminal.Print($"\n  Errors are estimated unless they are marked as proven. The table is {Path.Join(folder, "sweep.csv")}");
    }

    private static Ink InkOf(RunStatus status) =>
        status switch { RunStatus.Converged => Ink.Green, RunStatus.Failed => Ink.Red, _ => Ink.Yellow };

    private static string Headline(RunStatus status, bool hasTolerance) => status switch
    {
        RunStatus.Converged => hasTolerance ? "converged; every tolerance is met" : "solved; no tolerance was asked for",
        RunStatus.Budget => "stopped by a budget" + (hasTolerance ? " before every tolerance was met" : ""),
        RunStatus.Failed => "the solver failed",
        _ => "interrupted",
    };

    private static string[] Row(QuantityResult quantity, RunResult result)
    {
        var problem = result.Problem;
        string kind = quantity.ErrorKind switch
        {
            ErrorKind.Bound => QuantityText.Proven(problem),
            ErrorKind.Estimate => "estimated",
            _ => "error unknown",
        };
        var asked = problem.Quantities.First(other => other.Name == quantity.Name);
        if (double.IsNaN(quantity.Value) && asked.WhyNoValue is { } reason)
            return [quantity.Name, "none", reason];
        string tolerance = asked.AllowedError(quantity.Value) is { } allowed
            ? $"; {(quantity.Error <= allowed ? "within" : "NOT within")} the tolerance {asked.ToleranceText()}"
            : "";
        string statistic = TimeText.Describe(quantity, result) is { } taken ? $"; {taken}" : "";
        string place = quantity.Position is { } position ? $"; at {position.ToString(quantity.Dimension)}" : "";
        return [quantity.Name, quantity.WithError(), kind + tolerance + statistic + place];
    }

    private static IEnumerable<string[]> FoundPressures(LevelResult level, FlowProblem problem) =>
        from rate in problem.Rates
        let advice = $"; ask for {(rate.IsPeriodic ? "a pressure_difference across the period" : "mean_pressure")} to get it"
        select new[] { rate.DescribePressure(), Short(level.FoundPressures[rate.Boundary], 6), $"error unknown{advice}" };

    private static IEnumerable<string[]> Modes(StabilityResult? stability, StabilitySettings? asked)
    {
        static string Judge(double? error, double? tolerance) =>
            tolerance is { } allowed ? $"; {(error <= allowed ? "within" : "NOT within")} the tolerance {Short(allowed, 3)}" : "";
        if (stability?.Critical is { Value: { } value } critical)
        {
            yield return [$"critical {critical.Parameter}", WithError(value, critical.Error),
                $"estimated{Judge(critical.Error, asked?.Critical?.Tolerance)}; {StabilityText.Onset(critical)}"];
        }

        foreach (var (index, mode) in (asked?.Modes is null ? [] : stability?.Modes ?? []).Index())
        {
            yield return [$"growth of mode {index + 1}", WithError(mode.Growth, mode.Error),
                $"estimated{Judge(mode.Error, index == 0 ? asked!.Tolerance : null)}; {StabilityText.Turning(mode)}"];
        }
    }

    private static IEnumerable<string[]> ShearZeros(RunResult result) =>
        from zeros in LineTable.ShearZeros(result)
        from place in zeros.Places
        select new[] { $"{zeros.Kind} on {zeros.Line}", place, "error unknown" };

    private static IEnumerable<string[]> Norms(LevelResult level, FlowProblem problem)
    {
        if (level.Bound is { } bound)
        {
            string share = level.VelocityNorm > 0 ? $"; {Up(100 * bound.Velocity / level.VelocityNorm)} % of the solution's seminorm" : "";
            yield return ["velocity error (H¹)", $"≤ {Up(bound.Velocity)}", $"{QuantityText.Proven(problem)}{share}"];
            if (bound.Pressure is { } pressure)
                yield return ["pressure error (L²)", $"≤ {Up(pressure)}", QuantityText.Proven(problem)];
        }
        else if (level.Estimate is { } finite && finite.IsOfError && Singularities.Of(problem).Jumps is [var jump, ..])
        {
            string place = jump.ToString(problem.Mesh.Dimension);
            yield return ["velocity error (H¹)", "infinite", $"on every mesh, since the velocity jumps at {place}"];
        }
        else if (level.Estimate is { } estimate)
        {
            string scale = $"the solution's H¹ seminorm is {Short(level.VelocityNorm, 3)}";
            yield return estimate.IsOfError
                ? ["velocity error (H¹)", $"≈ {Up(estimate.Value)}", $"estimated; {scale}"]
                : [Answers.Describe(estimate), Up(estimate.Value), $"follows the error up to an unknown factor; {scale}"];
        }

        if (level.Error is { } error)
        {
            yield return ["true velocity error (H¹)", Short(error.VelocityH1, 4), $"against [exact]; {Short(error.VelocityL2, 4)} in L²"];
            if (error.PressureL2 is { } pressure)
                yield return ["true pressure error (L²)", Short(pressure, 4), "against [exact]"];
        }

        if (level.APriori is { } constants)
            yield return ["a priori constants", $"C₁ = {Short(constants.C1, 4)}, C₂ = {Short(constants.C2, 4)}", "see result.json"];
    }
}
