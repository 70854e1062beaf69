using Stokesmith.Algebra;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Schemes;

/// <summary>
/// A problem's discrete equations under one scheme on one mesh. The iterations see the steady ones, or those of another stage through
/// <see cref="StageEquations"/>. Disposing it frees the factorisation; all else stays usable.
/// </summary>
/// <param name="solvers">Null stands for the built-in solver.</param>
internal abstract class Discretisation(FlowProblem problem, Mesh mesh, int degree, LinearSolverFactory? solvers)
    : INonlinearSystem, IDisposable
{
    private readonly double diameter = mesh.Diameter();
    private readonly double meanGirth = problem.Frame.MeanGirth(mesh);

    public FlowProblem Problem => problem;

    public Mesh Mesh => mesh;

    /// <summary>The polynomial degree of the velocity.</summary>
    public int Degree => degree;

    /// <summary>The order in h at which the error in the H¹ seminorm falls for a smooth flow.</summary>
    public virtual int Rate => degree;

    /// <summary>The number of unknowns, including those that the boundary fixes.</summary>
    public abstract int Unknowns { get; }

    /// <summary>The linear solvers of this scheme, and of those that are derived from it to estimate its error.</summary>
    public LinearSolverFactory Solvers { get; } = solvers ?? DirectSolver.Create;

    public bool IsLinear => problem.IsLinear;

    public bool HasLaw => problem.Fluid.Law is not null;

    public bool HasFactors { get; protected set; }

    public virtual bool IsIterative => false;

    /// <summary>The flow of a state, with the pressure's mean removed in each enclosed part.</summary>
    public abstract FlowField Field(double[] state);

    /// <summary>A state near another flow, which is given at this mesh's cells and reference points.</summary>
    public abstract double[] Interpolate(FlowTransfer flow);

    /// <summary>The same with the pressures of the given flow rates, in a scheme that has any.</summary>
    public virtual double[] Interpolate(FlowGuess guess) => Interpolate(guess.Flow);

    /// <summary>A force or torque from the physical stress, before scaling.</summary>
    public abstract double Load(LoadQuantity quantity, Solution solution);

    public virtual TrueError MeasureError(ExactSolution exact, Solution solution) => ErrorNorms.Measure(problem, exact, solution.Field);

    /// <summary>The H¹ seminorm of a state's velocity.</summary>
    public double Norm(double[] state) => Vectors.Norm(CellNorms(state));

    /// <summary>The Reynolds number ρUL/μ, where U is the largest speed and L is the <see cref="ErrorModel.DomainLength"/>.</summary>
    public double Reynolds(double[] state) =>
        !problem.HasConvection ? 0
        : problem.Fluid.Density * TypicalSpeed(state) * ErrorModel.DomainLength(mesh) / problem.Fluid.Viscosity;

    public double FirstBlend(double[] linearSolution) => Reynolds(linearSolution) is > 500 and var reynolds ? 400 / reynolds : 1;

    /// <summary>Replaces the viscous tangent at one point by that of a new factorisation.</summary>
    public void Linearise(ref ViscousTangent tangent, Tensor gradient, double blend, Linearisation linearisation)
    {
        var exact = ViscousTangent.Exact(problem.Fluid, gradient, blend);
        tangent = linearisation switch
        {
            { IsFrozen: true } => exact with { Sensitivity = 0 },
            { IsPrimalDual: true, StepTaken: > 0 and var taken } => exact.After(tangent, problem.Fluid, taken),
            { IsPrimalDual: true } => exact.Cautious(problem.Fluid),
            _ => exact,
        };
    }

    public abstract double[] Rest();

    public virtual double[] Predict(Iterate before, Iterate last, double blend) => last.State;

    public double[] Residual(double[] state, double blend) => Residual(state, Stage.Steady(blend));

    public abstract double[] Residual(double[] state, Stage stage);

    public void Factorise(double[] state, double blend, Linearisation linearisation) =>
        Factorise(state, Stage.Steady(blend), linearisation);

    public abstract void Factorise(double[] state, Stage stage, Linearisation linearisation);

    /// <summary>M·x, where the residual at a stage is the steady one plus M(su − h).</summary>
    public abstract double[] Mass(double[] state, Stage stage, double[] x);

    public abstract double[] Solve(double[] residual, bool refine);

    public virtual double ResidualNorm(double[] residual) => throw new InvalidOperationException("The linear solver does not iterate.");

    public abstract double[] Metric(double[] x);

    public abstract double[] CellNorms(double[] x);

    /// <summary>The largest speed, and some of <see cref="PressureSpeed"/> for a fluid at rest.</summary>
    public double TypicalSpeed(double[] state) => LargestSpeed(state) + 1e-7 * PressureSpeed(state);

    /// <summary>The speed pL/μ. Where pressure and force nearly cancel, their rounding drives a velocity in proportion to it.</summary>
    public double PressureSpeed(double[] state) => LargestPressure(state) * diameter / problem.Fluid.Viscosity;

    /// <summary>The H¹ seminorm of a flow whose speed changes by 1 across the domain. It has no unit in the plane.</summary>
    public double NormPerSpeed { get; } = ErrorModel.NormPerSpeed(mesh, problem.Frame);

    /// <summary>The area or volume of the fluid, as the norms weigh it.</summary>
    public double Volume => meanGirth * mesh.TotalMeasure();

    public double TypicalNorm(double[] state) => NormPerSpeed * TypicalSpeed(state);

    public abstract void Dispose();

    protected abstract double LargestSpeed(double[] state);

    protected abstract double LargestPressure(double[] state);
}
