using System.Collections.Concurrent;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>P1 plus the bubble Πλ_i on a simplex, in nodal form with its last node at the centroid.</summary>
internal sealed class MiniElement : Element
{
    private static readonly ConcurrentDictionary<ReferenceCell, MiniElement> Cache = new();

    private MiniElement(ReferenceCell cell)
        : base(cell, 1, cell.VertexCount, [.. cell.Vertices, cell.Centroid])
    {
    }

    public static MiniElement Of(ReferenceCell cell) => Cache.GetOrAdd(cell, simplex => new MiniElement(simplex));

    public override void Evaluate(Point reference, Span<Jet> shapes)
    {
        // With n vertices, the bubble n^(n−1)·Πλ_i is 1/n at the centroid, as each λ_i is.
        int n = Reference.VertexCount;
        LagrangeSimplex.Barycentric(reference, shapes[..n]);
        var bubble = Math.Pow(n, n - 1) * shapes[0];
        for (int i = 1; i < n; i++)
            bubble *= shapes[i];
        for (int i = 0; i < n; i++)
            shapes[i] -= bubble;
        shapes[n] = (double)n * bubble;
    }
}
