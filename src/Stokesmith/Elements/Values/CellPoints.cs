using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Values;

/// <summary>A rule's points, weights and Jacobians on one cell at a time. Each thread needs its own.</summary>
internal sealed class CellPoints(MeshGeometry geometry, Quadrature rule)
{
    private readonly int dimension = geometry.Mesh.Dimension;
    private readonly Point[] normals = new Point[rule.Normal is null ? 0 : rule.Count];

    // On a curved cell, the components of the offset from the affine map at each point.
    private Jet[]? offsets;
    private Tabulation? shapes;

    public Quadrature Rule => rule;

    public Mesh Mesh => geometry.Mesh;

    public int Count => rule.Count;

    public int Cell { get; private set; } = -1;

    public Point[] Positions { get; } = new Point[rule.Count];

    /// <summary>Weights of the cell's measure, or of the side's for a rule on a side.</summary>
    public double[] Weights { get; } = new double[rule.Count];

    /// <summary>Inverse Jacobians ∂ξ/∂x.</summary>
    public Tensor[] Inverses { get; } = new Tensor[rule.Count];

    public bool IsCurved { get; private set; }

    /// <summary>The outward unit normal, for a rule on a side.</summary>
    public Point Normal(int q) => normals[q];

    public void MoveTo(int cell)
    {
        if (cell == Cell)
            return;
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
        double measure = rule.Stretch(affine, out var normal);
        var points = rule.Points;
        var weights = rule.Weights;
        for (int q = 0; q < points.Length; q++)
        {
            Positions[q] = origin + affine * points[q];
            Weights[q] = weights[q] * measure;
            Inverses[q] = inverse;
        }

        for (int q = 0; q < normals.Length; q++)
            normals[q] = normal;
    }

    /// <summary>Turns reference derivatives at point q into physical ones: ∇f = J⁻ᵀ∇̂f and H = J⁻ᵀ(Ĥf − Σ_k ∂_k f·Ĥx_k)J⁻¹.</summary>
    public Jet ToPhysical(int q, in Jet reference) =>
        ToPhysical(dimension, reference, Inverses[q], IsCurved ? offsets.AsSpan(q * dimension, dimension) : []);

    /// <summary>The same at any point, given the inverse Jacobian and the components of a curved cell's offset there.</summary>
    public static Jet ToPhysical(int dimension, in Jet reference, in Tensor inverse, ReadOnlySpan<Jet> offset)
    {
        var gradient = inverse.Transposed * reference.Gradient;
        var f = reference;
        for (int axis = 0; axis < offset.Length; axis++)
            f -= gradient[axis] * offset[axis];
        if (dimension == 2)
        {
            // The same product for the 2×2 block alone, which takes a quarter of the work. The pairs are the rows of J⁻ᵀĤ.
            double ax = inverse.XX * f.XX + inverse.YX * f.XY, ay = inverse.XX * f.XY + inverse.YX * f.YY;
            double bx = inverse.XY * f.XX + inverse.YY * f.XY, by = inverse.XY * f.XY + inverse.YY * f.YY;
            return new Jet(reference.Value, gradient.X, gradient.Y,
                ax * inverse.XX + ay * inverse.YX, ax * inverse.XY + ay * inverse.YY, bx * inverse.XY + by * inverse.YY);
        }

        var h = inverse.Transposed * f.Hessian * inverse;
        return new Jet(reference.Value, gradient.X, gradient.Y, h.XX, h.XY, h.YY, gradient.Z, h.XZ, h.YZ, h.ZZ);
    }

    private void MoveToCurved(Point origin, in Tensor affine)
    {
        shapes ??= geometry.Element.Tabulate(rule);
        offsets ??= new Jet[rule.Count * dimension];
        for (int q = 0; q < rule.Count; q++)
        {
            var offset = offsets.AsSpan(q * dimension, dimension);
            var (shift, slope) = geometry.Offset(Cell, shapes.Jets.AsSpan(q * shapes.Count, shapes.Count), offset);
            var jacobian = affine + slope;
            Positions[q] = origin + affine * rule.Points[q] + shift;
            Inverses[q] = jacobian.Inverse;
            Weights[q] = rule.Weights[q] * rule.Stretch(jacobian, out var normal);
            if (normals.Length > 0)
                normals[q] = normal;
        }
    }
}
