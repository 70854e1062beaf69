using System.Numerics;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using static Stokesmith.Geometry.Plane.GridPredicates;
using static Stokesmith.Meshes.Plane.Generation.Triangulation;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>The constrained Delaunay triangulation of polygons that do not touch.</summary>
internal static class ConstrainedDelaunay
{
    /// <summary>
    /// Triangulates what lies left of the sides from each point i to <c>next[i]</c>. Three unused vertices follow the points.
    /// </summary>
    public static Triangulation Triangulate(Point[] points, int[] next)
    {
        var mesh = new Triangulation();
        double far = Math.ScaleB(1, Grid.Bits + 3);
        foreach (var point in points.Concat([new(-far, -far), new(far, -far), new(0, far)]))
            mesh.AddVertex(point);
        mesh.Set(0, points.Length, points.Length + 1, points.Length + 2);
        InsertAll(mesh, points.Length);
        for (int vertex = 0; vertex < points.Length; vertex++)
            Recover(mesh, vertex, next[vertex]);
        mesh.Keep(Inside(mesh, next));
        mesh.RestoreDelaunay();
        return mesh;
    }

    // Points are inserted from coarse to fine along the polygons, so that cavities stay small and each walk starts from a neighbour.
    private static void InsertAll(Triangulation mesh, int count)
    {
        var cavity = new DelaunayCavity(mesh);
        void Insert(int vertex, int near)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            cavity.Dig(Locate(mesh, mesh.TriangleAt(near), mesh.Points[vertex]), mesh.Points[vertex]);
            cavity.Fill(vertex);
            mesh.Changed.Clear();
        }

        Insert(0, count);
        for (int stride = 1 << BitOperations.Log2((uint)count); stride > 0; stride /= 2)
        {
            for (int vertex = stride; vertex < count; vertex += 2 * stride)
                Insert(vertex, vertex - stride);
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
    private static void Recover(Triangulation mesh, int a, int b)
    {
        if (FindSide(mesh, a, b) >= 0)
            return;
        var crossing = Crossing(mesh, a, b);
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
    }

    private static Queue<(int From, int To)> Crossing(Triangulation mesh, int a, int b)
    {
        bool IsLeft(Point point) => Orientation(mesh.Points[a], mesh.Points[b], point) > 0;
        var crossing = new Queue<(int, int)>();
        for (int side = Next(mesh.Spokes(a).First(spoke => !IsLeft(mesh.To(spoke)) && IsLeft(mesh.Apex(spoke)))); ;)
        {
            crossing.Enqueue((mesh.Origin(side), mesh.Origin(Next(side))));
            int twin = mesh.Twin(side);
            if (mesh.Origin(Previous(twin)) == b)
                return crossing;
            side = IsLeft(mesh.Apex(twin)) ? Next(twin) : Previous(twin);
        }
    }

    private static bool[] Inside(Triangulation mesh, int[] next)
    {
        var inside = new bool[mesh.TriangleCount];
        var pending = new Stack<int>([FindSide(mesh, 0, next[0]) / 3]);
        while (pending.TryPop(out int triangle))
        {
            for (int side = 3 * triangle; side < 3 * triangle + 3 && !inside[triangle]; side++)
            {
                if (next[mesh.Origin(side)] != mesh.Origin(Next(side)))
                    pending.Push(mesh.Twin(side) / 3);
            }

            inside[triangle] = true;
        }

        return inside;
    }
}
