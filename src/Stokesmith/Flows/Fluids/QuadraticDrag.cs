using Stokesmith.Flows.Data;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Fluids;

/// <summary>
/// Forchheimer's term β|u|u. A continuation takes it as β(b|u| + (1 − b)U)u with its blend b and a typical speed U. So the linear problem
/// has about the right speed, and has a solution even if nothing else holds the fluid.
/// </summary>
internal sealed record QuadraticDrag(RegionalData Coefficient)
{
    public const string Key = "flow.quadratic_drag";

    // A step with the drag c·β|u| multiplies an error along the flow by 1 − 2/c, and one across it by 1 − 1/c. With c = 1 a flow that
    // a pressure drives would swing for ever; this c makes both factors a third.
    private const double FrozenFactor = 1.5;

    // The tangent is taken at no less than this share of the typical speed, which keeps it regular for a fluid at rest.
    private const double RestShare = 1e-9;

    /// <summary>U, which is found from the data once the problem is on a mesh.</summary>
    public double TypicalSpeed { get; init; } = 1;

    /// <summary>The factor of u where the coefficient is β.</summary>
    public double Resistance(double beta, double speed, double blend) => beta * (blend * speed + (1 - blend) * TypicalSpeed);

    /// <summary>The term changes by Drag·δ + Response·δ. Newton's response is bβ·u ⊗ u/|u|, which tends to zero with u.</summary>
    public (double Drag, Tensor Response) Tangent(double beta, Point velocity, double blend, bool isFrozen)
    {
        double speed = Math.Max(velocity.Length, RestShare * TypicalSpeed);
        return isFrozen
            ? (Resistance(beta, FrozenFactor * speed, blend), default)
            : (Resistance(beta, speed, blend), blend * beta / speed * Tensor.Outer(velocity, velocity));
    }
}
