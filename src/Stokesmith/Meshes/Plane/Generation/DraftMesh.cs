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
        for (int vertex = 0; vertex < walls.Length; vertex++)
            walls[vertex].Vertex = vertex;
        Triangulation = ConstrainedDelaunay.Triangulate(
            [.. walls.Select(wall => grid.Snap(wall.Side.From))], [.. walls.Select(wall => wall.Next.Vertex)], grid);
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
    /// The finished mesh: cells along a Hilbert curve with their longest side first, and vertices in the order of first use. The two
    /// walls of an inner side become one edge, which has groups only if it is a plate's.
    /// </summary>
    /// <param name="regions">Those to the left of each outline; null if there are none.</param>
    public Mesh ToMesh(Dictionary<Outline, Group[]>? regions)
    {
        int[] joined = Joined(), order = HilbertOrder();
        var numbers = new int[Walls.Count];
        var vertices = new List<Point>(Walls.Count);
        var cells = new List<int>(3 * Triangulation.TriangleCount);
        Array.Fill(numbers, -1);
        foreach (int first in order.Select(triangle => 3 * triangle))
        {
            int longest = Triangles.LongestSide(Triangulation.From(first), Triangulation.To(first), Triangulation.Apex(first));
            for (int i = 0; i < 3; i++)
            {
                int vertex = joined[Triangulation.Origin(first + (longest + i) % 3)];
                if (numbers[vertex] < 0)
                {
                    numbers[vertex] = vertices.Count;
                    vertices.Add(Position(vertex));
                }

                cells.Add(numbers[vertex]);
            }
        }

        var groups = new Dictionary<(string, string?), Group[]>();
        Group[] GroupsOf(OutlineSide side)
        {
            bool hasOne = (side.Whole ?? side.Name) == side.Name;
            groups.TryAdd((side.Name, side.Whole), hasOne ? [new(side.Name)] : [new(side.Name), new(side.Whole)]);
            return side.Kind == SideKind.Interface ? [] : groups[(side.Name, side.Whole)];
        }

        var tags =
            from wall in Walls.OfType<Wall>()
            where !wall.Side.IsInner || (wall.Vertex < wall.Partner!.Vertex && wall.Side is not { Kind: SideKind.Interface, Arc: null })
            select new EdgeTag(numbers[joined[wall.Vertex]], numbers[joined[wall.Next.Vertex]], GroupsOf(wall.Side), wall.Arc);
        var ofTriangles = regions is null ? null : Spread(regions);
        var ofCells = ofTriangles is null ? null : Array.ConvertAll(order, triangle => (IReadOnlyList<Group>)ofTriangles[triangle]);
        return new Mesh([.. vertices], ReferenceCell.Triangle, [.. cells], tags, ofCells);
    }

    // For each vertex, the first of those that inner sides join it with. Fluids that touch only in a point are not joined there.
    private int[] Joined()
    {
        int[] joined = [.. Enumerable.Range(0, Walls.Count)];
        int Find(int vertex) => joined[vertex] == vertex ? vertex : Find(joined[vertex]);
        foreach (var wall in Walls.OfType<Wall>().Where(wall => wall.Side.IsInner))
        {
            int own = Find(wall.Vertex), other = Find(wall.Partner!.Next.Vertex);
            joined[Math.Max(own, other)] = Math.Min(own, other);
        }

        return Array.ConvertAll(joined, Find);
    }

    // Each triangle gets the regions of the walls that it can reach.
    private Group[][] Spread(Dictionary<Outline, Group[]> regions)
    {
        var ofTriangles = new Group[Triangulation.TriangleCount][];
        foreach (var wall in Walls.OfType<Wall>())
        {
            for (var pending = new Stack<int>([Triangulation.BoundarySide(wall.Vertex)]); pending.TryPop(out int entered);)
            {
                if (entered < 0 || ofTriangles[entered / 3] is not null)
                    continue;
                ofTriangles[entered / 3] = regions[wall.Outline];
                for (int i = 0; i < 3; i++)
                    pending.Push(Triangulation.Twin(entered - entered % 3 + i));
            }
        }

        return ofTriangles;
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
