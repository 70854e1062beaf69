using Stokesmith.Files.Cases;
using static Stokesmith.Arguments;

namespace Stokesmith;

public sealed partial class Simulation
{
    private static readonly string[] ConditionKeys =
    [
        "type", "velocity", "corners", "pressure", "flow_rate", "periodic", "pressure_drop", "mean_speed", "profile", "backflow",
        "traction", "slip_length",
    ];

    /// <summary>
    /// Makes the viscosity constant. For a law, a field or a table by region, set <c>fluid.viscosity</c> with
    /// <see cref="With(string, string)"/>.
    /// </summary>
    /// <param name="viscosity">The dynamic viscosity.</param>
    public Simulation WithViscosity(double viscosity) => Set(Call(), "fluid.viscosity", viscosity);

    /// <summary>Sets the density, which else is 1.</summary>
    /// <param name="density">The mass per volume.</param>
    public Simulation WithDensity(double density) => Set(Call(), "fluid.density", density);

    /// <summary>Leaves out convection. Errors can be proven only for such a flow.</summary>
    public Simulation AsStokesFlow() => Set(Call(), "flow.equations", "stokes");

    /// <summary>Gives the velocity on a boundary, in place of any earlier condition. A boundary without one is a wall at rest.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="velocity">A pure function of x and y, which several threads call at once. No bound can be proven with it.</param>
    public Simulation WithVelocity(string boundary, Func<double, double, (double X, double Y)> velocity) =>
        Condition(Call(boundary), boundary, ("velocity", Components(Given(velocity))));

    /// <summary>
    /// Gives the velocity on a boundary by formulas, with which a bound can be proven. It replaces any earlier condition.
    /// </summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="x">The x component as a formula of x and y, such as <c>"4*y*(1 - y)"</c>.</param>
    /// <param name="y">The y component.</param>
    public Simulation WithVelocity(string boundary, string x, string y) =>
        Condition(Call(boundary), boundary, ("velocity", List(Given(x), Given(y))));

    /// <summary>Gives a boundary a constant velocity, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="x">The x component.</param>
    /// <param name="y">The y component.</param>
    public Simulation WithVelocity(string boundary, double x, double y) => Condition(Call(boundary), boundary, ("velocity", List(x, y)));

    /// <summary>Lets the fluid pass a boundary freely, at zero pressure. It replaces any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    public Simulation WithOutlet(string boundary) => Condition(Call(boundary), boundary, ("type", "outlet"));

    /// <summary>Lets the fluid pass a boundary freely, in or out: μ∂u/∂n − pn = −pressure·n. It replaces any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="pressure">The pressure outside.</param>
    public Simulation WithOutlet(string boundary, double pressure) =>
        Condition(Call(boundary), boundary, ("type", "outlet"), ("pressure", pressure));

    /// <summary>
    /// Makes a boundary an outlet whose uniform pressure is found so that this much passes it. It replaces any earlier condition.
    /// </summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="flowRate">The volume per time that leaves; negative where fluid enters.</param>
    public Simulation WithFlowRate(string boundary, double flowRate) =>
        Condition(Call(boundary), boundary, ("type", "outlet"), ("flow_rate", flowRate));

    /// <summary>Lets the fluid in with the developed profile of its section, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name. For a plug, set its key <c>profile</c> to <c>uniform</c> afterwards.</param>
    /// <param name="flowRate">The volume per time that enters.</param>
    public Simulation WithInletFlowRate(string boundary, double flowRate) =>
        Condition(Call(boundary), boundary, ("type", "inlet"), ("flow_rate", flowRate));

    /// <summary>Lets the fluid in with the developed profile of its section, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="meanSpeed">The flow rate over the section's area.</param>
    public Simulation WithInletSpeed(string boundary, double meanSpeed) =>
        Condition(Call(boundary), boundary, ("type", "inlet"), ("mean_speed", meanSpeed));

    /// <summary>Lets the fluid in along the boundary's normal, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="pressure">The pressure there.</param>
    public Simulation WithInletPressure(string boundary, double pressure) =>
        Condition(Call(boundary), boundary, ("type", "inlet"), ("pressure", pressure));

    /// <summary>Gives the physical stress times the outward normal on a boundary, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="components">Two or three formulas of the coordinates, one for each entry of the case's vectors.</param>
    public Simulation WithTraction(string boundary, params string[] components) => Condition(
        Call(boundary), boundary, ("type", "traction"), ("traction", Array.ConvertAll(Given(components), object (each) => Given(each))));

    /// <summary>Makes two boundaries periodic, in place of any earlier condition on the first.</summary>
    /// <param name="boundary">The name of one.</param>
    /// <param name="other">The name of the other, which must be a translate of it and have no condition of its own.</param>
    /// <param name="pressureDrop">The pressure on the other minus that on the first.</param>
    public Simulation WithPeriodic(string boundary, string other, double pressureDrop) =>
        Condition(Call(boundary), boundary, ("periodic", Given(other)), ("pressure_drop", pressureDrop));

