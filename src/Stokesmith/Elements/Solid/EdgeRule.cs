using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Solid;

/// <summary>
/// A quadrature on the tetrahedron for functions that grow like a power of the distance from any of its edges. Cutting the cell
/// adaptively would double the pieces along such an edge with every halving.
/// </summary>
internal static class EdgeRule
{
    private const int PointsAlong = 6, PointsOutwards = 7, PointsAround = 4;

    public static Quadrature Instance { get; } = Build(ReferenceCell.Tetrahedron);

    // Each edge AB spans a piece with the centre F of a face at it and the cell's centre C, namely (1 − t)·AB + t·FC.
    // With t = τ², the factor t·dt of the volume takes up a growth like 1/t^1.5.
    private static Quadrature Build(ReferenceCell cell)
    {
        var (along, alongWeights) = Gauss.Rule(PointsAlong);
        var (outwards, outwardsWeights) = Gauss.Rule(PointsOutwards);
        var (around, aroundWeights) = Gauss.Rule(PointsAround);
        List<Point> points = [];
        List<double> weights = [];
        const int Pieces = 12;
        for (int piece = 0; piece < Pieces; piece++)
        {
            int[] face = cell.Facet(piece / 3);
            Point a = cell.Vertices[face[piece % 3]], b = cell.Vertices[face[(piece + 1) % 3]];
            var centre = (a + b + cell.Vertices[face[(piece + 2) % 3]]) / 3;
            for (int q = 0; q < PointsAlong * PointsOutwards * PointsAround; q++)
            {
                int i = q % PointsAlong, j = q / PointsAlong % PointsOutwards, l = q / (PointsAlong * PointsOutwards);
                double t = outwards[j] * outwards[j];
                points.Add((1 - t) * (a + along[i] * (b - a)) + t * (centre + around[l] * (cell.Centroid - centre)));
                weights.Add(alongWeights[i] * 2 * outwards[j] * outwardsWeights[j] * aroundWeights[l] * t * (1 - t) / Pieces);
            }
        }

        return new Quadrature([.. points], [.. weights]);
    }
}
