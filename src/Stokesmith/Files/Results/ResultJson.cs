using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Estimators.Proven;
using Stokesmith.Files.Stability;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Files.Results;

/// <summary><c>result.json</c>: the final level at the top, and every level in <c>levels</c>.</summary>
internal static class ResultJson
{
    public const string Name = "result.json";

    public const int Format = 1;

    /// <param name="finished">False while the run goes on; its lines are not sampled then.</param>
    public static void Write(Stream stream, RunResult result, bool finished = true) => JsonOutput.Write(stream, json =>
    {
        json.WriteNumber("format", Format);
        json.WriteString("title", result.Problem.Title);
        json.WriteString("scheme", result.Problem.Method.Scheme.Word());
        if (result.Problem.Frame.Dimension == 3)
            json.WriteNumber("dimension", 3);
        if (result.Problem.Frame.IsRound)
            json.WriteString("axis", result.Problem.Frame.Axis.Word());
        if (result.Problem.Depth is { } depth)
        {
            json.Number("depth", depth);
            json.Number("model_error", result.Problem.ModelError);
        }

        WriteOutcome(json, result.Status, result.Message, result.Levels.Count > 0 ? result.Final : null, result.Problem);
        TimeJson.WriteCourse(json, result);
        json.WriteString("no_bound_reason", result.NoBoundReason);
        json.Strings("default_walls", DefaultWalls.Of(result.Problem));
        json.Strings("inner_groups", InnerWalls.Passed(result.Problem.Mesh));
        json.Object("phases", result.Phases, json.Numbers);
        if (finished)
        {
            json.Object("reynolds", result.Reynolds, reynolds =>
            {
                json.Number("value", reynolds.Value);
                json.Number("speed", reynolds.Speed.Value);
                json.Number("length", reynolds.Length.Value);
            });
            WriteLines(json, result);
        }

        WriteLevels(json, result.Levels);
        json.Strings("warnings", result.Warnings);
    });

    public static void WriteLevels(Utf8JsonWriter json, IEnumerable<LevelResult> levels)
    {
        json.WriteStartArray("levels");
        foreach (var level in levels)
        {
            json.WriteStartObject();
            WriteLevel(json, level);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>How a run ended, with its final level; the level's fields are null if there is none.</summary>
    /// <param name="problem">With it, a quantity in time also says what is taken from its history.</param>
    public static void WriteOutcome(Utf8JsonWriter json, RunStatus status, string? message, LevelResult? final, FlowProblem? problem = null)
    {
        json.WriteString("status", status.Word());
        json.WriteString("message", message);
        WriteLevel(json, final, problem);
    }

    private static void WriteLines(Utf8JsonWriter json, RunResult result)
    {
        json.WriteStartObject("lines");
        foreach (var (line, _, zeros) in LineTable.Samples(result))
        {
            json.WriteStartObject(line.Name);
            json.WriteString("file", $"{line.Name}.csv");
            foreach (bool separation in line is BoundaryLine ? [true, false] : (bool[])[])
            {
                json.WriteStartArray(separation ? "separation" : "reattachment");
                foreach (var zero in zeros.Where(zero => zero.IsSeparation == separation))
                    json.PointValue(zero.Position);
                json.WriteEndArray();
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteLevel(Utf8JsonWriter json, LevelResult? level, FlowProblem? problem = null)
    {
        json.Number("vertices", level?.Vertices);
        json.Number("cells", level?.Cells);
        json.Number("unknowns", level?.Unknowns);
        json.Number("degree", level?.Degree);
        json.Number("iterations", level?.Iterations);
        if (level?.TimeSteps is { } steps)
        {
            json.WriteNumber("time_steps", steps);
            json.Number("period", level.Period);
        }

        json.Number("seconds", level?.Seconds);
        json.Number("continuation", level?.Continuation);
        json.Number("velocity_norm", level?.VelocityNorm);
        json.Number("error_over_tolerance", level?.ErrorOverTolerance);
        WriteErrors(json, level);
        json.WriteStartObject("quantities");
        foreach (var quantity in level?.Quantities ?? [])
            WriteQuantity(json, quantity, problem);
        json.WriteEndObject();
        if (level is { FoundPressures.Count: > 0 })
            json.Object("found_pressures", level.FoundPressures, json.Numbers);
        StabilityJson.Write(json, level?.Stability);
        if (level?.APriori is not { } constants)
            return;
        json.WriteStartObject("a_priori");
        json.Number("k1", constants.K1);
        json.Number("k2", constants.K2);
        json.Number("k3", constants.K3);
        json.Number("k4", constants.K4);
        json.Number("c1", constants.C1);
        json.Number("c2", constants.C2);
        json.WriteEndObject();
    }

    private static void WriteErrors(Utf8JsonWriter json, LevelResult? level)
    {
        json.Object("estimate", level?.Estimate, estimate =>
        {
            json.WriteString("name", estimate.Name);
            json.Number("value", estimate.Value);
            json.Object("parts", estimate.Parts, json.Numbers);
        });
        json.Object("bound", level?.Bound, bound =>
        {
            json.Number("velocity", bound.Velocity);
            json.Number("pressure", bound.Pressure);
            json.Strings("assumptions", bound.Assumptions);
            json.Object("constants", bound.Constants, constants =>
            {
                if (bound.VelocityLower is { } lower)
                    json.Number(Bound.VelocityLowerName, lower);
                json.Numbers(constants);
            });
        });
        json.Object("error", level?.Error, error =>
        {
            json.Number("velocity_h1", error.VelocityH1);
            json.Number("velocity_l2", error.VelocityL2);
            json.Number("pressure_l2", error.PressureL2);
            json.Numbers(error.Others);
        });
    }

    private static void WriteQuantity(Utf8JsonWriter json, QuantityResult quantity, FlowProblem? problem)
    {
        json.WriteStartObject(quantity.Name);
        json.Number("value", quantity.Value);
        json.Number("error", quantity.Error);
        json.WriteString("kind", quantity.KindWord());
        if (quantity.Unit is { } unit)
            json.WriteString("unit", unit);
        if (problem is not null)
            TimeJson.WriteStatistic(json, quantity.Name, problem);
        if (quantity.Time is not null)
            json.Number("time", quantity.Time);
        if (quantity.Position is { } position && double.IsFinite(position.Length))
        {
            json.WritePropertyName("position");
            json.PointValue(position, quantity.Dimension);
        }

        json.WriteEndObject();
    }
}
