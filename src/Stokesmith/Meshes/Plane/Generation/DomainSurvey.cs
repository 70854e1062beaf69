using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>Checks that an outline and its holes bound a domain, and measures it roughly. Outline 0 is the outer one.</summary>
internal sealed class DomainSurvey
{
    private readonly IReadOnlyList<Outline> outlines;
    private readonly List<(int Outline, string Cause)> faults = [];
    private readonly Point[]?[] polygons;

    public DomainSurvey(IReadOnlyList<Outline> outlines)
    {
        this.outlines = outlines;
        polygons = new Point[outlines.Count][];
        int[] sound = [.. Enumerable.Range(0, outlines.Count).Where(IsSoundAlone)];
        Grid = new Grid(sound.Aggregate(Box.Empty, (box, i) => box.With(outlines[i].Bounds)));
        Wall[] rings = [.. sound.Select(i => WallRings.Around([outlines[i]], double.PositiveInfinity)[0])];
        var contacts = WallSeparation.Separate(rings, Grid.Resolution);
        foreach (var ((first, second), place) in contacts)
            faults.Add((sound[second], Contact(sound[first], sound[second], place)));
        for (int i = 0; i < sound.Length; i++)
            polygons[sound[i]] = contacts.ContainsKey((i, i)) ? null : [.. rings[i].Ring().Select(wall => wall.Side.From)];
        var tree = new BoxTree([.. sound.Select(i => outlines[i].Bounds)]);
        for (int i = 0; i < sound.Length; i++)
        {
            foreach (int j in tree.Meeting(outlines[sound[i]].Bounds).Append(0).Distinct().Order())
            {
                if (i != j && sound[i] > 0 && !contacts.ContainsKey((Math.Min(i, j), Math.Max(i, j))))
                    CheckNesting(sound[i], sound[j]);
            }
        }
    }

    public Grid Grid { get; }

    /// <summary>The keys by which faults name the outlines; null counts the holes in order.</summary>
    public IReadOnlyList<string>? Keys { get; init; }

    public IEnumerable<Fault> Faults =>
        faults.OrderBy(fault => fault.Outline).Select(fault => new Fault(fault.Cause, KeyOf(fault.Outline)));

    /// <summary>The area of the polygons. Like the two members that follow, it is valid only for a domain without faults.</summary>
    public double Area => polygons.Select((polygon, i) => (i == 0 ? 1 : -1) * Math.Abs(SignedArea(polygon!))).Sum();

    public double Perimeter =>
        polygons.Sum(polygon => polygon!.Select((point, i) => (polygon![(i + 1) % polygon.Length] - point).Length).Sum());

    /// <summary>The outlines, each with the fluid on its left.</summary>
    public IEnumerable<Outline> Oriented =>
        outlines.Select((outline, i) => SignedArea(polygons[i]!) > 0 == (i == 0) ? outline : outline.Reversed);

    /// <summary>The least diameter of a shape that can be meshed in this outline.</summary>
    public static double SmallestShape(Outline outer) => 100 * Outline.ResolutionIn(outer.Bounds);

    public static string TooSmall(string title, Outline shape) =>
        $"{title} at {shape.Sides[0].From} is too small to mesh: under 1e-7 of the domain, or 1e-12 of its coordinates";

    public string KeyOf(int outline) => Keys?[outline] ?? (outline == 0 ? "domain" : $"domain.holes.{outline - 1}");

    public string Contact(int first, int second, Point place) =>
        first == second ? $"{Name(first)} crosses or touches itself at {place}"
        : first == 0 ? $"{Name(second)} crosses or touches the outer boundary at {place}"
        : $"{Name(second)} overlaps or touches {Name(first)} at {place}";

    public static double SignedArea(Point[] polygon) =>
        0.5 * polygon.Select((point, i) => (point - polygon[0]).Cross(polygon[(i + 1) % polygon.Length] - polygon[0])).Sum();

    private static bool Contains(Point[] polygon, Point point)
    {
        bool inside = false;
        for (int i = 0; i < polygon.Length; i++)
        {
            Point a = polygon[i], b = polygon[(i + 1) % polygon.Length];
            inside ^= a.Y > point.Y != b.Y > point.Y && (b - a).Cross(point - a) > 0 == b.Y > a.Y;
        }

        return inside;
    }

    private string Name(int outline) => outline == 0 ? "the outline" : $"the hole '{outlines[outline].Sides[0].Name}'";

    private string Outside(int hole) => $"{Name(hole)} lies outside the domain, at {outlines[hole].Sides[0].From}";

    private bool IsSoundAlone(int i)
    {
        int known = faults.Count;
        faults.AddRange(outlines[i].Defects.Select(defect => (i, defect)));
        if (faults.Count > known)
            return false;
        var around = outlines[outlines[0].Defects.Count == 0 ? 0 : i];
        if (!outlines[i].Bounds.Meets(around.Bounds.Widened(around.Diameter)))
            faults.Add((i, Outside(i)));
        else if (outlines[i].Diameter < SmallestShape(around))
            faults.Add((i, TooSmall(Name(i), outlines[i])));
        return faults.Count == known;
    }

    private void CheckNesting(int hole, int other)
    {
        if (polygons[hole] is not [var point, ..] || polygons[other] is not { } polygon)
            return;
        if (other == 0 && !Contains(polygon, point))
            faults.Add((hole, Outside(hole)));
        else if (other > 0 && outlines[hole].Bounds.Meets(outlines[other].Bounds) && Contains(polygon, point))
            faults.Add((hole, $"{Name(hole)} lies inside {Name(other)}, at {point}"));
    }
}
