using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Schemes.Primal.Coefficients;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The weak form (source + κρ(div u)u − ρh, v) + (flux, ∇v) − (q, div u) of the <see cref="Momentum"/> equation, with κ = ½ in the skew
/// form. Each block of the Jacobian is one matrix product: the test functions times what the form makes of the trial functions.
/// </summary>
internal sealed class GalerkinForm : ICellForm
{
    private readonly PrimalScheme scheme;
    private readonly Momentum momentum;
    private readonly Fluid fluid;
    private readonly Frame frame;
    private readonly CellPoints map;
    private readonly CellValues velocity;
    private readonly Tabulation pressure;
    private readonly FunctionValues u, p;
    private readonly PrimalProbe? history;
    private readonly HoopTerms? hoop;
    private readonly CellCoefficients coefficients;
    private readonly int n, points, size, pressureOffset;
    private readonly bool hasReaction;

    // A test function takes part with its value and its derivative along each axis at every point, which makes this many numbers.
    private readonly int samples;

    // These are null under a given rule, which then integrates both drags too.
    private readonly RoughDrag? drag;
    private readonly RoughQuadraticDrag? quadraticDrag;

    // What multiplies each sample of a test function, weight included: for each trial function, and for each component of the residual.
    private readonly double[] trials, fluxes;
    private readonly double[] outflows, block;
    private readonly Point[] velocities;

    // At each point, the tangent of the viscosity if that varies, and that of the whole equation.
    private readonly ViscousTangent[] viscous;
    private readonly MomentumTangent[] tangents;

    public GalerkinForm(PrimalScheme scheme, Stage stage, Quadrature? rule = null)
    {
        this.scheme = scheme;
        momentum = new Momentum(scheme.Problem, stage);
        fluid = scheme.Problem.Fluid;
        frame = scheme.Space.Frame;
        hasReaction = !scheme.Problem.Reaction.IsZero;
        drag = rule is null ? scheme.Drag : null;
        quadraticDrag = rule is null ? scheme.QuadraticDrag : null;
        map = new CellPoints(scheme.Geometry, rule ?? Quadrature.OnCell(scheme.Mesh.Reference, QuadratureDegree(scheme)));
        coefficients = new CellCoefficients(scheme, map, samplesAllDrag: rule is not null);
        velocity = new CellValues(scheme.VelocityElement, map);
        pressure = scheme.PressureElement.Tabulate(map.Rule);
        n = velocity.Count;
        points = map.Count;
        size = scheme.Space.LocalSize;
        pressureOffset = scheme.Space.LocalPressureOffset;
        samples = (1 + frame.Dimension) * points;
        u = new FunctionValues(scheme.VelocityElement, map, frame.Components);
        p = new FunctionValues(scheme.PressureElement, map, 1);
        history = scheme.ProbeHistory(stage, map);
        hoop = frame.IsRound ? new HoopTerms(velocity, momentum, size) : null;
        trials = new double[Math.Max(samples * n, points * pressure.Count)];
        fluxes = new double[frame.Components * samples];
        outflows = new double[points];
        block = new double[n * Math.Max(n, pressure.Count)];
        velocities = new Point[points];
        viscous = new ViscousTangent[fluid.IsUniform ? 0 : points];
        tangents = new MomentumTangent[points];
    }

    /// <summary>The velocity's shapes on the cell of the last call. Only <see cref="AddJacobian"/> brings their gradients there.</summary>
    public CellValues Shapes => velocity;

    /// <summary>The velocity of the last residual or Jacobian, which a form that adds to this one need not find again.</summary>
    public FunctionValues Velocity => u;

    /// <summary>The coefficients on the cell of the last call.</summary>
    public CellCoefficients Coefficients => coefficients;

    /// <summary>Null unless the frame is round.</summary>
    public HoopTerms? Hoop => hoop;

