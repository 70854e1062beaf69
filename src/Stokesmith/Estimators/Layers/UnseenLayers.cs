using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Flows.Quantities;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Layers;

/// <summary>All the <see cref="ILayers"/> that a problem can have, and what they add to its errors.</summary>
internal sealed class UnseenLayers
{
    private readonly List<ILayers> kinds = [];
    private readonly PrimalField flow;

    /// <param name="differences">|ũ − u_h|₁ on each cell.</param>
    public UnseenLayers(Enrichment enrichment, double[] differences)
    {
        var problem = enrichment.Scheme.Problem;
        flow = enrichment.Solution.Field;
        if (!problem.Reaction.IsZero || problem.QuadraticDrag is not null)
            kinds.Add(new PorousLayers(problem, flow, differences));
        if (problem.Fluid.Law is not null)
            kinds.Add(new LawLayers(enrichment.Scheme, flow));
        if (Array.Exists(enrichment.Scheme.Viscosity.Rules, rule => rule is not null))
            kinds.Add(new ViscosityLayers(enrichment.Scheme, flow));
        VelocityErrors = new double[differences.Length];
        foreach (var kind in kinds)
            Vectors.AddScaled(VelocityErrors, TrustMargins.ThinLayers.Safety, kind.VelocityErrors);
    }

    public bool ArePossible => kinds.Count > 0;

    /// <summary>In the H¹ seminorm on each cell, with the margin.</summary>
    public double[] VelocityErrors { get; }

    /// <summary>The root of the squared parts guards their sum against a lucky cancellation.</summary>
    public QuantityError AddTo(QuantityError seen, Quantity quantity, PrimalField dual)
    {
        if (!ArePossible)
            return seen;
        var parts = new double[VelocityErrors.Length];
        foreach (var kind in kinds)
            Vectors.AddScaled(parts, 1, kind.Weigh(dual));
        double error = TrustMargins.ThinLayers.Safety * Math.Abs(parts.Sum()) + Vectors.Norm(parts);
        parts = Array.ConvertAll(parts, Math.Abs);

        // No polynomial dual solution resolves its own point. There the velocity is wrong by about the seminorm of the cell's error.
        if (quantity is VelocityQuantity velocity && flow.Locate(velocity.At) is var (cell, _))
        {
            double speed = VelocityErrors[cell] / Math.Sqrt(flow.Geometry.Thickness(cell));
            error += speed;
            parts[cell] += speed;
        }

        return seen.Plus(error, parts);
    }
}
