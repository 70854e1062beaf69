using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal.Boundaries;

/// <summary>
/// The part of the <see cref="NaturalTerms"/> that the velocity's value decides. Navier's friction is ηs with the shear s = uₜ/b, and
/// damped backflow is −½ρ·min(u·n, 0)u, which takes out the energy that convection brings in.
/// </summary>
/// <remarks>
/// A law is read at the rate |s|, which in a developed flow is the wall's own. Read at the gradient, it would put a derivative across the
/// wall into the form, which nothing there could control.
/// </remarks>
internal static class BoundaryDrag
{
    public static bool Acts(BoundaryCondition condition) => condition.SlipLength is not null || condition.DampsBackflow;

    public static Point At(Momentum momentum, BoundaryCondition condition, Point velocity, double local, Point normal) =>
        Derivative(momentum, condition, velocity, local, normal, isFrozen: true) * velocity;

    /// <param name="local">The local viscosity.</param>
    /// <param name="isFrozen">Whether the viscosity and the convecting velocity are held fixed.</param>
    public static Tensor Derivative(
        Momentum momentum, BoundaryCondition condition, Point velocity, double local, Point normal, bool isFrozen)
    {
        if (condition.SlipLength is { } length)
        {
            var along = Tensor.Identity - Tensor.Outer(normal, normal);
            var shear = along * velocity / length;
            var (viscosity, sensitivity) = momentum.Fluid.Blended(Tensor.Outer(shear, normal), momentum.Blend, local);
            return 1 / length * (viscosity * along + (isFrozen ? 0 : sensitivity) * Tensor.Outer(shear, shear));
        }

        double outflow = velocity.Dot(normal);
        return outflow >= 0 ? default
            : -0.5 * momentum.Inertia * (outflow * Tensor.Identity + (isFrozen ? default : Tensor.Outer(velocity, normal)));
    }
}
