using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// (S, ∇v) + (ρ(u·∇)u + κρ(div u)u + σu, v) − (p, div v) − (q, div u), with the viscous stress S of the fluid, and κ = ½ in the
/// skew form. Each block of the Jacobian is one matrix product: weighted test functions times what the form makes of the trial functions.
/// </summary>
internal sealed class GalerkinForm : ICellForm
{
    private readonly PrimalScheme scheme;
    private readonly FlowProblem problem;
    private readonly Fluid fluid;
    private readonly double blend, density, skew;
    private readonly CellPoints map;
    private readonly CellValues velocity, pressure;
    private readonly FunctionValues u, p;
    private readonly int n, points, size;
    private readonly bool hasReaction;

    // Null under a given rule, which then integrates the reaction too.
    private readonly RoughDrag? drag;

    // Row i holds φ_i, ∂ₓφ_i and ∂ᵧφ_i at all points, times the weights. The trial rows come in the same order.
    private readonly double[] tests, trials, block;

    // What multiplies φ and its reference derivatives at all points, for each component; then what multiplies the pressure's.
    private readonly double[] fluxes;
    private readonly Point[] velocities;
    private readonly Tensor[] gradients;
    private readonly ViscousTangent[] tangents;

    public GalerkinForm(PrimalScheme scheme, double blend, Quadrature? rule = null)
    {
        this.scheme = scheme;
        this.blend = blend;
        problem = scheme.Problem;
        fluid = scheme.Problem.Fluid;
        hasReaction = !problem.Reaction.IsZero;
        drag = rule is null ? scheme.Drag : null;
        density = problem.Inertia(blend);
        skew = problem.Method.Convection == ConvectionForm.Skew ? 0.5 : 0;
        map = new CellPoints(scheme.Geometry, rule ?? Quadrature.OnCell(scheme.Mesh.Corners, QuadratureDegree(scheme)));
        velocity = new CellValues(scheme.VelocityElement, map);
        pressure = new CellValues(scheme.PressureElement, map);
        n = velocity.Count;
        points = map.Count;
        size = scheme.Space.LocalSize;
        u = new FunctionValues(scheme.VelocityElement, map, 2);
        p = new FunctionValues(scheme.PressureElement, map, 1);
        fluxes = new double[7 * points];
        tests = new double[n * 3 * points];
        trials = new double[3 * points * n];
        block = new double[n * Math.Max(n, pressure.Count)];
        velocities = new Point[points];
        gradients = new Tensor[points];
        tangents = new ViscousTangent[points];
    }

    /// <summary>Exact on straight cells for constant coefficients, and for a linear flow on curved ones.</summary>
    public static int QuadratureDegree(PrimalScheme scheme)
    {
        var problem = scheme.Problem;
        var k = scheme.VelocityElement.HighestDegree;
        int convective = scheme.Mesh.Corners == 4 ? 3 * k : 3 * k - 1;
        int degree = problem.HasConvection ? convective : 2 * k;
        if (scheme.Mesh.HasCurves)
        {
            int mapFactors = problem.HasConvection || !problem.Reaction.IsZero ? 4 : 2;
            degree = Math.Max(degree, mapFactors * Math.Min(scheme.Degree, 3) - 2);
        }
        bool coefficientsVary = problem.Fluid.Law is not null || problem.Reaction.VariesInCells;
        return coefficientsVary ? Math.Max(degree, 2 * k + 4) : degree;
    }

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        map.MoveTo(cell);
        var reaction = SampledReaction(cell);
        u.Set(state);
        p.Set(state[(2 * n)..], order: 0);
        Span<double> first = fluxes.AsSpan(0, 3 * points), second = fluxes.AsSpan(3 * points, 3 * points);
        var outflow = fluxes.AsSpan(6 * points);
        for (int q = 0; q < points; q++)
        {
            var value = u.Vector(q);
            var gradient = u.VectorGradient(q);
            double weight = map.Weights[q], sigma = reaction?.At(map.Positions[q]) ?? 0;
            var source = weight * (density * (gradient * value) + (skew * density * gradient.Trace + sigma) * value);
            var flux = weight * (fluid.ViscousStress(gradient, blend) - p.Scalar(q) * Tensor.Identity) * map.Inverses[q].Transposed;
            first[q] = source.X;
            first[points + q] = flux.XX;
            first[2 * points + q] = flux.XY;
            second[q] = source.Y;
            second[points + q] = flux.YX;
            second[2 * points + q] = flux.YY;
            outflow[q] = weight * gradient.Trace;
        }

