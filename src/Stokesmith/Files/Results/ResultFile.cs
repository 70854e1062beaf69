using Stokesmith.Adaptivity;
using Stokesmith.Files.Stability;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows;

namespace Stokesmith.Files.Results;

/// <summary>One file of a run's results.</summary>
/// <param name="Write">Writes it when the run has ended.</param>
/// <param name="WriteSoFar">Writes it after each level.</param>
internal sealed record ResultFile(string Name, Action<Stream, RunResult> Write, Action<Stream, RunResult>? WriteSoFar = null)
{
    /// <summary>Whether a run that has ended has what <see cref="Write"/> needs; by default, a level.</summary>
    public Func<RunResult, bool> Applies { get; init; } = result => result.Flow is not null;

    /// <summary>The files of every run of this problem. <c>result.json</c> comes last, so that it vouches for the others.</summary>
    public static List<ResultFile> Of(FlowProblem problem) =>
    [
        new("solution.vtu", (stream, result) =>
            VtuFile.Write(stream, result.Flow!, [.. PointField.Of(result.FinalProblem, result.Flow!.Field), .. ModeFields.Of(result)])),
        .. problem.Lines.Select(line => new ResultFile($"{line.Name}.csv", (stream, result) => LineTable.Write(stream, result, line))),
        .. problem.Time is null ? [] : (ResultFile[])[new(HistoryTable.Name, HistoryTable.Write, HistoryTable.Write)],
        new("levels.csv", LevelTable.Write, LevelTable.Write),
        new(ResultJson.Name,
            Write: (stream, result) => ResultJson.Write(stream, result),
            WriteSoFar: (stream, result) => ResultJson.Write(stream, result, finished: false)),
    ];
}
