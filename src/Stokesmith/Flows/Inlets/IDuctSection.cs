using Stokesmith.Geometry;

namespace Stokesmith.Flows.Inlets;

/// <summary>A cell of a section, or a stretch of its rim, at the points of a rule.</summary>
/// <param name="Shapes">A column for each node: its function's values at all points, then its slopes along each axis.</param>
/// <param name="Reactions">σ at each point.</param>
internal sealed record DuctCell(int[] Nodes, double[] Weights, double[] Shapes, double[] Reactions)
{
    /// <summary>η at each point; null unless it varies with the place.</summary>
    public double[]? Viscosities { get; init; }

    /// <summary>One for the values, and one for each axis.</summary>
    public int Blocks => Shapes.Length / (Nodes.Length * Weights.Length);

    /// <summary>Navier's friction η·(w/b)·v is the viscous term of a layer that is b thick, and in which the slope is w/b.</summary>
    public static DuctCell OfFriction(int[] nodes, double[] weights, double[] values, double slipLength) => new(
        nodes, Array.ConvertAll(weights, weight => weight * slipLength),
        [.. new double[values.Length], .. values.Select(value => value / slipLength)], new double[weights.Length]);
}

/// <summary>The finite elements of one degree on a section.</summary>
/// <param name="Positions">Of each node, in the flow's coordinates.</param>
/// <param name="Cells">The section's cells, followed by the stretches of its rim that have friction.</param>
/// <param name="Held">The speed at each node on a wall.</param>
/// <param name="Interpolant">Makes a function of the position from the nodes' values. Several threads may call that at once.</param>
internal sealed record DuctSpace(
    Point[] Positions, List<DuctCell> Cells, Dictionary<int, double> Held, Func<double[], Func<Point, DuctSample>> Interpolant);

/// <param name="Distance">How far the position lies from the section.</param>
internal readonly record struct DuctSample(double Speed, double Distance);

/// <summary>A mesh of one flat piece of an inlet. It is the piece's own, and has nothing to do with the meshes of the run.</summary>
internal interface IDuctSection
{
    int CellCount { get; }

    /// <summary>The elements of two successive degrees, which have the same points.</summary>
    (DuctSpace Lower, DuctSpace Higher) Discretise();

    IDuctSection Refine(bool[] marked);
}
