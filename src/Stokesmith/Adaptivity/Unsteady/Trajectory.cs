using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations.Time;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Unsteady;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>One run through time, with a few numbers from each of its steps. Disposing it frees its factors.</summary>
internal sealed class Trajectory : IDisposable
{
    // So many projections on random signs give the distance between two states to about a quarter.
    private const int Projections = 8;

    private readonly QuantityGauges gauges;
    private readonly FlowEvolution evolution;
    private readonly bool[] isIntegrated;
    private readonly List<double> breaks = [], times = [], integralTimes = [];
    private readonly List<double>[] values, integrals, projections;
    private readonly double[] rate;
    private bool followsBreak = true;

    public Trajectory(Schedule schedule, SchemeInTime scheme, QuantityGauges gauges, double[] state, double time)
    {
        Scheme = scheme;
        this.gauges = gauges;
        evolution = new FlowEvolution(scheme);
        Stepper = new RadauStepper(evolution, state, time);
        rate = new double[state.Length];
        breaks.Add(time);
        var means = Array.FindAll(schedule.Followed, quantity => Schedule.KindOf(quantity) == OverTime.Mean);
        HashSet<Quantity> needed = [.. means, .. means.SelectMany(schedule.Problem.Behind)];
        isIntegrated = Array.ConvertAll(schedule.Followed, needed.Contains);
        values = Array.ConvertAll(isIntegrated, _ => new List<double>());
        integrals = Array.ConvertAll(isIntegrated, _ => new List<double>());
        projections = [.. Enumerable.Range(0, schedule.Forcing is null ? 0 : Projections).Select(_ => new List<double>())];
    }

    public SchemeInTime Scheme { get; }

    public RadauStepper Stepper { get; }

    public double Time => Stepper.Step.To;

    public double[] State => Stepper.Step.Last;

    /// <summary>∂u/∂t at the present time. The next step overwrites it.</summary>
    public double[] Rate => Stepper.Step.RateAt(Time, rate);

    /// <summary>Those of its histories.</summary>
    public IReadOnlyList<double> Times => times;

    public int Steps => integralTimes.Count;

    /// <summary>The largest component of the velocity.</summary>
    public double Speed => Vectors.MaxAbs(State.AsSpan(0, Scheme.VelocitySize));

    public double Noise => evolution.Noise(State);

    /// <summary>The path of the velocity, if a periodic state is sought.</summary>
    public Orbit Orbit => new(Array.ConvertAll(projections, each => new Signal(times, each, breaks)));

    /// <summary>The history of one of the <see cref="Schedule.Followed"/> quantities.</summary>
    public Signal Values(int quantity) => new(times, values[quantity], breaks);

    public Signal Integral(int quantity) => new(integralTimes, integrals[quantity], breaks);

    public void Break()
    {
        breaks.Add(Time);
        followsBreak = true;
        Stepper.Break();
    }

    /// <summary>Accepts the stepper's trial. The first step after a break may hold an impulse, so its end enters no history.</summary>
    public void Accept()
    {
        Stepper.Accept();
        var step = Stepper.Step;
        double[] last = gauges.Read(State, Rate, Time, _ => true), sums = Array.ConvertAll(last, value => Radau.Weights[^1] * value);
        for (int node = 1; node < Radau.Stages && (followsBreak || Array.IndexOf(isIntegrated, true) >= 0); node++)
        {
            double time = step.TimeOf(node);
            Vectors.AddScaled(sums, Radau.Weights[node - 1],
                gauges.Read(step.States[node], step.RateAt(time, rate), time, IsSummed));
        }

        integralTimes.Add(Time);
        for (int i = 0; i < last.Length; i++)
        {
            integrals[i].Add(integrals[i].LastOrDefault() + (IsSummed(i) ? step.Length * sums[i] : 0));
            if (!followsBreak)
                values[i].Add(last[i]);
        }

        if (!followsBreak)
            Note();
        followsBreak = false;
    }

    public void Exchange(Archive archive, bool needsFactors)
    {
        Stepper.Exchange(archive, needsFactors);
        archive.Keep(ref followsBreak);
        foreach (var list in (List<double>[])[breaks, times, integralTimes, .. values, .. integrals, .. projections])
            archive.Keep(list);
    }

    public void Dispose() => evolution.Dispose();

    // The first step after a break is summed for every quantity, since only its integral shows an impulse.
    private bool IsSummed(int quantity) => followsBreak || isIntegrated[quantity];

    private void Note()
    {
        times.Add(Time);
        Span<double> sums = stackalloc double[Projections];
        double[] state = State;
        ulong random = 1;
        for (int i = 0; i < Scheme.VelocitySize && projections.Length > 0; i++)
        {
            random = random * 6364136223846793005 + 1442695040888963407;
            for (int j = 0; j < Projections; j++)
                sums[j] += BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(state[i]) ^ (random << j & 1UL << 63));
        }

        for (int j = 0; j < projections.Length; j++)
            projections[j].Add(sums[j] / Math.Sqrt(Scheme.VelocitySize));
    }
}
