using Stokesmith.Formulas;

namespace Stokesmith.Geometry.Selections;

/// <summary>
/// A <c>where</c> condition. Along a track each step of its formula is cut into pieces on which it is smooth, at the roots of what it
/// compares or branches on. The last step then is constant on each piece. Single points do not count, so &lt; and ≤ give the same ends.
/// </summary>
internal sealed class Selection(string name, Formula condition)
{
    private static readonly Formula Zero = 0, One = 1, Undefined = double.NaN;

    private readonly Tape tape = new([condition]);

    public string Name => name;

    public string Key => $"boundary.{name}.where";

    /// <summary>Encloses a formula on a box that is widened by all the rounding that a condition allows for.</summary>
    public static Interval Enclose(Formula formula, Box box, double size)
    {
        Interval Widened(int axis) =>
            new(box.Lower[axis] - 4 * Blur.Typed(box.Lower[axis], size), box.Upper[axis] + 4 * Blur.Typed(box.Upper[axis], size));
        return formula.Enclose(Widened(0), Widened(1));
    }

    /// <summary>Whether it holds on a whole box or nowhere in it; null if neither is proven.</summary>
    public bool? On(Box box, double size) => Enclose(condition, box, size) is var range && range.IsZero ? false
        : range is { Lo: 1, Hi: 1 } ? true
        : null;

    /// <summary>The ranges of the track's parameter on which it holds, in order.</summary>
    /// <exception cref="InputException">That cannot be decided.</exception>
    public List<Interval> Along(Track track)
    {
        if (On(track.Bounds, track.Size) is { } everywhere)
            return everywhere ? [new(track.From, track.To)] : [];
        var steps = new List<Piece>[tape.Steps.Length];
        for (int i = 0; i < steps.Length; i++)
            steps[i] = tape.Steps[i].A < 0 ? [new(track.To, tape.Nodes[i])] : Apply(track, i, steps);

        var stretches = new List<Interval>();
        double start = track.From;
        foreach (var (end, value) in Truth(track, steps[^1]))
        {
            if (value is null)
            {
                throw new InputException($"this cannot be decided between {track.At(start)} and {track.At(end)}: it changes too often "
                    + "there, or compares values that differ only by rounding; write the ends out, as in \"x >= 1 and x <= 2\"", Key);
            }

            if (value == One)
                stretches.Add(new(start, end));
            start = end;
        }

        return stretches;
    }

    private static void Add(List<Piece> pieces, double end, Formula? value)
    {
        if (pieces.Count > 0 && end <= pieces[^1].End)
            return;
        if (pieces.Count > 0 && pieces[^1].Value == value)
            pieces.RemoveAt(pieces.Count - 1);
        pieces.Add(new Piece(end, value));
    }

    private static bool IsUndefined(Formula? value) => value?.ConstantValue is double.NaN;

    private static Formula Of(bool truth) => truth ? One : Zero;

    // Adds the pieces from start to end, each with the value that goes with the sign of g there.
    private static void Branch(
        Track track, List<Piece> pieces, Interval part, Formula g, Func<int, Formula> bySign, bool isEquation = false)
    {
        if (g.ConstantValue is { } constant)
        {
            Add(pieces, part.Hi, double.IsNaN(constant) ? Undefined : bySign(Math.Sign(constant)));
            return;
        }

        foreach (var (end, sign) in new TrackSigns(track, g, part.Lo, part.Hi, isEquation).Find())
        {
            if (end > part.Lo)
                Add(pieces, end, sign is null ? null : bySign(sign.Value));
        }
    }

    // A number counts as true unless it is zero or undefined.
    private static List<Piece> Truth(Track track, List<Piece> numbers)
    {
        var pieces = new List<Piece>();
        double start = track.From;
        foreach (var (end, value) in numbers)
        {
            if (value is null || value.ConstantValue is not null)
                Add(pieces, end, value is null ? null : Of(value.ConstantValue is < 0 or > 0));
            else
                Branch(track, pieces, new(start, end), value, sign => Of(sign != 0));
            start = end;
        }

        return pieces;
    }

