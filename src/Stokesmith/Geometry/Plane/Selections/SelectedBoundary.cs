using Stokesmith.Formulas.Intervals;
using Stokesmith.Runtime;

namespace Stokesmith.Geometry.Plane.Selections;

/// <summary>The part of a track on which a selection holds.</summary>
internal sealed record Stretch(Selection Selection, Track Track, Interval Range);

/// <summary>A place inside a track at which a selection begins or ends.</summary>
internal sealed record SelectionEnd(Selection Selection, Track Track, double Parameter, Point Point);

/// <summary>A domain's boundary as it was written, with the stretches of it that each <c>where</c> selects. It knows no mesh.</summary>
internal sealed class SelectedBoundary
{
    private readonly BoxTree tree;

    /// <param name="faults">Gets those of the selections that cannot be decided, which then select nothing.</param>
    public SelectedBoundary(IReadOnlyList<Track> tracks, IReadOnlyList<Selection> selections, List<Fault> faults)
    {
        Tracks = tracks;
        Selections = selections;
        tree = new BoxTree([.. tracks.Select(track => track.Bounds)]);
        foreach (var selection in selections)
        {
            try
            {
                Stretches.AddRange([.. StretchesOf(selection)]);
            }
            catch (InputException exception)
            {
                faults.AddRange(exception.Faults);
            }
        }

        foreach (var (selection, track, range) in Stretches)
        {
            if (range.Lo > track.From)
                Ends.Add(new SelectionEnd(selection, track, range.Lo, track.RoundAt(range.Lo)));
            if (range.Hi < track.To)
                Ends.Add(new SelectionEnd(selection, track, range.Hi, track.RoundAt(range.Hi)));
        }
    }

    public IReadOnlyList<Track> Tracks { get; }

    public IReadOnlyList<Selection> Selections { get; }

    public List<Stretch> Stretches { get; } = [];

    public List<SelectionEnd> Ends { get; } = [];

    /// <summary>The shortest edge of a first mesh at a point: ten times the distance at which the mesher sees things touch.</summary>
    public static double ShortestEdge(Point point, double size) => 10 * Math.Max(Outline.Resolution * size, 1e-14 * point.Length);

    /// <summary>The tracks of an outline.</summary>
    public static IEnumerable<Track> TracksOf(Outline outline, double size)
    {
        var sides = outline.Sides;
        double TurnBefore(int i) => OutlineSide.Turn(sides[(i + sides.Count - 1) % sides.Count], sides[i % sides.Count]);
        return sides.Select((side, i) => new Track(side, size) { Turns = (TurnBefore(i), TurnBefore(i + 1)) });
    }

    /// <summary>
    /// The ends that get vertices, in order along each track: all but those too near a corner or another end to leave an edge between.
    /// </summary>
    public List<SelectionEnd> Cuts()
    {
        var cuts = new List<SelectionEnd>();
        foreach (var ends in Ends.GroupBy(end => end.Track))
        {
            Point? previous = null;
            foreach (var end in ends.OrderBy(end => end.Parameter))
            {
                bool IsApart(Point? other) => other is not { } point || (point - end.Point).Length >= ShortestEdge(point, ends.Key.Size);
                if (!IsApart(previous) || !IsApart(ends.Key.Side.From) || !IsApart(ends.Key.Side.To))
                    continue;
                cuts.Add(end);
                previous = end.Point;
            }
        }

        return cuts;
    }

    /// <summary>The track that holds the middle of a mesh's edge, and the parameter there; null if none is near.</summary>
    public (Track Track, double Parameter)? Locate(OutlineSide edge)
    {
        var arc = edge.Arc?.Underlying;
        var middle = arc?.At(0.5) ?? Point.Midpoint(edge.From, edge.To);
        Track[] near = [.. tree.Meeting(Box.Around(middle).Widened(0.25 * edge.ChordLength)).Select(i => Tracks[i])];
        (Track, double)? nearest = null;
        double distance = double.PositiveInfinity;
        void Try(Track track, double t)
        {
            t = Math.Clamp(t, track.From, track.To);
            if ((track.At(t) - middle).Length is var gap && gap >= distance)
                return;
            nearest = (track, t);
            distance = gap;
        }

        foreach (var track in near)
            Try(track, track.Arc is null ? track.ParameterOf(middle) : arc is null ? track.From : 0.5 * (arc.From + arc.To));

        // An edge that has given up its curve, as in a cusp, does not know its parameters.
        foreach (var track in near)
        {
            if (track.Arc is not null && distance > 100 * Blur.Computed(middle.Length, track.Size))
                Try(track, new OutlineSide("", track.Arc.At(0), track.Arc.At(1), track.Arc).Nearest(middle, 256));
        }

        return nearest;
    }

    private IEnumerable<Stretch> StretchesOf(Selection selection) =>
        from i in tree.Where(box => selection.On(box, Tracks[0].Size) != false)
        from range in selection.Along(Tracks[i])
        select new Stretch(selection, Tracks[i], range);
}
