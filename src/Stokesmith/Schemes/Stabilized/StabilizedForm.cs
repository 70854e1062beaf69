using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Stabilized;

/// <summary>
/// The Galerkin form − (f, v) + δ(div u, div v) − τ(r, σv − μΔv − ρ(u·∇)v + ∇q) on each cell,
/// with r = σu − μΔu + ρ(u·∇)u + ∇p − f.
/// Without convection it is symmetric. A viscosity law needs degree 1, where the viscosity is constant on a cell.
/// </summary>
internal sealed class StabilizedForm : ICellForm
{
    private readonly StabilizedScheme scheme;
    private readonly GalerkinForm galerkin;
    private readonly Fluid fluid;
    private readonly double blend, density;
    private readonly CellPoints map;
    private readonly CellValues velocity, pressure;
    private readonly int n, m, points, size;

    // By point and shape function: σφ − μΔφ, and ρu·∇φ.
    private readonly double[] symmetricParts, drifts;
    private readonly double[] reactions;
    private readonly Point[] defects;
    private readonly Tensor[] gradients;

    // The terms that τ and δ multiply, for each test function.
    private readonly double[] tauTerms, deltaTerms;

    // Each point has three columns of tests and three rows of trials: the two components of momentum, and the divergence.
    private readonly double[] tests, trials;
    private Parameter tau, delta;
    private (int Node, double Speed) fastest;

