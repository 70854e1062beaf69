using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The load, the mean and the deviation of the force on each cell, all found in one pass because its formula may be costly.
/// A force that varies in time has none here: each <see cref="Stage"/> brings its loads.
/// </summary>
internal sealed class BodyForce
{
    public const int UsualDegree = 9;
    private const int HighestExactDegree = 16;

    private readonly double[] loads = [], deviations = [];
    private readonly Point[] means = [];
    private readonly Frame frame;
    private readonly int count, cells;

    /// <param name="leastDegree">The least degree of the rule for a force that no rule integrates exactly.</param>
    public BodyForce(VectorData force, MeshGeometry geometry, FlowSpace space, int leastDegree)
    {
        cells = geometry.Mesh.CellCount;
        if (force.IsZero || force.VariesInTime)
            return;
        using var phase = PhaseClock.Time("assembly");
        var mesh = geometry.Mesh;
        var element = space.VelocityNodes.Element;
        frame = space.Frame;
        count = element.Count;
        loads = new double[frame.Components * count * mesh.CellCount];
        deviations = new double[mesh.CellCount];
        means = new Point[mesh.CellCount];
        var rule = Quadrature.OnCell(mesh.Reference, QuadratureDegree(force, geometry, element, leastDegree));
        double[] shapes = element.Tabulate(rule).Values;
        bool isConstant = force is { X.ConstantValue: not null, Y.ConstantValue: not null }
            && (mesh.Dimension == 2 || force.Z.ConstantValue is not null);
        var create = () => (new CellPoints(geometry, rule), new Point[rule.Count], force.Sampler(rule.Count, mesh.CellCount));
        if (force.Features.MayExist)
        {
            Rules = new FollowingRule?[mesh.CellCount];
            force.Features.FindInCells(geometry, element, Rules);
        }

        mesh.Share.ForEachOwn(create, (work, cell) =>
        {
            if (Rules.Length > 0 && Rules[cell] is { } following)
            {
                var own = new RulePoints(geometry, cell, following.Rule);
                Integrate(cell, own.Weights, Array.ConvertAll(own.Positions, force.At), own.Shapes(element));
                return;
            }

            var (points, values, sample) = work;
            points.MoveTo(cell);
            sample(points.Positions, values);
            if (isConstant && points.IsCurved)
                TakeFromPotential(values, points, geometry, space.PressureNodes.Element);
            Integrate(cell, points.Weights, values, shapes);
        });
        loads = mesh.Share.Complete(loads, frame.Components * count);
        deviations = mesh.Share.Complete(deviations, 1);
        means = mesh.Share.Complete(means, 1);
    }

    /// <summary>For each cell in which the force has a feature, the rule that follows it; empty if it can have none.</summary>
    public FollowingRule?[] Rules { get; } = [];

    /// <summary>Each cell's <see cref="Load(int)"/> in turn.</summary>
    public double[] Loads => loads;

    /// <summary>(f, φ_i) on the cell, one component after the other; empty without a force.</summary>
    public ReadOnlySpan<double> Load(int cell) => loads.AsSpan(frame.Components * count * cell, frame.Components * count);

    /// <summary>The same, unless the stage has loads of its own.</summary>
    public ReadOnlySpan<double> Load(int cell, in Stage stage) =>
        stage.Loads is { } own ? own.AsSpan(own.Length / cells * cell, own.Length / cells) : Load(cell);

    public Point Mean(int cell) => count == 0 ? default : means[cell];

    /// <summary>‖f − mean‖ on the cell.</summary>
    public double Deviation(int cell) => count == 0 ? 0 : Math.Sqrt(deviations[cell]);

    public static int QuadratureDegree(VectorData force, MeshGeometry geometry, Element element, int leastDegree = UsualDegree)
    {
        if (force.PolynomialDegree is not { } degree || degree > HighestExactDegree)
            return Math.Max(leastDegree, 2 * element.Degree + 4);
        int ofMap = geometry.Mesh.HasCurves ? Math.Max(2 * element.Degree - 2, HydrostaticDegree(geometry) - element.HighestDegree) : 0;
        int ofGirth = !geometry.Frame.IsRound ? 0 : geometry.Mesh.HasCurves ? element.Degree : 1;
        return degree + element.HighestDegree + ofMap + ofGirth;
    }

    /// <summary>
    /// On curved tetrahedra, a constant force and the pressure that balances it need a rule of this degree, or they stir the fluid.
    /// What a rule of degree 12 leaves of that is negligible. It is zero in the plane.
    /// </summary>
    public static int HydrostaticDegree(MeshGeometry geometry) =>
        geometry.Mesh is { Dimension: > 2, HasCurves: true } ? Math.Min(4 * geometry.Element.Degree - 4, 12) : 0;

    private void Integrate(int cell, double[] weights, Point[] values, double[] shapes)
    {
        var load = loads.AsSpan(frame.Components * count * cell, frame.Components * count);
        var sum = default(Point);
        var area = 0.0;
        for (int q = 0; q < weights.Length; q++)
        {
            var weighted = weights[q] * values[q];
            sum += weighted;
            area += weights[q];
            for (int i = 0; i < count; i++)
                frame.Add(shapes[q * count + i] * weighted, load, i, count);
        }

        var mean = means[cell] = sum / area;
        double deviation = 0;
        for (int q = 0; q < weights.Length; q++)
            deviation += weights[q] * (values[q] - mean).Dot(values[q] - mean);
        deviations[cell] = deviation;
    }

    // On a curved cell no discrete pressure balances a constant force g, so gravity would stir a fluid at rest.
    // There the force is taken as the gradient of g·x interpolated at the pressure's nodes.
    private static void TakeFromPotential(Point[] forces, CellPoints points, MeshGeometry geometry, Element pressure)
    {
        Point force = forces[0], origin = points.Positions[0];
        double[] potential = Array.ConvertAll(pressure.Nodes, node => force.Dot(geometry.Map(points.Cell, node).Position - origin));
        for (int q = 0; q < forces.Length; q++)
        {
            var gradient = points.ToPhysical(q, pressure.Tabulate(points.Rule).Combine(q, potential)).Gradient;
            forces[q] = geometry.Frame.IsRound ? gradient with { Z = forces[q].Z } : gradient;
        }
    }
}
