using Stokesmith.Algebra.Distributed;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Krylov;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Meshes.Sharing;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Multigrid.Operators;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>
/// Solves with a Taylor–Hood scheme's Jacobian by flexible GMRES in double precision, preconditioned by a <see cref="DegreeCycle"/>.
/// The Jacobian is the exact one of each linearisation. The cycle is kept for as long as the flow stays near the one that it was built for.
/// </summary>
internal sealed class MultigridSolver : IDisposable
{
    // GMRES starts again after this many steps, each of which keeps two vectors.
    private const int Depth = 40;

    // The cycle is built again when the velocity or a time step's shift has changed by this share. A law reacts to far less.
    private const double KeptChange = 0.2, KeptChangeUnderLaw = 0.02;

    // While a better cycle can be built, an iteration gets only this many steps to divide its residual by ten.
    private const int PatienceWithRemedy = 8;

    // A residual is rounding if it is this small beside the solution, which is the backward error that LU accepts. It must also be below
    // the second share of the right side, since the solution of a singular system grows without limit.
    private const double Rounding = 1e-13, MostRounding = 1e-6;

    private readonly PrimalScheme scheme;
    private readonly DegreeSpace space;
    private readonly FloatingPressure pressure;
    private readonly KrylovSpace<double> vectors;
    private readonly IKrylovCycle<double> gmres;
    private readonly double[] rightSide, residual, solution;
    private readonly float[] roughResidual, roughSolution;
    private DegreeCycle? cycle;
    private LinearisedFlow? flow, flowOfCycle;
    private bool mayStrengthen = true;

    public MultigridSolver(PrimalScheme scheme)
    {
        using var phase = PhaseClock.Time("multigrid setup");
        this.scheme = scheme;
        var mesh = scheme.Mesh;
        space = new DegreeSpace(scheme.Space, scheme.Boundary.Constraints, mesh.Share.IsWhole ? HilbertCurve.Order(mesh) : mesh.Share.Held);
        pressure = new FloatingPressure(space, scheme.Gauge);
        var rule = Quadrature.OnCell(mesh.Reference, GalerkinForm.QuadratureDegree(scheme));
        Jacobian = new CellOperator<double>(space, scheme.Geometry, rule);
        vectors = new KrylovSpace<double>(new double[space.Size]);
        gmres = scheme.Problem.Method.LinearSolver == LinearSolverKind.Petsc
            ? new PetscGmres(Ranks.TeamOf(isShared: !mesh.Share.IsWhole), vectors, Depth)
            : new FlexibleGmres<double>(vectors, Depth, passes: 2);
        rightSide = new double[space.Size];
        residual = new double[space.Size];
        solution = new double[space.Size];
        roughResidual = new float[space.Size];
        roughSolution = new float[space.Size];
    }

    public DegreeSpace Space => space;

    public CellOperator<double> Jacobian { get; }

    /// <summary>Null before the first solve.</summary>
    public DegreeCycle? Cycle => cycle;

    /// <summary>The steps of the last solve.</summary>
    public int Steps { get; private set; }

    /// <summary>The share of its residual that the last solve left.</summary>
    public double Reduction { get; private set; }

    private bool IsStale => !ReferenceEquals(flowOfCycle, flow);

    private bool CanImprove => IsStale || mayStrengthen;

    public void Linearise(double[] state, Stage stage, Linearisation linearisation)
    {
        using var phase = PhaseClock.Time("multigrid setup");
        flow = new LinearisedFlow(scheme, LongVectors.Copy(state), stage, linearisation)
        {
            Remainders = CellRemainder.Of(
                scheme.Space, space.Cells, scheme.HasRemainder, () => scheme.RemainderKernel(state, stage, linearisation)),
        };
        Jacobian.Linearise(flow);
    }

    /// <summary>
    /// Reduces the residual to this share of the right side, or to rounding. Null if the iteration stalls before.
    /// Constrained components of the right side are ignored, and are zero in the result.
    /// </summary>
    /// <param name="patience">The iteration has stalled if this many steps do not divide the residual by ten.</param>
    public double[]? Solve(double[] whole, bool transposed, double tolerance, int patience)
    {
        if (flowOfCycle is null || !IsNear(flowOfCycle, flow!))
            BuildCycle();
        using var phase = PhaseClock.Time("multigrid");
        Load(whole, rightSide);
        Steps = 0;
        bool hasConverged;
        do
            hasConverged = Iterate(transposed, tolerance, CanImprove ? Math.Min(patience, PatienceWithRemedy) : patience);
        while (!hasConverged && Improve());

        if (!hasConverged)
            return null;
        double[] x = space.Collect(solution);
        Array.Resize(ref x, whole.Length);
        whole.AsSpan(scheme.Space.Size).CopyTo(x.AsSpan(scheme.Space.Size));
        return x;
    }

