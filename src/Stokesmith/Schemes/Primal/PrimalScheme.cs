using Stokesmith.Algebra;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Primal.Coefficients;

namespace Stokesmith.Schemes.Primal;

/// <summary>What all schemes with a continuous velocity and pressure share. A subclass gives the elements and the cell form.</summary>
internal abstract class PrimalScheme : Discretisation
{
    private readonly ILookup<int, BoundarySide> naturalSides;
    private readonly BorderedSystem bordered;
    private readonly MotionGauge? motions;
    private readonly double[] givenJumps;
    private readonly VelocitySeminorm seminorm;

    protected PrimalScheme(
        FlowProblem problem, Mesh mesh, Element velocity, Element pressure, LinearSolverFactory? solvers, int forceDegree)
        : base(problem, mesh, velocity.Degree, solvers)
    {
        using var phase = PhaseClock.Time("spaces");
        var component = new Space(mesh, velocity);
        var pressureNodes = pressure == velocity ? component : new Space(mesh, pressure);
        var jumps = new PeriodicJumps(problem);
        givenJumps = jumps.Given;
        Space = new FlowSpace(problem.Frame, component, pressureNodes) { Lift = jumps.LiftOf(pressureNodes) };
        Geometry = new MeshGeometry(mesh, velocity.Degree, problem.Frame);
        Sides = BoundarySide.All(problem, mesh);
        Boundary = new BoundaryValues(Space, Geometry, Sides);
        Gauge = new PressureGauge(new ClosedParts(problem, mesh), Geometry, Space);
        foreach (int pin in Gauge.Pins)
            Boundary.Constraints.Fixed[Space.PressureUnknown(pin)] = true;
        Force = new BodyForce(problem.Force, Geometry, Space, forceDegree);
        Drag = new RoughDrag(problem.Reaction, Geometry, velocity);
        QuadraticDrag = new RoughQuadraticDrag(problem.QuadraticDrag, Geometry, Space);
        Viscosity = new RoughViscosity(problem.Fluid.Field, Geometry, Space);
        CellTangents = new TangentMemory(mesh.CellCount, Space.Frame.TensorSize);
        FacetTangents = new TangentMemory(mesh.FacetCount, Space.Frame.TensorSize);
        naturalSides = NaturalTerms.Sides(problem.Fluid, Sides, Boundary);
        OutletRules = NaturalTerms.FollowPressures(Sides, velocity);

        // A viscosity's field gives an outlet a term of its own, and the stabilization its slope, and neither is symmetric.
        bool symmetric = problem.IsLinear && naturalSides.All(sides => sides.All(NaturalTerms.KeepsSymmetry))
            && (problem.Fluid.Field is null || (this is GalerkinScheme && !Array.Exists(Sides, side => side.Condition.IsOpen)));
        var choice = this is GalerkinScheme && velocity.Degree > 1 ? LinearChoice.Of(problem, Space.Size) : LinearChoice.Direct;
        System = new CondensedSystem(Space, Boundary.Constraints, symmetric, Solvers, matrixFree: choice.StartsIterative);
        Jacobian = new JacobianSolver(this, choice);
        Rates = new RateEquations(this, () => CreateNaturalTerms(Stage.Steady()));
        motions = problem.FreeMotions.Count > 0 ? new MotionGauge(this, Jacobian.Solve) : null;
        bordered = new BorderedSystem(motions is null ? Jacobian.Solve : motions.Solve, Rates.Rows);
        seminorm = new VelocitySeminorm(Geometry, Space, System);
    }

    public FlowSpace Space { get; }

    public MeshGeometry Geometry { get; }

    public BoundarySide[] Sides { get; }

    public BoundaryValues Boundary { get; }

    public PressureGauge Gauge { get; }

    public BodyForce Force { get; }

    public RoughDrag Drag { get; }

    public RoughQuadraticDrag QuadraticDrag { get; }

    public RoughViscosity Viscosity { get; }

    /// <summary>By facet, the rules for the sides on which a given pressure or traction has a feature.</summary>
    public Dictionary<int, FollowingRule> OutletRules { get; }

    public CondensedSystem System { get; }

    public JacobianSolver Jacobian { get; }

    public override bool IsIterative => Jacobian.IsIterative;

    public RateEquations Rates { get; }

    public TangentMemory CellTangents { get; }

    public TangentMemory FacetTangents { get; }

    /// <summary>
    /// If it is set, this stage takes the place of the steady one. An instant of a flow in time is then a steady flow to all that finds
    /// quantities and their errors.
    /// </summary>
    public Stage? Background { get; set; }

