using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>
/// A triangulation of grid points that can be changed. Triangle t has the directed sides 3t, 3t + 1 and 3t + 2, anticlockwise;
/// a side on the boundary has the twin −1.
/// </summary>
internal sealed class Triangulation
{
    private readonly List<int> origins = [], twins = [], leaving = [], leavingOnBoundary = [];

    public List<Point> Points { get; } = [];

    /// <summary>The triangles that were written since the list was last cleared.</summary>
    public List<int> Changed { get; } = [];

    public int TriangleCount => origins.Count / 3;

    public static int Next(int side) => side % 3 == 2 ? side - 2 : side + 1;

    public static int Previous(int side) => side % 3 == 0 ? side + 2 : side - 1;

    public int Origin(int side) => origins[side];

    public int Twin(int side) => twins[side];

    public Point From(int side) => Points[origins[side]];

    public Point To(int side) => From(Next(side));

    public Point Apex(int side) => From(Previous(side));

    /// <summary>The boundary side that starts at a boundary vertex.</summary>
    public int BoundarySide(int vertex) => leavingOnBoundary[vertex];

    /// <summary>The sides that start at an interior vertex, anticlockwise.</summary>
    public IEnumerable<int> Spokes(int vertex)
    {
        int first = leaving[vertex], side = first;
        do
        {
            yield return side;
            side = twins[Previous(side)];
        }
        while (side != first);
    }

    public int TriangleAt(int vertex) => leaving[vertex] / 3;

    public int AddVertex(Point point)
    {
        Points.Add(point);
        leaving.Add(-1);
        leavingOnBoundary.Add(-1);
        return Points.Count - 1;
    }

    /// <summary>Writes a triangle, or adds it if its number is the next free one. Its sides are still to be linked.</summary>
    public void Set(int triangle, int a, int b, int c)
    {
        if (triangle == TriangleCount)
        {
            origins.AddRange(a, b, c);
            twins.AddRange(-1, -1, -1);
        }

        int side = 3 * triangle;
        origins[side] = a;
        origins[side + 1] = b;
        origins[side + 2] = c;
        leaving[a] = side;
        leaving[b] = side + 1;
        leaving[c] = side + 2;
        Changed.Add(triangle);
    }

    public void Link(int side, int twin)
    {
        twins[side] = twin;
        if (twin >= 0)
            twins[twin] = side;
        else
            leavingOnBoundary[origins[side]] = side;
    }

    /// <summary>Replaces a side by the other diagonal of its two triangles. That becomes side 2 of both.</summary>
    public void Flip(int side)
    {
        int twin = twins[side], first = side - side % 3, second = twin - twin % 3;
        var a = origins[side];
        var b = origins[twin];
        var c = origins[Previous(side)];
        var d = origins[Previous(twin)];
        var bc = twins[Next(side)];
        var ca = twins[Previous(side)];
        var ad = twins[Next(twin)];
        var db = twins[Previous(twin)];
        Set(first / 3, c, a, d);
        Set(second / 3, d, b, c);
        Link(first, ca);
        Link(first + 1, ad);
        Link(second, db);
        Link(second + 1, bc);
        Link(first + 2, second + 2);
    }

    /// <summary>Flips sides, from those of the changed triangles on, until each is a Delaunay side.</summary>
    public void RestoreDelaunay()
    {
        for (int i = 0; i < Changed.Count; i++)
        {
            for (int side = 3 * Changed[i]; side < 3 * Changed[i] + 3; side++)
            {
                if (twins[side] >= 0 && GridPredicates.InCircle(From(side), To(side), Apex(side), Apex(twins[side])))
                    Flip(side);
            }
        }
    }

    /// <summary>Gives a side, and with it a corner of its triangle, another vertex at the same place.</summary>
    public void Reattach(int side, int vertex) => origins[side] = vertex;

    /// <summary>Drops all other triangles and renumbers these, which then are the changed ones.</summary>
    public void Keep(bool[] kept)
    {
        var numbers = new int[kept.Length];
        for (int triangle = 0, count = 0; triangle < kept.Length; triangle++)
            numbers[triangle] = kept[triangle] ? count++ : -1;
        int[] oldOrigins = [.. origins], oldTwins = [.. twins];
        origins.Clear();
        twins.Clear();
        Changed.Clear();
        int[] sides = [.. Enumerable.Range(0, oldOrigins.Length).Where(side => kept[side / 3])];
        for (int i = 0; i < sides.Length; i += 3)
            Set(i / 3, oldOrigins[sides[i]], oldOrigins[sides[i + 1]], oldOrigins[sides[i + 2]]);
        for (int i = 0; i < sides.Length; i++)
            Link(i, oldTwins[sides[i]] is >= 0 and var twin && kept[twin / 3] ? 3 * numbers[twin / 3] + twin % 3 : -1);
    }
}
