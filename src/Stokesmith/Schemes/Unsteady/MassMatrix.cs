using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>
/// The matrix M of (ρu, v), by the rule of a Galerkin scheme's form. It is symmetric, is the same for each component, and has nothing in
/// the rows and columns of the pressure and the rates. No constraint is applied.
/// </summary>
internal sealed class MassMatrix
{
    private readonly int n;

    // A cell's matrix is its factor times its table. All straight cells of a Cartesian frame share one table.
    private readonly double[][] tables;
    private readonly double[] factors;

    /// <exception cref="ArgumentException">The scheme is a stabilized one, whose test functions depend on the flow.</exception>
    public MassMatrix(PrimalScheme scheme)
    {
        Scheme = scheme as GalerkinScheme ?? throw new ArgumentException("Only a Galerkin scheme has a constant mass.", nameof(scheme));
        using var phase = PhaseClock.Time("assembly");
        var mesh = scheme.Mesh;
        var rule = Quadrature.OnCell(mesh.Reference, GalerkinForm.QuadratureDegree(scheme));
        n = scheme.VelocityElement.Count;
        if (scheme.Space.Frame.IsRound)
            MemoryBudget.Require(8L * n * n * mesh.CellCount, "the mass matrix", scheme.Unknowns);
        double[] shapes = scheme.VelocityElement.Tabulate(rule).Values, shared = RulePoints.Mass(shapes, [.. rule.Weights]);
        tables = new double[mesh.CellCount][];
        factors = new double[mesh.CellCount];
        Workers.For(mesh.CellCount, () => new CellPoints(scheme.Geometry, rule), (map, cell) =>
        {
            map.MoveTo(cell);
            bool isOwn = map.IsCurved || map.Frame.IsRound;
            tables[cell] = isOwn ? RulePoints.Mass(shapes, map.Weights) : shared;
            factors[cell] = scheme.Problem.Fluid.Density * (isOwn ? 1 : map.Weights[0] / rule.Weights[0]);
        });
    }

    public PrimalScheme Scheme { get; }

    /// <summary>M·x for a real vector, or for both parts of a complex one as a <see cref="ShiftedSystem"/> lays them out.</summary>
    public double[] Multiply(double[] x)
    {
        var space = Scheme.Space;
        int components = space.Frame.Components;
        var product = new double[x.Length];
        for (int start = 0; start < x.Length; start += Scheme.Unknowns)
        {
            int offset = start;
            Scheme.System.AssembleVector(() =>
            {
                var local = new double[space.LocalSize];
                return (cell, result) =>
                {
                    space.Gather(cell, x.AsSpan(offset, space.Size), local);
                    Dense.MultiplyAdd(new(local, components, n), new(tables[cell], n, n), new(result, components, n), factors[cell]);
                };
            }).CopyTo(product, start);
        }

        return product;
    }

    /// <summary>The diagonal, laid out as a state.</summary>
    public double[] Diagonal()
    {
        double[] diagonal = Scheme.System.AssembleVector(() => (cell, result) =>
        {
            for (int i = 0; i < Scheme.Space.LocalPressureOffset; i++)
                result[i] = factors[cell] * tables[cell][i % n * (n + 1)];
        });
        Array.Resize(ref diagonal, Scheme.Unknowns);
        return diagonal;
    }

    /// <summary>Adds a multiple of one cell's part to a local matrix.</summary>
    public void AddCell(int cell, double factor, Span<double> matrix)
    {
        int size = Scheme.Space.LocalSize;
        for (int i = 0; i < Scheme.Space.LocalPressureOffset; i++)
            Vectors.AddScaled(matrix.Slice(i * size + i / n * n, n), factor * factors[cell], tables[cell].AsSpan(i % n * n));
    }
}