    /// <summary>The norm in which the last solve measured its residuals.</summary>
    public double Norm(double[] whole)
    {
        Load(whole, residual);
        return vectors.Norm(residual);
    }

    public void Dispose()
    {
        Jacobian.Dispose();
        cycle?.Dispose();
        (gmres as IDisposable)?.Dispose();
        space.Dispose();
    }

    private void Load(double[] whole, double[] local)
    {
        space.Take(whole, local);
        space.Constrain(local);
        pressure.Balance(local);
    }

    private bool IsNear(LinearisedFlow built, LinearisedFlow now)
    {
        if (ReferenceEquals(built, now))
            return true;
        if (Math.Abs(now.Stage.Shift - built.Stage.Shift) > KeptChange * Math.Abs(built.Stage.Shift) || built.Parts != now.Parts)
            return false;
        if (scheme.IsLinear || built.Stage.Blend != now.Stage.Blend)
            return scheme.IsLinear;
        double change = Vectors.Norm(scheme.Space.Velocities(LongVectors.Combine(now.State, -1, built.State)));
        return change <= (scheme.HasLaw ? KeptChangeUnderLaw : KeptChange) * Vectors.Norm(scheme.Space.Velocities(now.State));
    }

    // Builds the cycle for the present flow, or else a thorough one if that fits. Returns whether there is anything to try again.
    private bool Improve()
    {
        if (!CanImprove)
            return false;
        if (IsStale)
        {
            BuildCycle();
            return true;
        }

        mayStrengthen = false;
        try
        {
            Team.Current.Together(() => Rebuild(isThorough: true));
        }
        catch (MemoryBudgetException)
        {
            Rebuild(isThorough: false);
        }

        return true;
    }

    private void Rebuild(bool isThorough)
    {
        cycle?.Dispose();
        cycle = null;
        BuildCycle(isThorough);
    }

    private void BuildCycle(bool isThorough = false)
    {
        using var phase = PhaseClock.Time("multigrid setup");
        flowOfCycle = null;
        cycle ??= new DegreeCycle(scheme, space, isThorough);
        cycle.Linearise(flow!);
        for (int i = 0; i < space.Size; i++)
            vectors.Weights[i] = cycle.Top.Weights[i];
        flowOfCycle = flow;
    }

    // The recurrence of GMRES can fall below the true residual, so only the true one ends the iteration.
    private bool Iterate(bool transposed, double tolerance, int patience)
    {
        VectorMap<double> matrix = (x, y) =>
        {
            Jacobian.Multiply(x, y, transposed);
            pressure.Balance(y);
        };

        // After a new cycle is built, the iteration goes on from where it had come.
        bool resumes = Steps > 0 && Reduction < 1;
        if (!resumes)
        {
            vectors.Combine(solution, 0, [], []);
            vectors.Combine(residual, 0, [rightSide], [1]);
        }

        double first = vectors.Norm(rightSide), norm = resumes ? vectors.Norm(residual) : first;
        double target = tolerance * first, milestone = norm;
        int deadline = Steps + patience;
        bool IsEnough(int steps, double left)
        {
            if (left <= 0.1 * milestone)
            {
                milestone = left;
                deadline = Steps + steps + patience;
            }

            return left <= 0.9 * target || Steps + steps >= deadline;
        }

        if (!double.IsFinite(first) && !double.IsFinite(Team.Current.Max(Vectors.MaxAbs(rightSide))))
            throw new SolverException("the linear system has a right-hand side that is not a finite number");
        while (norm > target && Steps < deadline)
        {
            double before = norm;
            double promised = gmres.Cycle(matrix, (r, x) => Precondition(r, x, transposed), residual, solution, IsEnough);
            Steps += gmres.Steps;
            matrix(solution, residual);
            vectors.Combine(residual, -1, [rightSide], [1]);
            norm = vectors.Norm(residual);
            if (norm > target && norm <= MostRounding * first && norm <= Rounding * SolutionNorm())
                target = norm;
            else if (promised <= target && norm > 0.5 * before)
                break;
        }

        Reduction = first > 0 ? norm / first : 0;
        return norm <= target;
    }

    // The residual's weights are the inverse diagonal, so the solution's are the diagonal.
    private double SolutionNorm()
    {
        double sum = 0;
        for (int i = 0; i < solution.Length; i++)
            sum += solution[i] * solution[i] * space.Portions[i] * space.Portions[i] / vectors.Weights[i];
        return Math.Sqrt(Team.Current.Sum(sum));
    }

    private void Precondition(double[] r, double[] x, bool transposed)
    {
        LongVectors.InPieces(r.Length, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                roughResidual[i] = (float)r[i];
        });
        cycle!.Solve(roughResidual, roughSolution, transposed);
        LongVectors.InPieces(x.Length, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                x[i] = roughSolution[i];
        });
        space.Constrain(x);
        pressure.Pin(x);
    }
}