    public Element VelocityElement => Space.VelocityNodes.Element;

    public Element PressureElement => Space.PressureNodes.Element;

    public override int Unknowns => Space.Size + Rates.Count + givenJumps.Length;

    public override PrimalField Field(double[] state)
    {
        var shifted = (double[])state.Clone();
        Gauge.RemoveMeans(shifted);
        return new PrimalField(Geometry, Space, shifted);
    }

    public override double[] Rest()
    {
        var state = new double[Unknowns];
        Impose(state);
        return state;
    }

    public override double[] Interpolate(FlowTransfer flow) => Interpolate(new FlowGuess(flow, []));

    public override double[] Interpolate(FlowGuess guess)
    {
        using var phase = PhaseClock.Time("transfer");
        double[] state = Rest();
        var (flow, found) = guess;
        if (found.Length == Rates.Count)
            found.CopyTo(state, Space.Size);
        Space.VelocityNodes.ForEachNode((cell, i, node) => Space.SetVelocity(state, node, flow(cell, VelocityElement.Nodes[i]).Velocity));
        Space.PressureNodes.ForEachNode((cell, i, node) => Space.Pressure(state)[node] =
            flow(cell, PressureElement.Nodes[i]).Pressure - (Space.Lift?.At(cell, i, state.AsSpan(Space.Size)) ?? 0));
        Impose(state);
        return state;
    }

    /// <summary>The state that interpolates a flow on the same mesh, with this scheme's boundary values.</summary>
    public double[] Lift(FlowField flow)
    {
        if (flow is not PrimalField field)
            return Interpolate(flow.Through(refinement: null));
        double[] state = Bordered(Space.Interpolate(field.Space, field.State));
        field.FoundPressures.CopyTo(state, Space.Size);
        Impose(state);
        return state;
    }

    /// <summary>One cell's part of the residual, rows of given velocities included.</summary>
    public CellKernel ResidualKernel(double[] state, Stage stage)
    {
        stage = WithPressures(stage, state);
        var form = CreateForm(stage);
        var natural = CreateNaturalTerms(stage);
        var local = new double[Space.LocalSize];
        return (cell, residual) =>
        {
            Space.Gather(cell, state, local);
            form.AddResidual(cell, local, residual);
            natural.AddResidual(cell, local, residual);
            var load = CellLoad(cell, stage);
            for (int i = 0; i < load.Length; i++)
                residual[i] -= load[i];
        };
    }

    /// <summary>One cell's part of the Jacobian, before any constraint.</summary>
    public CellKernel JacobianKernel(double[] state, Stage stage, Linearisation linearisation)
    {
        stage = WithPressures(stage, state);
        var form = CreateForm(stage);
        var natural = CreateNaturalTerms(stage);
        var local = new double[Space.LocalSize];
        return (cell, matrix) =>
        {
            Space.Gather(cell, state, local);
            form.AddJacobian(cell, local, linearisation, matrix);
            natural.AddJacobian(cell, local, linearisation, matrix);
        };
    }

    /// <summary>One cell's part of the matrix that the solvers get: the Jacobian, and the springs of a <see cref="MotionGauge"/>.</summary>
    public CellKernel MatrixKernel(double[] state, Stage stage, Linearisation linearisation)
    {
        var jacobian = JacobianKernel(state, stage, linearisation);
        return motions is null ? jacobian : jacobian + motions.AddSprings;
    }

    /// <summary>Whether the <see cref="RemainderKernel"/> may add anything on a cell.</summary>
    public bool HasRemainder(int cell) => Drag.Matrix(cell) is not null || naturalSides.Contains(cell)
        || Viscosity.Mean(cell) is not null || QuadraticDrag.Covers(cell) || motions?.HasSpring(cell) == true;

    /// <summary>What a Galerkin scheme's <see cref="MatrixKernel"/> has beside its <see cref="PointTangents"/>.</summary>
    public CellKernel RemainderKernel(double[] state, Stage stage, Linearisation linearisation)
    {
        var natural = CreateNaturalTerms(WithPressures(stage, state));
        var local = new double[Space.LocalSize];
        int n = VelocityElement.Count;
        return (cell, matrix) =>
        {
            Space.Gather(cell, state, local);
            natural.AddJacobian(cell, local, linearisation, matrix);
            Viscosity.AddJacobian(cell, matrix);
            QuadraticDrag.AddJacobian(cell, local, stage.Blend, linearisation.IsFrozen, matrix);
            motions?.AddSprings(cell, matrix);
            for (int i = 0; Drag.Matrix(cell) is { } rough && i < Space.LocalPressureOffset; i++)
                Vectors.AddScaled(matrix.Slice(i * local.Length + i / n * n, n), 1, rough.AsSpan(i % n * n));
        };
    }

