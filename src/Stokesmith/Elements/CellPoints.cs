using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Elements;

/// <summary>A rule's points, weights and Jacobians on one cell at a time. Each thread needs its own.</summary>
internal sealed class CellPoints(MeshGeometry geometry, Quadrature rule)
{
    private readonly Jet[] offsetX = new Jet[rule.Count], offsetY = new Jet[rule.Count];
    private Tabulation? shapes;
    private bool curved;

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

    public void MoveTo(int cell)
    {
        (Cell, curved) = (cell, geometry.IsCurved(cell));
        var (origin, affine) = (Mesh.Corner(cell, 0), Mesh.Jacobian(cell));
        var (jacobian, inverse) = (affine, affine.Inverse);
        for (int q = 0; q < rule.Count; q++)
        {
            Positions[q] = origin + affine * rule.Points[q];
            if (curved)
            {
                shapes ??= geometry.Element.Tabulate(rule);
                var x = offsetX[q] = shapes.Combine(q, geometry.Offsets(cell));
                var y = offsetY[q] = shapes.Combine(q, geometry.Offsets(cell)[shapes.Count..]);
                Positions[q] += new Point(x.Value, y.Value);
                jacobian = affine + Tensor.FromRows(x.Gradient, y.Gradient);
                inverse = jacobian.Inverse;
            }

            Inverses[q] = inverse;
            if (rule.Tangent is { } side)
            {
                var tangent = jacobian * side;
                (Tangents[q], Weights[q]) = (tangent / tangent.Length, rule.Weights[q] * tangent.Length);
            }
            else
            {
                Weights[q] = rule.Weights[q] * jacobian.Determinant;
            }
        }
    }

    /// <summary>Turns reference derivatives at point q into physical ones: ∇f = J⁻ᵀ∇̂f and H = J⁻ᵀ(Ĥf − Σ_k ∂_k f·Ĥx_k)J⁻¹.</summary>
    public Jet ToPhysical(int q, in Jet reference) => ToPhysical(reference, Inverses[q], curved, offsetX[q], offsetY[q]);

    /// <summary>The same at any point, given the inverse Jacobian and a curved cell's offsets there.</summary>
    public static Jet ToPhysical(in Jet reference, Tensor inverse, bool curved, in Jet offsetX, in Jet offsetY)
    {
        var gradient = inverse.Transposed * reference.Gradient;
        var f = curved ? reference - gradient.X * offsetX - gradient.Y * offsetY : reference;
        var hessian = inverse.Transposed * new Tensor(f.XX, f.XY, f.XY, f.YY) * inverse;
        return new Jet(reference.Value, gradient.X, gradient.Y, hessian.XX, hessian.XY, hessian.YY);
    }
}