        Dense.MultiplyAdd(2, n, 3 * points, 1, fluxes, 3 * points, velocity.Table.ByPoint, n, residual, n);
        if (drag?.Matrix(cell) is { } mass)
            Dense.MultiplyAdd(2, n, n, 1, state, n, mass, n, residual, n);
        for (int i = 0; i < pressure.Count; i++)
            residual[2 * n + i] -= Vectors.Dot(outflow, pressure.Table.ByShape.AsSpan(i * Tabulation.Derivatives * points));
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix)
    {
        Prepare(cell, state, linearisation);
        AddOseen(cell, matrix);
        AddPressure(matrix);
        bool exact = linearisation != Linearisation.Picard;
        for (int a = 0; a < 2; a++)
        {
            for (int b = 0; b < 2; b++)
            {
                if (exact && density != 0)
                    AddConvectingChange(a, b, matrix[(a * n * size + b * n)..]);
                if (fluid.Law is not null)
                    AddViscousCoupling(a, b, matrix[(a * n * size + b * n)..]);
            }
        }
    }

    private ScalarData? SampledReaction(int cell) => hasReaction && drag?.Matrix(cell) is null ? problem.Reaction.In(map.Mesh, cell) : null;

    private void Prepare(int cell, ReadOnlySpan<double> state, Linearisation linearisation)
    {
        map.MoveTo(cell);
        velocity.UpdateGradients();
        var memory = linearisation == Linearisation.PrimalDual ? scheme.CellTangents : null;
        memory?.Recall(cell, tangents);
        double[] values = velocity.Values, dx = velocity.Dx, dy = velocity.Dy;
        u.Set(state);
        for (int q = 0; q < points; q++)
        {
            velocities[q] = u.Vector(q);
            gradients[q] = u.VectorGradient(q);
            if (fluid.Law is not null)
                scheme.Linearise(ref tangents[q], gradients[q], blend, linearisation);

            double weight = map.Weights[q];
            for (int i = 0, from = q * n, to = q; i < n; i++, from++, to += 3 * points)
            {
                tests[to] = weight * values[from];
                tests[to + points] = weight * dx[from];
                tests[to + 2 * points] = weight * dy[from];
            }
        }

        memory?.Keep(cell, tangents);
    }

    // (ρ(u·∇)δ + (κρ div u + σ)δ, v) + (η∇δ, ∇v), the same for both components.
    private void AddOseen(int cell, Span<double> matrix)
    {
        var reaction = SampledReaction(cell);
        double[] values = velocity.Values, dx = velocity.Dx, dy = velocity.Dy;
        for (int q = 0, at = 0, part = points * n; q < points; q++)
        {
            var drift = density * velocities[q];
            double mass = skew * density * gradients[q].Trace + (reaction?.At(map.Positions[q]) ?? 0);
            double viscosity = fluid.Law is null ? fluid.Viscosity : tangents[q].Viscosity;
            for (int end = at + n; at < end; at++)
            {
                trials[at] = drift.X * dx[at] + drift.Y * dy[at] + mass * values[at];
                trials[part + at] = viscosity * dx[at];
                trials[2 * part + at] = viscosity * dy[at];
            }
        }

        Dense.Multiply(n, n, 3 * points, tests, 3 * points, trials, n, block, n);
        if (drag?.Matrix(cell) is { } rough)
            Vectors.AddScaled(block.AsSpan(0, n * n), 1, rough);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                matrix[i * size + j] += block[i * n + j];
                matrix[(n + i) * size + n + j] += block[i * n + j];
            }
        }
    }

    // −(δp, div v) and its transpose.
    private void AddPressure(Span<double> matrix)
    {
        int m = pressure.Count;
        for (int a = 0; a < 2; a++)
        {
            Dense.Multiply(n, m, points, tests.AsSpan((1 + a) * points), 3 * points, pressure.Values, m, block, m);
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < m; j++)
                {
                    matrix[(a * n + i) * size + 2 * n + j] -= block[i * m + j];
                    matrix[(2 * n + j) * size + a * n + i] -= block[i * m + j];
                }
            }
        }
    }

    // (ρ(δ·∇)u + κρ(div δ)u, v), for component a of v and b of δ.
    private void AddConvectingChange(int a, int b, Span<double> target)
    {
        double[] values = velocity.Values, slopes = b == 0 ? velocity.Dx : velocity.Dy;
        for (int q = 0, at = 0; q < points; q++)
        {
            double shear = density * gradients[q].Row(a)[b], carried = skew * density * velocities[q][a];
            for (int end = at + n; at < end; at++)
                trials[at] = shear * values[at] + carried * slopes[at];
        }

        Dense.MultiplyAdd(n, n, points, 1, tests, 3 * points, trials, n, target, size);
    }

    // (η∇δᵀ, ∇v) for a symmetric stress, and the change of viscosity ½c((E : ∇δ)(Ê : ∇v) + (Ê : ∇δ)(E : ∇v)).
    private void AddViscousCoupling(int a, int b, Span<double> target)
    {
        for (int q = 0, part = points * n; q < points; q++)
        {
            Tensor own = 0.5 * tangents[q].Sensitivity * fluid.Deformation(gradients[q]), dual = fluid.Deformation(tangents[q].Dual);
            var response = Tensor.Outer(dual.Row(a), own.Row(b)) + Tensor.Outer(own.Row(a), dual.Row(b));
            double transposed = fluid.HasSymmetricStress ? tangents[q].Viscosity : 0;
            for (int j = 0; j < n; j++)
            {
                var slope = velocity.Gradient(q, j);
                (trials[q * n + j], trials[part + q * n + j]) = response * slope;
                trials[b * part + q * n + j] += transposed * slope[a];
            }
        }

        Dense.MultiplyAdd(n, n, 2 * points, 1, tests.AsSpan(points), 3 * points, trials, n, target, size);
    }
}
