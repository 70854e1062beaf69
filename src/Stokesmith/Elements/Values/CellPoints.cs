using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Values;

/// <summary>A rule's points, weights and Jacobians on one cell at a time. Each thread needs its own.</summary>
internal sealed class CellPoints(MeshGeometry geometry, Quadrature rule)
{
    private readonly Jet[] offsetX = new Jet[rule.Count], offsetY = new Jet[rule.Count];
    private Tabulation? shapes;

    public Quadrature Rule => rule;

    public Mesh Mesh => geometry.Mesh;

    public int Count => rule.Count;

    public int Cell { get; private set; } = -1;

    public Point[] Positions { get; } = new Point[rule.Count];

    /// <summary>Weights of area, or of length for a rule on a side.</summary>
    public double[] Weights { get; } = new double[rule.Count];

    /// <summary>Inverse Jacobians ∂ξ/∂x.</summary>
    public Tensor[] Inverses { get; } = new Tensor[rule.Count];

    /// <summary>Unit tangents, with the cell on their left, for a rule on a side.</summary>
    public Point[] Tangents { get; } = new Point[rule.Tangent is null ? 0 : rule.Count];

    public Point Normal(int q) => Tangents[q].Clockwise;

    public bool IsCurved { get; private set; }

    public void MoveTo(int cell)
    {
        Cell = cell;
        IsCurved = geometry.IsCurved(cell);
        var origin = Mesh.Corner(cell, 0);
        var affine = Mesh.Jacobian(cell);
        if (IsCurved)
        {
            MoveToCurved(origin, affine);
            return;
        }

        var inverse = affine.Inverse;
        var tangent = affine * rule.Tangent.GetValueOrDefault();
        double measure = rule.Tangent is null ? affine.Determinant : tangent.Length;
        var points = rule.Points;
        var weights = rule.Weights;
        for (int q = 0; q < points.Length; q++)
        {
            Positions[q] = origin + affine * points[q];
            Weights[q] = weights[q] * measure;
            Inverses[q] = inverse;
        }
        for (int q = 0; q < Tangents.Length; q++)
            Tangents[q] = tangent / measure;
    }

    /// <summary>Turns reference derivatives at point q into physical ones: ∇f = J⁻ᵀ∇̂f and H = J⁻ᵀ(Ĥf − Σ_k ∂_k f·Ĥx_k)J⁻¹.</summary>
    public Jet ToPhysical(int q, in Jet reference) => ToPhysical(reference, Inverses[q], IsCurved, offsetX[q], offsetY[q]);

    /// <summary>The same at any point, given the inverse Jacobian and a curved cell's offsets there.</summary>
    public static Jet ToPhysical(in Jet reference, in Tensor inverse, bool curved, in Jet offsetX, in Jet offsetY)
    {
        var gradient = inverse.Transposed * reference.Gradient;
        var f = curved ? reference - gradient.X * offsetX - gradient.Y * offsetY : reference;
        var hessian = inverse.InPlane.Transposed * f.Hessian.InPlane * inverse.InPlane;
        return new Jet(reference.Value, gradient.X, gradient.Y, hessian.XX, hessian.XY, hessian.YY);
    }

    private void MoveToCurved(Point origin, Tensor affine)
    {
        shapes ??= geometry.Element.Tabulate(rule);
        for (int q = 0; q < rule.Count; q++)
        {
            var x = offsetX[q] = shapes.Combine(q, geometry.Offsets(Cell));
            var y = offsetY[q] = shapes.Combine(q, geometry.Offsets(Cell)[shapes.Count..]);
            var jacobian = affine + Tensor.FromRows(x.Gradient, y.Gradient);
            Positions[q] = origin + affine * rule.Points[q] + new Point(x.Value, y.Value);
            Inverses[q] = jacobian.Inverse;
            if (rule.Tangent is { } side)
            {
                var tangent = jacobian * side;
                Tangents[q] = tangent / tangent.Length;
                Weights[q] = rule.Weights[q] * tangent.Length;
            }
            else
            {
                Weights[q] = rule.Weights[q] * jacobian.Determinant;
            }
        }
    }
}
