using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Inlets;

/// <summary>
/// Finds the velocity of each inlet that has a flow rate or a mean speed. From then on it is a given velocity like any other.
/// </summary>
internal static class InletVelocities
{
    /// <summary>What to do where there is no developed profile.</summary>
    public const string Remedy = "add profile = \"uniform\" for a plug along the normal, or give the velocity instead of the type";

    // A wall's speed across the inlet counts from this share of the mean inflow on.
    private const double LeastCrossing = 1e-6;

    // An inlet that meets the axis is a cone if its normal leaves the axis by more than this angle.
    private const double LeastSlant = 1e-3;

    public static FlowProblem Find(FlowProblem problem, List<Fault> faults, List<string> warnings)
    {
        if (problem.Boundaries.All(condition => condition.Inflow is null))
            return problem;
        var all = BoundarySide.All(problem, problem.Mesh);

        // With a faulty fluid nothing will be solved, and a plug serves the checks that remain.
        bool isFluidSound = !faults.Exists(fault => fault.Key?.Split('.')[0] == "fluid");
        BoundaryCondition WithVelocity(BoundaryCondition inlet) =>
            ProblemBuilder.Attempt(faults, () => Find(problem, inlet, all, isFluidSound, warnings)) ?? inlet;
        return problem with { Boundaries = [.. problem.Boundaries.Select(each => each.Inflow is null ? each : WithVelocity(each))] };
    }

    /// <summary>A velocity that is known to be smooth on each side of the first mesh, so that nothing searches it for jumps.</summary>
    public static VectorData Smooth(Func<Point, Point> velocity, int dimension, string key) =>
        VectorData.Of(velocity, key, [0, 0, 0], dimension);

    private static BoundaryCondition Find(
        FlowProblem problem, BoundaryCondition inlet, BoundarySide[] all, bool isFluidSound, List<string> warnings)
    {
        string key = $"boundary.{inlet.Name}";
        var pieces = InletPiece.Of(inlet, all);
        var surface = new InletSurface([.. pieces.SelectMany(piece => piece.Sides)]);
        var (area, areaError) = surface.Area(problem.Frame);
        var inflow = inlet.Inflow!;
        inflow = inflow with { Area = area, Rate = inflow.IsMeanSpeed ? inflow.Amount * area : inflow.Amount / (problem.Depth ?? 1) };
        double speed = inflow.IsMeanSpeed ? inflow.Amount : inflow.Rate / area;
        if (!double.IsFinite(speed * area))
            throw new InputException("its flow rate or its speed is too large to compute with", key);
        if (pieces.Exists(piece => IsTip(problem, piece, surface)))
            throw new InputException("it meets the axis at a slant, where its normal has no direction; make it normal to the axis", key);

        var (velocity, error) = inflow.IsUniform || !isFluidSound || IsFrictionless(problem, pieces, key)
            ? Plug(problem, pieces, surface, speed, key)
            : Developed(problem, pieces, inflow, key);
        if (!inflow.IsUniform)
            warnings.AddRange(CrossingWalls(inlet, pieces, speed));
        inflow = inflow with { Uncertainty = error + Math.Abs(speed) * areaError / area, HasPieces = pieces.Count > 1 };
        return inlet with { Velocity = velocity, Inflow = inflow };
    }

    private static bool IsTip(FlowProblem problem, InletPiece piece, InletSurface surface) => piece.Rims
        .Where(rim => rim.Beyond.Kind == BoundaryKind.Axis)
        .Any(rim => Math.Abs(surface.Normal(piece.Mesh.Vertices[rim.Vertices[0]])[problem.Frame.RadialIndex]) > LeastSlant);

    // A plug is the developed flow where nothing holds the fluid back.
    private static bool IsFrictionless(FlowProblem problem, List<InletPiece> pieces, string key)
    {
        if (pieces.Find(piece => !piece.IsFlat) is { } bent)
        {
            throw new InputException($"the inlet is not {(problem.Mesh.Dimension == 2 ? "straight" : "flat")} near {bent.Sides[0].Place}, "
                + $"so it has no developed profile; {Remedy}", key);
        }

        RefuseCoefficients(problem, pieces, key);
        bool IsFree(InletPiece piece) => problem.Depth is null && !piece.Rims.Any(rim => rim.Resists) && piece.Sides.All(side =>
            side.InnerLattice(8).All(point => problem.Reaction.In(side.Mesh, side.Cell).At(point) == 0));
        if (pieces.Find(IsFree) is { } free && !pieces.TrueForAll(IsFree))
        {
            throw new InputException($"nothing holds the fluid back in its piece at {free.Sides[0].Place}, which would take the "
                + "whole rate; give each piece its own name and rate", key);
        }

        return pieces.TrueForAll(IsFree);
    }

    private static void RefuseCoefficients(FlowProblem problem, List<InletPiece> pieces, string key)
    {
        var mesh = problem.Mesh;
        foreach (var side in pieces.SelectMany(piece => piece.Sides))
        {
            var beta = problem.QuadraticDrag?.Coefficient.In(mesh, side.Cell);
            if (beta is not null && side.InnerLattice(8).Any(point => beta.At(point) != 0))
                throw new InputException($"no developed profile is computed under the quadratic drag at {side.Place}; {Remedy}", key);
            if (mesh.Dimension > 2 && problem.Fluid.Field?.Values.In(mesh, side.Cell).Features is { MaySwitch: true } features
                && features.OnSides(mesh, 2)(side) is not null)
            {
                throw new InputException($"the viscosity jumps inside the face at {side.Place}, which a developed profile cannot follow; "
                    + $"give the viscosity by region, {Remedy}", key);
            }
        }
    }

    private static (VectorData, double) Plug(FlowProblem problem, List<InletPiece> pieces, InletSurface surface, double speed, string key)
    {
        var inward = pieces[0].Inward;
        var mesh = problem.Mesh;
        bool IsAlike(BoundarySide side)
        {
            var outward = mesh.Jacobian(side.Cell).Cofactors * mesh.Reference.Normal(side.Side);
            return mesh.Tag(side.Facet) is not { IsCurved: true } && (inward + outward / outward.Length).Length < InletSurface.Rounding;
        }

        if (pieces.TrueForAll(piece => piece.Sides.All(IsAlike)))
        {
            ScalarData Entry(int axis) => new(Formula.Constant(speed * inward[axis]), key);
            return (new VectorData(Entry(0), Entry(1), mesh.Dimension == 3 ? Entry(2) : null), 0);
        }

        return (Smooth(point => -speed * surface.Normal(point), mesh.Dimension, key), InletSurface.Rounding * Math.Abs(speed));
    }

    private static (VectorData, double) Developed(FlowProblem problem, List<InletPiece> pieces, Inflow inflow, string key)
    {
        var ducts = problem with { Reaction = problem.ReactionWithPlates };
        return ProfileFormula.Of(ducts, pieces, inflow.Rate, key) is { } formula
            ? (formula, 0)
            : ComputedProfile.Of(ducts, pieces, inflow, key);
    }

    private static IEnumerable<string> CrossingWalls(BoundaryCondition inlet, List<InletPiece> pieces, double speed) => (
        from piece in pieces
        from rim in piece.Rims
        from vertex in rim.Vertices
        let wall = rim.Beyond.Velocity.At(piece.Mesh.Vertices[vertex])
        where Point.VectorProduct(wall, piece.Inward).Length > LeastCrossing * Math.Max(Math.Abs(speed), wall.Length)
        select $"'{rim.Beyond.Name}' moves across the inlet '{inlet.Name}', whose profile is along its normal, so the velocity jumps "
            + "where they meet").Distinct();
}