    /// <summary>A rule of this degree is exact on straight cells for constant coefficients, and for a linear flow on curved ones.</summary>
    public static int QuadratureDegree(PrimalScheme scheme)
    {
        var problem = scheme.Problem;
        var k = scheme.VelocityElement.HighestDegree;
        int convective = scheme.Mesh.Reference.IsSimplex ? 3 * k - 1 : 3 * k;
        int degree = problem.HasConvection ? convective : 2 * k;
        bool isSolid = scheme.Mesh.Dimension > 2;
        if (scheme.Mesh.HasCurves && isSolid)
        {
            // The cofactors have twice the degree of the map's slopes, and the determinant three times. Points are dear here, so the
            // inertia of a linear flow is exact only on quadratic cells, or on the cubic ones of a mesh file.
            int map = Math.Min(scheme.Degree, Math.Clamp(problem.MeshOrder, 2, 3));
            int inertia = problem.HasConvection || !problem.Reaction.IsZero ? 4 * map - 3 + Math.Min(scheme.Degree, 3) : 0;
            int pressure = problem.Force.IsZero ? 3 * scheme.Degree - 3 : BodyForce.HydrostaticDegree(scheme.Geometry);
            degree = Math.Max(degree, Math.Max(pressure, inertia));
        }
        else if (scheme.Mesh.HasCurves)
        {
            int mapFactors = problem.HasConvection || !problem.Reaction.IsZero ? 4 : 2;
            degree = Math.Max(degree, mapFactors * Math.Min(scheme.Degree, 3) - 2);
        }
        // The weight r adds one degree. On curved cells (p, div v) stays exact for a constant p, or that would stir the fluid.
        if (problem.Frame.IsRound)
            degree = Math.Max(degree + 1, scheme.Mesh.HasCurves ? Math.Max(3 * scheme.Degree - 2, 4 * Math.Min(scheme.Degree, 3) - 3) : 0);

        bool coefficientsVary = problem.Fluid.Law is not null || problem.QuadraticDrag is not null
            || problem.Reaction.VariesInCells || problem.Fluid.Field is { Values.VariesInCells: true };
        return coefficientsVary ? Math.Max(degree, 2 * k + (isSolid ? 2 : 4)) : degree;
    }

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        MoveTo(cell);
        var reaction = SampledReaction(cell);
        u.Set(state);
        p.Set(state[pressureOffset..], order: 0);
        SampleResidual(reaction);
        if (history is not null)
        {
            history.MoveTo(cell);
            for (int q = 0; q < points; q++)
                frame.Add(-map.Weights[q] * momentum.Load(force: default, history.Velocity(q)), fluxes, q, samples);
        }

