using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane;

/// <summary>
/// Triangles whose edges follow arcs: x = affine + Σ λa·λb·d(s)/(s(1 − s)) over the curved edges ab, with s = (1 + λb − λa)/2 and d the
/// arc's offset from its chord. The map is as smooth as the arcs, and a polynomial of degree p if they are.
/// </summary>
internal sealed class ArcMap : ICurvedMap
{
    private const int SamplesPerArc = 16;

    private readonly Mesh root;
    private readonly bool[] bends;

    public ArcMap(Mesh root)
    {
        this.root = root;
        bends = new bool[root.CellCount];
        for (int edge = 0; edge < root.EdgeCount; edge++)
        {
            if (root.TagOfEdge(edge)?.Arc is null)
                continue;
            var (first, second) = root.FacetCells(edge);
            bends[first] = true;
            if (second >= 0)
                bends[second] = true;
        }
    }

    public bool Bends(int cell) => bends[cell];

    public Point Position(int cell, Point reference)
    {
        ReadOnlySpan<double> lambda = [1 - reference.X - reference.Y, reference.X, reference.Y];
        var position = root.Corner(cell, 0) + root.Jacobian(cell) * reference;
        var edges = root.CellEdges(cell);
        for (int side = 0; side < 3; side++)
        {
            if (root.TagOfEdge(edges[side]) is not { Arc: { } arc } tag)
                continue;
            var (a, b) = root.CellVertices(cell)[side] == tag.From ? (side, (side + 1) % 3) : ((side + 1) % 3, side);
            double s = 0.5 * (1 + lambda[b] - lambda[a]);
            if (s is <= 0 or >= 1)
                continue;
            var chord = root.Corner(cell, a) + s * (root.Corner(cell, b) - root.Corner(cell, a));
            position += lambda[a] * lambda[b] / (s * (1 - s)) * (arc.At(s) - chord);
        }

        return position;
    }

    public double MeasureBeyond(int facet)
    {
        if (root.TagOfEdge(facet) is not { Arc: { } arc } tag)
            return 0;
        int cell = root.FacetCells(facet).First;
        return root.CellVertices(cell)[root.SideOf(cell, facet)] == tag.From ? AreaBeyondChord(arc) : -AreaBeyondChord(arc);
    }

    public Box Bounds(int facet)
    {
        var box = Box.Empty;
        for (int i = 1; i < SamplesPerArc && root.TagOfEdge(facet)?.Arc is { } arc; i++)
            box = box.With(arc.At((double)i / SamplesPerArc));
        return box;
    }

    // The area to the right of the chord. Inscribed polygons miss it by even powers of their step, so Romberg's rule applies.
    private static double AreaBeyondChord(Arc arc)
    {
        const int Levels = 6, Steps = 1 << (Levels - 1);
        Span<Point> points = stackalloc Point[Steps + 1];
        var start = arc.At(0);
        for (int i = 0; i <= Steps; i++)
            points[i] = arc.At((double)i / Steps) - start;
        Span<double> areas = stackalloc double[Levels];
        for (int level = 0; level < Levels; level++)
        {
            for (int step = Steps >> level, i = 0; i < Steps; i += step)
                areas[level] += 0.5 * points[i].Cross(points[i + step]);
            for (int k = level - 1; k >= 0; k--)
                areas[k] = areas[k + 1] + (areas[k + 1] - areas[k]) / ((1 << (2 * (level - k))) - 1);
        }

        return areas[0];
    }
}
