using System.Text;
using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Stability;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Tool;

/// <summary>A line for each finished level and, on a screen, one that follows the iteration.</summary>
internal sealed class Progress(Terminal terminal)
{
    private const int MostQuantities = 3;

    private string standing = "";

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
        line.Append($", {level.Iterations,2} iterations, {level.Seconds,5:F1} s" + Stage(level.Continuation));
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
