using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Formulas.Units;
using static Stokesmith.Files.Cases.Keys.ValueShapes;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>The keys of <c>[fluid]</c>, <c>[flow]</c>, <c>[boundary.NAME]</c> and <c>[exact]</c>.</summary>
internal static class FlowKeys
{
    private static readonly TableShape Sphere = new(
        new("center", SolidPoint, "The sphere's centre.", Required: true),
        new("radius", Length, "The sphere's radius.", Required: true));

    private static readonly TableShape Cylinder = new(
        new("point", SolidPoint, "A point on the cylinder's axis.", Required: true),
        new("direction", SolidPoint, "The direction of its axis.", Required: true),
        new("radius", Length, "The cylinder's radius.", Required: true));

    private static readonly TableShape Law = new(
        new("law", new ChoiceShape("carreau", "power", "herschel-bulkley", "formula"),
            "How the viscosity depends on the rate.", Required: true),
        new("rate", Choice<RateKind>(), "shear: stress 2ηD with s = √(2 D:D). gradient: stress η∇u with s = |∇u|."),
        new("zero_shear", Viscosity, "carreau: the viscosity at rest."),
        new("infinite_shear", Viscosity, "carreau: the viscosity at an infinite rate."),
        new("time", Time, "carreau: the relaxation time."),
        new("index", Number, "The flow index n; 1 by default for herschel-bulkley."),
        new("yasuda", Number, "carreau: the transition's exponent; 2."),
        new("consistency", Consistency, "power and herschel-bulkley: K in K·s^(n−1)."),
        new("min", Viscosity, "power: the smallest viscosity."),
        new("max", Viscosity, "power: the largest viscosity."),
        new("yield_stress", Stress, "herschel-bulkley: the yield stress."),
        new("regularisation", Time, "herschel-bulkley: Papanastasiou's time."),
        new("formula", AnyField, "formula: the viscosity as a formula of the rate s."));

    public static readonly TableShape Fluid = new(
        new("viscosity", new EitherShape(FieldOf(Dimensions.Viscosity), new EitherShape(Law, ByRegion(FieldOf(Dimensions.Viscosity)))),
            "The dynamic viscosity: a field, a table with a law, or a table by region with default for the rest.", Required: true),
        new("density", Density, "The density; 1."))
    {
        Foreign =
        [
            ("there is no table of materials, so remove it, and give viscosity and density (water: \"1 mPa*s\" and \"998 kg/m^3\")",
                ["material", "name", "fluid", "substance"]),
            ("give density, and as viscosity their product", ["kinematicviscosity", "nu"]),
            ("write viscosity", ["dynamicviscosity", "mu", "eta"]),
            ("write density", ["rho"]),
        ],
    };

    public static readonly TableShape Flow = new(
        new("equations", Choice<Equations>(), "Whether convection counts."),
        new("reaction", new EitherShape(Resistance, ByRegion(Resistance)), "σ in the term σu; 0. By region, with default for the rest."),
        new("quadratic_drag", new EitherShape(InertialResistance, ByRegion(InertialResistance)),
            "β in the term β|u|u; 0. By region, with default for the rest."),
        new("force", OrExact(Vector(Dimensions.Pressure / Dimensions.Length)), "The force per volume; \"exact\" derives it from [exact]."));

    private static readonly ChoiceShape BoundaryType = new("wall", "inlet", "outlet", "slip", "traction")
    {
        Foreign =
        [
            ("write \"wall\"", ["noslip", "nonslip", "noslipwall"]),
            ("write \"slip\"", ["symmetry", "freeslip"]),
            ("leave out 'type', and give periodic = \"OTHER\"", ["periodic", "cyclic"]),
            ("write \"slip\", and give slip_length", ["navier", "navierslip", "partialslip"]),
            ("write \"outlet\"", ["outflow", "open", "donothing", "neumann", "natural", "pressureoutlet", "exit"]),
            ("write \"inlet\" where the fluid enters, or else \"outlet\", and give its pressure", ["pressure", "opening"]),
            ("write \"inlet\", and give flow_rate, mean_speed or pressure",
                ["inflow", "velocityinlet", "pressureinlet", "flowrate", "massflow", "massflowinlet", "fullydeveloped", "parabolic"]),
            ("write \"traction\", and give traction = [x, y]", ["stress", "freesurface", "stressfree"]),
            ("leave out 'type', and give velocity = [u, v]", ["dirichlet", "velocity", "lid", "movingwall"]),
        ],
    };

    private static readonly ChoiceShape InletProfile = new("developed", "uniform")
    {
        Foreign =
        [
            ("write \"developed\", which is also the default", ["parabolic", "parabola", "poiseuille", "fullydeveloped", "laminar"]),
            ("write \"uniform\"", ["plug", "flat", "constant", "tophat"]),
        ],
    };

    public static readonly TableShape Boundary = new(
        new("velocity", OrExact(Velocity), "The given velocity."),
        new("type", BoundaryType, "A condition other than a given velocity."),
        new("pressure", Pressure, "An inlet's pressure, or an outlet's; 0 for an outlet."),
        new("flow_rate", FlowRate, "The flow rate instead of the pressure: inward at an inlet, and outward anywhere else."),
        new("mean_speed", NumberOf(Dimensions.Speed), "inlet: the mean inward speed, instead of the flow rate."),
        new("profile", InletProfile, "inlet: the developed profile of this fluid in this section, or a plug."),
        new("backflow", new ChoiceShape("free", "damped"), "outlet: whether fluid that enters through it is held back."),
        new("traction", Vector(Dimensions.Pressure), "traction: the physical stress times the outward normal."),
        new("slip_length", Length, "slip: the speed along the wall over the shear rate there; without it there is no friction."),
        new("periodic", Name, "The boundary of which this one is a translate; the flow that leaves through one enters through the other."),
        new("pressure_drop", Stress, "periodic: the pressure on the other boundary minus that on this one; 0."),
        new("where", new ScalarShape(ScalarKind.Condition), "Defines the boundary as the part of the rim on which this holds."),
        new("circle", Circle, "The true shape of a boundary read from a file."),
        new("sphere", Sphere, "The true shape of a boundary read from a file of tetrahedra."),
        new("cylinder", Cylinder, "The true shape of a boundary read from a file of tetrahedra."),
        new("corners", new ChoiceShape("wall", "own"), "Whose velocity holds where it meets a wall."))
    {
        Foreign =
        [
            ("write mean_speed, with type = \"inlet\"", ["speed", "meanvelocity", "averagevelocity", "bulkvelocity", "normalvelocity"]),
            ("write flow_rate", ["flux", "flow", "rate", "q", "volumeflowrate", "volumetricflowrate", "discharge"]),
            ("write flow_rate, which is this over the density", ["massflow", "massflowrate"]),
            ("write mean_speed, which is 2/3 of a channel's peak and 1/2 of a pipe's", ["maxspeed", "maxvelocity", "peakvelocity", "umax"]),
        ],
    };

    public static readonly TableShape Exact = new(
        new("velocity", Velocity, "The known velocity.", Required: true),
        new("pressure", Pressure, "The known pressure; in an enclosed flow it may be off by a constant."));

    /// <summary>Whether a key of the viscosity's table belongs to a law, and so is no region.</summary>
    public static bool IsOfLaw(string key) => Law.Member(key) is not null;
}
