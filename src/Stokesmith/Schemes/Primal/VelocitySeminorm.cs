using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The H¹ seminorm of a state's velocity on the straight-sided cells, or on the curved ones by quadrature. On a straight cell the stiffness
/// matrix is Σ g_kl·∫∂_kφ_i ∂_lφ_j, with integrals over the reference cell and the metric g = det J·J⁻¹J⁻ᵀ.
/// </summary>
internal sealed class VelocitySeminorm
{
    private readonly MeshGeometry geometry;
    private readonly FlowSpace space;
    private readonly CondensedSystem system;
    private readonly Element element;
    private readonly Quadrature rule;
    private readonly int n, dimension, components;

    // The reference matrices stand side by side, one for each pair l ≤ k. Since g is symmetric, that of (l, k) is added to that of (k, l).
    private readonly double[] reference;
    private readonly int width;

    public VelocitySeminorm(MeshGeometry geometry, FlowSpace space, CondensedSystem system)
    {
        this.geometry = geometry;
        this.space = space;
        this.system = system;
        element = space.VelocityNodes.Element;
        rule = Quadrature.OnCell(element.Reference, 2 * element.HighestDegree + (space.Frame.IsRound ? 1 : 0));
        n = element.Count;
        dimension = space.Frame.Dimension;
        components = space.Frame.Components;
        width = dimension * (dimension + 1) / 2 * n;
        reference = new double[n * width];
        double[] table = element.Tabulate(rule).ByPoint;
        ReadOnlySpan<double> Slopes(int axis, int q) => table.AsSpan(((1 + axis) * rule.Count + q) * n, n);
        for (int k = 0; k < dimension; k++)
        {
            for (int l = 0; l < dimension; l++)
            {
                var block = new MatrixSpan(reference.AsSpan(Pair(Math.Max(k, l), Math.Min(k, l)) * n), n, n, width);
                for (int q = 0; q < rule.Count; q++)
                    Dense.MultiplyAdd(new(Slopes(k, q), n, 1), new(Slopes(l, q), 1, n), block, rule.Weights[q]);
            }
        }
    }

    /// <summary>The stiffness matrix of the straight-sided cells times x, whose norm is as good as any for steering an iteration.</summary>
    public double[] Apply(double[] x) => system.AssembleVector(() =>
    {
        if (space.Frame.IsRound)
            return RoundKernel(x);

        double[] local = new double[components * n], products = new double[components * width];
        return (cell, result) =>
        {
            GatherDifferences(cell, x, local);
            AddStiffnessTimes(cell, local, products, result);
        };
    });

    public double[] OnCells(double[] x)
    {
        using var phase = PhaseClock.Time("assembly");
        return space.Mesh.Share.Map(CreateSquare, (square, cell) => Math.Sqrt(Math.Abs(square(cell, x))), 256);
    }

    private static int Pair(int k, int l) => k * (k + 1) / 2 + l;

    // Returns one thread's way to find the squared seminorm of a state on a cell.
    private Func<int, double[], double> CreateSquare()
    {
        var map = new CellPoints(geometry, rule);
        var velocity = new FunctionValues(element, map, components);
        double[] local = new double[components * n], products = new double[components * width], result = new double[components * n];
        return (cell, x) =>
        {
            GatherDifferences(cell, x, local);
            if (!geometry.IsCurved(cell) && !space.Frame.IsRound)
            {
                Array.Clear(result);
                AddStiffnessTimes(cell, local, products, result);
                return Vectors.Dot(local, result);
            }

            map.MoveTo(cell);
            velocity.Set(local);
            double sum = 0;
            for (int q = 0; q < map.Count; q++)
                sum += map.Weights[q] * velocity.VectorGradient(q).NormSquared;
            return sum;
        };
    }

    // The weight r and the third column of the gradient vary within a cell, so a round frame has no reference matrices.
    private CellKernel RoundKernel(double[] x)
    {
        var frame = space.Frame;
        var map = new CellPoints(geometry, rule);
        var velocity = new FunctionValues(element, map, components);
        int samples = (1 + dimension) * map.Count;
        double[] local = new double[components * n], fluxes = new double[components * samples], tests = element.Tabulate(rule).ByPoint;
        return (cell, result) =>
        {
            GatherDifferences(cell, x, local);
            map.MoveTo(cell);
            velocity.Set(local);
            for (int q = 0; q < map.Count; q++)
            {
                var flux = map.Weights[q] * velocity.VectorGradient(q);
                frame.Write(frame.HoopSource(flux, map.Curvatures[q]), fluxes, q, samples);
                for (int axis = 0; axis < dimension; axis++)
                    frame.Write(flux * map.Inverses[q].Row(axis), fluxes, (1 + axis) * map.Count + q, samples);
            }

            Dense.MultiplyAdd(new(fluxes, components, samples), new(tests, samples, n), new(result, components, n));
        };
    }

    // The seminorm ignores a uniform flow, and taking one out spares the rounding of its square. A round flow can be uniform only axially.
    private void GatherDifferences(int cell, double[] x, double[] local)
    {
        var nodes = space.VelocityNodes.CellUnknowns(cell);
        for (int a = 0; a < components; a++)
        {
            var component = space.Velocity(x, a);
            double first = space.Frame.IsRound && space.Frame.Axial[a] == 0 ? 0 : component[nodes[0]];
            for (int i = 0; i < nodes.Length; i++)
                local[a * n + i] = component[nodes[i]] - first;
        }
    }

    private void AddStiffnessTimes(int cell, double[] local, double[] products, Span<double> result)
    {
        Dense.Multiply(new(local, components, n), new(reference, n, width), new(products, components, width));
        var jacobian = space.Mesh.Jacobian(cell);
        var inverse = jacobian.Inverse;
        double determinant = jacobian.Determinant;
        for (int k = 0; k < dimension; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                double metric = determinant * inverse.Row(k).Dot(inverse.Row(l));
                for (int a = 0; a < components; a++)
                {
                    var target = result.Slice(a * n, n);
                    var source = products.AsSpan(a * width + Pair(k, l) * n, target.Length);
                    for (int i = 0; i < target.Length; i++)
                        target[i] += metric * source[i];
                }
            }
        }
    }
}
