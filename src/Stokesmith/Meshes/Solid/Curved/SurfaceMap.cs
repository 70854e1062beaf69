using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>
/// Tetrahedra whose edges and faces follow spheres and cylinders. For each edge ab on a surface, a cell's given map gains
/// λa·λb·d(s)/(s(1 − s)), where s = (1 + λb − λa)/2 and d leads from the given edge to the surface. For each face abc it gains
/// λa·λb·λc·r(μ)/(μa·μb·μc), where μ = λ + λd/3 is a point of the face and r is what then still leads from there to the surface.
/// </summary>
/// <remarks>
/// Since d vanishes at the edge's ends and r on the face's edges, both quotients are smooth. Each term vanishes on the faces that do not
/// hold its edge or face, and depends on no cell, so neighbours agree.
/// </remarks>
internal sealed class SurfaceMap : SolidMap
{
    // The corner that lies opposite each side of the reference cell.
    private static readonly int[] Opposite = [3, 2, 0, 1];

    private readonly Locus?[] loci;
    private readonly bool[] bends;

    /// <param name="given">A first mesh whose tags name the surfaces, and whose vertices lie on them.</param>
    /// <param name="loci">Where each edge lies; null for those that stay as they are.</param>
    public SurfaceMap(Mesh given, Locus?[] loci)
        : base(given)
    {
        this.loci = loci;
        bends = new bool[given.CellCount];
        for (int cell = 0; cell < bends.Length; cell++)
        {
            bends[cell] = given.IsCurved(cell);
            foreach (int edge in given.CellEdges(cell))
                bends[cell] |= loci[edge] is not null;
        }
    }

    public IReadOnlyList<Locus?> Loci => loci;

    public override bool Bends(int cell) => bends[cell];

    public override Point Position(int cell, Point reference)
    {
        ReadOnlySpan<double> lambda = [1 - reference.X - reference.Y - reference.Z, reference.X, reference.Y, reference.Z];
        var position = WithEdges(cell, lambda);
        Span<double> mu = stackalloc double[4];
        for (int side = 0; side < 4; side++)
        {
            if (Cells.TagOfFace(Cells.CellFacets(cell)[side])?.Surface is not { } surface)
                continue;
            double share = 1;
            mu[Opposite[side]] = 0;
            foreach (int corner in Cells.Reference.Facet(side))
            {
                mu[corner] = lambda[corner] + lambda[Opposite[side]] / 3;
                share *= mu[corner] > 0 ? lambda[corner] / mu[corner] : 0;
            }

            if (share == 0)
                continue;
            var onFace = WithEdges(cell, mu);
            position += share * (surface.Project(onFace) - onFace);
        }

        return position;
    }

    private Point WithEdges(int cell, ReadOnlySpan<double> lambda)
    {
        var reference = Cells.Reference;
        var position = Cells.Position(cell, new Point(lambda[1], lambda[2], lambda[3]));
        var edges = Cells.CellEdges(cell);
        for (int i = 0; i < edges.Length; i++)
        {
            if (loci[edges[i]] is not { } locus)
                continue;
            int a = reference.Entities(1)[i][0], b = reference.Entities(1)[i][1];
            double s = 0.5 * (1 + lambda[b] - lambda[a]), weight = lambda[a] * lambda[b];
            if (weight == 0 || s is <= 0 or >= 1)
                continue;
            var onEdge = Cells.IsCurved(cell)
                ? Cells.Position(cell, reference.OnEdge(i, s))
                : Cells.Corner(cell, a) + s * (Cells.Corner(cell, b) - Cells.Corner(cell, a));
            position += weight / (s * (1 - s)) * (locus.Project(onEdge) - onEdge);
        }

        return position;
    }
}
