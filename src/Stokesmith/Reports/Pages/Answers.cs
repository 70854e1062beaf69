using Stokesmith.Adaptivity;
using Stokesmith.Estimators;
using Stokesmith.Files.Results;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Reports.Drawing;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Reports.Pages;

/// <summary>The top of a run's report: the answers, their errors, how far each can be trusted, and whether its tolerance is met.</summary>
internal sealed class Answers(RunResult result)
{
    private readonly FlowProblem problem = result.Problem;
    private readonly LevelResult final = result.Final;
    private readonly Singularities singularities = Singularities.Of(result.Problem);
    private readonly HashSet<Trust?> used = [];

    private enum Trust { Proven, Estimated, Indicator, Exact, Unknown }

    /// <summary>Of the velocity in the H¹ seminorm; null if the level has only an indicator.</summary>
    public static double? EstimatedError(LevelResult level) => level.Estimate is { } found && found.IsOfError ? found.Value : null;

    public static string Describe(Estimate estimate) => estimate.IsOfError ? "estimated error" : $"{estimate.Name} indicator";

    public Markup Write()
    {
        string[] headings = ["Quantity", "Value and error", "The error is", "Tolerance"];
        var table = Page.Table("answers", headings, [.. Quantities(), .. FoundPressures(), .. Norms(), .. ShearZeros()]);
        var notes = new Markup();
        foreach (var trust in (Trust[])[Trust.Proven, Trust.Estimated, Trust.Indicator, Trust.Exact, Trust.Unknown])
            notes.Add(used.Contains(trust) ? $"<dt>{Badge(trust)}</dt><dd>{Meaning(trust)}</dd>\n" : new Markup());
        string unproven = used.Contains(Trust.Proven) ? ""
            : $"Nothing here is proven{(result.NoBoundReason is { } reason ? $": {reason.TrimEnd('.')}" : "")}. ";
        string equations = problem.Time is null ? "the steady equations of this case" : "the equations of this case, in space and time";
        return $"""
            {table}<dl class="meanings">{notes}</dl>{APriori()}
            <p class="small">{unproven}Errors are absolute. They are those of solving {equations},
            and say nothing of how well the case describes a real flow. {QuantityText.OnDepth(problem)}
            {QuantityText.OnReynolds(result)} {TimeText.OnCourse(result)}</p>
            """;
    }

    private Markup Badge(Trust trust) => trust switch
    {
        Trust.Proven => Page.Badge(problem.Depth is null ? "proven" : "proven for the model", Tone.Good),
        Trust.Estimated => Page.Badge("estimated", Tone.Plain),
        Trust.Indicator => Page.Badge("only indicated", Tone.Notice),
        Trust.Exact => Page.Badge("measured", Tone.Plain),
        _ => Page.Badge("unknown", Tone.Notice),
    };

    // The value is set in stronger type than its error.
    private static Markup Value(string text) =>
        text.Split(" ± ") is [var number, var error] ? $"<b>{number}</b> ± {error}" : (Markup)$"<b>{text}</b>";

    private Markup Meaning(Trust trust) => trust switch
    {
        Trust.Proven when final.Bound is { Assumptions.Count: > 0 } bound => $"""
            The true error is no larger, under these assumptions:
            <ul>{bound.Assumptions.Select(Markup (line) => $"<li>{line}</li>")}</ul>
            """,
        Trust.Proven => $"The true error is no larger.",
        Trust.Estimated => $"""
            From a comparison with a solution of higher degree{(problem.Time is null ? "" : " and one of longer steps")},
            which assumes that {(problem.Time is null ? "the mesh resolves" : "the mesh and the steps resolve")} the flow.
            The true error can be larger.
            """,
        Trust.Indicator => $"It falls with the error, but the factor between the two is unknown. It compares meshes and is no error bar.",
        Trust.Exact => $"Against the solution that the case gives in <code>[exact]</code>.",
        _ => (Markup)$"The run has no error for this value.",
    };

    private Markup Row(string name, string detail, Markup value, Trust? trust, Markup? tolerance = null)
    {
        used.Add(trust);
        return $"""
            <th>{name}<small>{detail}</small></th><td class="value">{value}</td>
            <td>{(trust is { } known ? Badge(known) : null)}</td><td>{tolerance}</td>
            """;
    }

    // A run that converged has met every tolerance. In another, only a proof settles it.
    private Markup Judge(double? error, double allowed, bool proven, string asked)
    {
        var (word, tone) = result.Status == RunStatus.Converged ? ("met", Tone.Good)
            : final.Continuation < 1 || !(error <= allowed) ? ("not met", Tone.Bad)
            : proven ? ("met", Tone.Good) : ("within, unconfirmed", Tone.Notice);
        return $"{Page.Badge(word, tone)} {asked}";
    }

