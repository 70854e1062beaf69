using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>Where a vertex or an edge must lie: on a sphere or cylinder, and on up to two more surfaces that cross it there.</summary>
internal sealed class Locus
{
    // Surfaces that meet at an angle with a smaller sine than this touch. Their common curve would be ill-conditioned, and a point that
    // is near it and on one of them is on the other to second order.
    private const double Touching = 0.05;

    // Newton's method doubles the digits, so a step below this share of the radius is the last that counts.
    private const double LastStep = 1e-9;
    private const int MostSteps = 30;

    private readonly Surface[] surfaces;
    private readonly double radius;

    /// <param name="candidates">The first is round. Those that add no condition to the ones before them are left out.</param>
    /// <param name="near">A point near the locus.</param>
    public Locus(IReadOnlyList<Surface> candidates, Point near)
    {
        radius = ((RoundSurface)candidates[0]).Radius;
        var kept = new List<Surface> { candidates[0] };
        Span<Point> normals = [candidates[0].Offset(near).Normal, default, default];
        for (int i = 1; i < candidates.Count && kept.Count < 3; i++)
        {
            var across = Across(candidates[i].Offset(near).Normal, normals[..kept.Count]);
            if (!(across.Length > Touching))
                continue;
            normals[kept.Count] = across / across.Length;
            kept.Add(candidates[i]);
        }

        surfaces = [.. kept];
    }

    /// <param name="surfaces">Those of another locus.</param>
    public Locus(Surface[] surfaces)
    {
        this.surfaces = surfaces;
        radius = ((RoundSurface)surfaces[0]).Radius;
    }

    public IReadOnlyList<Surface> Surfaces => surfaces;

    /// <summary>A nearby point of all its surfaces, which depends smoothly on the given one: Newton's steps are the shortest.</summary>
    public Point Project(Point point)
    {
        if (surfaces.Length == 1)
            return surfaces[0].Project(point);
        Span<Point> normals = stackalloc Point[3];
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            Point step = default;
            for (int i = 0; i < surfaces.Length; i++)
            {
                var (distance, normal) = surfaces[i].Offset(point);
                var across = Across(normal, normals[..i]);
                normals[i] = across / across.Length;
                step -= (distance + normal.Dot(step)) / across.Length * normals[i];
            }

            point += step;
            if (step.Length <= LastStep * radius)
                break;
        }

        // This removes the rounding, so that the point lies exactly on a plane that is normal to an axis.
        foreach (var surface in surfaces)
            point = surface is FlatSurface ? surface.Project(point) : point;
        return point;
    }

    // The part of a vector that is normal to these orthonormal ones.
    private static Point Across(Point vector, ReadOnlySpan<Point> others)
    {
        foreach (var other in others)
            vector -= vector.Dot(other) * other;
        return vector;
    }
}
