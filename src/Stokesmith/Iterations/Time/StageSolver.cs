using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Iterations.Time;

/// <summary>Solves the equations of a step's three stages together, by Newton's method with factors that serve many steps.</summary>
internal sealed class StageSolver(IEvolution system)
{
    // A pair of factorisations costs about as much as this many rounds. It is a constant, so that no clock decides a digit.
    private const double RoundsPerFactors = 70;

    // Factors serve a step whose length differs from theirs by up to this share.
    private const double StepSlack = 0.01;

    // The iteration is slow if a correction is above the first share of the one before, and has gone astray above the second.
    private const double Slow = 0.8, Astray = 2;

    // Corrections within this factor of the rounding need not fall any further.
    private const double NearNoise = 1e3;

    // A rate of convergence that was not measured again is doubted by this factor for each step.
    private const double Ageing = 2;

    private const int MostRounds = 24, MostStubbornRounds = 120, RoundsPerCautiousFactors = 10;

    private readonly double[][] rates = Three(system.Size), residuals = Three(system.Size);
    private readonly double[] real = new double[system.Size], complex = new double[2 * system.Size], times = new double[Radau.Stages];

    // The factors were made about this state and time, for this step. They have served so many steps, at this cost in rounds.
    private readonly double[] about = new double[system.Size];
    private double aboutTime, factorsStep, age, work;
    private double contraction = 1;
    private bool isCautious, isStale = true;

    /// <summary>The rounds so far, each of which solves with both factors.</summary>
    public int Rounds { get; private set; }

    public int Factorisations { get; private set; }

    /// <summary>
    /// Improves the stages until what remains is below a target. False means that this step is too long for the iteration.
    /// </summary>
    /// <param name="target">Gives that from the size of the first correction.</param>
    /// <param name="isRetry">Whether fresh factors have just failed on this step.</param>
    public bool Solve(StepCubic step, Func<double, double> target, bool isRetry)
    {
        bool isFresh = isStale || Math.Abs(step.Length / factorsStep - 1) > StepSlack;
        if (isFresh)
            Factorise(step, cautious: isRetry && !system.IsStubborn);
        double allowed = 0, before = 0, rate = contraction = Math.Min(1, Ageing * contraction);
        for (int round = 1, sinceFactors = 1; round <= MostRounds; round++, sinceFactors++)
        {
            double size = Correct(step), noise = system.Noise(step.Last);
            allowed = round == 1 ? Math.Max(target(size), noise) : allowed;
            rate = sinceFactors > 1 ? contraction = Math.Max(size / before, 1e-9) : rate;
            if (size <= noise || (rate < 1 && size * rate <= allowed * (1 - rate)) || (rate > Slow / 2 && size <= NearNoise * noise))
                return Finish(round);
            if (!double.IsFinite(size) || (sinceFactors > 1 && rate > Astray))
                break;
            before = size;
            if (sinceFactors < 3 || (rate <= Slow && (isFresh || round < MostRounds / 2)))
                continue;
            if (isFresh)
                break;
            Factorise(step, cautious: false);
            isFresh = true;
            sinceFactors = 0;
            rate = 1;
        }

        isStale = true;
        return false;
    }

    /// <summary>The same for equations that defeat Newton's method: with cautious factors, often renewed, and Anderson's mixing.</summary>
    public bool Insist(StepCubic step, Func<double, double> target)
    {
        int size = system.Size;
        double allowed = 0;
        var mixer = new AndersonMixer(RoundsPerCautiousFactors);
        isStale = true;
        for (int round = 0; round < MostStubbornRounds; round++)
        {
            // The first factors may be far too stiff, so that their corrections say little. They are renewed in each of the first rounds.
            bool isEarly = round < RoundsPerCautiousFactors / 2;
            if (isEarly || round % RoundsPerCautiousFactors == 0)
            {
                Factorise(step, cautious: true);
                isStale = true;
                mixer = new AndersonMixer(RoundsPerCautiousFactors);
            }

            double correction = Correct(step), noise = system.Noise(step.Last);
            allowed = isEarly ? Math.Max(allowed, target(correction)) : allowed;
            if (!double.IsFinite(correction))
                return false;
            if (correction <= noise || (!isEarly && correction <= Math.Max(allowed, NearNoise * noise)))
                return true;
            var changes = new double[Radau.Stages * size];
            for (int stage = 0; stage < Radau.Stages; stage++)
                Array.Copy(residuals[stage], 0, changes, stage * size, system.DynamicSize);
            double[] mixed = mixer.Next([.. step.States[1], .. step.States[2], .. step.States[3]], changes, changes);
            for (int stage = 0; stage < Radau.Stages; stage++)
                Array.Copy(mixed, stage * size, step.States[1 + stage], 0, size);
        }

        return false;
    }

