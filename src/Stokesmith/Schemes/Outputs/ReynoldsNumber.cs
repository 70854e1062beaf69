using System.Globalization;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Outputs;

/// <summary>A speed or a length that is typical of a flow, with what it is in a few words.</summary>
internal sealed record TypicalValue(double Value, string Meaning);

/// <summary>
/// ρUL/μ as an engineer would take it. U is the mean speed of the largest inflow, or else that of the fastest wall, or else of the whole
/// fluid. L is the size of the largest body in a stream, or else the width of the inlet, of the wall or of the passage.
/// A law's viscosity is taken at the rate U/L, and one that varies with the place is the geometric mean where U is taken.
/// </summary>
internal sealed record ReynoldsNumber(double Value, TypicalValue Speed, TypicalValue Length)
{
    // An inflow that is this much slower than a wall is a leak, and the wall drives the flow.
    private const double Leak = 0.1;

    /// <summary>Null for a fluid at rest or without density.</summary>
    public static ReynoldsNumber? Of(FlowProblem problem, FlowField flow)
    {
        var facets = RimFacet.All(problem, flow);
        var lengths = new TypicalLengths(problem, facets);
        var inlet = facets.Where(facet => facet.IsInflow).GroupBy(facet => facet.Side.Condition.Name)
            .MaxBy(group => (group.First().Side.Condition.FixesVelocity, group.Sum(facet => facet.Inflow)))?.ToArray();
        double inflow = inlet is null ? 0 : inlet.Sum(facet => facet.Inflow) / inlet.Sum(facet => facet.Area);
        var fastest =
            facets.Where(facet => facet.Side.Condition.Kind == BoundaryKind.Velocity && !facet.IsOpen).MaxBy(facet => facet.Speed);
        Fluid FluidAt(RimFacet[] place)
        {
            double Logarithm(RimFacet facet) => facet.Area * Math.Log(problem.Fluid.Field!.In(flow.Mesh, facet.Side.Cell));
            return problem.Fluid is not { Field: not null } fluid ? problem.Fluid
                : new(place.Length == 0 ? fluid.Viscosity : Math.Exp(place.Sum(Logarithm) / place.Sum(facet => facet.Area)), fluid.Density);
        }

        if (inlet is not null && inflow >= Leak * (fastest?.Speed ?? 0))
            return From(FluidAt(inlet), new(inflow, "the mean inflow"), lengths.OfBody() ?? lengths.OfInlet(inlet));
        if (fastest is { Speed: > 0 })
            return From(FluidAt([fastest]), new(fastest.Speed, "the fastest wall"), lengths.OfMovingWall(fastest.Side.Condition));
        return From(FluidAt([]), new(MeanSpeed(flow), "the mean speed"), lengths.OfBody() ?? lengths.OfPassage());
    }

    /// <summary>Such as "speed 0.2, the mean inflow; length 0.1, the body's size".</summary>
    public string Basis =>
        FormattableString.Invariant($"speed {Speed.Value:g3}, {Speed.Meaning}; length {Length.Value:g3}, {Length.Meaning}");

    public static string Rough(double value) => value.ToString(value is >= 100 and < 1e7 ? "0" : "g3", CultureInfo.InvariantCulture);

    private static ReynoldsNumber? From(Fluid fluid, TypicalValue speed, TypicalValue length)
    {
        var shear = Tensor.FromColumns(default, new Point(speed.Value / length.Value, 0), default);
        double value = fluid.Density * speed.Value * length.Value / fluid.ViscosityAt(shear);
        return double.IsNormal(value) ? new(value, speed, length) : null;
    }

    private static double MeanSpeed(FlowField flow)
    {
        var mesh = flow.Mesh;
        var centre = mesh.Reference.Vertices.ToArray().Aggregate((sum, vertex) => sum + vertex) / mesh.Reference.VertexCount;
        double sum = 0, measure = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            sum += mesh.Measure(cell) * flow.Sample(cell, centre).Velocity.Length;
            measure += mesh.Measure(cell);
        }

        return sum / measure;
    }
}

/// <summary>What the flow does on one boundary facet. In a round flow its measures are those of the whole ring.</summary>
/// <param name="Speed">The mean over the facet.</param>
/// <param name="AreaVector">The integral of the outward normal over the facet itself, also in a round flow.</param>
internal sealed record RimFacet(BoundarySide Side, double Area, double Inflow, double Speed, Point Centre, Point AreaVector)
{
    // A wall that is curved, or only sampled by the mesh, lets this share of its speed through by the discretisation alone.
    private const double Grazing = 0.02;

    public bool IsOpen => Side.Condition.IsOpen || Side.Condition.Kind == BoundaryKind.Periodic
        || (Side.Condition.Kind == BoundaryKind.Velocity && Math.Abs(Inflow) > Grazing * Speed * Area);

    public bool IsInflow => IsOpen && Inflow > Grazing * Speed * Area;

    public bool IsWall => !IsOpen && Side.Condition.Kind != BoundaryKind.Axis;

    /// <summary>A turning polygon takes fluid in along one half of each side and lets it out along the other. That is no inflow.</summary>
    public static RimFacet[] All(FlowProblem problem, FlowField flow)
    {
        var facets = Array.ConvertAll(BoundarySide.All(problem, flow.Mesh), side => Of(side, flow));
        int Root(RimFacet facet) => flow.Mesh.RootFacet(facet.Side.Facet);
        var tight = facets.Where(facet => facet.Side.Condition.Kind == BoundaryKind.Velocity).GroupBy(Root)
            .Where(parts => Math.Abs(parts.Sum(part => part.Inflow)) <= Grazing * parts.Sum(part => part.Speed * part.Area))
            .Select(parts => parts.Key).ToHashSet();
        return Array.ConvertAll(facets, facet => tight.Contains(Root(facet)) ? facet with { Inflow = 0 } : facet);
    }

    public static RimFacet Of(BoundarySide side, FlowField flow)
    {
        double area = 0, inflow = 0, speed = 0;
        foreach (var point in BoundaryPoint.On(side, flow))
        {
            var velocity = side.Condition.Kind == BoundaryKind.Wall ? default : flow.Sample(point.Cell, point.Reference).Velocity;
            area += point.Weight;
            inflow -= point.Weight * velocity.Dot(point.Normal);
            speed += point.Weight * velocity.Length;
        }

        var mesh = side.Mesh;
        var normal = mesh.Jacobian(side.Cell).Cofactors * mesh.Reference.Normal(side.Side);
        var areaVector = mesh.FacetMeasure(side.Facet) / normal.Length * normal;
        return new(side, area, inflow, area > 0 ? speed / area : 0, mesh.FacetCentre(side.Facet), areaVector);
    }
}
