using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Solid;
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

    /// <param name="frame">Null stands for the Cartesian one.</param>
    public MeshGeometry(Mesh mesh, int degree, Frame? frame = null)
    {
        Mesh = mesh;
        Frame = frame ?? Frame.Cartesian(mesh.Dimension);
        Element = Element.Lagrange(mesh.Reference, degree);
        if (!mesh.HasCurves || degree == 1)
            return;
        offsets = new double[]?[mesh.CellCount];
        Workers.For(mesh.CellCount, cell => offsets[cell] = mesh.IsCurved(cell) ? Interpolate(cell) : null);
    }

    public Mesh Mesh { get; }

    /// <summary>It gives the weight of all integrals over these cells.</summary>
    public Frame Frame { get; }

    public Element Element { get; }

    public bool IsCurved(int cell) => offsets?[cell] is not null;

    /// <inheritdoc cref="Frame.Girth(Mesh, int)"/>
    public double Girth(int cell) => Frame.Girth(Mesh, cell);

    /// <summary>
    /// How far a cell reaches in the third direction: its girth, or in a solid its size. A velocity that changes by 1 across the cell has
    /// about the root of this as its H¹ seminorm.
    /// </summary>
    public double Thickness(int cell) => Mesh.Dimension > 2 ? Mesh.Size(cell) : Girth(cell);

    /// <inheritdoc cref="Frame.Curvature"/>
    public double Curvature(int cell, Point position) => Frame.IsRound ? Frame.Curvature(position, Girth(cell)) : 0;

    /// <summary>The offset's coefficients, one component after the other; empty for a straight cell.</summary>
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
        var (shift, slope) = Offset(cell, shapes, stackalloc Jet[Mesh.Dimension]);
        return (position + shift, jacobian + slope);
    }

    /// <summary>Writes the components of a curved cell's offset at the shapes' point, and returns it with its gradient.</summary>
    public (Point Value, Tensor Gradient) Offset(int cell, ReadOnlySpan<Jet> shapes, Span<Jet> offset)
    {
        for (int axis = 0; axis < offset.Length; axis++)
            offset[axis] = Tabulation.Combine(shapes, Offsets(cell)[(axis * shapes.Length)..]);
        var z = offset.Length > 2 ? offset[2] : default;
        return (new Point(offset[0].Value, offset[1].Value, z.Value), Tensor.FromRows(offset[0].Gradient, offset[1].Gradient, z.Gradient));
    }

    private double[]? Interpolate(int cell)
    {
        Span<Point> nodal = stackalloc Point[Element.Count];
        for (int i = Mesh.Reference.VertexCount; i < Element.Count; i++)
            nodal[i] = ExactOffset(cell, Element.Nodes[i]);
        for (int side = 0; Mesh.Dimension > 2 && Element.NodesPerEntity(2) > 0 && side < Mesh.Reference.FacetCount; side++)
        {
            if (!Mesh.IsInner(Mesh.CellFacets(cell)[side]))
                FitFace(cell, FaceFit.Of(Element, side), nodal);
        }

        var coefficients = new double[Mesh.Dimension * Element.Count];
        double largest = 0;
        for (int i = 0; i < nodal.Length; i++)
        {
            Frame.Cartesian(Mesh.Dimension).Write(nodal[i], coefficients, i, nodal.Length);
            largest = Math.Max(largest, nodal[i].Length);
        }

        // On a tiny cell the offset is only the rounding of the coordinates.
        return largest > 1e-15 * Mesh.Corner(cell, 0).Length ? coefficients : null;
    }

    private Point ExactOffset(int cell, Point reference) =>
        Mesh.Position(cell, reference) - (Mesh.Corner(cell, 0) + Mesh.Jacobian(cell) * reference);

    private void FitFace(int cell, FaceFit fit, Span<Point> nodal)
    {
        Span<Point> onFace = stackalloc Point[fit.Nodes.Length], samples = stackalloc Point[fit.Rule.Count];
        for (int j = 0; j < onFace.Length; j++)
            onFace[j] = nodal[fit.Nodes[j]];
        for (int q = 0; q < samples.Length; q++)
            samples[q] = ExactOffset(cell, fit.Rule.Points[q]);
        fit.Fit(onFace, samples);
        for (int j = 0; j < onFace.Length; j++)
            nodal[fit.Nodes[j]] = onFace[j];
    }
}
