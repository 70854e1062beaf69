using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Files.Unsteady;

/// <summary>The members that <c>result.json</c> has only for a flow in time.</summary>
internal static class TimeJson
{
    public static void WriteCourse(Utf8JsonWriter json, RunResult result)
    {
        if (result.Problem.Time is not { } time)
            return;
        json.WriteStartObject("time");
        json.Number("end", time.End);
        json.WriteBoolean("settles", result.History is { Settles: true });
        json.Number("holds_until", result.History?.HoldsUntil);
        json.WriteString("history", HistoryTable.Name);
        json.WriteString("frames", result.History?.Reel.Files.Count > 0 ? FrameSeries.Name : null);
        json.WriteEndObject();
    }

    /// <summary>What the case asks of the quantity that has this name.</summary>
    public static void WriteStatistic(Utf8JsonWriter json, string name, FlowProblem problem)
    {
        if (problem.Time is null
            || TimeText.StatisticOf(problem.Quantities.First(asked => asked.Name == name), problem) is not { } statistic)
            return;
        json.WriteString("over_time", statistic.Kind.Word());
        if (problem.Time.End is not { } end)
            return;
        json.WriteStartArray("during");
        json.WriteNumberValue(statistic.During?.From ?? 0);
        json.WriteNumberValue(statistic.During?.To ?? end);
        json.WriteEndArray();
    }
}
