using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The H¹ seminorm of a state's velocity on the straight-sided cells, or on the curved ones by quadrature. On a straight cell the stiffness
/// matrix is a combination of three reference matrices.
/// </summary>
internal sealed class VelocitySeminorm
{
    private readonly MeshGeometry geometry;
    private readonly ProductSpace space;
    private readonly CondensedSystem system;
    private readonly Element element;
    private readonly Quadrature rule;

    // n rows of ∫∂₁φ_i∂₁φ_j, ∫(∂₁φ_i∂₂φ_j + ∂₂φ_i∂₁φ_j) and ∫∂₂φ_i∂₂φ_j side by side.
    private readonly double[] reference;

    public VelocitySeminorm(MeshGeometry geometry, ProductSpace space, CondensedSystem system)
    {
        this.geometry = geometry;
        this.space = space;
        this.system = system;
        element = space.Components[0].Element;
        rule = Quadrature.OnCell(element.Corners, 2 * element.HighestDegree);
        var table = element.Tabulate(rule);
        var n = element.Count;
        reference = new double[3 * n * n];
        for (int q = 0; q < rule.Count; q++)
        {
            for (int i = 0; i < n; i++)
            {
                double dx = rule.Weights[q] * table.Dx[q * n + i], dy = rule.Weights[q] * table.Dy[q * n + i];
                Vectors.AddScaled(reference.AsSpan(3 * i * n, n), dx, table.Dx.AsSpan(q * n, n));
                Vectors.AddScaled(reference.AsSpan((3 * i + 1) * n, n), dx, table.Dy.AsSpan(q * n, n));
                Vectors.AddScaled(reference.AsSpan((3 * i + 1) * n, n), dy, table.Dx.AsSpan(q * n, n));
                Vectors.AddScaled(reference.AsSpan((3 * i + 2) * n, n), dy, table.Dy.AsSpan(q * n, n));
            }
        }
    }

    /// <summary>The stiffness matrix of the straight-sided cells times x: a norm as good as any for steering an iteration.</summary>
    public double[] Apply(double[] x) => system.AssembleVector(() =>
    {
        double[] local = new double[2 * element.Count], products = new double[6 * element.Count];
        return (cell, result) => Apply(cell, x, local, products, result);
    });

    public double[] OnCells(double[] x)
    {
        using var phase = PhaseClock.Time("assembly");
        int n = element.Count;
        var norms = new double[space.Mesh.CellCount];
        SeminormWork Create() => new(new CellValues(element, new CellPoints(geometry, rule)), n);
        Workers.For(norms.Length, Create, (work, cell) =>
        {
            Apply(cell, x, work.Local, work.Products, work.Result);
            double sum = geometry.IsCurved(cell) ? Integrate(work.Shapes, cell, work.Local) : Vectors.Dot(work.Local, work.Result);
            norms[cell] = Math.Sqrt(Math.Abs(sum));
        }, 256);
        return norms;
    }

    private static double Integrate(CellValues shapes, int cell, double[] local)
    {
        shapes.Map.MoveTo(cell);
        double sum = 0;
        for (int q = 0; q < shapes.Map.Count; q++)
            sum += shapes.Map.Weights[q] * shapes.Vector(q, local).Gradient.NormSquared;
        return sum;
    }

    private void Apply(int cell, double[] x, double[] local, double[] products, Span<double> result)
    {
        int n = element.Count;
        var unknowns = space.Components[0].CellUnknowns(cell);

        // The seminorm ignores constants, and taking one out spares the rounding of its square.
        for (int i = 0, second = space.Offsets[1]; i < n; i++)
        {
            local[i] = x[unknowns[i]] - x[unknowns[0]];
            local[n + i] = x[second + unknowns[i]] - x[second + unknowns[0]];
        }
        Array.Clear(products);
        Dense.MultiplyAdd(2, 3 * n, n, 1, local, n, reference, 3 * n, products, 3 * n);
        var jacobian = space.Mesh.Jacobian(cell);
        Tensor metric = 1 / jacobian.Determinant * (jacobian.Transposed * jacobian);
        for (int c = 0; c < 2; c++)
        {
            for (int i = 0, at = 3 * n * c; i < n; i++, at++)
                result[c * n + i] = metric.YY * products[at] - metric.XY * products[at + n] + metric.XX * products[at + 2 * n];
        }
    }

    private sealed class SeminormWork(CellValues shapes, int n)
    {
        public CellValues Shapes => shapes;
        public double[] Local { get; } = new double[2 * n];
        public double[] Products { get; } = new double[6 * n];
        public double[] Result { get; } = new double[2 * n];
    }
}
