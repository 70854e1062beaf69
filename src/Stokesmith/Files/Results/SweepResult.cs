using Stokesmith.Adaptivity;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Files.Results;

/// <summary>One value of a sweep, and how its run ended.</summary>
/// <param name="Folder">The name of the run's folder within the sweep's.</param>
/// <param name="Final">Null if the run has no level.</param>
internal sealed record SweepPoint(string Value, string Folder, RunStatus Status, string? Message, LevelResult? Final)
{
    private const string Growth = "stability.growth", Critical = "stability.critical";

    /// <summary>The final level, unless the run stopped on the way to its problem.</summary>
    public LevelResult? Solved => Final is { Continuation: 1 } ? Final : null;

    /// <summary>The figures of the stability that are shown like quantities.</summary>
    public static IReadOnlyList<string> StabilityNames { get; } = [Growth, Critical];

    public bool IsUnstable => Solved?.Stability?.Growing is not null;

    public QuantityResult? Quantity(string name) => Solved?.Quantities.FirstOrDefault(quantity => quantity.Name == name)
        ?? (name, Solved?.Stability) switch
        {
            (Growth, { Modes: [var mode, ..] }) => new(name, mode.Growth, mode.Error),
            (Critical, { Critical: { Value: { } value } critical }) => new(name, value, critical.Error),
            _ => null,
        };
}

/// <summary>The runs of a sweep that have ended.</summary>
internal sealed record SweepResult(string Key, string? Title, IReadOnlyList<SweepPoint> Points)
{
    /// <summary>The worst of the runs'.</summary>
    public RunStatus Status => Points.Max(point => point.Status);

    public List<string> QuantityNames =>
        [.. Points.SelectMany(point => point.Final?.Quantities ?? []).Select(quantity => quantity.Name).Distinct()];

    /// <summary>Those that some run has, if the case asks for modes or a flow is unstable.</summary>
    public IEnumerable<string> StabilityNames => SweepPoint.StabilityNames.Where(name =>
        (AsksForStability || Points.Any(point => point.IsUnstable)) && Points.Any(point => point.Quantity(name) is not null));

    public bool AsksForStability { get; init; }

    public void WriteCsv(Stream stream) => LevelTable.Write(stream, [Key, "status"], [.. Points.Select(point =>
        new LevelTable.TableLine([CsvWriter.NumberOrText(point.Value), point.Status.Word()], point.Final))]);

    public void WriteJson(Stream stream) => JsonOutput.Write(stream, json =>
    {
        json.WriteNumber("format", ResultJson.Format);
        json.WriteString("title", Title);
        json.WriteString("status", Status.Word());
        json.WriteString("key", Key);
        json.WriteStartArray("runs");
        foreach (var point in Points)
        {
            json.WriteStartObject();
            json.WriteString("value", point.Value);
            json.WriteString("folder", point.Folder);
            ResultJson.WriteOutcome(json, point.Status, point.Message, point.Final);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });
}
