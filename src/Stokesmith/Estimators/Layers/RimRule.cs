using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;

namespace Stokesmith.Estimators.Layers;

/// <summary>A quadrature whose points crowd towards the cell's sides, where Gauss points leave a rim unseen.</summary>
internal static class RimRule
{
    // The bands end at these fractions of the way from a side to the centre.
    private static readonly double[] Bands = [0, 5e-4, 4e-3, 0.025, 0.12, 0.4, 1];

    private static readonly Quadrature Triangle = Build(3), Square = Build(4);

    public static Quadrature OnCell(int corners) => corners == 3 ? Triangle : Square;

    // Each side spans a triangle with the centre, which is cut into bands along that side.
    private static Quadrature Build(int corners)
    {
        Point[] vertices = Mesh.ReferenceCorners(corners).ToArray();
        var centre = corners == 3 ? Mesh.ReferenceCentroid : new Point(0.5, 0.5);
        var (along, alongWeights) = Gauss.Rule(4);
        var (across, acrossWeights) = Gauss.Rule(2);
        var points = new List<Point>();
        var weights = new List<double>();
        for (int side = 0; side < corners; side++)
        {
            Point from = vertices[side], edge = vertices[(side + 1) % corners] - from;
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
