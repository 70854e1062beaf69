using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Plane;

/// <summary>A point of separation or of reattachment, at the fraction of the way along an edge of a wall.</summary>
internal sealed record WallZero(WallProfile Wall, ShearCrossing Crossing, BoundarySide Side, double Fraction)
{
    public Point Position { get; } = Side.Position(Fraction);

    /// <summary>The shear along those stretches of a quantity's boundary to which the fluid sticks.</summary>
    public static List<WallProfile> Walls(SeparationQuantity quantity, FlowProblem problem, FlowField flow, int steps) =>
    [
        .. WallProfile.Stretches(problem, flow.Mesh, side => side.Condition.FixesVelocity && side.IsIn(quantity.Boundary))
            .Select(sides => new WallProfile(sides, problem.Fluid, flow, steps)),
    ];

    /// <summary>All points of the quantity's kind on these walls, the nearest first.</summary>
    public static List<WallZero> On(List<WallProfile> walls, SeparationQuantity quantity) =>
    [
        .. from wall in walls
            from crossing in wall.Crossings()
            where crossing.IsSeparation == quantity.IsSeparation
            let place = wall.Locate(crossing)
            let zero = new WallZero(wall, crossing, place.Side, place.Fraction)
            orderby (zero.Position - quantity.Near).Length
            select zero,
    ];

    /// <summary>The position of the point that a quantity asks for; null if the flow has none.</summary>
    public static Point? Find(SeparationQuantity quantity, FlowProblem problem, FlowField flow) =>
        On(Walls(quantity, problem, flow, 2 * flow.Degree), quantity).FirstOrDefault()?.Position;
}
