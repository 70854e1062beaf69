using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.Cases;

/// <summary>Every key of a case file. The reader's checks and the JSON Schema both come from here.</summary>
internal static class CaseKeys
{
    private static readonly ScalarShape Number = new(ScalarKind.Number), Integer = new(ScalarKind.Integer), Field = new(ScalarKind.Field),
        Text = new(ScalarKind.Text), Name = new(ScalarKind.Name), Flag = new(ScalarKind.Flag);

    private static readonly ListShape Point = new(Number, "[x, y]", 2, 2), Vector = new(Field, "[x component, y component]", 2, 3);

    private static readonly ListShape Position = new(Number, "[x, y], or [x, y, z] in a solid", 2, 3);
    private static readonly ListShape SolidPoint = new(Number, "[x, y, z]", 3, 3);
    private static readonly EitherShape VectorOrExact = new(new ChoiceShape("exact"), Vector);

    private static readonly TableShape Circle = new(
        new("center", Point, "The circle's centre.", Required: true),
        new("radius", Number, "The circle's radius.", Required: true));

    private static readonly TableShape Sphere = new(
        new("center", SolidPoint, "The sphere's centre.", Required: true),
        new("radius", Number, "The sphere's radius.", Required: true));

    private static readonly TableShape Cylinder = new(
        new("point", SolidPoint, "A point on the cylinder's axis.", Required: true),
        new("direction", SolidPoint, "The direction of its axis.", Required: true),
        new("radius", Number, "The cylinder's radius.", Required: true));

    private static readonly TableShape Curve = new(
        new("name", Name, "The boundary's name."),
        new("x", Field, "A formula of t.", Required: true),
        new("y", Field, "A formula of t.", Required: true),
        new("t", new ListShape(Number, "[t0, t1]", 2, 2), "The range of t.", Required: true));

    private static readonly Key[] Shapes =
    [
        new("rectangle", new ListShape(Number, "[x0, y0, x1, y1]", 4, 4),
            "Two opposite corners. The sides are left, right, bottom and top."),
        new("polygon", new ListShape(Point, "[[x, y], ...] with at least 3 points", 3), "Side i runs from point i to the next."),
        new("circle", Circle, "A disc."),
        new("curves", new ListShape(Curve, "[{ name, x, y, t }, ...]", 1), "A closed chain of parametric curves."),
        new("spline", new EitherShape(Text, new ListShape(Point, "[[x, y], ...] with at least 3 points", 3)),
            "A closed smooth curve through these points, or those of an aerofoil file or a CSV file. Sharp corners are kept."),
        new("fillet", new EitherShape(Number, new ListShape(Number, "[r, ...] with one radius per corner", 1)),
            "Rounds the corners of the polygon or the rectangle."),
    ];

    private static readonly Key[] Outline =
    [
        .. Shapes,
        new("names", new ListShape(Name, "[\"name\", ...]", 1), "One name per side of the polygon; names may repeat."),
        new("name", Name, "The name of the whole outline."),
    ];

    private static readonly TableShape Repeat = new(
        new("count", new ListShape(Integer, "[nx, ny]", 2, 2), "The numbers of copies along x and y.", Required: true),
        new("pitch", new ListShape(Number, "[dx, dy]", 2, 2), "Their distances along x and y.", Required: true));

    private static readonly Key[] Motions =
    [
        new("scale", Number, "Enlarges the shape by this factor, from about."),
        new("rotate", Number, "Then turns it anticlockwise around about, by this angle in radians."),
        new("about", Point, "The point that scale and rotate leave in place; the origin."),
        new("translate", new ListShape(Number, "[dx, dy]", 2, 2), "Then moves it."),
        new("repeat", Repeat, "Then makes an array of copies, which share the name."),
    ];

    private static readonly TableShape Piece = new([.. Outline, .. Motions]);
    private static readonly TableShape Region = new([new("name", Name, "The region's name.", Required: true), .. Shapes, .. Motions]);

    private static readonly TableShape Plate = new(
    [
        new("name", Name, "The name of both its sides.", Required: true),
        new("points", new ListShape(Point, "[[x, y], ...] with at least 2 points", 2), "Its ends and bends, in turn.", Required: true),
        .. Motions,
    ]);

