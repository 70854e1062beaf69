using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Elements.Values;

/// <summary>
/// The cells as a scheme sees them: the affine map plus, on curved cells, a polynomial offset that interpolates the exact shape.
/// </summary>
internal sealed class MeshGeometry
{
    private readonly double[]?[]? offsets;

    public MeshGeometry(Mesh mesh, int degree)
    {
        Mesh = mesh;
        Element = Element.Lagrange(mesh.Corners, degree);
        if (!mesh.HasCurves || degree == 1)
            return;
        offsets = new double[]?[mesh.CellCount];
        Workers.For(mesh.CellCount, cell => offsets[cell] = mesh.IsCurved(cell) ? Interpolate(cell) : null);
    }

    public Mesh Mesh { get; }

    public Element Element { get; }

    public bool IsCurved(int cell) => offsets?[cell] is not null;

    /// <summary>The offset's coefficients, those of x before those of y; empty for a straight cell.</summary>
    public ReadOnlySpan<double> Offsets(int cell) => offsets?[cell];

    /// <summary>The position and the Jacobian at one reference point.</summary>
    public (Point Position, Tensor Jacobian) Map(int cell, Point reference)
    {
        var jacobian = Mesh.Jacobian(cell);
        var position = Mesh.Corner(cell, 0) + jacobian * reference;
        if (!IsCurved(cell))
            return (position, jacobian);
        Span<Jet> shapes = stackalloc Jet[Element.Count];
        Element.Evaluate(reference, shapes);
        Jet x = Tabulation.Combine(shapes, Offsets(cell)), y = Tabulation.Combine(shapes, Offsets(cell)[Element.Count..]);
        return (position + new Point(x.Value, y.Value), jacobian + Tensor.FromRows(x.Gradient, y.Gradient));
    }

    private double[]? Interpolate(int cell)
    {
        var coefficients = new double[2 * Element.Count];
        double largest = 0;
        for (int i = Mesh.Corners; i < Element.Count; i++)
        {
            var offset = Mesh.Position(cell, Element.Nodes[i]) - (Mesh.Corner(cell, 0) + Mesh.Jacobian(cell) * Element.Nodes[i]);
            coefficients[i] = offset.X;
            coefficients[Element.Count + i] = offset.Y;
            largest = Math.Max(largest, offset.Length);
        }

        // On a tiny cell the offset is only the rounding of the coordinates.
        return largest > 1e-15 * Mesh.Corner(cell, 0).Length ? coefficients : null;
    }
}
