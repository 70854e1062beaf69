using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Geometry.Plane.Selections;

/// <summary>
/// Between the end of the piece before and End, a formula equals the smooth formula Value. That is null if the branch could not be
/// decided.
/// </summary>
internal sealed record Branch(double End, Formula? Value);

/// <summary>
/// Cuts a track into pieces on which a formula takes one branch. It goes step by step, and cuts at the roots of what each step compares
/// or branches on. A condition then is constant on each piece.
/// </summary>
internal sealed class Branching(Formula formula)
{
    private static readonly Formula Zero = 0, One = 1, Undefined = double.NaN;

    private readonly Tape tape = new([formula]);

    public List<Branch> Along(Track track)
    {
        var steps = new List<Branch>[tape.Steps.Length];
        for (int i = 0; i < steps.Length; i++)
            steps[i] = tape.Steps[i].A < 0 ? [new(track.To, tape.Nodes[i])] : Apply(track, i, steps);
        return steps[^1];
    }

    /// <summary>The pieces of a track on which the formula, read as a condition, is the constant 1 for true or 0 for false.</summary>
    public List<Branch> TruthAlong(Track track) => Truth(track, Along(track));

    private static void Add(List<Branch> pieces, double end, Formula? value)
    {
        if (pieces.Count > 0 && end <= pieces[^1].End)
            return;
        if (pieces.Count > 0 && pieces[^1].Value == value)
            pieces.RemoveAt(pieces.Count - 1);
        pieces.Add(new Branch(end, value));
    }

    private static bool IsUndefined(Formula? value) => value?.ConstantValue is double.NaN;

    private static Formula Of(bool truth) => truth ? One : Zero;

    // Adds the pieces from start to end, each with the value that goes with the sign of g there.
    private static void Branch(
        Track track, List<Branch> pieces, Interval part, Formula g, Func<int, Formula> bySign, bool isEquation = false)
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
    private static List<Branch> Truth(Track track, List<Branch> numbers)
    {
        var pieces = new List<Branch>();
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
    private List<Branch> Apply(Track track, int index, List<Branch>[] steps)
    {
        var step = tape.Steps[index];
        bool isLogical = step.Operation is Operation.And or Operation.Or or Operation.Not;
        var first = isLogical || step.Operation == Operation.If ? Truth(track, steps[step.A]) : steps[step.A];
        var second = step.B < 0 ? first : isLogical ? Truth(track, steps[step.B]) : steps[step.B];
        var third = step.C < 0 ? first : steps[step.C];
        var pieces = new List<Branch>();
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

    // An undecided operand does not matter if the other one makes an "and" false or an "or" true.
    private static Formula? Logical(Operation operation, Formula? a, Formula? b)
    {
        if (operation == Operation.Not)
            return a is null ? null : Of(a == Zero);
        var deciding = Of(operation == Operation.Or);
        return a == deciding || b == deciding ? deciding : a is null ? null : b;
    }

    private static void Compute(Track track, List<Branch> pieces, Interval part, Formula node, Formula a, Formula b)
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
    private static void Divide(Track track, List<Branch> pieces, Interval part, Formula a, Formula b)
    {
        if (new TrackSigns(track, b, part.Lo, part.Hi, isEquation: false).AreZero())
            Branch(track, pieces, part, a, sign => sign * double.PositiveInfinity);
        else
            Add(pieces, part.Hi, a / b);
    }
}
