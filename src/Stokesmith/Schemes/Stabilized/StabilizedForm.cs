using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Stabilized;

/// <summary>
/// The Galerkin form − (f, v) + δ(div u, div v) − τ(r, σv − μΔv − ρ(u·∇)v + ∇q) on each cell, where r is the strong residual of the
/// <see cref="Momentum"/> equation. Without convection it is symmetric. A viscosity law needs degree 1, where the viscosity is constant
/// on a cell. A stage's shift enters only r, and neither τ nor the test functions, so that the form is linear in it.
/// The slope of a viscosity's field enters only r too, and a quadratic drag r and τ.
/// </summary>
internal sealed class StabilizedForm : ICellForm
{
    private readonly StabilizedScheme scheme;
    private readonly GalerkinForm galerkin;
    private readonly Momentum momentum;
    private readonly Fluid fluid;
    private readonly Frame frame;
    private readonly CellPoints map;
    private readonly CellValues velocity, pressure;
    private readonly FunctionValues u, p;
    private readonly PrimalProbe? history;
    private readonly int n, m, points, size, pressureOffset;

    // By point and shape function, these are σφ − μΔφ − ρu·∇φ and (σ + ρs)φ − μΔφ + ρu·∇φ.
    private readonly double[] testOperators, trialOperators;

    // By component and point, these are r, f and div u times the point's weight.
    private readonly double[] defects, loads, outflows;
    private readonly double[] laplacians, drifts;
    private readonly Tensor[] gradients;
    private readonly Point[] viscositySlopes;

    // In a round frame the two operators also turn a vector. By point, these are the matrices by which they multiply φ·e_a.
    private readonly Tensor[] testTurns, trialTurns;
    private readonly double[] hoopFactors;

    // These are the terms that τ and δ multiply, for each test function.
    private readonly double[] tauTerms, deltaTerms;

    // Each point has a row of tests and a row of trials for each component of momentum, and one of each for the divergence.
    private readonly double[] tests, trials, scaledValues;
    private readonly int rowsPerPoint;
    private Parameter tau, delta;
    private (int Node, double Speed) fastest;
    private double largestBeta;

