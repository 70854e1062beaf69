using Stokesmith.Iterations.Time;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>
/// Takes one run through time, or three side by side whose differences show the errors. The first of three chooses the steps. The second,
/// which is reported, halves them, and the third has the second's steps and one more degree.
/// </summary>
internal sealed class March : IDisposable
{
    // The flow has diverged if the iteration or its own speed forces a step below this share of the first.
    private const double Collapse = 1e-3;

    // A run that fails on a step of another's choice halves it, at most so often.
    private const int MostHalvings = 6;

    // The third run starts from what surprised the second, as long as that leaves less than this share of its own surprise.
    private const double Helpful = 0.7;

    // The errors of steps refer to no less than these shares of the given speed and of the rounding.
    private const double LeastOfGiven = 0.1, LeastOverNoise = 1e8;

    private readonly Schedule schedule;
    private readonly PassMemory memory;
    private readonly StepControl control = new();
    private readonly List<double> times = [], gaps = [], sizes = [];
    private readonly double[][] hint = [];
    private double stop, first;
    private bool stopsAtBreak, usesHint = true;

    /// <param name="evenStep">The length of all steps; null lets their errors choose them.</param>
    public March(Schedule schedule, PassMemory memory, Trajectory[] tracks, double? evenStep)
    {
        this.schedule = schedule;
        this.memory = memory;
        Tracks = tracks;
        Start = Time;
        if (HasErrors)
            hint = [.. Enumerable.Range(0, Radau.Stages).Select(_ => new double[Richer.State.Length])];
        (stop, stopsAtBreak) = schedule.StopAfter(Time);
        Grade();
        if (evenStep is { } length)
            control.Keep(length);
    }

    public Trajectory[] Tracks { get; }

    public bool HasErrors => Tracks.Length > 1;

    public Trajectory Coarser => Tracks[0];

    public Trajectory Main => Tracks[HasErrors ? 1 : 0];

    public Trajectory Richer => Tracks[^1];

    public double Start { get; private set; }

    public double Time => Main.Time;

    /// <summary>The ends of the long steps.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>Called after each step of the <see cref="Main"/> run.</summary>
    public Action? OnStep { get; set; }

    private double Tolerance => CostTuning.Passes.StepTolerance * Math.Pow(memory.Fineness, 4)
        * Math.Max(Math.Max(memory.Speed, LeastOfGiven * Main.Scheme.GivenSpeed), LeastOverNoise * Main.Noise);

    /// <summary>
    /// At each of the <see cref="Times"/>, how far the other runs' velocities are from the main one's, as a share of the flow so far.
    /// </summary>
    public double[] Differences()
    {
        double size = LeastOfGiven * sizes.Max();
        return [.. gaps.Select((gap, i) => gap == 0 ? 0 : gap / (size = Math.Max(size, sizes[i])))];
    }

    /// <summary>One long step.</summary>
    /// <exception cref="DivergenceException">No step, however short, can be taken.</exception>
    public void Step()
    {
        if (Time >= stop)
            Pass();
        double from = Time, to = Lead();
        foreach (double time in HasErrors ? [0.5 * (from + to), to] : (double[])[])
        {
            bool isOneStep = Follow(Main, time, null, 0);
            for (int stage = 0; stage < hint.Length; stage++)
                Richer.Scheme.Lift(Main.Scheme, Main.Stepper.Surprise[stage], hint[stage]);
            Follow(Richer, time, usesHint && isOneStep ? hint : null, 0);
            var stepper = Richer.Stepper;
            for (int i = 0; i < Richer.Scheme.VelocitySize; i++)
                hint[^1][i] -= stepper.Surprise[^1][i];
            usesHint = stepper.Solver.Norm(hint[^1]) < Helpful * stepper.SurpriseSize;
        }

        times.Add(to);
        memory.Speed = Math.Max(memory.Speed, Main.Stepper.Solver.Norm(Main.State));
        if (HasErrors)
            Compare();
    }

    public void Exchange(Archive archive, bool needsFactors)
    {
        Start = archive.Kept(Start);
        archive.Keep(ref stop);
        archive.Keep(ref first);
        archive.Keep(ref stopsAtBreak);
        archive.Keep(ref usesHint);
        control.Exchange(archive);
        foreach (var list in (List<double>[])[times, gaps, sizes])
            archive.Keep(list);
        foreach (var track in Tracks)
            track.Exchange(archive, needsFactors);
    }

    public void Dispose() => Array.ForEach(Tracks, track => track.Dispose());

    private static double Distance(Trajectory track, double[] x, double[]? y)
    {
        double[] weights = track.Scheme.Weights;
        double square = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double difference = x[i] - (y is null ? 0 : y[i]);
            square += weights[i] * difference * difference;
        }

        return Math.Sqrt(square);
    }

    private void Pass()
    {
        bool isBreak = stopsAtBreak;
        (stop, stopsAtBreak) = schedule.StopAfter(Time);
        if (!isBreak)
            return;
        Array.ForEach(Tracks, track => track.Break());
        Grade();
    }

    private void Grade() =>
        control.Grade(first = schedule.FirstStep(Time, stop, Math.Max(Main.Speed, Main.Scheme.GivenSpeed), memory.Fineness));

    // A single run takes the steps that the main one of three would.
    private double Lead()
    {
        double from = Time, share = HasErrors || schedule.Forcing is not null ? 1 : 0.5;
        double stable = schedule.StableStep(Coarser.Speed, memory.Fineness), tolerance = Tolerance * Math.Pow(share, 4);
        while (true)
        {
            if (Math.Min(stable, control.Step) < Collapse * Collapse * first || stable < Collapse * first)
                throw new DivergenceException(from, Main);
            double to = control.Next(from, stop,
                step => step <= share * stable && schedule.Admits(from, step / share, stop, first, memory.Fineness));
            if (!Coarser.Stepper.Try(to, tolerance))
            {
                control.Fail(to - from);
                if (to - from < Collapse * first)
                    throw new DivergenceException(from, Main);
            }
            else if (control.Review(to - from,
                control.IsUniform || Coarser.Stepper.TrialError() is not { } error ? null : error == 0 ? 0 : error / tolerance))
            {
                Accept(Coarser);
                return to;
            }
        }
    }

    // Returns whether it got there in one step.
    private bool Follow(Trajectory track, double time, double[][]? expected, int halvings)
    {
        if (track.Stepper.Try(time, Tolerance / 16, expected))
        {
            Accept(track);
            return true;
        }

        if (halvings == MostHalvings)
            throw new DivergenceException(track.Time, track);
        Follow(track, 0.5 * (track.Time + time), null, halvings + 1);
        Follow(track, time, null, halvings + 1);
        return false;
    }

    private void Accept(Trajectory track)
    {
        track.Accept();
        if (track == Main)
            OnStep?.Invoke();
    }

    private void Compare()
    {
        Richer.Scheme.Lift(Main.Scheme, Main.State, hint[0]);
        gaps.Add(Math.Max(Distance(Richer, Richer.State, hint[0]), Distance(Main, Main.State, Coarser.State)));
        sizes.Add(Distance(Main, Main.State, null) + LeastOverNoise * Main.Noise);
    }
}
