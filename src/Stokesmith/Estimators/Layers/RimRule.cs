using System.Collections.Concurrent;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Estimators.Layers;

/// <summary>A quadrature whose points crowd towards the cell's sides, where Gauss points leave a rim unseen.</summary>
internal static class RimRule
{
    // The bands end at these fractions of the way from a side to the centre.
    private static readonly double[] Bands = [0, 5e-4, 4e-3, 0.025, 0.12, 0.4, 1];

    private static readonly ConcurrentDictionary<ReferenceCell, Quadrature> Cache = new();

    public static Quadrature OnCell(ReferenceCell cell) => Cache.GetOrAdd(cell, Build);

    // Each side spans a cone with the centre, which is cut into bands along that side.
    private static Quadrature Build(ReferenceCell cell)
    {
        var centre = cell.Centroid;
        var (across, acrossWeights) = Gauss.Rule(2);
        var points = new List<Point>();
        var weights = new List<double>();
        for (int side = 0; side < cell.FacetCount; side++)
        {
            var along = Quadrature.OnSide(cell, side, 7);
            for (int band = 0; band + 1 < Bands.Length; band++)
            {
                double thickness = Bands[band + 1] - Bands[band];
                for (int i = 0; i < across.Length * along.Count; i++)
                {
                    var (a, b) = Math.DivRem(i, along.Count);
                    double depth = Bands[band] + thickness * across[a];
                    points.Add(centre + (1 - depth) * (along.Points[b] - centre));
                    double shrinking = Math.Pow(1 - depth, cell.Dimension - 1);
                    weights.Add(thickness * acrossWeights[a] * along.Weights[b] * shrinking * cell.Clearance(side, centre));
                }
            }
        }

        return new Quadrature([.. points], [.. weights]);
    }
}