    /// <summary>The root mean square of a vector's dynamic part.</summary>
    public double Norm(double[] x) => Vectors.Norm(x.AsSpan(0, system.DynamicSize)) / Math.Sqrt(system.DynamicSize);

    /// <summary>A reader factorises again, so that it goes on with the same digits.</summary>
    public void Exchange(Archive archive, bool needsFactors)
    {
        Rounds = (int)archive.Kept(Rounds);
        archive.Keep(about);
        archive.Keep(ref aboutTime);
        archive.Keep(ref factorsStep);
        archive.Keep(ref age);
        archive.Keep(ref work);
        archive.Keep(ref contraction);
        archive.Keep(ref isCautious);
        archive.Keep(ref isStale);
        if (archive.IsReading && needsFactors && !isStale)
            Factorise();
    }

    private static double[][] Three(int size) => [new double[size], new double[size], new double[size]];

    // Factors are renewed once a step costs more than the mean since they were made, their own cost included.
    private bool Finish(int rounds)
    {
        work += rounds;
        age++;
        isStale = !system.IsLinear && (isCautious || rounds > work / age);
        return true;
    }

    private void Factorise(StepCubic step, bool cautious)
    {
        step.States[2].CopyTo(about, 0);
        aboutTime = step.TimeOf(2);
        factorsStep = step.Length;
        isCautious = cautious;
        Factorise();
        work = RoundsPerFactors;
        age = 0;
        contraction = 1;
        isStale = false;
    }

    private void Factorise()
    {
        Factorisations++;
        system.Factorise(about, aboutTime, Radau.RealShift / factorsStep, Radau.ComplexShift / factorsStep, isCautious);
    }

    // One round. It leaves each stage's correction in place of its residual, and returns their root mean square.
    private double Correct(StepCubic step)
    {
        Rounds++;
        for (int stage = 0; stage < Radau.Stages; stage++)
            step.RateAt(times[stage] = step.TimeOf(1 + stage), rates[stage]);
        system.Residuals(step.States[1..], rates, times, residuals);
        int size = system.Size;
        Mix(Radau.ToModes.AsSpan(0), residuals[0], residuals[1], residuals[2], real);
        Mix(Radau.ToModes.AsSpan(3), residuals[0], residuals[1], residuals[2], complex.AsSpan(0, size));
        Mix(Radau.ToModes.AsSpan(6), residuals[0], residuals[1], residuals[2], complex.AsSpan(size));
        if (!double.IsFinite(Vectors.MaxAbs(real)))
            return double.NaN;
        system.Solve(real, complex);
        double square = 0;
        for (int stage = 0; stage < Radau.Stages; stage++)
        {
            Mix(Radau.FromModes.AsSpan(3 * stage), real, complex, complex.AsSpan(size), residuals[stage]);
            Vectors.AddScaled(step.States[1 + stage], -1, residuals[stage]);
            square += Math.Pow(Norm(residuals[stage]), 2);
        }

        return Math.Sqrt(square / Radau.Stages);
    }

    private static void Mix(ReadOnlySpan<double> row, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c,
        Span<double> sum)
    {
        Vectors.SetCombined(sum, row[0], a, row[1], b);
        Vectors.AddScaled(sum, row[2], c);
    }
}
