using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Values;

/// <summary>A rule's points, weights and Jacobians on one cell at a time. Each thread needs its own.</summary>
internal sealed class CellPoints(MeshGeometry geometry, Quadrature rule)
{
    private readonly int dimension = geometry.Mesh.Dimension;
    private readonly Point[] normals = new Point[rule.Normal is null ? 0 : rule.Count];

    // Each component of a curved cell's offset from the affine map has a row: its values at all points, then each first derivative.
    private double[]? offsetRows;

    // The offset's second derivatives are seldom needed, so its jets are found on first use, and this is the cell that they belong to.
    private Jet[]? offsets;
    private int cellOfOffsets = -1;
    private Tabulation? shapes;

    public Quadrature Rule => rule;

    public Mesh Mesh => geometry.Mesh;

    public Frame Frame { get; } = geometry.Frame;

    public int Count => rule.Count;

    public int Cell { get; private set; } = -1;

    public Point[] Positions { get; } = new Point[rule.Count];

    /// <summary>Weights of the cell's measure, or of the side's for a rule on a side. They include the frame's girth.</summary>
    public double[] Weights { get; } = new double[rule.Count];

    /// <summary>The <see cref="Frame.Curvature"/> at each point; empty unless the frame is round.</summary>
    public double[] Curvatures { get; } = new double[geometry.Frame.IsRound ? rule.Count : 0];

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
            MoveToCurved(origin, affine);
        else
            MoveToStraight(origin, affine);
        if (Frame.IsRound)
            Revolve();
    }

    /// <summary>Turns reference derivatives at point q into physical ones: ∇f = J⁻ᵀ∇̂f and H = J⁻ᵀ(Ĥf − Σ_k ∂_k f·Ĥx_k)J⁻¹.</summary>
    public Jet ToPhysical(int q, in Jet reference) =>
        ToPhysical(dimension, reference, Inverses[q], IsCurved ? OffsetAt(q) : []);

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

    private ReadOnlySpan<Jet> OffsetAt(int q)
    {
        if (cellOfOffsets != Cell)
            FindOffsets(shapes!);
        return offsets.AsSpan(q * dimension, dimension);
    }

    private void FindOffsets(Tabulation table)
    {
        offsets ??= new Jet[rule.Count * dimension];
        for (int at = 0; at < offsets.Length; at++)
            offsets[at] = table.Combine(at / dimension, geometry.Offsets(Cell)[(at % dimension * table.Count)..]);
        cellOfOffsets = Cell;
    }

    private void MoveToStraight(Point origin, in Tensor affine)
    {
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

    private void MoveToCurved(Point origin, in Tensor affine)
    {
        shapes ??= geometry.Element.Tabulate(rule);
        int count = rule.Count, width = (1 + dimension) * count;
        double[] rows = offsetRows ??= new double[dimension * width];
        Dense.Multiply(
            new(geometry.Offsets(Cell), dimension, shapes.Count),
            new(shapes.ByShape, shapes.Count, width, shapes.Derivatives * count),
            new(rows, dimension, width));
        var frame = Frame.Cartesian(dimension);
        for (int q = 0; q < count; q++)
        {
            var alongZ = dimension > 2 ? frame.Read(rows, 3 * count + q, width) : default;
            var jacobian = affine + Tensor.FromColumns(frame.Read(rows, count + q, width), frame.Read(rows, 2 * count + q, width), alongZ);
            Positions[q] = origin + affine * rule.Points[q] + frame.Read(rows, q, width);
            Inverses[q] = jacobian.Inverse;
            Weights[q] = rule.Weights[q] * rule.Stretch(jacobian, out var normal);
            if (normals.Length > 0)
                normals[q] = normal;
        }
    }

    private void Revolve()
    {
        double girth = geometry.Girth(Cell);
        for (int q = 0; q < Curvatures.Length; q++)
        {
            Weights[q] *= Frame.Girth(Positions[q]);
            Curvatures[q] = Frame.Curvature(Positions[q], girth);
        }
    }
}
