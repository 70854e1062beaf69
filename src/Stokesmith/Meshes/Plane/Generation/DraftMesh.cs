using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>A triangulation on the grid, with the wall that starts at each boundary vertex.</summary>
internal sealed class DraftMesh
{
    // The Jacobian determinant of a curved cell stays within about this fraction of the straight-sided cell's.
    private const double LargestDistortion = 0.35;

    public DraftMesh(IReadOnlyList<Wall> rings, Grid grid)
    {
        Wall[] walls = [.. rings.SelectMany(ring => ring.Ring())];
        var vertices = walls.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        Triangulation = ConstrainedDelaunay.Triangulate(
            [.. walls.Select(wall => grid.Snap(wall.Side.From))], [.. walls.Select(wall => vertices[wall.Next])]);
        Grid = grid;
        Walls = [.. walls, null, null, null];
        FirstNewVertex = Walls.Count;
    }

    public Grid Grid { get; }

    public Triangulation Triangulation { get; }

    /// <summary>The wall that starts at each vertex; null for an interior vertex.</summary>
    public List<Wall?> Walls { get; }

    public int FirstNewVertex { get; }

    /// <summary>The wall that a side is, or null inside.</summary>
    public Wall? WallAlong(int side) => Triangulation.Twin(side) < 0 ? Walls[Triangulation.Origin(side)] : null;

    public Point Position(int vertex) => Walls[vertex]?.Side.From ?? Grid.Position(Triangulation.Points[vertex]);

    /// <summary>The side that is most to blame if arcs distort a triangle too much, or else −1.</summary>
    public int OverbentSide(int triangle)
    {
        var worst = -1;
        var largest = 0.0;
        var sum = 0.0;
        for (int side = 3 * triangle; side < 3 * triangle + 3; side++)
        {
            double distortion = WallAlong(side)?.Distortion(Position(Triangulation.Origin(Triangulation.Previous(side)))) ?? 0;
            sum += distortion;
            if (distortion > largest)
            {
                worst = side;
                largest = distortion;
            }
        }

        return sum > LargestDistortion ? worst : -1;
    }

    /// <summary>
    /// The finished mesh: cells along a Hilbert curve with their longest side first, and vertices in the order of first use.
    /// </summary>
    public Mesh ToMesh()
    {
        var numbers = new int[Walls.Count];
        var vertices = new List<Point>(Walls.Count);
        var cells = new List<int>(3 * Triangulation.TriangleCount);
        Array.Fill(numbers, -1);
        foreach (int first in HilbertOrder().Select(triangle => 3 * triangle))
        {
            int longest = Triangles.LongestSide(Triangulation.From(first), Triangulation.To(first), Triangulation.Apex(first));
            for (int i = 0; i < 3; i++)
            {
                int vertex = Triangulation.Origin(first + (longest + i) % 3);
                if (numbers[vertex] < 0)
                {
                    numbers[vertex] = vertices.Count;
                    vertices.Add(Position(vertex));
                }

                cells.Add(numbers[vertex]);
            }
        }

        var groups =
            Walls.OfType<Wall>().Select(wall => wall.Side.Name).Distinct().ToDictionary(name => name, name => new Group[] { new(name) });
        int End(int vertex) => Triangulation.Origin(Triangulation.Next(Triangulation.BoundarySide(vertex)));
        var tags =
            Walls.Select((wall, v) => wall is null ? null : new EdgeTag(numbers[v], numbers[End(v)], groups[wall.Side.Name], wall.Arc));
        return new Mesh([.. vertices], ReferenceCell.Triangle, [.. cells], tags.OfType<EdgeTag>());
    }

    private static long HilbertIndex(Point point)
    {
        const int Bits = 30;
        static long Coarse(double value) => Math.Clamp((long)value >> (Grid.Bits - Bits), 0, (1 << Bits) - 1);
        long x = Coarse(point.X), y = Coarse(point.Y), index = 0;
        for (int bit = Bits - 1; bit >= 0; bit--)
        {
            long right = (x >> bit) & 1, up = (y >> bit) & 1;
            index = 4 * index + ((3 * right) ^ up);
            if (up == 0)
                (x, y) = (y ^ -right, x ^ -right);
        }

        return index;
    }

    private int[] HilbertOrder()
    {
        int[] triangles = [.. Enumerable.Range(0, Triangulation.TriangleCount)];
        Point Centre(int t) => (Triangulation.From(3 * t) + Triangulation.To(3 * t) + Triangulation.Apex(3 * t)) / 3;
        Array.Sort(Array.ConvertAll(triangles, t => HilbertIndex(Centre(t))), triangles);
        return triangles;
    }
}