    private IEnumerable<Markup> Quantities()
    {
        foreach (var quantity in final.Quantities)
        {
            var asked = problem.Quantities.First(other => other.Name == quantity.Name);
            var trust = quantity.ErrorKind switch
            {
                ErrorKind.Bound => Trust.Proven,
                ErrorKind.Estimate => Trust.Estimated,
                _ => Trust.Unknown,
            };
            var verdict = asked.AllowedError(quantity.Value) is { } allowed
                ? Judge(quantity.Error, allowed, quantity.Proven, asked.ToleranceText())
                : null;
            string detail = asked.Describe(result.Problem.Mesh.Dimension)
                + (TimeText.Describe(quantity, result) is { } statistic ? $"; {statistic}" : "")
                + (quantity.Position is { } position ? $", at {position.ToString(quantity.Dimension)}" : "")
                + (double.IsNaN(quantity.Value) && asked.WhyNoValue is { } missing ? $"; {missing}" : "")
                + (singularities.WhyUndefined(asked, problem) is { } reason ? $". It has no exact value: {reason}" : "");
            yield return Row(quantity.Name, detail, Value(quantity.WithError()), trust, verdict);
        }
    }

    private IEnumerable<Markup> FoundPressures() => problem.Rates.Select(rate =>
        Row(rate.DescribePressure(), "found for the given flow rate", Value(Short(final.FoundPressures[rate.Boundary], 6)), Trust.Unknown));

    private IEnumerable<Markup> Norms()
    {
        var bound = final.Bound;
        var estimate = final.Estimate;
        string Share(double error) => final.VelocityNorm > 0 ? $"; {Up(100 * error / final.VelocityNorm)} % of the solution's" : "";
        Markup? Relative(double? error) => problem.Adapt?.Tolerance is { } tolerance
            ? Judge(singularities.Jumps.Count > 0 ? null : error, tolerance * final.VelocityNorm / (1 + tolerance), bound is not null,
                $"{Short(100 * tolerance, 3)} %")
            : null;
        if (bound is not null)
            yield return Row("velocity error", $"H¹ seminorm{Share(bound.Velocity)}", Value($"≤ {Up(bound.Velocity)}"), Trust.Proven,
                Relative(bound.Velocity));
        if (bound?.Pressure is { } pressure)
            yield return Row("pressure error", "L² norm", Value($"≤ {Up(pressure)}"), Trust.Proven);
        if (bound is null && estimate is null)
            yield return Row("velocity error", "H¹ seminorm", Value("–"), Trust.Unknown, Relative(null));
        if (estimate is not null && (bound is null || problem.Adapt?.AbsoluteTolerance is not null))
        {
            var absolute = problem.Adapt?.AbsoluteTolerance is { } allowed
                ? Judge(estimate.Value, allowed, proven: false, Short(allowed, 3))
                : null;
            Markup verdicts = $"<div>{(bound is null ? Relative(estimate.Value) : null)}</div><div>{absolute}</div>";
            yield return singularities.Jumps is [var jump, ..]
                ? Row("velocity error", $"infinite in the H¹ seminorm on every mesh, since the velocity jumps at {jump}", Value("∞"),
                    trust: null, verdicts)
                : estimate.IsOfError
                ? Row("velocity error", $"H¹ seminorm{Share(estimate.Value)}", Value($"≈ {Up(estimate.Value)}"), Trust.Estimated, verdicts)
                : Row(Describe(estimate), $"the velocity's H¹ seminorm is {Short(final.VelocityNorm, 3)}", Value(Up(estimate.Value)),
                    Trust.Indicator, verdicts);
        }

        if (final.Error is not { } error)
            yield break;
        yield return Row("true velocity error", $"H¹ seminorm; {Short(error.VelocityL2, 4)} in the L² norm",
            Value(Short(error.VelocityH1, 4)), Trust.Exact);
        if (error.PressureL2 is { } truePressure)
            yield return Row("true pressure error", "L² norm", Value(Short(truePressure, 4)), Trust.Exact);
        foreach (var (name, value) in error.Others)
            yield return Row($"true {name} error", "", Value(Short(value, 4)), Trust.Exact);
    }

    private Markup? APriori() => final.APriori is not { } constants ? null : (Markup)$"""
        <p>The a priori constants, which bound the errors of every force f by a multiple of ‖f‖, are
        C₁ = {Short(constants.C1, 4)} for the velocity and C₂ = {Short(constants.C2, 4)} for the pressure.</p>
        """;

    private IEnumerable<Markup> ShearZeros() => LineTable.ShearZeros(result)
        .Select(zeros => Row(zeros.Kind, $"on {zeros.Line}", $"<span>{string.Join(", ", zeros.Places)}</span>", Trust.Unknown));
}
