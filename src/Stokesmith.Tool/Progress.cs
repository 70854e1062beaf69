using System.Diagnostics;
using System.Text;
using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Adaptivity.Unsteady;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Tool;

/// <summary>A line for each finished level and, on a screen, one that follows the iteration or the time.</summary>
internal sealed class Progress(Terminal terminal)
{
    private const int MostQuantities = 3;

    // A screen's line is redrawn at most this often. A log gets a line of its own, far more rarely.
    private static readonly TimeSpan OnScreen = TimeSpan.FromSeconds(0.1), InLog = TimeSpan.FromSeconds(30);

    private string standing = "";
    private int shownLevel;
    private long shownAt = Stopwatch.GetTimestamp();

    /// <summary>The steps of a level in time, as an item of a list; nothing for a steady level.</summary>
    public static string Steps(LevelResult level) => level.TimeSteps is { } steps ? $"{TextColumns.Count(steps, "step")}, " : "";

    public static string Describe(TimeProgress step)
    {
        string left = step.SecondsLeft is not { } seconds || !double.IsFinite(seconds) ? ""
            : seconds < 100 ? $", {Math.Ceiling(seconds)} s left on this mesh"
            : seconds < 6000 ? $", {Math.Round(seconds / 60)} min left on this mesh"
            : $", {Short(seconds / 3600, 2)} h left on this mesh";
        return $"level {step.Level,2}: {step.Unknowns,9:N0} unknowns, t = {Short(step.Time, 3, keepZeros: true)}"
            + $"{(step.End is { } end ? $" of {Short(end, 6)}" : "")}{left}, step {step.Steps:N0}";
    }

    public void Time(TimeProgress step)
    {
        bool isScreen = terminal.Width is not null;
        if (Stopwatch.GetElapsedTime(shownAt) < (isScreen ? OnScreen : InLog) && !(isScreen && step.Level != shownLevel))
            return;
        shownLevel = step.Level;
        shownAt = Stopwatch.GetTimestamp();
        if (isScreen)
            terminal.Status(Describe(step));
        else
            terminal.Note(Describe(step));
    }

    public void Step(StepProgress step)
    {
        if (terminal.Width is null)
            return;
        string start = $"level {step.Level,2}: {step.Unknowns,9:N0} unknowns, iteration {step.Step}";
        string change = $", change {Short(step.Increment, 2)}", end = Stage(step.Continuation) + standing;
        terminal.Status(start.Length + change.Length + end.Length < terminal.Width ? start + change + end : start + end);
    }

    public void Level(RunResult soFar)
    {
        var level = soFar.Final;
        var line = new StringBuilder($"level {soFar.Levels.Count,2}: {level.Unknowns,9:N0} unknowns");
        shownAt = Stopwatch.GetTimestamp();
        line.Append(level.TimeSteps is { } steps ? $", {steps,4:N0} steps" : $", {level.Iterations,2} iterations");
        line.Append($", {level.Seconds,5:F1} s" + Stage(level.Continuation));
        line.Append(level.Bound is { } bound ? $", bound {Up(bound.Velocity)}"
            : level.Estimate is { } estimate ? $", estimate {Up(estimate.Value)}"
            : "");
        standing = level.ErrorOverTolerance is { } ratio ? $", error {Up(ratio)} × tolerance" : "";
        line.Append(standing);
        line.Append(level.Stability?.Modes is [var mode, ..] ? $", growth {Short(mode.Growth, 6)}" : "");
        foreach (var quantity in level.Quantities.Take(MostQuantities))
        {
            string text = $", {quantity.Name} {Short(quantity.Value, 8)}";
            line.Append(line.Length + text.Length >= terminal.Width ? "" : text);
        }

        terminal.Note(line.ToString());
    }

    public void Critical(CriticalResult soFar) => terminal.Note($"critical {soFar.Parameter}: "
        + (soFar.Value is { } value ? $"{soFar.Unknowns,9:N0} unknowns, {WithError(value, soFar.Error)}" : "none on this mesh"));

    private static string Stage(double continuation) => continuation < 1 ? $", continuation at {Short(100 * continuation, 2)} %" : "";
}
