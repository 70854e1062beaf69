using Stokesmith.Elements.Values;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes;

/// <summary>
/// How errors, cells and unknowns scale with each other. For a smooth flow the velocity's error in the H¹ seminorm falls as h^Rate.
/// A goal is the square of that or a quantity's error, so it falls as h^(2·Rate), while the number of cells grows as h^(−Dimension).
/// </summary>
/// <param name="Degree">Of the velocity.</param>
internal sealed record ErrorModel(int Dimension, int Degree, int Rate)
{
    /// <summary>A goal falls as the number of cells to the minus this power, so a bisection divides it by 2^Order.</summary>
    public double Order => 2.0 * Rate / Dimension;

    /// <summary>Each of the two children of a bisection has its parent's share of a goal divided by two to this power.</summary>
    public double OrderPerCell => Order + 1;

    /// <summary>Roughly, for a velocity and a pressure of about this degree.</summary>
    public int UnknownsPerVertex => (Dimension + 1) * (int)Math.Pow(Degree, Dimension);

    public static ErrorModel Of(Discretisation scheme) => new(scheme.Mesh.Dimension, scheme.Degree, scheme.Rate);

    /// <summary>The side of a square or cube that is as large as the domain.</summary>
    public static double DomainLength(Mesh mesh) => double.RootN(mesh.TotalMeasure(), mesh.Dimension);

    /// <inheritdoc cref="Discretisation.NormPerSpeed"/>
    public static double NormPerSpeed(Mesh mesh, Frame frame) => Math.Sqrt(mesh.Dimension > 2 ? DomainLength(mesh) : frame.MeanGirth(mesh));

    /// <summary>The model of the same scheme at another degree.</summary>
    public ErrorModel AtDegree(int degree) => new(Dimension, degree, Rate + degree - Degree);

    /// <summary>The factor in the cells that divides a goal by <paramref name="excess"/>.</summary>
    public double Growth(double excess) => Math.Pow(excess, 1 / Order);

    /// <summary>The number of bisections, not rounded, that divides a cell's size by <paramref name="factor"/>.</summary>
    public double Bisections(double factor) => Dimension * Math.Log2(factor);

    /// <summary>Where the flow goes like r^λ, the share of a goal in a cell at r = 0 falls as h to this power.</summary>
    public double PowerAtPoint(double exponent) => 2 * exponent + (Dimension - 2);

    /// <summary>A bisection divides that share by two to this power.</summary>
    public double OrderAtPoint(double exponent) => PowerAtPoint(exponent) / Dimension;
}
