using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Plane.DualMixed;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Files.Results;

/// <summary>Writes a field's components at a reference point of a cell, where the flow is <paramref name="sample"/>.</summary>
internal delegate void PointValue(int cell, Point reference, in FlowSample sample, Span<double> components);

/// <summary>A field of <c>solution.vtu</c> that has a value at every node.</summary>
internal sealed record PointField(string Name, int Components, PointValue Evaluate)
{
    /// <summary>The fields that a flow of this problem is written with.</summary>
    /// <param name="withStream">Whether a plane flow gets its stream function, which costs a solve.</param>
    public static List<PointField> Of(FlowProblem problem, FlowField flow, bool withStream = true)
    {
        List<PointField> fields =
        [
            Vector("velocity", (in FlowSample sample) => sample.Velocity, problem.Frame.Components),
            Scalar("pressure", (in FlowSample sample) => sample.Pressure),
            flow.Mesh.Dimension == 3
                ? Vector("vorticity", (in FlowSample sample) => sample.Curl, 3)
                : Scalar("vorticity", (in FlowSample sample) => sample.Vorticity),
        ];
        if (problem.Fluid is { IsUniform: false } fluid)
        {
            fields.Add(Scalar("viscosity", (in FlowSample sample) => fluid.ViscosityAt(sample)));
            fields.Add(Scalar("shear_rate", (in FlowSample sample) => fluid.RateOf(sample.Gradient)));
        }

        if (flow is DualMixedField mixed)
            fields.AddRange(Matrix("stress", mixed.Stress), Matrix("physical_stress", mixed.PhysicalStress));
        if (withStream && flow.Mesh.Dimension == 2 && StreamOf(problem, flow) is { } stream)
            fields.Add(Of("stream_function", stream.Space, stream.Values));
        return fields;
    }

    /// <summary>Lets all ranks share the solve for the stream function, which the first would else do alone as it writes.</summary>
    public static void PrepareTogether(FlowProblem problem, FlowField flow)
    {
        if (Team.Current.IsShared && flow.Mesh.Dimension == 2)
            StreamOf(problem, flow);
    }

    /// <summary>Each field's components, node by node. Where cells disagree at a node, it gets their mean.</summary>
    public static double[][] AtNodes(FlowField flow, VtkNodes nodes, PointField[] fields)
    {
        var values = Array.ConvertAll(fields, field => new double[field.Components * nodes.Count]);
        var visits = new int[nodes.Count];
        var numbers = new int[nodes.Reference.Length];
        var probe = flow.Probe(Quadrature.At(nodes.Reference));
        var components = new double[fields.Max(field => field.Components)];
        for (int cell = 0; cell < flow.Mesh.CellCount; cell++)
        {
            probe.MoveTo(cell);
            nodes.OfCell(cell, numbers);
            for (int q = 0; q < numbers.Length; q++)
            {
                var sample = probe[q];
                double share = 1.0 / ++visits[numbers[q]];
                for (int f = 0; f < fields.Length; f++)
                {
                    var mean = values[f].AsSpan(fields[f].Components * numbers[q], fields[f].Components);
                    fields[f].Evaluate(cell, nodes.Reference[q], sample, components);
                    for (int c = 0; c < mean.Length; c++)
                        mean[c] += share * (components[c] - mean[c]);
                }
            }
        }

        return values;
    }

    public static PointField Scalar(string name, FromSample<double> value) =>
        new(name, 1, (int _, Point _, in FlowSample sample, Span<double> components) => components[0] = value(sample));

    /// <summary>The file gives one of two components a third of zero.</summary>
    public static PointField Vector(string name, FromSample<Point> value, int count) =>
        new(name, count, (int _, Point _, in FlowSample sample, Span<double> components) =>
            Frame.Cartesian(count).Write(value(sample), components, 0, 1));

    // Every cell is asked at the same few reference points, so the shape functions are evaluated once.
    private static PointField Of(string name, Space space, double[] values)
    {
        var shapesAt = new Dictionary<Point, double[]>();
        return new(name, 1, (cell, reference, in _, value) =>
        {
            if (!shapesAt.TryGetValue(reference, out var shapes))
                shapesAt[reference] = shapes = new Tabulation(space.Element, Quadrature.At(reference)).Values;
            var unknowns = space.CellUnknowns(cell);
            value[0] = 0;
            for (int i = 0; i < unknowns.Length; i++)
                value[0] += shapes[i] * values[unknowns[i]];
        });
    }

    // It takes a solve, for which a run that ended for lack of memory may have no room.
    private static (Space Space, double[] Values)? StreamOf(FlowProblem problem, FlowField flow)
    {
        try
        {
            return flow is DualMixedField mixed ? MixedStream.Of(problem, mixed)
                : Team.Current.Together(() => StreamFunction.Of(problem, flow)) is { } stream ? (stream.Space, stream.Values) : null;
        }
        catch (Exception exception) when (exception is MemoryBudgetException or OutOfMemoryException or SolverException)
        {
            return null;
        }
    }

    /// <summary>From a cell and a position, as the nine components that VTK gives a tensor, row by row.</summary>
    public static PointField Matrix(string name, Func<int, Point, PlaneTensor> value) =>
        new(name, 9, (int cell, Point _, in FlowSample sample, Span<double> components) =>
        {
            components[..9].Clear();
            (components[0], components[1], components[3], components[4]) = value(cell, sample.Position);
        });

    internal delegate T FromSample<T>(in FlowSample sample);
}
