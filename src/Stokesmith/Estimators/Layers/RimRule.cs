using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Estimators.Layers;

/// <summary>A quadrature whose points crowd towards the cell's sides, where Gauss points leave a rim unseen.</summary>
internal static class RimRule
{
    // The bands end at these fractions of the way from a side to the centre.
    private static readonly double[] Bands = [0, 5e-4, 4e-3, 0.025, 0.12, 0.4, 1];

    private static readonly Quadrature Triangle = Build(ReferenceCell.Triangle), Square = Build(ReferenceCell.Square);

    public static Quadrature OnCell(ReferenceCell cell) => cell == ReferenceCell.Triangle ? Triangle : Square;

    // Each side spans a triangle with the centre, which is cut into bands along that side.
    private static Quadrature Build(ReferenceCell cell)
    {
        var centre = cell.Centroid;
        var (along, alongWeights) = Gauss.Rule(4);
        var (across, acrossWeights) = Gauss.Rule(2);
        var points = new List<Point>();
        var weights = new List<double>();
        for (int side = 0; side < cell.FacetCount; side++)
        {
            Point from = cell.OnEdge(side, 0), edge = cell.OnEdge(side, 1) - from;
            for (int band = 0; band + 1 < Bands.Length; band++)
            {
                double thickness = Bands[band + 1] - Bands[band];
                for (int i = 0; i < across.Length * along.Length; i++)
                {
                    var (a, b) = Math.DivRem(i, along.Length);
                    double depth = Bands[band] + thickness * across[a];
                    points.Add(centre + (1 - depth) * (from + along[b] * edge - centre));
                    weights.Add(thickness * acrossWeights[a] * alongWeights[b] * (1 - depth) * edge.Cross(centre - from));
                }
            }
        }

        return new Quadrature([.. points], [.. weights]);
    }
}
