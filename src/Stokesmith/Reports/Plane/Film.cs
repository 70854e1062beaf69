using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Flows.Fields;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;
using Stokesmith.Reports.Viewing;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Reports.Plane;

/// <summary>The frames that the plane viewer plays. The last is the run's final flow, which the page holds anyway.</summary>
internal sealed class Film
{
    /// <summary>The bytes that the earlier frames may take of the viewer's.</summary>
    public const int Budget = 6 * Viewer.Budget / 10;

    // With fewer bits the cells' borders would show, so frames are left out instead.
    private const int MostBits = 10, FewestBits = 6;

    private readonly RunResult result;
    private readonly List<(double Time, FlowField Flow)> frames;

    private Film(RunResult result, List<(double Time, FlowField Flow)> frames)
    {
        this.result = result;
        this.frames = frames;
    }

    /// <summary>The slider and its button, and a word on frames that are left out.</summary>
    public Markup Controls => $"""
        <span class="choice cut player" role="group" aria-label="Time"><button>play</button>
        <input type="range" min="0" max="{frames.Count - 1}" value="{frames.Count - 1}" aria-label="The frame" autocomplete="off"></span>
        """;

    public Markup Remark => $"""
        The colour scales are the same for all frames, and streamlines are drawn while the film stands still.
        {(frames.Count < result.Problem.Time!.Frames ? $"This page shows {Page.Count(frames.Count)} frames; solution.pvd has all." : "")}
        """;

    /// <summary>Null unless the run kept at least two frames.</summary>
    public static Film? Of(RunResult result) => result is { Flow.Field: PrimalField last, History.Reel.Stills: { Count: > 1 } stills }
        && stills.All(still => still.State.Length == last.State.Length)
        ? new(result, [.. stills.Select(still => (still.Time, (FlowField)new PrimalField(last.Geometry, last.Space, still.State)))])
        : null;

    /// <summary>The elements that hold the earlier frames. Where they would pass the budget, the film loses frames evenly.</summary>
    public Markup Pack(ViewerData data, int budget = Budget)
    {
        static long Size(List<(string Name, BitWriter Output)> channels) => channels.Sum(channel => (long)channel.Output.Length);
        int bits = MostBits;
        while (bits > FewestBits && frames.Count * Size(data.Pack(frames[^2].Flow, bits)) > budget)
            bits--;
        var packed = frames[..^1].ConvertAll(frame => data.Pack(frame.Flow, bits));
        int stride = 1;
        IEnumerable<int> Kept() => Enumerable.Range(0, packed.Count).Where(i => (packed.Count - i) % stride == 0);
        while (Kept().Sum(i => Size(packed[i])) > budget)
            stride++;
        var blocks = new Markup();
        foreach (var (number, i) in Kept().Index())
            packed[i].ForEach(channel => blocks.Add(channel.Output.ToBlock(FormattableString.Invariant($"{channel.Name}-{number}"))));
        List<(double, FlowField)> kept = [.. Kept().Select(i => frames[i]), frames[^1]];
        frames.Clear();
        frames.AddRange(kept);
        return blocks;
    }

    /// <summary>The final flow's fields, with scales that suit all frames.</summary>
    public List<ShownField> Widen(List<ShownField> fields)
    {
        var each = frames.ConvertAll(frame => ShownField.Of(result with { Flow = result.Flow! with { Field = frame.Flow } }));
        return [.. fields.Select((field, i) => field.Over(each.ConvertAll(shown => shown[i].Range)))];
    }

    public void WriteTimes(Utf8JsonWriter json)
    {
        json.WriteStartArray("times");
        frames.ForEach(frame => json.WriteNumberValue(frame.Time));
        json.WriteEndArray();
    }
}