    public StabilizedForm(StabilizedScheme scheme, double blend)
    {
        this.scheme = scheme;
        this.blend = blend;
        fluid = scheme.Problem.Fluid;
        density = scheme.Problem.Inertia(blend);

        // One rule for all parts, since τσ(σu − f, v) all but cancels (σu − f, v) under a strong reaction.
        galerkin = new GalerkinForm(scheme, blend, scheme.Forces.Rule);
        map = new CellPoints(scheme.Geometry, scheme.Forces.Rule);
        velocity = new CellValues(scheme.VelocityElement, map);
        pressure = scheme.PressureElement == scheme.VelocityElement ? velocity : new CellValues(scheme.PressureElement, map);
        n = velocity.Count;
        m = pressure.Count;
        points = map.Count;
        size = scheme.Space.LocalSize;
        symmetricParts = new double[points * n];
        drifts = new double[points * n];
        reactions = new double[points];
        defects = new Point[points];
        gradients = new Tensor[points];
        tauTerms = new double[size];
        deltaTerms = new double[size];
        tests = new double[size * 3 * points];
        trials = new double[3 * points * size];
    }

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        galerkin.AddResidual(cell, state, residual);
        Prepare(cell, state);
        for (int i = 0; i < size; i++)
            residual[i] += tau.Value * tauTerms[i] + delta.Value * deltaTerms[i];
        for (int q = 0; q < points && !scheme.Problem.Force.IsZero; q++)
        {
            var load = map.Weights[q] * scheme.Forces.At(cell, q, blend);
            Vectors.AddScaled(residual[..n], -load.X, velocity.Values.AsSpan(q * n, n));
            Vectors.AddScaled(residual.Slice(n, n), -load.Y, velocity.Values.AsSpan(q * n, n));
        }
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix)
    {
        galerkin.AddJacobian(cell, state, linearisation, matrix);
        Prepare(cell, state);
        bool exact = linearisation != Linearisation.Picard;
        AddResidualChange(exact, matrix);
        if (exact && density != 0)
        {
            AddTestChange(matrix);
            for (int b = 0; b < 2 && fastest.Speed > 0; b++)
                AddParameterChange(b * n + fastest.Node, density * state[b * n + fastest.Node] / fastest.Speed, 0, matrix);
        }

        if (exact && fluid.Law is not null)
        {
            var slope = fluid.Blended(gradients[0], blend).Sensitivity * fluid.Deformation(gradients[0]);
            for (int j = 0; j < 2 * n; j++)
                AddParameterChange(j, 0, slope.Row(j / n).Dot(velocity.Gradient(0, j % n)), matrix);
        }
    }

    private void Prepare(int cell, ReadOnlySpan<double> state)
    {
        map.MoveTo(cell);
        velocity.UpdateGradients();
        if (pressure != velocity)
            pressure.UpdateGradients();
        Array.Clear(tauTerms);
        Array.Clear(deltaTerms);
        var reaction = scheme.Problem.Reaction.In(map.Mesh, cell);
        double? constant = reaction.ConstantValue;
        double largestReaction = 0;
        for (int q = 0; q < points; q++)
        {
            largestReaction = Math.Max(largestReaction, reactions[q] = constant ?? reaction.At(map.Positions[q]));
            AddPoint(q, state, scheme.Forces.At(cell, q, blend));
        }

        // The largest σ keeps τσ below 1 in all of the cell, and so what is left of the reaction positive.
        fastest = StabilizedParameters.Fastest(state, n);
        double viscosity = fluid.Blended(gradients[0], blend).Viscosity;
        var parameters = new StabilizedParameters(
            map.Mesh.Size(cell), scheme.InverseConstants[cell], viscosity, largestReaction, density * fastest.Speed);
        tau = parameters.Tau(scheme.Problem.Method.Tau);
        delta = parameters.Delta();
    }

    private void AddPoint(int q, ReadOnlySpan<double> state, Point force)
    {
        (var u, gradients[q]) = velocity.Vector(q, state);
        double sigma = reactions[q], weight = map.Weights[q];
        var defect = sigma * u + density * (gradients[q] * u) - force;

        // Differences from the first node keep the derivatives exact on tiny cells.
        for (int i = 0, at = q * n; i < n; i++, at++)
        {
            double diffusion = scheme.Degree == 1 ? 0 : fluid.Viscosity * velocity.Shape(q, i).Laplacian;
            symmetricParts[at] = sigma * velocity.Values[at] - diffusion;
            drifts[at] = density * u.Dot(velocity.Gradient(q, i));
            defect -= diffusion * new Point(state[i] - state[0], state[n + i] - state[n]);
        }

        for (int i = 1; i < m; i++)
            defect += (state[2 * n + i] - state[2 * n]) * pressure.Gradient(q, i);
        defect = defects[q] = weight * defect;

        double divergence = weight * gradients[q].Trace;
        for (int i = 0, at = q * n; i < n; i++, at++)
        {
            tauTerms[i] -= defect.X * (symmetricParts[at] - drifts[at]);
            tauTerms[n + i] -= defect.Y * (symmetricParts[at] - drifts[at]);
            deltaTerms[i] += divergence * velocity.Dx[at];
            deltaTerms[n + i] += divergence * velocity.Dy[at];
        }

        for (int i = 0; i < m; i++)
            tauTerms[2 * n + i] -= defect.Dot(pressure.Gradient(q, i));
    }

    // δ(div w, div v) − τ(σw − μΔw + ρ(u·∇)w + ρ(w·∇)u + ∇s, σv − μΔv − ρ(u·∇)v + ∇q) for the change (w, s).
    private void AddResidualChange(bool exact, Span<double> matrix)
    {
        int width = 3 * points;
        for (int q = 0; q < points; q++)
        {
            double momentum = -tau.Value * map.Weights[q], mass = delta.Value * map.Weights[q];
            var shear = (exact ? density : 0) * gradients[q];
            Span<double> x = trials.AsSpan(3 * q * size, size), y = trials.AsSpan((3 * q + 1) * size, size);
            var divergence = trials.AsSpan((3 * q + 2) * size, size);
            for (int i = 0, at = q * n; i < n; i++, at++)
            {
                double value = velocity.Values[at], own = symmetricParts[at] + drifts[at];
                x[i] = own + shear.XX * value;
                x[n + i] = shear.XY * value;
                y[i] = shear.YX * value;
                y[n + i] = own + shear.YY * value;
                (divergence[i], divergence[n + i]) = velocity.Gradient(q, i);
                tests[i * width + 3 * q] = tests[(n + i) * width + 3 * q + 1] = momentum * (symmetricParts[at] - drifts[at]);
                (tests[i * width + 3 * q + 2], tests[(n + i) * width + 3 * q + 2]) = mass * velocity.Gradient(q, i);
            }

            for (int i = 0, row = 2 * n; i < m; i++, row++)
            {
                (x[row], y[row]) = pressure.Gradient(q, i);
                (tests[row * width + 3 * q], tests[row * width + 3 * q + 1]) = momentum * pressure.Gradient(q, i);
            }
        }

        Dense.MultiplyAdd(size, size, width, 1, tests, width, trials, size, matrix, size);
    }

    // τ(r, ρ(w·∇)v).
    private void AddTestChange(Span<double> matrix)
    {
        for (int q = 0; q < points; q++)
        {
            var values = velocity.Values.AsSpan(q * n, n);
            for (int i = 0; i < n; i++)
            {
                var factors = Tensor.Outer(tau.Value * density * defects[q], velocity.Gradient(q, i));
                Span<double> x = matrix.Slice(i * size, size), y = matrix.Slice((n + i) * size, size);
                for (int j = 0; j < values.Length; j++)
                {
                    x[j] += factors.XX * values[j];
                    x[n + j] += factors.XY * values[j];
                    y[j] += factors.YX * values[j];
                    y[n + j] += factors.YY * values[j];
                }
            }
        }
    }

    // The change of τ and δ with one unknown, which changes ρa and μ at these rates.
    private void AddParameterChange(int column, double momentum, double viscosity, Span<double> matrix)
    {
        double tauChange = tau.ByMomentum * momentum + tau.ByViscosity * viscosity;
        double deltaChange = delta.ByMomentum * momentum + delta.ByViscosity * viscosity;
        for (int i = 0; i < size; i++)
            matrix[i * size + column] += tauChange * tauTerms[i] + deltaChange * deltaTerms[i];
    }
}
