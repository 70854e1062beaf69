using System.Runtime.CompilerServices;
using static Stokesmith.Arguments;

namespace Stokesmith;

// The overloads that take a function of x, y and z yield to all others, so that a call which fits several keeps its meaning.
public sealed partial class Simulation
{
    /// <summary>
    /// Starts a description with a box. Its sides are <c>left</c> and <c>right</c> (x), <c>bottom</c> and <c>top</c> (y), and
    /// <c>back</c> and <c>front</c> (z).
    /// </summary>
    /// <param name="x0">The left side's x.</param>
    /// <param name="y0">The bottom's y.</param>
    /// <param name="z0">The back's z.</param>
    /// <param name="x1">The right side's x.</param>
    /// <param name="y1">The top's y.</param>
    /// <param name="z1">The front's z.</param>
    public static Simulation InBox(double x0, double y0, double z0, double x1, double y1, double z1) =>
        In(Call(), Table(("box", List(x0, y0, z0, x1, y1, z1))));

    /// <summary>Makes the plane domain, with its holes and its exact curves, a solid with the ends <c>back</c> and <c>front</c>.</summary>
    /// <param name="z0">The back's z.</param>
    /// <param name="z1">The front's z.</param>
    public Simulation Extruded(double z0, double z1) => Set(Call(), "domain.extrude", List(z0, z1));

    /// <summary>Gives the velocity on a boundary of a solid, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="velocity">A pure function of x, y and z, which several threads call at once.</param>
    [OverloadResolutionPriority(-2)]
    public Simulation WithVelocity(string boundary, Func<double, double, double, (double X, double Y, double Z)> velocity) =>
        Condition(Call(boundary), boundary, ("velocity", Components(Given(velocity))));

    /// <summary>Sets the force per volume in a solid.</summary>
    /// <param name="force">A pure function of x, y and z, which several threads call at once.</param>
    [OverloadResolutionPriority(-2)]
    public Simulation WithBodyForce(Func<double, double, double, (double X, double Y, double Z)> force) =>
        Set(Call(), "flow.force", Components(Given(force)));

    /// <summary>Sets any scalar field of a solid case to a function.</summary>
    /// <param name="key">A dotted key such as <c>flow.reaction</c> or <c>exact.pressure</c>.</param>
    /// <param name="field">A pure function of x, y and z, which several threads call at once.</param>
    [OverloadResolutionPriority(-2)]
    public Simulation With(string key, Func<double, double, double, double> field) => Set(Call(key), key, Given(field));

    /// <summary>Sets any vector field of a solid case to a function.</summary>
    /// <param name="key">A dotted key such as <c>exact.velocity</c>.</param>
    /// <param name="field">A pure function of x, y and z, which several threads call at once.</param>
    [OverloadResolutionPriority(-2)]
    public Simulation With(string key, Func<double, double, double, (double X, double Y, double Z)> field) =>
        Set(Call(key), key, Components(Given(field)));
}
