using Stokesmith.Algebra;
using Stokesmith.Elements;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes;

/// <summary>
/// The stabilized form's quadrature rule, and the force at its points. Under a strong reaction τσ(f, v) all but cancels the load (f, v),
/// so the two must be integrated alike. Either the rule is as fine as the load's, or f is projected on the polynomials that test it,
/// which lets a low degree keep its small rule.
/// </summary>
internal sealed class StabilizedForce
{
    private readonly Point[] values = [];

    /// <param name="tested">The degree of the polynomials that test the momentum residual.</param>
    /// <param name="exact">The quadrature degree that the form needs without a force.</param>
    public StabilizedForce(PrimalScheme scheme, int tested, int exact)
    {
        var (force, geometry) = (scheme.Problem.Force, scheme.Geometry);
        int fine = Math.Max(exact, force.IsZero ? 0 : BodyForce.QuadratureDegree(force, geometry, scheme.VelocityElement));
        fine += force.PolynomialDegree is not null && fine > exact ? tested - scheme.Degree : 0;
        bool projects = fine > exact && tested <= 3 && !scheme.Problem.Reaction.VariesInCells;
        var sampled = Quadrature.OnCell(3, fine);
        Rule = projects ? Quadrature.OnCell(3, exact) : sampled;
        if (force.IsZero)
            return;

        values = new Point[scheme.Mesh.CellCount * Rule.Count];
        double[]? projection = projects ? Projection(Element.Lagrange(3, tested), sampled, Rule) : null;
        Workers.For(scheme.Mesh.CellCount, () => (From: new CellPoints(geometry, sampled), To: new CellPoints(geometry, Rule)), (maps, cell) =>
        {
            var (from, to) = maps;
            from.MoveTo(cell);
            to.MoveTo(cell);
            var target = values.AsSpan(cell * to.Count, to.Count);
            for (int r = 0; r < from.Count; r++)
            {
                var value = force.At(from.Positions[r]);
                if (projection is null)
                    target[r] = value;
                for (int q = 0; projection is not null && q < to.Count; q++)
                    target[q] += projection[q * from.Count + r] * from.Weights[r] * Rule.Weights[q] / to.Weights[q] * value;
            }
        });
    }

    public Quadrature Rule { get; }

    public Point At(int cell, int q) => values.Length == 0 ? default : values[cell * Rule.Count + q];

    // The kernel Σ φ_i(x_q)·M⁻¹_ij·φ_j(x_r) of the L² projection on the reference cell, with x_q in `to` and x_r in `from`.
    private static double[] Projection(Element element, Quadrature from, Quadrature to)
    {
        int n = element.Count;
        double[] source = element.Tabulate(from).Values, target = element.Tabulate(to).Values, mass = new double[n * n];
        for (int q = 0; q < to.Count; q++)
            Dense.MultiplyAdd(n, n, 1, to.Weights[q], target.AsSpan(q * n), 1, target.AsSpan(q * n), n, mass, n);
        Dense.Invert(mass, n);
        double[] duals = new double[to.Count * n], kernel = new double[to.Count * from.Count];
        Dense.MultiplyAdd(to.Count, n, n, 1, target, n, mass, n, duals, n);
        for (int i = 0; i < kernel.Length; i++)
            kernel[i] = Vectors.Dot(duals.AsSpan(i / from.Count * n, n), source.AsSpan(i % from.Count * n, n));
        return kernel;
    }
}
