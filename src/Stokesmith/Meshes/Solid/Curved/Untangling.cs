using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>Moves inner vertices away from the curved faces that bulge into their cells.</summary>
/// <remarks>
/// Moving corner i by δ adds δ ⊗ ∇λ_i to a cell's Jacobian, so each point's determinant is an affine function of δ. The least of
/// these over the cells around a vertex is concave, and a search along its steepest part climbs towards the maximum.
/// </remarks>
internal static class Untangling
{
    private const int SamplesPerEdge = 3, SearchSteps = 200;

    // The first step is this share of the smallest cell around the vertex, and each is shorter than the one before by the second.
    private const double FirstStep = 0.2, Shrinking = 0.97;

    private static readonly Point[] HatGradients = [new(-1, -1, -1), Point.Unit(0), Point.Unit(1), Point.Unit(2)];

    /// <summary>All vertices of a first mesh. The loose ones have moved, unless they lie on a boundary, a tag or a region's border.</summary>
    public static Point[] Relax(Mesh mesh, IEnumerable<int> loose)
    {
        var stars = loose.Distinct().ToDictionary(vertex => vertex, _ => new List<int>());
        for (int face = 0; face < mesh.FacetCount; face++)
        {
            var (first, second) = mesh.FacetCells(face);
            if (second >= 0 && mesh.Tag(face) is null && mesh.Regions(first).SequenceEqual(mesh.Regions(second)))
                continue;
            foreach (int vertex in mesh.FacetVertices(face))
                stars.Remove(vertex);
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                stars.GetValueOrDefault(vertex)?.Add(cell);
        }

        var vertices = mesh.Vertices.ToArray();
        foreach (var (vertex, star) in stars.OrderBy(each => each.Key))
            vertices[vertex] += BestMove([.. star.SelectMany(cell => Determinants(mesh, vertices, cell, vertex))], star.Min(mesh.Size));
        return vertices;
    }

    // Each is divided by the cube of the cell's size. The straight-sided cell counts too, since it must not turn over either.
    private static IEnumerable<(double Value, Point Slope)> Determinants(Mesh mesh, Point[] vertices, int cell, int vertex)
    {
        var straight = mesh.Reference.Jacobian(Array.ConvertAll(mesh.CellVertices(cell).ToArray(), corner => vertices[corner]));
        var hat = HatGradients[mesh.CellVertices(cell).IndexOf(vertex)];
        double scale = Math.Pow(mesh.Size(cell), 3);
        return CellNodes.Lattice(SamplesPerEdge).Where(_ => mesh.IsCurved(cell))
            .Select(at => CellMap.Derivative(mesh, cell, new Point(at.I, at.J, at.K) / SamplesPerEdge) - mesh.Jacobian(cell) + straight)
            .Append(straight).Select(jacobian => (jacobian.Determinant / scale, jacobian.Cofactors * hat / scale));
    }

    private static Point BestMove((double Value, Point Slope)[] determinants, double size)
    {
        Point move = default, best = default;
        double highest = double.NegativeInfinity, length = FirstStep * size;
        for (int step = 0; step < SearchSteps; step++, length *= Shrinking)
        {
            double least = double.PositiveInfinity;
            Point uphill = default;
            foreach (var (value, slope) in determinants)
            {
                if (value + slope.Dot(move) is var moved && moved < least)
                {
                    least = moved;
                    uphill = slope;
                }
            }

            if (!(uphill.Length > 0))
                break;
            if (least > highest)
            {
                highest = least;
                best = move;
            }

            move += length / uphill.Length * uphill;
        }

        return best;
    }
}
