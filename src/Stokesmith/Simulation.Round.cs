using System.Runtime.CompilerServices;
using static Stokesmith.Arguments;

namespace Stokesmith;

// The overloads that take a function of three components yield to those of two, so that a call which fits both keeps its meaning.
public sealed partial class Simulation
{
    /// <summary>
    /// Makes the flow axisymmetric about the x axis, with y as the radius. Edges on the axis need no condition, a vector's third entry
    /// is the swirl, and quantities are for the whole body of revolution.
    /// </summary>
    public Simulation AboutXAxis() => Set(Call(), "domain.axis", "x");

    /// <summary>Makes the flow axisymmetric about the y axis, with x as the radius. See <see cref="AboutXAxis"/>.</summary>
    public Simulation AboutYAxis() => Set(Call(), "domain.axis", "y");

    /// <summary>Gives the velocity with its swirl on a boundary of an axisymmetric flow, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="velocity">A pure function of x and y, which several threads call at once.</param>
    [OverloadResolutionPriority(-1)]
    public Simulation WithVelocity(string boundary, Func<double, double, (double X, double Y, double Z)> velocity) =>
        Condition(Call(boundary), boundary, ("velocity", Components(Given(velocity))));

    /// <summary>Gives the velocity in a solid, or with its swirl, by formulas, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="x">The x component as a formula of the coordinates.</param>
    /// <param name="y">The y component.</param>
    /// <param name="z">The z component, or the swirl, right-handed about the positive axis.</param>
    public Simulation WithVelocity(string boundary, string x, string y, string z) =>
        Condition(Call(boundary), boundary, ("velocity", List(Given(x), Given(y), Given(z))));

    /// <summary>Gives a boundary a constant velocity in a solid, or one with swirl, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="x">The x component.</param>
    /// <param name="y">The y component.</param>
    /// <param name="z">The z component, or the swirl, right-handed about the positive axis.</param>
    public Simulation WithVelocity(string boundary, double x, double y, double z) =>
        Condition(Call(boundary), boundary, ("velocity", List(x, y, z)));

    /// <summary>Sets the force per volume of an axisymmetric flow, with a third component around the axis.</summary>
    /// <param name="force">A pure function of x and y, which several threads call at once.</param>
    [OverloadResolutionPriority(-1)]
    public Simulation WithBodyForce(Func<double, double, (double X, double Y, double Z)> force) =>
        Set(Call(), "flow.force", Components(Given(force)));

    /// <summary>Sets the force per volume in a solid or an axisymmetric flow by formulas.</summary>
    /// <param name="x">The x component as a formula of the coordinates.</param>
    /// <param name="y">The y component.</param>
    /// <param name="z">The z component, or that around the axis.</param>
    public Simulation WithBodyForce(string x, string y, string z) => Set(Call(), "flow.force", List(Given(x), Given(y), Given(z)));

    /// <summary>Sets any vector field of an axisymmetric case to a function with swirl.</summary>
    /// <param name="key">A dotted key such as <c>exact.velocity</c>.</param>
    /// <param name="field">A pure function of x and y, which several threads call at once.</param>
    [OverloadResolutionPriority(-1)]
    public Simulation With(string key, Func<double, double, (double X, double Y, double Z)> field) =>
        Set(Call(key), key, Components(Given(field)));
}
