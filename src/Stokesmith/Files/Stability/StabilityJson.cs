using System.Text.Json;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Files.Stability;

/// <summary>The field <c>stability</c> of a level, in <c>result.json</c> and in a checkpoint.</summary>
internal static class StabilityJson
{
    private const string Name = "stability";

    public static void Write(Utf8JsonWriter json, StabilityResult? result) => json.Object(Name, result, stability =>
    {
        json.WriteString("verdict", stability.Verdict.Word());
        json.WriteString("reason", stability.Reason);
        json.Number("unknowns", stability.Unknowns);
        json.WriteStartArray("modes");
        foreach (var mode in stability.Modes)
        {
            json.WriteStartObject();
            json.Number("growth", mode.Growth);
            json.Number("angular_frequency", mode.AngularFrequency);
            json.Number("error", mode.Error);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (stability.Critical is { } asked)
            json.Object("critical", asked, critical => Write(json, critical));
    });

    /// <summary>A checkpoint is written before a critical value is sought, and so holds none.</summary>
    public static StabilityResult? Read(JsonElement level)
    {
        if (!level.TryGetProperty(Name, out var stability) || stability.ValueKind == JsonValueKind.Null)
            return null;
        static ModeResult Mode(JsonElement mode) => new(
            mode.GetProperty("growth").GetDouble(), mode.GetProperty("angular_frequency").GetDouble(),
            mode.GetProperty("error").GetDouble());
        var verdict = Enum.Parse<StabilityKind>(stability.GetProperty("verdict").GetString()!, ignoreCase: true);
        return new StabilityResult(verdict, [.. stability.GetProperty("modes").EnumerateArray().Select(Mode)])
        {
            Reason = stability.GetProperty("reason").GetString(),
            Unknowns = stability.GetProperty("unknowns") is { ValueKind: JsonValueKind.Number } unknowns ? unknowns.GetInt32() : null,
        };
    }

    private static void Write(Utf8JsonWriter json, CriticalResult critical)
    {
        json.WriteString("parameter", critical.Parameter);
        json.Number("value", critical.Value);
        json.Number("error", critical.Error);
        json.Number("angular_frequency", critical.AngularFrequency?.Value);
        json.Number("angular_frequency_error", critical.AngularFrequency?.Error);
        json.WriteString("stable", critical.Value is null ? null : critical.IsStableBelow ? "below" : "above");
    }
}