    public StabilizedForm(StabilizedScheme scheme, Stage stage)
    {
        this.scheme = scheme;
        momentum = new Momentum(scheme.Problem, stage);
        fluid = scheme.Problem.Fluid;
        frame = scheme.Space.Frame;

        // All parts share one rule, since τσ(σu − f, v) all but cancels (σu − f, v) under a strong reaction.
        galerkin = new GalerkinForm(scheme, stage, scheme.Forces.Rule);
        velocity = galerkin.Shapes;
        map = velocity.Map;
        pressure = scheme.PressureElement == scheme.VelocityElement ? velocity : new CellValues(scheme.PressureElement, map);
        u = galerkin.Velocity;
        p = new FunctionValues(scheme.PressureElement, map, 1);
        history = scheme.ProbeHistory(stage, map);
        n = velocity.Count;
        m = pressure.Count;
        points = map.Count;
        size = scheme.Space.LocalSize;
        pressureOffset = scheme.Space.LocalPressureOffset;
        rowsPerPoint = frame.Components + 1;
        testOperators = new double[points * n];
        trialOperators = new double[points * n];
        defects = new double[frame.Components * points];
        loads = new double[frame.Components * points];
        outflows = new double[points];
        laplacians = new double[n];
        drifts = new double[n];
        gradients = new Tensor[points];
        viscositySlopes = new Point[points];
        testTurns = new Tensor[frame.IsRound ? points : 0];
        trialTurns = new Tensor[testTurns.Length];
        hoopFactors = new double[testTurns.Length];
        tauTerms = new double[size];
        deltaTerms = new double[size];
        tests = new double[rowsPerPoint * points * size];
        trials = new double[tests.Length];
        scaledValues = new double[points * n];
    }

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        galerkin.AddResidual(cell, state, residual);
        velocity.UpdateGradients();
        Prepare(cell, state);
        for (int i = 0; i < size; i++)
            residual[i] += tau.Value * tauTerms[i] + delta.Value * deltaTerms[i];
        int components = frame.Components;
        if (!scheme.Problem.Force.IsZero)
            Dense.MultiplyAdd(new(loads, components, points), new(velocity.Values, points, n), new(residual, components, n), -1);
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix)
    {
        galerkin.AddJacobian(cell, state, linearisation, matrix);
        Prepare(cell, state);
        bool exact = !linearisation.IsFrozen;
        FillTrials(exact ? momentum.Inertia : 0);
        for (int q = 0; q < points && (largestBeta > 0 || fluid.Field is not null); q++)
            AddCoefficientTrials(q, linearisation.IsFrozen);
        AddTestedTrials(matrix);
        if (exact && momentum.Inertia != 0)
            AddTestChange(matrix);
        if (exact && (momentum.Inertia != 0 || largestBeta > 0))
        {
            for (int unknown = fastest.Node; unknown < pressureOffset && fastest.Speed > 0; unknown += n)
                AddParameterChange(unknown, state[unknown] / fastest.Speed, 0, matrix);
        }

        if (exact && fluid.Law is not null)
        {
            var slope = fluid.Blended(gradients[0], momentum.Blend).Sensitivity * fluid.Deformation(gradients[0]);
            for (int j = 0; j < pressureOffset; j++)
                AddParameterChange(j, 0, slope.Dot(velocity.VectorGradient(0, j / n, j % n)), matrix);
        }
    }

    // The force changes r by its negative, and leaves τ and the test functions as they are.
    // The stabilization's part is −τ(ρw, σv − μΔv − ρ(u·∇)v + ∇q), so the mass has rows for the pressure too.
    public void AddMass(int cell, ReadOnlySpan<double> state, Span<double> matrix)
    {
        galerkin.AddMass(cell, state, matrix);
        velocity.UpdateGradients();
        u.Set(state);
        Prepare(cell, state);
        Array.Clear(trials);
        for (int q = 0; q < points; q++)
        {
            for (int a = 0; a < frame.Components; a++)
                Vectors.AddScaled(Row(trials, q, a).Slice(a * n, n), fluid.Density, velocity.Values.AsSpan(q * n, n));
        }

        AddTestedTrials(matrix);
    }

    [MethodImpl(Compile.Inline)]
    private Span<double> Row(double[] rows, int q, int row) => rows.AsSpan((q * rowsPerPoint + row) * size, size);

    // The velocity and its shape functions must be on the cell already.
    private void Prepare(int cell, ReadOnlySpan<double> state)
    {
        history?.MoveTo(cell);
        if (pressure != velocity)
            pressure.UpdateGradients();
        p.Set(state[pressureOffset..]);
        var reaction = scheme.Problem.Reaction.In(map.Mesh, cell);
        double? constant = reaction.ConstantValue;
        double largestReaction = 0;
        for (int q = 0; q < points; q++)
        {
            double sigma = constant ?? reaction.At(map.Positions[q]);
            largestReaction = Math.Max(largestReaction, sigma);
            viscositySlopes[q] = fluid.Field?.SlopeAt(map.Mesh, cell, map.Positions[q]) ?? default;
            SamplePoint(q, sigma, scheme.Forces.At(cell, q, momentum.Blend));
        }

        IntegrateTerms();

        // The largest σ keeps τσ below 1 in all of the cell, so that what is left of the reaction stays positive.
        fastest = StabilizedParameters.Fastest(frame, state, n);
        largestBeta = Vectors.MaxAbs(galerkin.Coefficients.Betas);
        largestReaction += momentum.Friction(largestBeta, new Point(fastest.Speed, 0));
        double viscosity = fluid.Blended(gradients[0], momentum.Blend, Vectors.MaxAbs(galerkin.Coefficients.Viscosities)).Viscosity;
        var parameters = new StabilizedParameters(
            map.Mesh.Size(cell), scheme.InverseConstants[cell], viscosity, largestReaction, momentum.Inertia * fastest.Speed);
        tau = parameters.Tau(scheme.Problem.Method.Tau);
        delta = parameters.Delta();
    }

    private void SamplePoint(int q, double reaction, Point force)
    {
        var value = u.Vector(q);
        var gradient = gradients[q] = u.VectorGradient(q);
        double viscosity = galerkin.Coefficients.Viscosities[q], friction = momentum.Friction(galerkin.Coefficients.Betas[q], value);
        var stressDivergence = fluid.Field is null ? default : fluid.Deformation(gradient) * viscositySlopes[q];
        if (scheme.Degree > 1)
        {
            stressDivergence += viscosity * u.VectorLaplacian(q);
            velocity.Laplacians(q, laplacians);
        }

        var flow = new FlowDerivatives(value, gradient, stressDivergence, p.ScalarGradient(q));
        var load = history is null ? force : momentum.Load(force, history.Velocity(q));
        double weight = map.Weights[q], drag = momentum.Drag(reaction);
        frame.Write(weight * momentum.Residual(flow, value, reaction + friction, load), defects, q, points);
        frame.Write(weight * force, loads, q, points);
        outflows[q] = weight * gradient.Trace;
        if (frame.IsRound)
            FindTurns(q, value, viscosity);

        velocity.SlopesAlong(momentum.Inertia * value, q, drifts);
        for (int i = 0, at = q * n; i < n; i++, at++)
        {
            double diffusion = viscosity * laplacians[i];
            testOperators[at] = reaction * velocity.Values[at] - diffusion - drifts[i];
            trialOperators[at] = drag * velocity.Values[at] - diffusion + drifts[i];
        }
    }

    // With the turn T and κ = 1/r, (u·∇)w has the part κ·u_θ·Tw, and Δw the part κ²T²w. At degree 1 all of Δw is left out.
    private void FindTurns(int q, Point value, double viscosity)
    {
        var turn = map.Curvatures[q] * Tensor.FromColumns(frame.Turn(Point.Unit(0)), frame.Turn(Point.Unit(1)), frame.Turn(Point.Unit(2)));
        var diffusion = (scheme.Degree > 1 ? -viscosity : 0) * (turn * turn);
        testTurns[q] = diffusion - momentum.Inertia * value.Z * turn;
        trialTurns[q] = diffusion + momentum.Inertia * value.Z * turn;
    }

    // Adds the shapes' values at point q to a row, times the entry of a vector for each component.
    private void AddShapes(Span<double> row, int q, Point factors)
    {
        for (int b = 0; b < frame.Components; b++)
            Vectors.AddScaled(row.Slice(b * n, n), factors[b], velocity.Values.AsSpan(q * n, n));
    }

    // The divergence of φ·e_a has the part φ times entry a of this.
    private Point HoopDivergence(int q) => frame.HoopSource(Tensor.Identity, map.Curvatures[q]);

    // Finds −(r, σv − μΔv − ρ(u·∇)v + ∇q) and (div u, div v) for all test functions.
    private void IntegrateTerms()
    {
        int components = frame.Components, slopes = frame.Dimension * points;
        Array.Clear(tauTerms);
        Dense.MultiplyAdd(new(defects, components, points), new(testOperators, points, n), new(tauTerms, components, n), -1);
        Dense.MultiplyAdd(
            new(defects, 1, slopes), new(pressure.ByPoint.AsSpan(points * m), slopes, m), new(tauTerms.AsSpan(pressureOffset), 1, m), -1);
        for (int a = 0; a < frame.Dimension; a++)
            Dense.Multiply(new(outflows, 1, points), new(velocity.Slopes(a), points, n), new(deltaTerms.AsSpan(a * n), 1, n));
        for (int q = 0; q < testTurns.Length; q++)
        {
            AddShapes(tauTerms, q, -(testTurns[q].Transposed * frame.Read(defects, q, points)));
            AddShapes(deltaTerms, q, outflows[q] * HoopDivergence(q));
        }
    }

    // A change (w, π) of the flow changes r by (σ + ρs)w − μΔw + ρ(u·∇)w + ρ(w·∇)u + ∇π, and the divergence by div w.
    private void FillTrials(double convectingInertia)
    {
        for (int q = 0; q < points; q++)
        {
            ReadOnlySpan<double> values = velocity.Values.AsSpan(q * n, n), operators = trialOperators.AsSpan(q * n, n);
            for (int a = 0; a < frame.Components; a++)
            {
                var row = Row(trials, q, a);
                var shear = convectingInertia * gradients[q].Row(a);
                for (int j = 0; j < values.Length; j++)
                {
                    frame.Write(values[j] * shear, row, j, n);
                    row[a * n + j] += operators[j];
                }

                if (a >= frame.Dimension)
                    continue;
                pressure.Slopes(a, q).CopyTo(row[pressureOffset..]);
                velocity.Slopes(a, q).CopyTo(Row(trials, q, frame.Components)[(a * n)..]);
            }

            if (frame.IsRound)
                AddTurns(trials, q, trialTurns[q], 1);
        }
    }

    // The change w also changes r through the quadratic drag, and by −2D(w)∇η.
    private void AddCoefficientTrials(int q, bool isFrozen)
    {
        var (drag, response) = momentum.FrictionTangent(galerkin.Coefficients.Betas[q], u.Vector(q), isFrozen);
        for (int a = 0; a < frame.Components; a++)
            AddShapes(Row(trials, q, a), q, response.Row(a) + drag * Point.Unit(a));
        for (int j = 0; j < pressureOffset && viscositySlopes[q] != default; j++)
        {
            var deformation = fluid.Deformation(velocity.VectorGradient(q, j / n, j % n));
            frame.Add(-(deformation * viscositySlopes[q]), trials, q * rowsPerPoint * size + j, size);
        }
    }

    // Tests the rows of momentum with −τ(σv − μΔv − ρ(u·∇)v + ∇q), and those of the divergence with δ·div v.
    private void AddTestedTrials(Span<double> matrix)
    {
        for (int q = 0; q < points; q++)
        {
            double ofMomentum = -tau.Value * map.Weights[q], ofDivergence = delta.Value * map.Weights[q];
            if (frame.IsRound)
                tests.AsSpan(q * rowsPerPoint * size, rowsPerPoint * size).Clear();
            for (int a = 0; a < frame.Components; a++)
            {
                var row = Row(tests, q, a);
                Vectors.SetScaled(row.Slice(a * n, n), ofMomentum, testOperators.AsSpan(q * n));
                if (a >= frame.Dimension)
                    continue;
                Vectors.SetScaled(row[pressureOffset..], ofMomentum, pressure.Slopes(a, q));
                Vectors.SetScaled(Row(tests, q, frame.Components).Slice(a * n, n), ofDivergence, velocity.Slopes(a, q));
            }

            if (frame.IsRound)
                AddTurns(tests, q, ofMomentum * testTurns[q], ofDivergence);
        }

        int rows = rowsPerPoint * points;
        Dense.TransposeMultiplyAdd(new(tests, rows, size), new(trials, rows, size), new(matrix, size, size));
    }

    private void AddTurns(double[] rows, int q, in Tensor ofMomentum, double ofDivergence)
    {
        for (int a = 0; a < frame.Components; a++)
            AddShapes(Row(rows, q, a), q, ofMomentum.Row(a));
        AddShapes(Row(rows, q, frame.Components), q, ofDivergence * HoopDivergence(q));
    }

    // Adds τ(r, ρ(w·∇)v), which is what a change w of the convecting velocity does to the test functions.
    private void AddTestChange(Span<double> matrix)
    {
        for (int a = 0; a < frame.Components; a++)
        {
            for (int q = 0; q < points; q++)
            {
                double factor = tau.Value * momentum.Inertia * defects[a * points + q];
                Vectors.SetScaled(scaledValues.AsSpan(q * n, n), factor, velocity.Values.AsSpan(q * n));
            }

            for (int b = 0; b < frame.Dimension; b++)
            {
                var target = new MatrixSpan(matrix[(a * n * size + b * n)..], n, n, size);
                Dense.TransposeMultiplyAdd(new(velocity.Slopes(b), points, n), new(scaledValues, points, n), target);
            }

            if (!frame.HasSwirl)
                continue;

            var turned = tau.Value * momentum.Inertia * frame.Turn(Point.Unit(a));
            for (int q = 0; q < points; q++)
                hoopFactors[q] = map.Curvatures[q] * turned.Dot(frame.Read(defects, q, points));
            galerkin.Hoop!.AddValues(a, 2, hoopFactors, matrix);
        }
    }

    // Adds the change of τ and δ with one unknown, which changes the largest speed a and μ at these rates.
    private void AddParameterChange(int column, double bySpeed, double byViscosity, Span<double> matrix)
    {
        double byMomentum = momentum.Inertia * bySpeed, byReaction = momentum.Blend * largestBeta * bySpeed;
        double tauChange = tau.ByMomentum * byMomentum + tau.ByViscosity * byViscosity + tau.ByReaction * byReaction;
        double deltaChange = delta.ByMomentum * byMomentum + delta.ByViscosity * byViscosity;
        for (int i = 0; i < size; i++)
            matrix[i * size + column] += tauChange * tauTerms[i] + deltaChange * deltaTerms[i];
    }
}
