using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Geometry.Plane.Selections;

/// <summary>A <c>where</c> condition. Single points do not count, so &lt; and ≤ give the same ends.</summary>
internal sealed class Selection(string name, Formula condition)
{
    private readonly Branching branching = new(condition);

    public string Name => name;

    public string Key => $"boundary.{name}.where";

    /// <summary>Encloses a formula on a box that is widened by all the rounding that a condition allows for.</summary>
    public static Interval Enclose(Formula formula, Box box, double size)
    {
        Interval Widened(int axis) =>
            new(box.Lower[axis] - 4 * Blur.Typed(box.Lower[axis], size), box.Upper[axis] + 4 * Blur.Typed(box.Upper[axis], size));
        return formula.Enclose(Widened(0), Widened(1));
    }

    /// <summary>Whether it holds on a whole box or nowhere in it; null if neither is proven.</summary>
    public bool? On(Box box, double size) => Enclose(condition, box, size) is var range && range.IsZero ? false
        : range is { Lo: 1, Hi: 1 } ? true
        : null;

    /// <summary>The ranges of the track's parameter on which it holds, in order.</summary>
    /// <exception cref="InputException">That cannot be decided.</exception>
    public List<Interval> Along(Track track)
    {
        if (On(track.Bounds, track.Size) is { } everywhere)
            return everywhere ? [new(track.From, track.To)] : [];
        var stretches = new List<Interval>();
        double start = track.From;
        foreach (var (end, value) in branching.TruthAlong(track))
        {
            if (value is null)
            {
                throw new InputException($"this cannot be decided between {track.At(start)} and {track.At(end)}: it changes too often "
                    + "there, or compares values that differ only by rounding; write the ends out, as in \"x >= 1 and x <= 2\"", Key);
            }

            if (value.ConstantValue == 1)
                stretches.Add(new(start, end));
            start = end;
        }

        return stretches;
    }
}
