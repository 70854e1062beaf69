using System.Buffers;

namespace Stokesmith.Formulas.Intervals;

/// <summary>
/// Runs a tape on Taylor series with interval coefficients. The rules for sums, products and compositions hold at each point of a box,
/// so on intervals they enclose the coefficients at all its points. The value is always enclosed, the rest only where it is smooth.
/// </summary>
internal readonly ref struct Enclosure
{
    private readonly Span<Interval> series;
    private readonly Span<Regularity> regularity;
    private readonly int order, length;

    private Enclosure(Span<Interval> series, Span<Regularity> regularity, int order)
    {
        this.series = series;
        this.regularity = regularity;
        this.order = order;
        length = TaylorSeries.Length(order);
    }

    /// <summary>What is proven of a step on the whole box; each implies those before it.</summary>
    private enum Regularity : byte { Nothing, Defined, Smooth, Constant }

    /// <summary>False if the formula is not proven to have bounded continuous derivatives up to that order.</summary>
    /// <param name="box">The range of each variable. The series are in x and y; z and t are parameters of their coefficients.</param>
    public static bool Run(Tape tape, ReadOnlySpan<Interval> box, int order, Span<Interval> coefficients) =>
        Enclose(tape, box, order, coefficients) >= Regularity.Smooth;

    /// <summary>The values alone; null unless the formula is proven defined and bounded on the whole box.</summary>
    public static Interval? Range(Tape tape, ReadOnlySpan<Interval> box, out bool isSmooth)
    {
        Interval range = default;
        var proven = Enclose(tape, box, 0, new Span<Interval>(ref range));
        isSmooth = proven >= Regularity.Smooth;
        return proven >= Regularity.Defined ? range : null;
    }

    private static Regularity Enclose(Tape tape, ReadOnlySpan<Interval> box, int order, Span<Interval> coefficients)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)order, (uint)TaylorSeries.MaxOrder, nameof(order));
        var steps = tape.Steps;
        var series = ArrayPool<Interval>.Shared.Rent(steps.Length * TaylorSeries.Length(order));
        Span<Regularity> regularity = steps.Length <= 4096 ? stackalloc Regularity[steps.Length] : new Regularity[steps.Length];
        var enclosure = new Enclosure(series, regularity, order);
        for (int i = 0; i < steps.Length; i++)
        {
            var result = enclosure.Of(i);
            result.Clear();
            var proven = steps[i].A < 0 ? Leaf(steps[i], box, result) : enclosure.Compute(steps[i], result);
            if (!TaylorSeries.IsFinite(result))
                proven = Least(proven, result[0].IsFinite ? Regularity.Defined : Regularity.Nothing);
            regularity[i] = proven;
        }

        enclosure.Of(steps.Length - 1).CopyTo(coefficients);
        ArrayPool<Interval>.Shared.Return(series);
        return regularity[^1];
    }

    private static Regularity Least(Regularity a, Regularity b) => a < b ? a : b;

    private static Regularity Leaf(TapeStep step, ReadOnlySpan<Interval> box, Span<Interval> result)
    {
        result[0] = step.Slot < 0 ? step.Value : box[step.Slot];
        if (step.Operation == Operation.Constant)
            return Regularity.Constant;
        if (result.Length > 1 && step.Slot < 2)
            result[1 + step.Slot] = 1;
        return Regularity.Smooth;
    }

    public static Interval Value(Operation operation, Interval a, Interval b) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply or Operation.Chain => a * b,
        Operation.Divide => a / b,
        Operation.Negate => -a,
        Operation.Power => Interval.Pow(a, b),
        Operation.Sin => Interval.Sin(a),
        Operation.Cos => Interval.Cos(a),
        Operation.Tan => Interval.Tan(a),
        Operation.Asin => Interval.Asin(a),
        Operation.Acos => Interval.Acos(a),
        Operation.Atan => Interval.Atan(a),
        Operation.Atan2 => Interval.Atan2(a, b),
        Operation.Sinh => Interval.Sinh(a),
        Operation.Cosh => Interval.Cosh(a),
        Operation.Tanh => Interval.Tanh(a),
        Operation.Exp => Interval.Exp(a),
        Operation.Log => Interval.Log(a),
        Operation.Sqrt => Interval.Sqrt(a),
        Operation.Abs => Interval.Abs(a),
        Operation.Sign => Interval.Sign(a),
        Operation.Min => Interval.Min(a, b),
        Operation.Max => Interval.Max(a, b),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    // Poles need no entry here: they make the value unbounded.
    private static Regularity AllowedBy(Operation operation, Interval a, Interval b) => operation switch
    {
        Operation.Sqrt when a.Lo < 0 => Regularity.Nothing,
        Operation.Power when a.Lo < 0 && b.AsInteger() is null => Regularity.Nothing,
        Operation.Divide when b.Contains(0) => Regularity.Nothing,
        Operation.Asin or Operation.Acos when a.Magnitude > 1 => Regularity.Nothing,
        Operation.Atan2 when Interval.CrossesCut(a, b) || (a.Contains(0) && b.Contains(0)) => Regularity.Defined,
        _ => Regularity.Constant,
    };

    private static Regularity Truth(bool? truth, Span<Interval> result)
    {
        result[0] = new(truth == true ? 1 : 0, truth == false ? 0 : 1);
        return truth is null ? Regularity.Defined : Regularity.Constant;
    }

    private Span<Interval> Of(int step) => series.Slice(step * length, length);

    private bool? IsTrue(int step) =>
        regularity[step] == Regularity.Nothing ? null : Of(step)[0].IsZero ? false : Of(step)[0].Contains(0) ? null : true;

    private Regularity Compute(TapeStep step, Span<Interval> result)
    {
        int second = step.B < 0 ? step.A : step.B;
        Interval a = Of(step.A)[0], b = Of(second)[0];
        var operands = Least(regularity[step.A], regularity[second]);
        switch (step.Operation)
        {
            case Operation.If:
                return Branch(step, result);
            case Operation.And:
                return Truth(IsTrue(step.A) & IsTrue(step.B), result);
            case Operation.Or:
                return Truth(IsTrue(step.A) | IsTrue(step.B), result);
            case Operation.Not:
                return Truth(!IsTrue(step.A), result);
            case >= Operation.Less when operands == Regularity.Nothing:
                return Truth(null, result);
            case Operation.Less:
                return Truth(a.Hi < b.Lo ? true : a.Lo >= b.Hi ? false : null, result);
            case Operation.LessOrEqual:
                return Truth(a.Hi <= b.Lo ? true : a.Lo > b.Hi ? false : null, result);
            case Operation.Equal:
                return Truth(a.Hi < b.Lo || a.Lo > b.Hi ? false : a.Lo == b.Hi && a.Hi == b.Lo ? true : null, result);
            case Operation.Chain when b.IsZero && regularity[step.B] == Regularity.Constant:
                return Regularity.Constant;
        }

        var proven = Least(operands, AllowedBy(step.Operation, a, b));
        if (step.Operation >= Operation.Abs && proven is Regularity.Defined or Regularity.Smooth)
            proven = Kink(step, a, b, proven, result);
        else if (proven == Regularity.Smooth && order > 0)
            Derivatives(step, result);
        result[0] = Value(step.Operation, a, b);
        return proven;
    }

    private Regularity Branch(TapeStep step, Span<Interval> result)
    {
        if (IsTrue(step.A) is { } condition)
            return Copy(condition ? step.B : step.C, 1, result);
        result[0] = Interval.Hull(Of(step.B)[0], Of(step.C)[0]);
        return Least(Least(regularity[step.A], Regularity.Defined), Least(regularity[step.B], regularity[step.C]));
    }

    // abs, sign, min and max are smooth where the box stays on one side of the kink. It may touch it, except for sign.
    private Regularity Kink(TapeStep step, Interval a, Interval b, Regularity operands, Span<Interval> result)
    {
        if (step.Operation == Operation.Sign)
            return a.Contains(0) ? Regularity.Defined : Regularity.Constant;
        if (step.Operation == Operation.Abs)
            b = 0;
        bool above = a.Lo >= b.Hi, below = a.Hi <= b.Lo;
        if (above == below)
            return order == 0 ? operands : Regularity.Defined;
        return step.Operation == Operation.Abs
            ? Copy(step.A, above ? 1 : -1, result)
            : Copy(above == (step.Operation == Operation.Max) ? step.A : step.B, 1, result);
    }

    private Regularity Copy(int step, int sign, Span<Interval> result)
    {
        var source = Of(step);
        for (int i = 0; i < length; i++)
            result[i] = sign > 0 ? source[i] : -source[i];
        return regularity[step];
    }

    private void Derivatives(TapeStep step, Span<Interval> result)
    {
        Span<Interval> a = Of(step.A), b = step.B < 0 ? default : Of(step.B), work = stackalloc Interval[length];
        switch (step.Operation)
        {
            case Operation.Add or Operation.Subtract:
                for (int i = 1; i < length; i++)
                    result[i] = step.Operation == Operation.Add ? a[i] + b[i] : a[i] - b[i];
                break;
            case Operation.Negate:
                Copy(step.A, -1, result);
                break;
            case Operation.Multiply or Operation.Chain:
                TaylorSeries.Multiply(a, b, order, result);
                break;
            case Operation.Divide:
                TaylorSeries.Divide(a, b, order, result);
                break;
            case Operation.Power when regularity[step.B] == Regularity.Constant && b[0].Lo == b[0].Hi:
                TaylorSeries.Apply(Operation.Power, a, order, result, b[0].Lo);
                break;
            case Operation.Power when a[0].Lo > 0:
                TaylorSeries.Apply(Operation.Log, a, order, result);
                TaylorSeries.Multiply(result, b, order, work);
                TaylorSeries.Apply(Operation.Exp, work, order, result);
                break;
            case Operation.Power:
                result.Fill(Interval.Entire);
                break;
            case Operation.Atan2:
                // Up to a constant, atan2(a, b) = atan(a/b) = atan(−b/a).
                bool steep = a[0].Mignitude > b[0].Mignitude;
                Copy(steep ? step.B : step.A, steep ? -1 : 1, result);
                TaylorSeries.Divide(result, steep ? a : b, order, work);
                TaylorSeries.Apply(Operation.Atan, work, order, result);
                break;
            default:
                TaylorSeries.Apply(step.Operation, a, order, result);
                break;
        }
    }
}