    // Goes through the parts on which no operand changes its piece.
    private List<Piece> Apply(Track track, int index, List<Piece>[] steps)
    {
        var step = tape.Steps[index];
        bool isLogical = step.Operation is Operation.And or Operation.Or or Operation.Not;
        var first = isLogical || step.Operation == Operation.If ? Truth(track, steps[step.A]) : steps[step.A];
        var second = step.B < 0 ? first : isLogical ? Truth(track, steps[step.B]) : steps[step.B];
        var third = step.C < 0 ? first : steps[step.C];
        var pieces = new List<Piece>();
        int i = 0, j = 0, k = 0;
        for (double start = track.From, end; start < track.To; start = end)
        {
            end = Math.Min(first[i].End, Math.Min(second[j].End, third[k].End));
            Formula? a = first[i].Value, b = second[j].Value;
            if (step.Operation == Operation.If)
                Add(pieces, end, a is null ? null : a == One ? b : third[k].Value);
            else if (isLogical)
                Add(pieces, end, Logical(step.Operation, a, b));
            else if (a is null || b is null)
                Add(pieces, end, null);
            else if (IsUndefined(a) || IsUndefined(b))
                Add(pieces, end, step.Operation >= Operation.Less ? Zero : Undefined);
            else
                Compute(track, pieces, new(start, end), tape.Nodes[index], a, b);
            i += first[i].End == end ? 1 : 0;
            j += second[j].End == end ? 1 : 0;
            k += third[k].End == end ? 1 : 0;
        }

        return pieces;
    }

    // What is undecided does not matter beside a false "and" or a true "or".
    private static Formula? Logical(Operation operation, Formula? a, Formula? b)
    {
        if (operation == Operation.Not)
            return a is null ? null : Of(a == Zero);
        var deciding = Of(operation == Operation.Or);
        return a == deciding || b == deciding ? deciding : a is null ? null : b;
    }

    private static void Compute(Track track, List<Piece> pieces, Interval part, Formula node, Formula a, Formula b)
    {
        Formula Smooth() => Formula.Apply(node.Operation, a, node.B is null ? null : b);
        void By(Formula g, Func<int, Formula> bySign) => Branch(track, pieces, part, g, bySign, node.Operation == Operation.Equal);
        switch (node.Operation)
        {
            case Operation.Less:
                By(a - b, sign => Of(sign < 0));
                break;
            case Operation.LessOrEqual:
                By(a - b, sign => Of(sign <= 0));
                break;
            case Operation.Equal:
                By(a - b, sign => Of(sign == 0));
                break;
            case Operation.Abs:
                By(a, sign => sign > 0 ? a : sign < 0 ? -a : Zero);
                break;
            case Operation.Sign:
                By(a, sign => sign);
                break;
            case Operation.Min or Operation.Max:
                By(a - b, sign => sign < 0 == (node.Operation == Operation.Min) ? a : b);
                break;
            case Operation.Sqrt or Operation.Log:
            case Operation.Power when b.ConstantValue is { } exponent && !double.IsInteger(exponent):
                By(a, sign => sign > 0 ? Smooth() : sign < 0 ? Undefined : Formula.Apply(node.Operation, Zero, node.B is null ? null : b));
                break;
            case Operation.Divide when b.ConstantValue is null:
                Divide(track, pieces, part, a, b);
                break;
            case Operation.Asin or Operation.Acos:
                By((1 - a) * (1 + a), sign => sign >= 0 ? Smooth() : Undefined);
                break;
            default:
                Add(pieces, part.Hi, Smooth());
                break;
        }
    }

    // Along a side on which the divisor vanishes, as y/x does on x = 0, the quotient is infinite.
    private static void Divide(Track track, List<Piece> pieces, Interval part, Formula a, Formula b)
    {
        if (new TrackSigns(track, b, part.Lo, part.Hi, isEquation: false).AreZero())
            Branch(track, pieces, part, a, sign => sign * double.PositiveInfinity);
        else
            Add(pieces, part.Hi, a / b);
    }

    /// <summary>From the end of the piece before, a step equals this smooth formula; null if that could not be decided.</summary>
    private sealed record Piece(double End, Formula? Value);
}