    private static readonly TableShape Domain = new(
    [
        .. Outline,
        new("axis", new ChoiceShape("x", "y"),
            "Makes the flow axisymmetric about this axis. The other coordinate is the radius, and a vector's third entry is the swirl."),
        new("depth", Number, "Makes the flow one between two plates this far apart, averaged across the gap."),
        new("box", new ListShape(Number, "[x0, y0, z0, x1, y1, z1]", 6, 6),
            "Two opposite corners of a solid. The sides are left and right (x), bottom and top (y), back and front (z)."),
        new("extrude", new ListShape(Number, "[z0, z1]", 2, 2), "Makes the plane domain a solid with the ends back and front."),
        new("layers", Integer, "extrude: how many layers of cells the first mesh has; chosen from the geometry if absent."),
        new("mesh", Text, "A mesh file, relative to the case file."),
        new("additions", new ListShape(Piece, "[[domain.additions]] tables", 0), "Shapes joined to the outline, before the holes are cut."),
        new("holes", new ListShape(Piece, "[[domain.holes]] tables", 0),
            "Named shapes that are cut out. They may overlap, and cut the outline."),
        new("regions", new ListShape(Region, "[[domain.regions]] tables", 0), "Named shapes whose outlines the mesh follows."),
        new("plates", new ListShape(Plate, "[[domain.plates]] tables", 0), "Walls of no thickness."),
        new("size", Number, "The edge length of the first mesh; chosen from the geometry if absent."),
        new("divisions", new ListShape(Integer, "[nx, ny], or [nx, ny, nz] in a solid", 2, 3),
            "Makes the rectangle or the box a structured grid."),
        new("cells", Choice<GridCells>(), "How each rectangle of the grid is cut."),
    ]);

    private static readonly TableShape Law = new(
        new("law", new ChoiceShape("carreau", "power", "herschel-bulkley", "formula"),
            "How the viscosity depends on the rate.", Required: true),
        new("rate", Choice<RateKind>(), "shear: stress 2ηD with s = √(2 D:D). gradient: stress η∇u with s = |∇u|."),
        new("zero_shear", Number, "carreau: the viscosity at rest."),
        new("infinite_shear", Number, "carreau: the viscosity at an infinite rate."),
        new("time", Number, "carreau: the relaxation time."),
        new("index", Number, "The flow index n; 1 by default for herschel-bulkley."),
        new("yasuda", Number, "carreau: the transition's exponent; 2."),
        new("consistency", Number, "power and herschel-bulkley: K in K·s^(n−1)."),
        new("min", Number, "power: the smallest viscosity."),
        new("max", Number, "power: the largest viscosity."),
        new("yield_stress", Number, "herschel-bulkley: the yield stress."),
        new("regularisation", Number, "herschel-bulkley: Papanastasiou's time."),
        new("formula", Field, "formula: the viscosity as a formula of the rate s."));

    private static readonly TableShape Fluid = new(
        new("viscosity", new EitherShape(Number, Law), "The dynamic viscosity, or a table with a law.", Required: true),
        new("density", Number, "The density; 1."));

    private static readonly TableShape Flow = new(
        new("equations", Choice<Equations>(), "Whether convection counts."),
        new("reaction", new EitherShape(Field, new NamedShape(Field, "a table of REGION = value")),
            "σ in the term σu; 0. By region, with default for the rest."),
        new("force", VectorOrExact, "The force per volume; \"exact\" derives it from [exact]."));

    private static readonly ChoiceShape BoundaryType = new("wall", "outlet", "slip")
    {
        Foreign =
        [
            ("write \"wall\"", ["noslip", "nonslip", "noslipwall"]),
            ("write \"slip\"", ["symmetry", "freeslip"]),
            ("leave out 'type', and give periodic = \"OTHER\"", ["periodic", "cyclic"]),
            ("write \"outlet\"", ["outflow", "open", "donothing", "neumann", "natural", "pressure"]),
            ("leave out 'type', and give velocity = [u, v]", ["inlet", "inflow", "dirichlet", "velocity", "lid"]),
        ],
    };

    private static readonly TableShape Boundary = new(
        new("velocity", VectorOrExact, "The given velocity."),
        new("type", BoundaryType, "A condition other than a given velocity."),
        new("pressure", Field, "An outlet's pressure; 0."),
        new("flow_rate", Number, "The outward flow rate, instead of the pressure, which is then found."),
        new("periodic", Name, "The boundary of which this one is a translate; the flow that leaves through one enters through the other."),
        new("pressure_drop", Number, "periodic: the pressure on the other boundary minus that on this one; 0."),
        new("where", new ScalarShape(ScalarKind.Condition), "Defines the boundary as the part of the rim on which this holds."),
        new("circle", Circle, "The true shape of a boundary read from a file."),
        new("sphere", Sphere, "The true shape of a boundary read from a file of tetrahedra."),
        new("cylinder", Cylinder, "The true shape of a boundary read from a file of tetrahedra."),
        new("corners", new ChoiceShape("wall", "own"), "Whose velocity holds where it meets a wall."));

