using System.Numerics;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane.Composition;
using Stokesmith.Runtime;
using static Stokesmith.Geometry.Plane.GridPredicates;
using static Stokesmith.Meshes.Plane.Generation.Triangulation;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>The constrained Delaunay triangulation of polygons that meet only at corners and along whole sides.</summary>
internal static class ConstrainedDelaunay
{
    /// <summary>
    /// Triangulates what lies left of the sides from each point i to <c>next[i]</c>. Three unused vertices follow the points. Points at
    /// one place stay apart, each with the triangles of its own sector, so all sides lie on the boundary.
    /// </summary>
    /// <exception cref="InputException">The polygons overlap, which only details near the resolution can cause.</exception>
    public static Triangulation Triangulate(Point[] points, int[] next, Grid grid)
    {
        var mesh = new Triangulation();
        double far = Math.ScaleB(1, Grid.Bits + 3);
        foreach (var point in points.Concat([new(-far, -far), new(far, -far), new(0, far)]))
            mesh.AddVertex(point);
        mesh.Set(0, points.Length, points.Length + 1, points.Length + 2);
        var places = new Dictionary<Point, int>();
        int[] first = [.. points.Select((point, i) => places.TryAdd(point, i) ? i : places[point])];
        InsertAll(mesh, first);
        for (int vertex = 0; vertex < points.Length; vertex++)
        {
            if (first[vertex] == first[next[vertex]] || !Recover(mesh, first[vertex], first[next[vertex]]))
                throw Rings.NearMiss(grid.Position(points[vertex]));
        }

        int[] sides = [.. next.Select((end, vertex) => FindSide(mesh, first[vertex], first[end]))];
        if (CutAlong(mesh, sides, next) is >= 0 and var tangled)
            throw Rings.NearMiss(grid.Position(points[tangled]));
        mesh.Keep(Inside(mesh, sides, grid));
        mesh.RestoreDelaunay();
        return mesh;
    }

    // Points are inserted from coarse to fine along the polygons, so that cavities stay small and each walk starts from a neighbour.
    private static void InsertAll(Triangulation mesh, int[] first)
    {
        int count = first.Length;
        var isInserted = new bool[count];
        var cavity = new DelaunayCavity(mesh);
        void Insert(int vertex, int near)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            if (isInserted[vertex])
                return;
            isInserted[vertex] = true;
            cavity.Dig(Locate(mesh, mesh.TriangleAt(near), mesh.Points[vertex]), mesh.Points[vertex]);
            cavity.Fill(vertex);
            mesh.Changed.Clear();
        }

        Insert(0, count);
        for (int stride = 1 << BitOperations.Log2((uint)count); stride > 0; stride /= 2)
        {
            for (int vertex = stride; vertex < count; vertex += 2 * stride)
                Insert(first[vertex], first[vertex - stride]);
        }
    }

    private static int Locate(Triangulation mesh, int triangle, Point point)
    {
        for (int i = 0; i < 3; i++)
        {
            int side = 3 * triangle + i;
            if (Orientation(mesh.From(side), mesh.To(side), point) < 0)
            {
                triangle = mesh.Twin(side) / 3;
                i = -1;
            }
        }

        return triangle;
    }

    private static int FindSide(Triangulation mesh, int from, int to) =>
        mesh.Spokes(from).FirstOrDefault(side => mesh.Origin(Next(side)) == to, -1);

    // Makes ab an edge by flipping the sides that cross it. A side that cannot be flipped yet, or still crosses, is queued again.
    private static bool Recover(Triangulation mesh, int a, int b)
    {
        if (FindSide(mesh, a, b) >= 0)
            return true;
        if (Crossing(mesh, a, b) is not { } crossing)
            return false;
        bool Separates(Point from, Point to, Point p, Point q) => Orientation(from, to, p) * Orientation(from, to, q) < 0;
        while (crossing.TryDequeue(out var ends))
        {
            int side = FindSide(mesh, Math.Min(ends.From, ends.To), Math.Max(ends.From, ends.To));
            int c = mesh.Origin(Previous(side)), d = mesh.Origin(Previous(mesh.Twin(side)));
            if (!Separates(mesh.Points[c], mesh.Points[d], mesh.From(side), mesh.To(side)))
            {
                crossing.Enqueue(ends);
                continue;
            }

            mesh.Flip(side);
            if (Separates(mesh.Points[a], mesh.Points[b], mesh.Points[c], mesh.Points[d]))
                crossing.Enqueue((c, d));
        }

        return true;
    }

    // This is null if another point lies exactly on the way.
    private static Queue<(int From, int To)>? Crossing(Triangulation mesh, int a, int b)
    {
        int Hand(Point point) => Orientation(mesh.Points[a], mesh.Points[b], point);
        var crossing = new Queue<(int, int)>();
        int start = mesh.Spokes(a).First(spoke => Hand(mesh.To(spoke)) <= 0 && Hand(mesh.Apex(spoke)) > 0);
        for (int side = Next(start); Hand(mesh.From(side)) != 0;)
        {
            crossing.Enqueue((mesh.Origin(side), mesh.Origin(Next(side))));
            int twin = mesh.Twin(side);
            if (mesh.Origin(Previous(twin)) == b)
                return crossing;
            side = Hand(mesh.Apex(twin)) > 0 ? Next(twin) : Previous(twin);
        }

        return null;
    }

    // The sector of each point lies between the side that leaves it and the one that arrives. This gives a point where it does not, or −1.
    private static int CutAlong(Triangulation mesh, int[] sides, int[] next)
    {
        var starts = new Dictionary<int, int>();
        for (int vertex = 0; vertex < sides.Length; vertex++)
        {
            if (sides[vertex] < 0 || !starts.TryAdd(sides[vertex], vertex))
                return vertex;
        }

        for (int vertex = 0; vertex < sides.Length; vertex++)
        {
            int side = sides[vertex], before;
            for (; !starts.TryGetValue(Previous(side), out before); side = mesh.Twin(Previous(side)))
            {
                mesh.Reattach(side, vertex);
                if (starts.ContainsKey(mesh.Twin(Previous(side))))
                    return vertex;
            }

            mesh.Reattach(side, vertex);
            if (next[before] != vertex)
                return vertex;
        }

        foreach (int side in sides)
            mesh.Link(side, -1);
        return -1;
    }

    private static bool[] Inside(Triangulation mesh, int[] sides, Grid grid)
    {
        var inside = new bool[mesh.TriangleCount];
        var pending = new Stack<int>(sides.Select(side => side / 3));
        while (pending.TryPop(out int triangle))
        {
            for (int side = 3 * triangle; side < 3 * triangle + 3 && !inside[triangle]; side++)
            {
                if (mesh.Twin(side) is not (>= 0 and var twin))
                    continue;
                if (mesh.Twin(twin) != side)
                    throw Rings.NearMiss(grid.Position(mesh.From(side)));
                pending.Push(twin / 3);
            }

            inside[triangle] = true;
        }

        return inside;
    }
}
