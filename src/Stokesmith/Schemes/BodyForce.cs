using Stokesmith.Elements;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes;

/// <summary>All that is needed of the force on each cell, from one pass over its costly formula.</summary>
internal sealed class BodyForce
{
    public const int UsualDegree = 9;
    private const int HighestExactDegree = 16;

    private readonly double[] loads = [], deviations = [];
    private readonly Point[] means = [];
    private readonly int count;

    /// <param name="leastDegree">Of the quadrature, for a force that none integrates exactly.</param>
    public BodyForce(VectorField force, MeshGeometry geometry, Element element, Element pressure, int leastDegree)
    {
        if (force.IsZero)
            return;
        using var phase = PhaseClock.Time("assembly");
        var mesh = geometry.Mesh;
        count = element.Count;
        (loads, deviations, means) = (new double[2 * count * mesh.CellCount], new double[mesh.CellCount], new Point[mesh.CellCount]);
        var rule = Quadrature.OnCell(mesh.Corners, QuadratureDegree(force, geometry, element, leastDegree));
        double[] shapes = element.Tabulate(rule).Values;
        bool isConstant = force is { X.ConstantValue: not null, Y.ConstantValue: not null };
        Workers.For(mesh.CellCount, () => (Points: new CellPoints(geometry, rule), Values: new Point[rule.Count]), (work, cell) =>
        {
            var (points, values) = work;
            points.MoveTo(cell);
            var load = loads.AsSpan(2 * count * cell, 2 * count);
            var (sum, area) = (default(Point), 0.0);
            double[]? potential = isConstant && points.IsCurved ? Potential(force.At(default), geometry, pressure, cell) : null;
            for (int q = 0; q < points.Count; q++)
            {
                values[q] = potential is null
                    ? force.At(points.Positions[q])
                    : points.ToPhysical(q, pressure.Tabulate(rule).Combine(q, potential)).Gradient;
                var weighted = points.Weights[q] * values[q];
                (sum, area) = (sum + weighted, area + points.Weights[q]);
                for (int i = 0; i < count; i++)
                {
                    load[i] += weighted.X * shapes[q * count + i];
                    load[count + i] += weighted.Y * shapes[q * count + i];
                }
            }

            var mean = means[cell] = sum / area;
            for (int q = 0; q < points.Count; q++)
                deviations[cell] += points.Weights[q] * (values[q] - mean).Dot(values[q] - mean);
        });
    }

    /// <summary>(f, φ_i) on the cell, first for x and then for y; empty without a force.</summary>
    public ReadOnlySpan<double> Load(int cell) => loads.AsSpan(2 * count * cell, 2 * count);

    public Point Mean(int cell) => count == 0 ? default : means[cell];

    /// <summary>‖f − mean‖ on the cell.</summary>
    public double Deviation(int cell) => count == 0 ? 0 : Math.Sqrt(deviations[cell]);

    public static int QuadratureDegree(VectorField force, MeshGeometry geometry, Element element, int leastDegree = UsualDegree)
    {
        if (force.PolynomialDegree is not { } degree || degree > HighestExactDegree)
            return Math.Max(leastDegree, 2 * element.Order + 4);
        int ofMap = geometry.Mesh.HasCurves ? 2 * element.Order - 2 : 0;
        return degree + element.Degree + ofMap;
    }

    // On a curved cell no discrete pressure balances a constant force g, so gravity would stir a fluid at rest.
    // There the force is taken as the gradient of g·x interpolated at the pressure's nodes, which gives these values.
    private static double[] Potential(Point force, MeshGeometry geometry, Element pressure, int cell) =>
        Array.ConvertAll(pressure.Nodes, node => force.Dot(geometry.Map(cell, node).Position - geometry.Mesh.Corner(cell, 0)));
}
