using Stokesmith.Files.Cases;
using static Stokesmith.Arguments;

namespace Stokesmith;

public sealed partial class Simulation
{
    /// <summary>Starts a description with a rectangle. Its sides are <c>left</c>, <c>right</c>, <c>bottom</c> and <c>top</c>.</summary>
    /// <param name="x0">The left side's x.</param>
    /// <param name="y0">The bottom's y.</param>
    /// <param name="x1">The right side's x.</param>
    /// <param name="y1">The top's y.</param>
    public static Simulation InRectangle(double x0, double y0, double x1, double y1) =>
        In(Call(), Table(("rectangle", List(x0, y0, x1, y1))));

    /// <summary>Starts a description with a polygon.</summary>
    /// <param name="corners">Each corner in turn, with the name of the side from it to the next. Names may repeat.</param>
    public static Simulation InPolygon(params IEnumerable<(double X, double Y, string Side)> corners)
    {
        (double X, double Y, string Side)[] all = [.. Given(corners)];
        object[] points = [.. all.Select(corner => List(corner.X, corner.Y))], names = [.. all.Select(corner => Given(corner.Side))];
        return In(Call(), Table(("polygon", points), ("names", names)));
    }

    /// <summary>Starts a description with a disc.</summary>
    /// <param name="name">The name of its rim.</param>
    /// <param name="center">Its centre.</param>
    /// <param name="radius">Its radius.</param>
    public static Simulation InCircle(string name, (double X, double Y) center, double radius) =>
        In(Call(name), Circle(name, center, radius));

    /// <summary>Starts a description with a mesh file. Its groups, by name or number, are the boundaries.</summary>
    /// <param name="path">A plane or solid mesh file. Each run reads it, from the directory that is current then.</param>
    public static Simulation OnMesh(string path) => In(Call(), Table(("mesh", Given(path))));

    /// <summary>Multiplies the coordinates of the mesh file, as 0.001 turns millimetres into metres.</summary>
    /// <param name="scale">The factor.</param>
    public Simulation WithMeshScale(double scale) => Set(Call(), "domain.scale", scale);

    /// <summary>Keeps only some regions of the mesh file.</summary>
    /// <param name="regions">Their names or numbers.</param>
    public Simulation WithFluidRegions(params IEnumerable<string> regions) =>
        Set(Call(), "domain.fluid", Given(regions).Select(region => Given(region)).ToArray<object>());

    /// <summary>Cuts a disc out of the domain. The cells follow its curve at every refinement.</summary>
    /// <param name="name">The name of its rim.</param>
    /// <param name="center">Its centre.</param>
    /// <param name="radius">Its radius.</param>
    public Simulation WithCircularHole(string name, (double X, double Y) center, double radius) =>
        Hole(Call(name), Circle(name, center, radius));

    /// <summary>Cuts a polygon out of the domain.</summary>
    /// <param name="name">The name of all its sides.</param>
    /// <param name="corners">Each corner in turn.</param>
    public Simulation WithPolygonalHole(string name, params IEnumerable<(double X, double Y)> corners) =>
        Hole(Call(name), Table(("name", Given(name)), ("polygon", Given(corners).Select(Pair).ToArray<object>())));

    /// <summary>
    /// Puts the fluid between two plates, and averages its flow across the gap. Flow rates, fluxes, forces and torques are then for the
    /// whole depth. No error includes that of this model; a warning gives its likely size.
    /// </summary>
    /// <param name="depth">The distance between the plates.</param>
    public Simulation WithDepth(double depth) => Set(Call(), "domain.depth", depth);

    private static Simulation In(string call, object domain) =>
        new Simulation(new Description(new(""), nameof(Simulation))).Set(call, "domain", domain);

    private static (string, object)[] Circle(string name, (double X, double Y) center, double radius) =>
        Table(("name", Given(name)), ("circle", Table(("center", Pair(center)), ("radius", radius))));

    private Simulation Hole(string call, object hole) => Add(new CodeSetting(call, "domain.holes", hole) { Appends = true });
}
