using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Formulas.Features;

/// <summary>
/// Runs a tape on a convex region in affine and in interval arithmetic together; each narrows the other. A switch that the region
/// crosses by no more than rounding counts as not crossed. The region lies in space, and holds all times.
/// Each thread needs its own.
/// </summary>
internal sealed class AffineEnclosure(TapeStep[] steps)
{
    // A constant is uncertain by this share of its size, so that a 0.3 that is meant to be a mesh line counts as one.
    private const double ConstantNoise = 1e-15;

    public Affine[] Forms { get; } = new Affine[steps.Length];

    public Interval[] Ranges { get; } = new Interval[steps.Length];

    /// <param name="corners">See <see cref="Affine.PlaneRange"/>.</param>
    /// <param name="wanted">The steps to run, with their operands; null for all.</param>
    public void Run(in AffinePoint position, ReadOnlySpan<double> corners, bool[]? wanted)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            if (wanted?[i] == false)
                continue;
            var step = steps[i];
            if (step.Operation == Operation.Constant)
            {
                Forms[i] = new Affine(step.Value, 0, 0, 0, ConstantNoise * Math.Abs(step.Value));
                Ranges[i] = step.Value;
                continue;
            }

            var (form, range) = step.A < 0 ? (step.Slot < 3 ? (position[step.Slot], Interval.Entire) : Flat(Interval.Entire))
                : step.Operation >= Operation.Abs ? Switched(step, corners)
                : Smooth(step, corners);
            Ranges[i] = Narrowed(range, form, corners);
            Forms[i] = double.IsFinite(form.Centre + form.X + form.Y + form.Z + form.Error + form.Noise)
                && !(form.Error > range.Hi - range.Lo)
                ? form
                : Flattened(i);
        }
    }

    /// <summary>The function whose sign chooses the branch of a switching step.</summary>
    public Affine Level(TapeStep step) => IsAboutZero(step) ? Forms[step.A] : Forms[step.A] - Forms[step.B];

    /// <summary>The sign of <see cref="Level"/> on the whole region, up to rounding; null if it changes.</summary>
    public int? Side(TapeStep step, ReadOnlySpan<double> corners)
    {
        var level = Level(step);
        var range = Narrowed(IsAboutZero(step) ? Ranges[step.A] : Ranges[step.A] - Ranges[step.B], level, corners);
        if (range.Lo < -level.Noise && range.Hi > level.Noise)
            return null;
        return range.Hi > -range.Lo ? 1 : range.Hi < -range.Lo ? -1 : 0;
    }

    /// <summary>
    /// Whether a step is true in the region, apart from single points and curves. It is null if the truth changes in the region.
    /// </summary>
    public bool? Truth(int step) =>
        Ranges[step].IsZero ? false : Ranges[step].Contains(0) && Forms[step].Slope == 0 ? null : true;

    private static bool IsAboutZero(TapeStep step) => step.B < 0 || step.Operation == Operation.Atan2;

    private static Interval Narrowed(Interval range, Affine form, ReadOnlySpan<double> corners)
    {
        var plane = form.PlaneRange(corners);

        // Next to a singularity the centre and the error are both huge, and their sum is mostly rounding.
        double error = form.Error * (1 + 1e-12), low = plane.Lo - error, high = plane.Hi + error;
        if (!(low <= high))
            return range;
        low = low > range.Lo ? low : range.Lo;
        high = high < range.Hi ? high : range.Hi;
        return low <= high ? new Interval(low, high) : new Interval(high, low);
    }

    private static (Affine, Interval) Flat(Interval range) => (Affine.Within(range), range);

    private static (Affine, Interval) Flat(bool? truth) => Flat(new Interval(truth == true ? 1 : 0, truth == false ? 0 : 1));

    // ab = αb + βa − αβ + (a − α)(b − β), with α and β the middles of the ranges.
    private static Affine Product(Affine a, Interval first, Affine b, Interval second)
    {
        double alpha = 0.5 * (first.Lo + first.Hi), beta = 0.5 * (second.Lo + second.Hi);
        double error = (first.Hi - alpha) * (second.Hi - beta);
        var product = (alpha * b + beta * a).Plus(-alpha * beta, error);
        return (first.Hi - alpha) * Math.Abs(beta) > (second.Hi - beta) * Math.Abs(alpha)
            ? product.BentBy(a, first, error)
            : product.BentBy(b, second, error);
    }

    // g(a) = g(α) + g′(α)(a − α) + ½g″(a − α)², with g″ taken somewhere in the range.
    private static Affine Composed(Operation function, Affine a, Interval range, double exponent = 0)
    {
        if (!range.IsFinite)
            return Affine.Within(range);
        double middle = 0.5 * (range.Lo + range.Hi), reach = range.Hi - middle;
        Span<Interval> atMiddle = stackalloc Interval[2], onRange = stackalloc Interval[3];
        atMiddle.Clear();
        onRange.Clear();
        TaylorSeries.Coefficients(function, middle, exponent, atMiddle);
        TaylorSeries.Coefficients(function, range, exponent, onRange);
        var rest = Affine.Within(onRange[2] * new Interval(0, reach * reach));
        return (atMiddle[1].Lo * a.Plus(-middle, 0)).Plus(atMiddle[0].Lo + rest.Centre, rest.Error).BentBy(a, range, rest.Error);
    }

    // Where the affine form is less sharp than the range, it is replaced by the range. Only the direction in which the operand varies is
    // kept.
    private Affine Flattened(int index)
    {
        var flat = Affine.Within(Ranges[index]);
        var step = steps[index];
        int cause = step.B >= 0 && Ranges[step.A].Lo == Ranges[step.A].Hi ? step.B : step.A;
        return cause < 0 ? flat : flat.BentBy(Forms[cause], Ranges[cause], flat.Error);
    }

    private (Affine, Interval) Of(int step) => (Forms[step], Ranges[step]);

    private (Affine, Interval) Smooth(TapeStep step, ReadOnlySpan<double> corners)
    {
        int other = step.B < 0 ? step.A : step.B;
        Affine a = Forms[step.A], b = Forms[other];
        Interval first = Ranges[step.A], second = Ranges[other];

        // A region that only touches the cut of an angle lies on one side of it.
        if (step.Operation == Operation.Atan2 && Side(step, corners) is { } side)
            first = side < 0 ? Interval.Min(first, -double.Epsilon) : Interval.Max(first, 0);
        var range = step.Operation == Operation.Multiply && step.A == step.B
            ? Interval.Square(first)
            : Enclosure.Value(step.Operation, first, second);
        var form = step.Operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Negate => -1 * a,
            Operation.Multiply or Operation.Chain => Product(a, first, b, second),
            Operation.Divide when second.Lo == second.Hi => 1 / second.Lo * a,
            Operation.Divide => Product(a, first, Composed(Operation.Power, b, second, -1), 1 / second),
            Operation.Power when second.Lo == second.Hi => Composed(Operation.Power, a, first, second.Lo),
            Operation.Power => Affine.Within(range),
            Operation.Atan2 => Angle(a, first, b, second, range),
            _ => Composed(step.Operation, a, first),
        };
        return (form, range);
    }

    // The second derivatives of the angle are at most 1/r², at the least distance r from the origin.
    private static Affine Angle(Affine y, Interval rise, Affine x, Interval run, Interval range)
    {
        if (Interval.CrossesCut(rise, run))
            return Affine.Within(range);
        double middleY = 0.5 * (rise.Lo + rise.Hi), middleX = 0.5 * (run.Lo + run.Hi), square = middleX * middleX + middleY * middleY;
        double ratio = double.Hypot(rise.Hi - middleY, run.Hi - middleX) / double.Hypot(rise.Mignitude, run.Mignitude);
        return (middleX / square * y - middleY / square * x).Plus(Math.Atan2(middleY, middleX), 0.5 * ratio * ratio);
    }

    private (Affine, Interval) Switched(TapeStep step, ReadOnlySpan<double> corners)
    {
        switch (step.Operation)
        {
            case Operation.If:
                return Truth(step.A) is { } truth ? Of(truth ? step.B : step.C) : Flat(Interval.Hull(Ranges[step.B], Ranges[step.C]));
            case Operation.And:
                return Flat(Truth(step.A) & Truth(step.B));
            case Operation.Or:
                return Flat(Truth(step.A) | Truth(step.B));
            case Operation.Not:
                return Flat(!Truth(step.A));
        }

        int? side = Side(step, corners);
        return step.Operation switch
        {
            Operation.Less => Flat(side is null ? (bool?)null : side < 0),
            Operation.LessOrEqual => Flat(side is null ? (bool?)null : side <= 0),
            Operation.Equal when side == 0 => Flat(true),
            Operation.Equal => Flat(Level(step).Slope == 0 && (Ranges[step.A] - Ranges[step.B]).Contains(0) ? (bool?)null : false),
            _ when side is null => Flat(Enclosure.Value(step.Operation, Ranges[step.A], Ranges[step.B < 0 ? step.A : step.B])),
            Operation.Sign => Flat((Interval)(double)side.Value),
            Operation.Abs => side < 0 ? (-1 * Forms[step.A], Interval.Abs(Ranges[step.A])) : (Forms[step.A], Interval.Abs(Ranges[step.A])),
            _ => Of(side > 0 == (step.Operation == Operation.Max) ? step.A : step.B),
        };
    }
}
