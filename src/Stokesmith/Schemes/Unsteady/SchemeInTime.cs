using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Formulas;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>Taylor–Hood elements for a flow in time, with what is given at each time. Runs on the same mesh and degree share it.</summary>
internal sealed class SchemeInTime
{
    // The projection of an initial flow is iterated down to rounding, which takes far fewer steps than this.
    private const double Projected = 1e-15;
    private const int MostProjectionSteps = 1000;

    private readonly int[] held;
    private readonly SeparatedVector given;
    private readonly SeparatedVector? loads;
    private readonly PeriodicJumps jumps;
    private readonly int forceDegree;

    /// <param name="instants">Times at which the data show all that they do.</param>
    /// <param name="forceDegree">The least degree of the rule for a force.</param>
    public SchemeInTime(FlowProblem problem, Mesh mesh, int degree, double[] instants, int forceDegree = BodyForce.UsualDegree)
    {
        this.forceDegree = forceDegree;
        Scheme = GalerkinScheme.TaylorHood(problem, mesh, degree, forceDegree: forceDegree);
        Mass = new MassMatrix(Scheme);
        Residuals = new StageResiduals(Scheme);
        jumps = new PeriodicJumps(problem);
        VelocitySize = Scheme.Space.PressureUnknown(0);
        held = Scheme.Boundary.GivenUnknowns();
        var moving = problem.Boundaries.Where(condition => condition.FixesVelocity && condition.VariesInTime).ToList();
        Formula[]? formulas = moving.Exists(on => on.Formulas is null) ? null : [.. moving.SelectMany(on => on.Formulas!)];
        given = new SeparatedVector(formulas, instants, time => GivenValues(moving.Count == 0 ? Scheme.Boundary : BoundaryAt(time)));
        if (problem.Force.VariesInTime)
        {
            bool isFormula = Array.TrueForAll(problem.Force.Entries, entry => entry.Formula is not null);
            loads = new SeparatedVector(isFormula ? problem.Force.Formulas : null, instants, time => LoadsOf(problem.Force.When(time)));
        }

        GivenSpeed = instants.Where((_, i) => i % (1 + instants.Length / 128) == 0).Max(time => Vectors.MaxAbs(given.At(time)));
    }

    public PrimalScheme Scheme { get; }

    public MassMatrix Mass { get; }

    public StageResiduals Residuals { get; }

    /// <summary>The velocity's unknowns, which come first in a state.</summary>
    public int VelocitySize { get; }

    /// <summary>About the largest component that a given velocity ever has.</summary>
    public double GivenSpeed { get; }

    /// <summary>Weights of the velocity's unknowns that add up to 1, with which a sum stands for a mean over the fluid.</summary>
    public double[] Weights => field ??= Normalised(Mass.Diagonal()[..VelocitySize]);

    /// <summary>The equations at a time, for a flow that has no rate of change yet.</summary>
    public Stage StageAt(double time) => new(Blend: 1, time, Shift: 0, History: null) { Loads = loads?.At(time) };

    /// <summary>Writes the given velocities and pressure drops of a time into a state.</summary>
    public void Impose(double[] state, double time)
    {
        Scheme.Boundary.Constraints.ClearHeldDirections(state);
        double[] values = given.At(time);
        for (int i = 0; i < held.Length; i++)
            state[held[i]] = values[i];
        jumps.GivenAt(time).CopyTo(state, Scheme.Space.Size + Scheme.Rates.Count);
    }

    /// <summary>
    /// The state whose velocity is nearest to a given one in the mean square. It need not fit the boundary, and the first step sees just
    /// what it would see of the given velocity itself.
    /// </summary>
    public double[] Project(VectorData velocity)
    {
        using var phase = PhaseClock.Time("transfer");
        var space = Scheme.Space;
        var x = new double[Scheme.Unknowns];
        if (velocity.PolynomialDegree <= 0)
        {
            for (int node = 0; node < space.VelocityNodes.Size; node++)
                space.SetVelocity(x, node, velocity.At(default));
            return x;
        }

        // These are conjugate gradients, with the diagonal as their preconditioner.
        double[] tested = LoadsOf(velocity), diagonal = Mass.Diagonal(), direction = new double[x.Length], scaled = new double[x.Length];
        int size = space.LocalPressureOffset;
        double[] residual = Scheme.System.AssembleVector(() => (cell, local) =>
            Vectors.AddScaled(local[..size], Scheme.Problem.Fluid.Density, tested.AsSpan(cell * size)));
        double first = 0, before = 1;
        for (int step = 0; step < MostProjectionSteps; step++)
        {
            for (int i = 0; i < VelocitySize; i++)
                scaled[i] = residual[i] / diagonal[i];
            double square = Vectors.Dot(residual, scaled);
            first = step == 0 ? square : first;
            if (square <= Projected * Projected * first)
                break;
            direction = LongVectors.Combine(scaled, square / before, direction);
            double[] image = Mass.Multiply(direction);
            double length = (before = square) / Vectors.Dot(direction, image);
            Vectors.AddScaled(x, length, direction);
            Vectors.AddScaled(residual, -length, image);
        }

        return x;
    }

    /// <summary>Writes the velocity of a state of a lower degree on the same mesh into one of this degree.</summary>
    public void Lift(SchemeInTime lower, double[] state, double[] target)
    {
        var (from, to) = (lower.Scheme.Space, Scheme.Space);
        for (int a = 0; a < to.Frame.Components; a++)
            to.VelocityNodes.Interpolate(from.VelocityNodes, from.Velocity(state, a), to.Velocity(target, a));
    }

    private static double[] Normalised(double[] weights)
    {
        Vectors.Scale(weights, 1 / weights.Sum());
        return weights;
    }

    private double[] LoadsOf(VectorData force) => new BodyForce(force, Scheme.Geometry, Scheme.Space, forceDegree).Loads;

    private BoundaryValues BoundaryAt(double time) =>
        new(Scheme.Space, Scheme.Geometry, BoundarySide.All(Scheme.Problem.At(time), Scheme.Mesh));

    private double[] GivenValues(BoundaryValues boundary)
    {
        var state = new double[Scheme.Space.Size];
        boundary.Impose(state);
        return Array.ConvertAll(held, unknown => state[unknown]);
    }
}
