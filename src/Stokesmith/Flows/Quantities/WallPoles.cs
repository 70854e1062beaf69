using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Quantities;

/// <summary>
/// Finds the poles that a formula such as 1/speed has on walls at rest. At the distance r the fluid moves like r along the wall, and like
/// r² across it. A formula of the coordinates may cancel a pole, so it is left alone.
/// </summary>
internal static class WallPoles
{
    // These distances are so small that a guard, as in max(speed, 1e-12), has taken over.
    private const double Far = 1e-30, Near = 1e-33;

    // A direction in which no component of the velocity along a wall vanishes by chance.
    private static readonly Point Generic = new(0.8, 0.48, 0.36);

    /// <summary>Whether the cell has a side on a wall at rest.</summary>
    public static bool Touch(FlowProblem problem, Mesh mesh, int cell) => WallsOf(problem, mesh, cell).Any();

    /// <summary>The largest γ with which the formula goes like r^(−γ) towards a wall, and that wall; null if it stays bounded.</summary>
    /// <param name="least">A smaller γ counts as none.</param>
    public static (double Power, BoundarySide Wall)? Strongest(FieldQuantity quantity, FlowProblem problem, double least)
    {
        if (!quantity.Formula.UsesFlow || quantity.Formula.UsesPlace)
            return null;
        (double Power, BoundarySide Wall)? strongest = null;
        var cells = quantity.PartsOf(problem.Mesh).Where(part => !part.IsSide);
        foreach (var wall in cells.SelectMany(part => WallsOf(problem, problem.Mesh, part.Cell)))
        {
            // The signs of the flow are not known, so a pole must be there with all of them.
            double power = double.PositiveInfinity;
            for (int signs = 0; signs < 1 << 4 && power > least; signs++)
                power = Math.Min(power, Power(quantity, problem, wall, signs));
            if (power > (strongest?.Power ?? least))
                strongest = (power, wall);
        }

        return strongest;
    }

    private static IEnumerable<BoundarySide> WallsOf(FlowProblem problem, Mesh mesh, int cell) => mesh.CellFacets(cell).ToArray()
        .Where(mesh.IsBoundary).Select(facet => BoundarySide.Of(problem, mesh, facet))
        .Where(side => side.Condition is { FixesVelocity: true, Velocity.IsZero: true });

    private static double Power(FieldQuantity quantity, FlowProblem problem, BoundarySide wall, int signs)
    {
        double Sign(int bit) => (signs >> bit & 1) == 0 ? 1 : -1;
        var normal = wall.Mesh.Jacobian(wall.Cell).Cofactors * wall.Mesh.Reference.Normal(wall.Side);
        normal /= normal.Length;
        var along = Generic - Generic.Dot(normal) * normal;
        double viscosity = problem.Fluid.Viscosity;
        double At(double r)
        {
            var u = Sign(0) * r * along + Sign(1) * r * r * normal;
            double vorticity = problem.Frame.Components > 2 ? 1 : Sign(3);
            return quantity.Formula.Evaluate([0, 0, 0, 0, u.X, u.Y, u.Z, u.Length, Sign(2), vorticity, 1, viscosity, viscosity, viscosity]);
        }

        double near = At(Near);
        bool counts = quantity is not ExtremumQuantity extremum || extremum.Sign * near > 0;
        return counts ? double.MaxNumber(0, Math.Log(Math.Abs(near / At(Far))) / Math.Log(Far / Near)) : 0;
    }
}