        var rows = new MatrixSpan(residual, frame.Components, n);
        Dense.MultiplyAdd(new(fluxes, frame.Components, samples), new(velocity.Table.ByPoint, samples, n), rows);
        if (drag?.Matrix(cell) is { } rough)
            Dense.MultiplyAdd(new(state, frame.Components, n), new(rough, n, n), rows);
        scheme.Viscosity.AddResidual(cell, state, residual);
        quadraticDrag?.AddResidual(cell, state, momentum.Blend, residual);
        for (int i = 0, width = pressure.ByShape.Length / pressure.Count; i < pressure.Count; i++)
            residual[pressureOffset + i] -= Vectors.Dot(outflows, pressure.ByShape.AsSpan(i * width));
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix)
    {
        Prepare(cell, state, linearisation);
        AddOseen(cell, matrix);
        AddPressure(matrix);
        scheme.Viscosity.AddJacobian(cell, matrix);
        quadraticDrag?.AddJacobian(cell, state, momentum.Blend, linearisation.IsFrozen, matrix);
        hoop?.AddJacobian(velocities, viscous, linearisation.IsFrozen, matrix);
        hoop?.AddPressure(pressure, pressureOffset, matrix);
        var parts = momentum.Parts(linearisation.IsFrozen);
        for (int a = 0; a < frame.Components; a++)
        {
            for (int b = 0; b < frame.Components; b++)
            {
                var target = new MatrixSpan(matrix[(a * n * size + b * n)..], n, n, size);
                if ((parts & (TangentParts.Response | TangentParts.Compression)) != 0)
                    AddResponse(a, b, target);
                if (!fluid.IsUniform)
                    AddViscousCoupling(a, b, target);
            }
        }
    }

    public void AddMass(int cell, ReadOnlySpan<double> state, Span<double> matrix)
    {
        MoveTo(cell);
        Weigh(velocity.Values, n, fluid.Density);
        Dense.TransposeMultiply(new(velocity.Values, points, n), new(trials, points, n), new(block, n, n));
        AddBlockToEachComponent(matrix);
    }

    private void MoveTo(int cell)
    {
        map.MoveTo(cell);
        coefficients.Update();
    }

    private ScalarData? SampledReaction(int cell) =>
        hasReaction && drag?.Matrix(cell) is null ? scheme.Problem.Reaction.In(map.Mesh, cell) : null;

    // The flux is multiplied by J⁻ᵀ, so that the reference derivatives of the test functions serve on every cell.
    private void SampleResidual(ScalarData? reaction)
    {
        var axes = frame;
        Span<double> weights = map.Weights, target = fluxes;
        for (int q = 0, stride = samples; q < weights.Length; q++)
        {
            var value = u.Vector(q);
            var gradient = u.VectorGradient(q);
            double weight = weights[q], sigma = (reaction?.At(map.Positions[q]) ?? 0) + momentum.Friction(coefficients.Betas[q], value);
            outflows[q] = weight * gradient.Trace;
            axes.Write(weight * momentum.Source(value, gradient, value, sigma + momentum.Skew * gradient.Trace), target, q, stride);
            var flux = momentum.Flux(gradient, p.Scalar(q), coefficients.Viscosities[q]);
            ref readonly var inverse = ref map.Inverses[q];
            axes.Write(weight * (flux * inverse.Row(0)), target, weights.Length + q, stride);
            axes.Write(weight * (flux * inverse.Row(1)), target, 2 * weights.Length + q, stride);
            if (axes.Dimension > 2)
                axes.Write(weight * (flux * inverse.Row(2)), target, 3 * weights.Length + q, stride);
            else if (axes.IsRound)
                axes.Add(weight * axes.HoopSource(flux, map.Curvatures[q]), target, q, stride);
        }
    }

    private void Prepare(int cell, ReadOnlySpan<double> state, Linearisation linearisation)
    {
        MoveTo(cell);
        velocity.UpdateGradients();
        u.Set(state);
        var reaction = SampledReaction(cell);
        var memory = fluid.Law is not null && linearisation.IsPrimalDual ? scheme.CellTangents : null;
        memory?.Recall(cell, viscous);
        var uniform = ViscousTangent.Newtonian(fluid.Viscosity, default);
        for (int q = 0; q < points; q++)
        {
            velocities[q] = u.Vector(q);
            var gradient = u.VectorGradient(q);
            ref var law = ref fluid.IsUniform ? ref uniform : ref viscous[q];
            if (fluid.Law is not null)
                scheme.Linearise(ref law, gradient, momentum.Blend, linearisation);
            else if (fluid.Field is not null)
                law = ViscousTangent.Newtonian(coefficients.Viscosities[q], gradient);
            double sigma = reaction?.At(map.Positions[q]) ?? 0;
            momentum.Linearise(velocities[q], gradient, sigma, coefficients.Betas[q], law, linearisation.IsFrozen, ref tangents[q]);
        }

        memory?.Keep(cell, viscous);
    }

    // Adds the tangent's advection and drag, and (η∇δ, ∇v), which are the same for all components.
    private void AddOseen(int cell, Span<double> matrix)
    {
        for (int q = 0; q < points; q++)
        {
            double weight = map.Weights[q], mass = weight * tangents[q].Drag, viscosity = weight * tangents[q].Viscosity;
            var sources = trials.AsSpan(q * n, n);
            velocity.SlopesAlong(weight * tangents[q].Advection, q, sources);
            if (mass != 0)
                Vectors.AddScaled(sources, mass, velocity.Values.AsSpan(q * n));
            for (int axis = 0; axis < frame.Dimension; axis++)
                Vectors.SetScaled(trials.AsSpan(((1 + axis) * points + q) * n, n), viscosity, velocity.Slopes(axis, q));
        }

        Dense.TransposeMultiply(new(velocity.ByPoint, samples, n), new(trials, samples, n), new(block, n, n));
        if (drag?.Matrix(cell) is { } rough)
            Vectors.AddScaled(block.AsSpan(0, n * n), 1, rough);
        AddBlockToEachComponent(matrix);
    }

    // Adds −(δp, div v) and its transpose.
    private void AddPressure(Span<double> matrix)
    {
        int m = pressure.Count;
        Weigh(pressure.Values, m, -1);
        for (int a = 0; a < frame.Dimension; a++)
        {
            Dense.TransposeMultiply(new(velocity.Slopes(a), points, n), new(trials, points, m), new(block, n, m));
            for (int i = 0; i < n; i++)
            {
                var row = matrix.Slice((a * n + i) * size + pressureOffset, m);
                var source = block.AsSpan(i * m, row.Length);
                for (int j = 0, mirrored = pressureOffset * size + a * n + i; j < row.Length; j++, mirrored += size)
                {
                    row[j] += source[j];
                    matrix[mirrored] += source[j];
                }
            }
        }
    }

    // Adds the tangent's response and compression for component a of v and component b of δ.
    private void AddResponse(int a, int b, MatrixSpan target)
    {
        double[] values = velocity.Values;
        for (int q = 0; q < points; q++)
        {
            double shear = map.Weights[q] * tangents[q].Response.Row(a)[b];
            var changes = trials.AsSpan(q * n, n);
            Vectors.SetScaled(changes, shear, values.AsSpan(q * n));
            if (momentum.Skew != 0 && b < frame.Dimension)
                Vectors.AddScaled(changes, map.Weights[q] * tangents[q].Compression[a], velocity.Slopes(b, q));
        }

        Dense.TransposeMultiplyAdd(new(values, points, n), new(trials, points, n), target);
    }

    // Adds (η∇δᵀ, ∇v) for a symmetric stress, and the change of viscosity ½c((E : ∇δ)(Ê : ∇v) + (Ê : ∇δ)(E : ∇v)).
    private void AddViscousCoupling(int a, int b, MatrixSpan target)
    {
        bool isSymmetric = fluid.HasSymmetricStress;
        for (int q = 0; q < points; q++)
        {
            double weight = map.Weights[q];
            Point dualA = weight * tangents[q].Dual.Row(a), ownA = weight * tangents[q].Softening.Row(a);
            Point dualB = tangents[q].Dual.Row(b), ownB = tangents[q].Softening.Row(b);
            for (int axis = 0; axis < frame.Dimension; axis++)
            {
                var response = dualA[axis] * ownB + ownA[axis] * dualB;
                if (axis == b && isSymmetric)
                    response += weight * tangents[q].Viscosity * Point.Unit(a);
                velocity.SlopesAlong(response, q, trials.AsSpan((axis * points + q) * n));
            }
        }

        int rows = frame.Dimension * points;
        Dense.TransposeMultiplyAdd(new(velocity.ByPoint.AsSpan(points * n), rows, n), new(trials, rows, n), target);
    }

    // Fills the trials with so many functions at each point, times the point's weight and a factor.
    private void Weigh(double[] values, int count, double factor)
    {
        for (int q = 0; q < points; q++)
            Vectors.SetScaled(trials.AsSpan(q * count, count), factor * map.Weights[q], values.AsSpan(q * count));
    }

    private void AddBlockToEachComponent(Span<double> matrix)
    {
        for (int first = 0; first < pressureOffset; first += n)
        {
            for (int i = 0; i < n; i++)
            {
                var row = matrix.Slice((first + i) * size + first, n);
                var source = block.AsSpan(i * n, row.Length);
                for (int j = 0; j < row.Length; j++)
                    row[j] += source[j];
            }
        }
    }
}