    /// <summary>Interpolating the given velocities leaves a small net flux into an enclosure; a uniform source takes it up.</summary>
    public override double[] Residual(double[] state, Stage stage)
    {
        double[] residual = Bordered(System.AssembleVector(() => ResidualKernel(state, stage)));
        Rates.WriteDefects(state, residual, stage.Time);
        Gauge.Balance(Space.Pressure(residual));
        motions?.Balance(residual);
        return residual;
    }

    public override void Factorise(double[] state, Stage stage, Linearisation linearisation)
    {
        bordered.Renew(Rates.Columns(state, stage));
        motions?.Renew();
        Jacobian.Linearise(state, InBackground(stage), linearisation);
        HasFactors = true;
    }

    public override double[] Mass(double[] state, Stage stage, double[] x)
    {
        int size = Space.LocalSize;
        double[] product = System.AssembleVector(() =>
        {
            var form = CreateForm(stage);
            double[] local = new double[size], matrix = new double[size * size];
            return (cell, result) =>
            {
                Space.Gather(cell, state, local);
                Array.Clear(matrix);
                form.AddMass(cell, local, matrix);
                Space.Gather(cell, x, local);
                for (int i = 0; i < size; i++)
                    result[i] += Vectors.Dot(local, matrix.AsSpan(i * size));
            };
        });
        Gauge.Balance(Space.Pressure(product));
        motions?.Balance(product);
        return Bordered(product);
    }

    /// <summary>Samples the stage's history h at the points of a map; null if there is no history.</summary>
    public PrimalProbe? ProbeHistory(Stage stage, CellPoints map) =>
        stage.History is { } history ? new PrimalProbe(new PrimalField(Geometry, Space, history), map) : null;

    public override double[] Solve(double[] residual, bool refine) =>
        bordered.Solve(residual, transposed: false, refine ? Accuracy.Full : Accuracy.Rough);

    public override double ResidualNorm(double[] residual) => Jacobian.Multigrid!.Norm(residual);

    /// <summary>Solves with the transpose of the last factorised matrix. Entries for the rates that are left out count as zero.</summary>
    public double[] SolveTransposed(double[] rightSide) => bordered.Solve(Bordered(rightSide), transposed: true, Accuracy.Fair);

    /// <summary>
    /// That of the H¹ seminorm. A quadratic drag makes even a uniform flow nonlinear, to whose steps the seminorm is blind, so with one
    /// the mean square of the nodes' speeds is added.
    /// </summary>
    public override double[] Metric(double[] x)
    {
        double[] metric = Bordered(seminorm.Apply(x));
        if (Problem.QuadraticDrag is not null)
            Vectors.AddScaled(Space.Velocities(metric), NormPerSpeed * NormPerSpeed / Space.VelocityNodes.Size, Space.Velocities(x));
        return metric;
    }

    public override double[] CellNorms(double[] x) => seminorm.OnCells(x);

    public override double Load(LoadQuantity quantity, Solution solution) =>
        Functional.Of(quantity, this, solution.Field).Evaluate(solution);

    public override void Dispose()
    {
        HasFactors = false;
        bordered.Renew([]);
        motions?.Renew();
        Jacobian.Dispose();
        CellTangents.Clear();
        FacetTangents.Clear();
    }

    protected override double LargestSpeed(double[] state) => Vectors.MaxAbs(Space.Velocities(state));

    protected override double LargestPressure(double[] state) => Vectors.MaxAbs(Space.Pressure(state));

    protected abstract ICellForm CreateForm(Stage stage);

    /// <summary>(f, v) on a cell; empty if the cell form integrates it.</summary>
    protected virtual ReadOnlySpan<double> CellLoad(int cell, in Stage stage) => Force.Load(cell, stage);

    private Stage WithPressures(Stage stage, double[] state) => InBackground(stage) with { FoundPressures = state[Space.Size..] };

    private Stage InBackground(Stage stage) => stage.IsSteady && Background is { } instant ? instant with { Blend = stage.Blend } : stage;

    // Appends a zero for each given rate to a vector of the space.
    private double[] Bordered(double[] vector)
    {
        Array.Resize(ref vector, Unknowns);
        return vector;
    }

    private void Impose(double[] state)
    {
        Boundary.Impose(state);
        motions?.Remove(state);
        givenJumps.CopyTo(state, Space.Size + Rates.Count);
    }

    private NaturalTerms CreateNaturalTerms(Stage stage) => new(this, naturalSides, new Momentum(Problem, stage));
}