    /// <summary>Makes two boundaries periodic without a pressure drop, in place of any earlier condition on the first.</summary>
    /// <param name="boundary">The name of one. Set its <c>flow_rate</c> with <see cref="With(string, double)"/> to drive the flow.</param>
    /// <param name="other">The name of the other, which must be a translate of it and have no condition of its own.</param>
    public Simulation WithPeriodic(string boundary, string other) => Condition(Call(boundary), boundary, ("periodic", Given(other)));

    /// <summary>Makes a boundary, or a group of a mesh file inside the fluid, a wall at rest. It replaces any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    public Simulation WithWall(string boundary) => Condition(Call(boundary), boundary, ("type", "wall"));

    /// <summary>Makes a boundary a wall without friction, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    public Simulation WithSlip(string boundary) => Condition(Call(boundary), boundary, ("type", "slip"));

    /// <summary>Makes a boundary a wall along which the fluid slips with friction, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="slipLength">The speed along the wall over the shear rate there.</param>
    public Simulation WithSlip(string boundary, double slipLength) =>
        Condition(Call(boundary), boundary, ("type", "slip"), ("slip_length", slipLength));

    /// <summary>Sets the force per volume.</summary>
    /// <param name="force">A pure function of x and y, which several threads call at once. No bound can be proven with it.</param>
    public Simulation WithBodyForce(Func<double, double, (double X, double Y)> force) =>
        Set(Call(), "flow.force", Components(Given(force)));

    /// <summary>Sets the force per volume by formulas, with which a bound can be proven.</summary>
    /// <param name="x">The x component as a formula of x and y.</param>
    /// <param name="y">The y component.</param>
    public Simulation WithBodyForce(string x, string y) => Set(Call(), "flow.force", List(Given(x), Given(y)));

    /// <summary>Asks for a number and its error, in place of any of that name.</summary>
    /// <param name="name">Its name in <see cref="SimulationResult.Quantities"/>.</param>
    /// <param name="measure">What it is, and how accurate it must be.</param>
    public Simulation WithQuantity(string name, Measure measure) =>
        Set(Call(name), CodeSetting.KeyOf("quantity", Given(name)), Given(measure).Keys);

    /// <summary>
    /// Refines until the whole velocity field is this accurate. Without any tolerance, a run is one solve on the first mesh.
    /// </summary>
    /// <param name="relative">The velocity's error in the H¹ seminorm, over that seminorm of the solution.</param>
    public Simulation WithTolerance(double relative) => Set(Call(), "adapt.tolerance", relative);

    /// <summary>Sets any key of a case file to a number.</summary>
    /// <param name="key">A dotted key such as <c>adapt.max_seconds</c>, or the name of one of the case's parameters.</param>
    /// <param name="value">Its value.</param>
    public Simulation With(string key, double value) => Set(Call(key), key, value);

    /// <summary>Turns any switch of a case file on or off.</summary>
    /// <param name="key">A dotted key such as <c>adapt.coarsen</c>.</param>
    /// <param name="value">Its value.</param>
    public Simulation With(string key, bool value) => Set(Call(key), key, value);

    /// <summary>Sets any key of a case file, as the tool's <c>--set</c> does.</summary>
    /// <param name="key">A dotted key such as <c>method.scheme</c>.</param>
    /// <param name="value">
    /// TOML such as <c>[32, 32]</c> or <c>{ law = 'power', consistency = 1, index = 0.5, max = 100 }</c>, or else a bare word or formula.
    /// Numbers in it have a decimal point in every culture.
    /// </param>
    public Simulation With(string key, string value) => Set(Call(key), key, new CodeSetting.Toml(Given(value)));

    /// <summary>Sets any scalar field of a case file to a function.</summary>
    /// <param name="key">A dotted key such as <c>flow.reaction</c> or <c>exact.pressure</c>.</param>
    /// <param name="field">A pure function of x and y, which several threads call at once.</param>
    public Simulation With(string key, Func<double, double, double> field) => Set(Call(key), key, Given(field));

    /// <summary>Sets any vector field of a case file to a function.</summary>
    /// <param name="key">A dotted key such as <c>exact.velocity</c>.</param>
    /// <param name="field">A pure function of x and y, which several threads call at once.</param>
    public Simulation With(string key, Func<double, double, (double X, double Y)> field) => Set(Call(key), key, Components(Given(field)));

    private Simulation Set(string call, string key, object value) => Add(new CodeSetting(call, Given(key), value));

    // The keys that say where a boundary is and what shape it has stay, and so does the rule for corners while it has a meaning.
    private Simulation Condition(string call, string boundary, params (string Key, object)[] members) =>
        Add(new CodeSetting(call, CodeSetting.KeyOf("boundary", Given(boundary)), members)
        {
            Displaces = [.. ConditionKeys.Where(key => key != members[0].Key && (key != "corners" || members[0].Key != "velocity"))],
        });
}