    private static readonly TableShape Method = new(
        new("scheme", Choice<SchemeKind>(), "The finite elements."),
        new("degree", new EitherShape(new ChoiceShape("auto"), Integer), "The velocity's polynomial degree."),
        new("convection", Choice<ConvectionForm>(), "The form of the convection term."),
        new("estimator", Choice<EstimatorKind>(), "How the error is bounded or estimated."),
        new("a_priori", Flag, "Also computes the a priori constants."),
        new("linear_solver", Choice<LinearSolverKind>(), "What solves the linear systems; auto takes LU, and multigrid for a large solid."),
        new("enrich", Flag, "Sharpens the proven pressure bound with a solve one degree higher."),
        new("pressure_degree", Integer, "stabilized: the pressure's degree; the velocity's by default."),
        new("tau", Choice<TauVariant>(), "stabilized: the stabilization parameter."),
        new("vertex_average", Choice<VertexAverage>(), "dual-mixed: how the estimators average at vertices."));

    private static readonly TableShape Nonlinear = new(
        new("iteration", Choice<IterationKind>(), "The nonlinear iteration."),
        new("stop", Choice<StopKind>(), "When it stops on each mesh."),
        new("tolerance", Number, "The absolute limit on the increment; implies stop = \"increment\"."),
        new("gamma", Number, "The limit on the increment over the discretisation's indicator; implies stop = \"balanced\"."),
        new("max_steps", Integer, "The most steps on one mesh."),
        new("start", Choice<StartKind>(), "The first guess on each new mesh."));

    private static readonly TableShape Adapt = new(
        new("tolerance", Number, "On the velocity error in the H¹ seminorm, relative to that seminorm of the solution."),
        new("absolute_tolerance", Number, "On the estimator's own value."),
        new("marking", Choice<MarkingKind>(), "Which cells are refined."),
        new("theta", Number, "The marking's fraction."),
        new("refinement", Choice<RefinementKind>(), "How cells are cut."),
        new("coarsen", Flag, "Also merges cells where the error is small."),
        new("max_vertices", Integer, "A budget of vertices."),
        new("max_levels", Integer, "A budget of meshes, the first included."),
        new("max_seconds", Number, "A budget of time."),
        new("min_size", Number, "Cells no larger than this are not refined."));

    private static readonly TableShape Quantity = new(
        new("force", Name, "The force of the fluid on this boundary, along direction."),
        new("torque", Name, "The anticlockwise torque of the fluid on this boundary, around about (and direction) or the domain's axis."),
        new("flux", Name, "The outward flux through this boundary."),
        new("mean_pressure", Name, "The mean pressure on this boundary."),
        new("pressure", Position, "The pressure at this point."),
        new("pressure_difference", new ListShape(Position, "[[x, y], [x, y]]", 2, 2),
            "The pressure at the first point minus that at the second."),
        new("velocity", Position, "The velocity at this point, along direction."),
        new("stream_function", new ChoiceShape("min", "max"), "An extremum of the stream function."),
        new("direction", Position, "Of a force, a velocity, or the axis of a torque in a solid; its length does not count."),
        new("about", Position, "The point about which a torque turns."),
        new("between_nodes", Flag, "Finds the stream function's true extremum and its position."),
        new("scale", Number, "A factor; 1."),
        new("tolerance", Number, "The absolute error allowed after scaling."));

    private static readonly TableShape Line = new(
        new("from", Position, "The first point."),
        new("to", Position, "The last point."),
        new("points", Integer, "How many points; 201."),
        new("boundary", Name, "Follows this boundary, with the wall shear stress."));

    private static readonly TableShape Exact = new(
        new("velocity", Vector, "The known velocity.", Required: true),
        new("pressure", Field, "The known pressure; in an enclosed flow it may be off by a constant."));

    public static TableShape Root { get; } = new(
        new("title", Text, "The case's title in the results."),
        new("parameters", new NamedShape(Field, "a table of NAME = value"), "Names for formulas to use."),
        new("domain", Domain, "Where the fluid is.", Required: true),
        new("fluid", Fluid, "The fluid.", Required: true),
        new("flow", Flow, "The equations."),
        new("boundary", new NamedShape(Boundary, "[boundary.NAME] tables"), "Conditions by boundary; the rest is a wall at rest."),
        new("method", Method, "The discretisation and its estimator."),
        new("nonlinear", Nonlinear, "The nonlinear iteration."),
        new("adapt", Adapt, "Tolerances, budgets and the refinement."),
        new("quantity", new NamedShape(Quantity, "[quantity.NAME] tables"), "Numbers to compute, each with its error."),
        new("line", new NamedShape(Line, "[line.NAME] tables"), "Lines along which NAME.csv samples the flow."),
        new("exact", Exact, "A known solution, for true errors."));

    private static ChoiceShape Choice<T>()
        where T : struct, Enum => new(Array.ConvertAll(typeof(T).GetEnumNames(), SettingWords.Kebab));
}
