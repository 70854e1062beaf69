using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Stabilized;

/// <summary>
/// The stabilized form's quadrature rule, and the force at its points. Either the rule is fine enough for f, or f is projected on the
/// polynomials that test it, which lets a low degree keep its small rule.
/// </summary>
internal sealed class StabilizedForce
{
    private readonly MeshGeometry geometry;
    private readonly Quadrature sampled;
    private readonly double[]? projection;
    private readonly Point[] values;
    private readonly Point[]? linearValues;

    /// <param name="tested">The degree of the polynomials that test the momentum residual.</param>
    /// <param name="exact">The quadrature degree that the form needs without a force.</param>
    public StabilizedForce(PrimalScheme scheme, int tested, int exact)
    {
        var problem = scheme.Problem;
        var force = scheme.Problem.Force;
        int fine = force.IsZero ? 0 : BodyForce.QuadratureDegree(force, scheme.Geometry, scheme.VelocityElement);
        fine = Math.Max(exact, force.PolynomialDegree is null ? fine : fine + tested - scheme.Degree);
        bool projects = fine > exact && tested <= 3 && !problem.Reaction.VariesInCells && !problem.Frame.IsRound;
        geometry = scheme.Geometry;
        sampled = Quadrature.OnCell(scheme.Mesh.Reference, fine);
        Rule = Quadrature.OnCell(scheme.Mesh.Reference, projects ? exact : fine);
        projection = projects ? Projection(Element.Lagrange(scheme.Mesh.Reference, tested), sampled, Rule) : null;
        values = Sample(force);
        if (!force.IsZero && problem is { ForceIsExact: true, HasConvection: true, Exact: { } solution })
        {
            var fluid = problem.Fluid with { Law = null };
            var viscous = solution with { Pressure = 0 };
            linearValues = Sample(ExactForce.Derive(viscous, fluid, Equations.Stokes, problem.Reaction, problem.Frame));
        }
    }

    public Quadrature Rule { get; }

    /// <summary>
    /// A force derived from an exact solution becomes blend·f + (1 − blend)(σu − μΔu) during continuation, so that u stays the solution.
    /// Under a fixed f the path meets folds at low viscosity, or ends at another solution.
    /// </summary>
    public Point At(int cell, int q, double blend) => blend == 1 || linearValues is null
        ? Pick(values, cell, q)
        : blend * Pick(values, cell, q) + (1 - blend) * Pick(linearValues, cell, q);

    private Point Pick(Point[] samples, int cell, int q) => samples.Length == 0 ? default : samples[cell * Rule.Count + q];

    private Point[] Sample(VectorData force)
    {
        if (force.IsZero)
            return [];
        var samples = new Point[geometry.Mesh.CellCount * Rule.Count];
        geometry.Mesh.Share.ForEachOwn(() => (new CellPoints(geometry, sampled), new CellPoints(geometry, Rule)), (maps, cell) =>
        {
            var (from, to) = maps;
            from.MoveTo(cell);
            to.MoveTo(cell);
            var target = samples.AsSpan(cell * to.Count, to.Count);
            for (int r = 0; r < from.Count; r++)
            {
                var value = force.At(from.Positions[r]);
                if (projection is null)
                    target[r] = value;
                for (int q = 0; projection is not null && q < to.Count; q++)
                    target[q] += projection[q * from.Count + r] * from.Weights[r] * Rule.Weights[q] / to.Weights[q] * value;
            }
        });
        return geometry.Mesh.Share.Complete(samples, Rule.Count);
    }

    // The kernel Σ φ_i(x_q)·M⁻¹_ij·φ_j(x_r) of the L² projection on the reference cell, with x_q in `to` and x_r in `from`.
    private static double[] Projection(Element element, Quadrature from, Quadrature to)
    {
        int n = element.Count;
        double[] source = element.Tabulate(from).Values, target = element.Tabulate(to).Values, mass = new double[n * n];
        for (int q = 0; q < to.Count; q++)
            Dense.MultiplyAdd(new(target.AsSpan(q * n), n, 1), new(target.AsSpan(q * n), 1, n), new(mass, n, n), to.Weights[q]);
        Dense.Invert(mass, n);
        double[] duals = new double[to.Count * n], kernel = new double[to.Count * from.Count];
        Dense.Multiply(new(target, to.Count, n), new(mass, n, n), new(duals, to.Count, n));
        for (int i = 0; i < kernel.Length; i++)
            kernel[i] = Vectors.Dot(duals.AsSpan(i / from.Count * n, n), source.AsSpan(i % from.Count * n, n));
        return kernel;
    }
}
