using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Formulas.Features;

/// <summary>A step that is not smooth, or not broad, in a region.</summary>
/// <param name="Argument">The function along whose level lines the feature runs. A switch lies where it vanishes.</param>
/// <param name="IsAlone">Whether the region holds no other feature.</param>
internal readonly record struct Feature(int Step, Affine Argument, bool IsSwitch, bool IsAlone)
{
    public bool IsStraightSwitch => IsSwitch && Argument.Error <= Argument.Noise && Argument.Slope > 0;
}

/// <summary>Finds the features of formulas in convex regions by enclosures, however narrow. Each thread needs its own.</summary>
internal sealed class FeatureSearch
{
    private readonly FeatureTape tape;
    private readonly AffineEnclosure enclosure;
    private readonly bool[] matters;
    private readonly double[] peaks;

    /// <param name="x">With <paramref name="y"/> and <paramref name="z"/>, a box around the domain.</param>
    public FeatureSearch(FeatureTape tape, Interval x, Interval y, Interval z)
    {
        this.tape = tape;
        enclosure = new AffineEnclosure(tape.Steps);
        matters = new bool[tape.Steps.Length];
        peaks = new double[tape.Steps.Length];
        enclosure.Run(new(Affine.Within(x), Affine.Within(y), Affine.Within(z)), [0, 0, 0], tape.Decides);
        for (int i = 0; i < peaks.Length; i++)
        {
            // An enclosure on so large a box may be far too high, and would make every value a tail. So no peak counts as above e⁰.
            if (tape.CanHaveFeature[i] && tape.Steps[i] is { Operation: Operation.Exp or Operation.Power } step)
                peaks[i] = double.MinNumber(0, Breadth.Exponent(step.Operation, enclosure.Ranges[step.A], Second(step)).Hi);
        }
    }

    public FeatureTape Tape => tape;

    /// <summary>The feature to cut the region at first: a straight switch, else a narrow function, else a curved switch.</summary>
    public Feature? Find(in AffinePoint position, ReadOnlySpan<double> corners)
    {
        enclosure.Run(position, corners, tape.Decides);
        Array.Clear(matters);
        foreach (int output in tape.Outputs)
            matters[output] = true;
        Feature? chosen = null;
        for (int i = matters.Length - 1; i >= 0; i--)
        {
            if (!matters[i] || tape.Steps[i].A < 0)
                continue;
            MarkOperands(i, corners);
            if (!tape.CanHaveFeature[i] || FeatureOf(i, corners) is not { } found)
                continue;
            if (chosen is not { } other)
            {
                chosen = found;
                continue;
            }

            bool isSame = found.IsSwitch && other is { IsSwitch: true, IsAlone: true, Argument.Slope: > 0 }
                && found.Argument.Slope > 0 && found.Argument.HasZerosOf(other.Argument);
            chosen = (Rank(found) >= Rank(other) ? found : other) with { IsAlone = isSame };
        }

        return chosen;
    }

    /// <summary>The most by which the formulas' values differ within the region; it may be infinite.</summary>
    public double Spread(in AffinePoint position, ReadOnlySpan<double> corners)
    {
        enclosure.Run(position, corners, null);
        double spread = 0;
        foreach (int output in tape.Outputs)
            spread = double.Hypot(spread, enclosure.Ranges[output].Hi - enclosure.Ranges[output].Lo);
        return spread;
    }

    private static int Rank(Feature feature) => feature.IsStraightSwitch ? 3 : feature.Argument.Slope == 0 ? 0 : feature.IsSwitch ? 1 : 2;

    private Interval Second(TapeStep step) => enclosure.Ranges[step.B < 0 ? step.A : step.B];

    // A branch that is not taken, and whatever lies under a condition that is decided, can have no effect.
    private void MarkOperands(int index, ReadOnlySpan<double> corners)
    {
        var step = tape.Steps[index];
        bool first = true, second = step.B >= 0;
        switch (step.Operation)
        {
            case Operation.If:
                bool? truth = enclosure.Truth(step.A);
                first = truth is null;
                second = truth != false;
                matters[step.C] |= truth != true;
                break;
            case Operation.Sign or > Operation.If when enclosure.Ranges[index].Lo == enclosure.Ranges[index].Hi:
                return;
            case Operation.Min or Operation.Max when enclosure.Side(step, corners) is { } side:
                first = side > 0 == (step.Operation == Operation.Max);
                second = !first;
                break;
        }

        matters[step.A] |= first;
        if (second)
            matters[step.B] = true;
    }

    private Feature? FeatureOf(int index, ReadOnlySpan<double> corners)
    {
        var step = tape.Steps[index];
        Interval a = enclosure.Ranges[step.A], b = Second(step);
        bool switches = step.Operation >= Operation.Abs || (step.Operation == Operation.Atan2 && b.Lo < 0);
        if (switches && enclosure.Side(step, corners) is null)
        {
            bool isPlain = step.Operation != Operation.Atan2 || Breadth.IsBroad(step.Operation, a, b, 0);
            return new Feature(index, enclosure.Level(step), IsSwitch: true, isPlain);
        }

        if (step.Operation >= Operation.Abs || Breadth.IsBroad(step.Operation, a, b, peaks[index]))
            return null;
        var argument = step.Operation switch
        {
            Operation.Divide => enclosure.Forms[step.B],
            Operation.Power when b.Lo != b.Hi => a.Lo == a.Hi ? enclosure.Forms[step.B] : Affine.Within(a),
            Operation.Atan2 => Affine.Within(a),
            _ => enclosure.Forms[step.A],
        };
        return new Feature(index, argument, IsSwitch: false, IsAlone: true);
    }
}
