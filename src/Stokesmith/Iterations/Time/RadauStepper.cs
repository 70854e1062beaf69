using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Iterations.Time;

/// <summary>Takes the steps that it is told to. A step is first tried, and changes nothing until it is accepted.</summary>
internal sealed class RadauStepper
{
    // The first correction of an extrapolated step is of the order 4. With this share of it left, the iteration errs about as much as the
    // method does, and its error falls with the step as the method's is taken to.
    private const double Remainder = 3e-4;

    // Without a good start the first correction says nothing, so at most this share of the tolerance on a step may be left.
    // A fluid at rest has no tolerance yet, and gets the second share of its first correction.
    private const double ShareOfTolerance = 0.01, LeastRemainder = 1e-8;

    // The first step after a break may hold a jump, so its cubic says nothing about the second.
    private const int StepsBeforeExtrapolating = 2;

    private readonly IEvolution system;
    private StepCubic trial;
    private int smoothSteps;

    /// <param name="state">It need not satisfy the constraints: the first step projects it.</param>
    public RadauStepper(IEvolution system, double[] state, double time)
    {
        this.system = system;
        Solver = new StageSolver(system);
        Step = new StepCubic(system.Size);
        trial = new StepCubic(system.Size);
        Surprise = [new double[system.Size], new double[system.Size], new double[system.Size]];
        Step.Cover(time, time);
        state.CopyTo(Step.Last, 0);
    }

    /// <summary>The last accepted one.</summary>
    public StepCubic Step { get; private set; }

    public StageSolver Solver { get; }

    /// <summary>For each stage of the last trial, how far it lay from the extrapolation.</summary>
    public double[][] Surprise { get; }

    /// <summary>The size of the last stage's surprise.</summary>
    public double SurpriseSize => Solver.Norm(Surprise[^1]);

    /// <summary>Whether the last step says anything about the next.</summary>
    public bool IsSmooth => smoothSteps >= StepsBeforeExtrapolating;

    /// <summary>The data jump or kink at the present time.</summary>
    public void Break() => smoothSteps = 0;

    /// <summary>False if the step to this time is too long for the iteration.</summary>
    /// <param name="tolerance">That of the step control on a step of this length.</param>
    /// <param name="hint">What each stage's surprise is expected to be, from a run of the same flow that is ahead.</param>
    public bool Try(double time, double tolerance, double[][]? hint = null)
    {
        trial.Cover(Step.To, time);
        double expected = hint is null ? 0 : Solver.Norm(hint[^1]);
        double Target(double first) =>
            Math.Clamp(ShareOfTolerance * tolerance, LeastRemainder * first, Remainder * Math.Max(first, expected));
        Predict(IsSmooth, hint);
        int factorisations = Solver.Factorisations;
        bool isSolved = Solver.Solve(trial, Target, isRetry: false);
        if (!isSolved)
        {
            bool wereFresh = Solver.Factorisations > factorisations;
            Predict(extrapolates: IsSmooth && !wereFresh, hint: null);
            isSolved = Solver.Solve(trial, Target, isRetry: wereFresh);
        }

        if (!isSolved && system.IsStubborn)
        {
            Predict(extrapolates: false, hint: null);
            isSolved = Solver.Insist(trial, Target);
        }

        for (int stage = 0; isSolved && stage < Radau.Stages; stage++)
        {
            Extrapolate(1 + stage, IsSmooth, Surprise[stage]);
            Vectors.Scale(Surprise[stage], -1);
            Vectors.AddScaled(Surprise[stage], 1, trial.States[1 + stage]);
        }

        return isSolved;
    }

    /// <summary>
    /// ‖(J + γM/τ)⁻¹·M·[u̇]‖ for the jump [u̇] from the last step to the trial, which is of the order 4. The solve keeps it bounded for
    /// what decays within a step. It is null just after a break.
    /// </summary>
    public double? TrialError()
    {
        if (!IsSmooth)
            return null;
        double[] jump = trial.RateAt(trial.From);
        Vectors.AddScaled(jump, -1, Step.RateAt(Step.To));
        return Solver.Norm(system.Filter(jump));
    }

    public void Accept()
    {
        (Step, trial) = (trial, Step);
        smoothSteps++;
    }

    /// <inheritdoc cref="StageSolver.Exchange"/>
    public void Exchange(Archive archive, bool needsFactors)
    {
        Step.Exchange(archive);
        archive.Keep(ref smoothSteps);
        Solver.Exchange(archive, needsFactors);
    }

    private void Predict(bool extrapolates, double[][]? hint)
    {
        Step.Last.CopyTo(trial.States[0], 0);
        for (int node = 1; node <= Radau.Stages; node++)
        {
            Extrapolate(node, extrapolates, trial.States[node]);
            if (hint is not null)
                Vectors.AddScaled(trial.States[node], 1, hint[node - 1]);
            system.Impose(trial.States[node], trial.TimeOf(node));
        }
    }

    private void Extrapolate(int node, bool extrapolates, double[] target)
    {
        if (extrapolates)
            Step.At(trial.TimeOf(node), target);
        else
            Step.Last.CopyTo(target, 0);
    }
}
