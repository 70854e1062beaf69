using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using static Stokesmith.Meshes.Plane.Generation.Triangulation;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>The triangles whose circumcircles hold a new point, which a fan around that point replaces (Bowyer and Watson).</summary>
internal sealed class DelaunayCavity(Triangulation mesh)
{
    private readonly List<int> triangles = [];
    private readonly List<(int From, int To, int Twin)> rim = [];
    private readonly Stack<int> pending = new();
    private readonly HashSet<int> seen = [];
    private Point point;
    private bool splitsBoundary;

    /// <summary>The sides around the cavity, anticlockwise.</summary>
    public List<(int From, int To, int Twin)> Rim => rim;

    /// <summary>Whether all triangles of the fan would be anticlockwise.</summary>
    public bool CanFill { get; private set; }

    /// <summary>Digs from a triangle whose circumcircle holds the point.</summary>
    public void Dig(int triangle, Point newPoint) => Dig(3 * triangle, newPoint, false);

    /// <summary>Digs for a point that takes the place of a boundary side; it need not lie on that side.</summary>
    public void DigAtBoundary(int side, Point newPoint) => Dig(side, newPoint, true);

    public void Fill(int vertex)
    {
        for (int i = 0; i < rim.Count; i++)
        {
            if (i == triangles.Count)
                triangles.Add(mesh.TriangleCount);
            mesh.Set(triangles[i], rim[i].From, rim[i].To, vertex);
            mesh.Link(3 * triangles[i], rim[i].Twin);
            if (i > 0)
                mesh.Link(3 * triangles[i] + 2, 3 * triangles[i - 1] + 1);
        }

        int first = 3 * triangles[0] + 2, last = 3 * triangles[^1] + 1;
        mesh.Link(first, splitsBoundary ? -1 : last);
        mesh.Link(last, splitsBoundary ? -1 : first);
    }

    private void Dig(int start, Point newPoint, bool atBoundary)
    {
        point = newPoint;
        splitsBoundary = atBoundary;
        CanFill = true;
        foreach (int triangle in triangles)
            seen.Remove(triangle);
        triangles.Clear();
        rim.Clear();
        Enter(start);
        if (!atBoundary)
            pending.Push(start);
        while (pending.TryPop(out int side))
        {
            int twin = mesh.Twin(side);
            if (twin >= 0 && GridPredicates.InCircle(mesh.From(twin), mesh.To(twin), mesh.Apex(twin), point))
            {
                Enter(twin);
                continue;
            }

            rim.Add((mesh.Origin(side), mesh.Origin(Next(side)), twin));
            CanFill &= GridPredicates.Orientation(mesh.From(side), mesh.To(side), point) > 0;
        }
    }

    private void Enter(int side)
    {
        if (!seen.Add(side / 3))
        {
            CanFill = false;
            return;
        }

        triangles.Add(side / 3);
        pending.Push(Previous(side));
        pending.Push(Next(side));
    }
}
