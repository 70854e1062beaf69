using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Files.Results;
using Stokesmith.Files.Stability;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Files.Checkpoints;

/// <summary>Reads a level back as <see cref="Results.ResultJson"/> wrote it.</summary>
internal static class StoredLevel
{
    public static LevelResult Read(JsonElement level)
    {
        int Count(string name) => (int)level.Number(name);
        return new LevelResult(
            Count("vertices"), Count("cells"), Count("unknowns"), Count("degree"), Count("iterations"), level.Number("seconds"),
                level.Number("velocity_norm"))
        {
            Continuation = level.Number("continuation"),
            TimeSteps = level.Member("time_steps")?.GetInt32(),
            Period = level.Member("period")?.GetDouble(),
            ErrorOverTolerance = level.Member("error_over_tolerance")?.GetDouble(),
            Estimate = level.Member("estimate") is { } estimate ? ReadEstimate(estimate) : null,
            Bound = level.Member("bound") is { } bound ? ReadBound(bound) : null,
            Error = level.Member("error") is { } error ? ReadError(error) : null,
            Quantities = [.. level.GetProperty("quantities").EnumerateObject().Select(member => ReadQuantity(member.Name, member.Value))],
            FoundPressures = level.Member("found_pressures") is { } found ? Numbers(found) : [],
            Stability = StabilityJson.Read(level),
            APriori = level.Member("a_priori") is { } c
                ? new APrioriConstants(c.Number("k1"), c.Number("k2"), c.Number("k3"), c.Number("k4"), c.Number("c1"), c.Number("c2"))
                : null,
        };
    }

    private static Estimate ReadEstimate(JsonElement estimate)
    {
        string? name = estimate.GetProperty("name").GetString();
        foreach (var kind in Enum.GetValues<EstimatorKind>())
        {
            if (kind.Word() == name)
                return new Estimate(kind, estimate.Number("value"), Numbers(estimate.GetProperty("parts")));
        }

        throw new InvalidDataException($"it names the estimator '{name}', which this version does not have");
    }

    private static Bound ReadBound(JsonElement bound)
    {
        string[] assumptions = [.. bound.GetProperty("assumptions").EnumerateArray().Select(item => item.GetString()!)];
        return new Bound(bound.Number("velocity"), bound.Member("pressure")?.GetDouble(), assumptions)
        {
            VelocityLower = bound.GetProperty("constants").Member(Bound.VelocityLowerName)?.GetDouble(),
            Constants = Numbers(bound.GetProperty("constants"), Bound.VelocityLowerName),
        };
    }

    private static TrueError ReadError(JsonElement error) =>
        new(error.Number("velocity_h1"), error.Number("velocity_l2"), error.Member("pressure_l2")?.GetDouble())
        {
            Others = Numbers(error, "velocity_h1", "velocity_l2", "pressure_l2"),
        };

    private static QuantityResult ReadQuantity(string name, JsonElement quantity) => new(
        name,
        quantity.Number("value"),
        quantity.Member("error")?.GetDouble(),
        quantity.Member("kind")?.GetString() == "bound",
        quantity.Member("position") is { } position ? ReadPoint(position) : null)
    {
        Time = quantity.Member("time")?.GetDouble(),
        Unit = quantity.Member("unit")?.GetString(),
        Dimension = quantity.Member("position")?.GetArrayLength() ?? 2,
    };

    private static Point ReadPoint(JsonElement list) =>
        new(list[0].GetDouble(), list[1].GetDouble(), list.GetArrayLength() > 2 ? list[2].GetDouble() : 0);

    private static JsonElement? Member(this JsonElement table, string name) =>
        table.TryGetProperty(name, out var member) && member.ValueKind != JsonValueKind.Null ? member : null;

    private static double Number(this JsonElement table, string name) => table.Member(name)?.GetDouble() ?? double.NaN;

    private static Dictionary<string, double> Numbers(JsonElement table, params string[] except) =>
        table.EnumerateObject().Select(member => member.Name).Except(except).ToDictionary(name => name, name => table.Number(name));
}
