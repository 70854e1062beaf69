using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Primal.Coefficients;

/// <summary>
/// The viscous term on the cells in which the viscosity η has a feature. There a form's own rule takes the cell's mean η̄, and this adds
/// (2(η − η̄)D(u), D(v)) by a rule that follows the feature.
/// </summary>
internal sealed class RoughViscosity
{
    // The matrix is summed over so many points at a time, each of which has a row for every entry of a symmetric tensor.
    private const int PointsAtOnce = 32, Entries = 6;

    private readonly (double Mean, double[] Matrix)?[] cells = [];
    private readonly int width, size;

    public RoughViscosity(ViscosityField? field, MeshGeometry geometry, FlowSpace space)
    {
        if (field is not { Values.VariesInCells: true })
            return;

        using var phase = PhaseClock.Time("assembly");
        width = space.LocalPressureOffset;
        size = space.LocalSize;
        Rules = field.Values.Follow(geometry, space.VelocityNodes.Element);
        cells = new (double, double[])?[Rules.Length];
        Workers.For(cells.Length, cell =>
        {
            if (Rules[cell] is { } following)
                cells[cell] = Integrate(field, geometry, space, cell, following.Rule);
        }, 4);
    }

    /// <summary>The rule of each cell in which the viscosity has a feature. The array is empty if it is constant in each cell.</summary>
    public FollowingRule?[] Rules { get; } = [];

    /// <summary>η̄, or null where the form's own rule integrates the viscosity well enough.</summary>
    public double? Mean(int cell) => cells.Length == 0 ? null : cells[cell]?.Mean;

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        if (cells.Length > 0 && cells[cell] is var (_, matrix))
            Dense.MultiplyAdd(new(state, 1, width), new(matrix, width, width), new(residual, 1, width));
    }

    public void AddJacobian(int cell, Span<double> jacobian)
    {
        for (int i = 0; i < width && cells[cell] is var (_, matrix); i++)
            Vectors.AddScaled(jacobian.Slice(i * size, width), 1, matrix.AsSpan(i * width));
    }

    private (double, double[]) Integrate(ViscosityField field, MeshGeometry geometry, FlowSpace space, int cell, Quadrature rule)
    {
        var points = new RulePoints(geometry, cell, rule);
        double[] viscosities = Array.ConvertAll(points.Positions, position => field.At(geometry.Mesh, cell, position));
        double mean = Vectors.Dot(points.Weights, viscosities) / points.Weights.Sum();
        double[] matrix = new double[width * width], tests = new double[PointsAtOnce * Entries * width], trials = new double[tests.Length];
        for (int first = 0; first < points.Count; first += PointsAtOnce)
        {
            int count = Math.Min(PointsAtOnce, points.Count - first), stride = Entries * width;
            for (int q = first, at = 0; q < first + count; q++, at += stride)
            {
                WriteRates(geometry, space, cell, points.References[q], tests.AsSpan(at, stride));
                Vectors.SetScaled(trials.AsSpan(at, stride), points.Weights[q] * (viscosities[q] - mean), tests.AsSpan(at));
            }

            Dense.TransposeMultiplyAdd(new(tests, count * Entries, width), new(trials, count * Entries, width), new(matrix, width, width));
        }

        return (mean, matrix);
    }

    // Each velocity's shape function gets a column, such that the product of two columns is 2D(u) : D(v).
    private void WriteRates(MeshGeometry geometry, FlowSpace space, int cell, Point reference, Span<double> rows)
    {
        var element = space.VelocityNodes.Element;
        Span<Jet> shapes = stackalloc Jet[element.Count];
        element.Evaluate(reference, shapes);
        var (position, jacobian) = geometry.Map(cell, reference);
        var toPhysical = jacobian.Inverse.Transposed;
        double curvature = geometry.Curvature(cell, position), root = Math.Sqrt(2);
        for (int column = 0; column < width; column++)
        {
            var (a, i) = Math.DivRem(column, shapes.Length);
            var slopes = Tensor.Outer(Point.Unit(a), toPhysical * shapes[i].Gradient);
            var g = space.Frame.Gradient(shapes[i].Value * Point.Unit(a), slopes, curvature);
            ReadOnlySpan<double> entries = [root * g.XX, root * g.YY, root * g.ZZ, g.XY + g.YX, g.XZ + g.ZX, g.YZ + g.ZY];
            for (int row = 0; row < Entries; row++)
                rows[row * width + column] = entries[row];
        }
    }
}
