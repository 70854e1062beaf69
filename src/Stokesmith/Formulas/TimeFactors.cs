namespace Stokesmith.Formulas;

/// <summary>
/// Writes formulas as sums of products a(t)·f(x), and finds the factors a. Waves such as sin(x − t) come apart by the addition theorems.
/// </summary>
internal sealed class TimeFactors
{
    private const int MostFactors = 200, HighestPower = 8;

    // A factor is a product of these functions of time, and is written as the sorted text of one character for each.
    private readonly List<Formula> atoms = [];
    private readonly Dictionary<string, int> numbers = [];
    private readonly Tape tape;

    // For each step its factors, or null if it does not come apart; and the a of a step that is a(t) + f(x), or else null.
    private readonly HashSet<string>?[] factors;
    private readonly Formula?[] summands;

    private TimeFactors(Formula[] formulas)
    {
        tape = new Tape(formulas);
        factors = new HashSet<string>?[tape.Steps.Length];
        summands = new Formula?[factors.Length];
        for (int i = 0; i < factors.Length; i++)
        {
            var node = tape.Nodes[i];
            summands[i] = !node.UsesTime ? 0 : !node.UsesSpace ? node : Summand(tape.Steps[i]);
            factors[i] = !node.UsesTime ? [""] : node.UsesSpace ? OfMixed(tape.Steps[i]) : null;
        }
    }

    /// <summary>Functions of time whose multiples by functions of the position add up to each formula; null if none were found.</summary>
    public static Formula[]? Of(Formula[] formulas)
    {
        var found = new TimeFactors(formulas);
        var all = found.tape.Outputs.Aggregate((HashSet<string>?)[""], (sum, output) => Sum(sum, found.Of(output)));
        return all?.Order(StringComparer.Ordinal)
            .Select(factor => factor.Aggregate(Formula.Constant(1), (product, atom) => product * found.atoms[atom])).ToArray();
    }

    /// <summary>The largest parts of the formulas that pass a test, of which all their other variation is made.</summary>
    public static Formula[] Parts(Formula[] formulas, Func<Formula, bool> test)
    {
        var tape = new Tape(formulas);
        var operands = tape.Steps.Where((_, i) => !test(tape.Nodes[i])).SelectMany(step => (int[])[step.A, step.B, step.C]);
        return [.. operands.Concat(tape.Outputs).Where(i => i >= 0).Distinct().Select(i => tape.Nodes[i])
            .Where(node => node.ConstantValue is null && test(node))];
    }

    private static HashSet<string>? Sum(HashSet<string>? a, HashSet<string>? b) => a is null || b is null ? null : Few([.. a, .. b]);

    private static HashSet<string>? Product(HashSet<string>? a, HashSet<string>? b) =>
        a is null || b is null ? null : Few([.. a.SelectMany(_ => b, (first, second) => string.Concat((first + second).Order()))]);

    private static HashSet<string>? Few(HashSet<string> some) => some.Count <= MostFactors ? some : null;

    private HashSet<string>? Of(int step) => tape.Nodes[step].UsesSpace ? factors[step] : factors[step] ??= Atom(tape.Nodes[step]);

    private HashSet<string> Atom(Formula function)
    {
        string text = function.ToString();
        if (numbers.TryAdd(text, atoms.Count))
            atoms.Add(function);
        return [((char)numbers[text]).ToString()];
    }

    private Formula? Summand(TapeStep step) => (step.Operation, summands[step.A], step.B < 0 ? null : summands[step.B]) switch
    {
        (Operation.Add or Operation.Subtract, { } a, { } b) => Formula.Apply(step.Operation, a, b),
        (Operation.Negate, { } a, _) => -a,
        (Operation.Multiply or Operation.Divide, { } a, _) when tape.Nodes[step.B].ConstantValue is { } factor =>
            Formula.Apply(step.Operation, a, factor),
        (Operation.Multiply, _, { } b) when tape.Nodes[step.A].ConstantValue is { } factor => factor * b,
        _ => null,
    };

    private HashSet<string>? OfMixed(TapeStep step)
    {
        Formula first = tape.Nodes[step.A], second = tape.Nodes[Math.Max(step.B, 0)];
        HashSet<string> Function(Operation operation, int sign = 1) => Atom(Formula.Apply(operation, sign * summands[step.A]!));
        bool isSum = summands[step.A] is not null;
        return step.Operation switch
        {
            Operation.Add or Operation.Subtract => Sum(Of(step.A), Of(step.B)),
            Operation.Negate => Of(step.A),
            Operation.Multiply or Operation.Chain => Product(Of(step.A), Of(step.B)),
            Operation.Divide when !second.UsesTime => Of(step.A),
            Operation.Divide when !second.UsesSpace => Product(Of(step.A), Atom(1 / second)),
            Operation.Power when second.ConstantValue is >= 1 and <= HighestPower and var power && double.IsInteger(power) =>
                Enumerable.Repeat(Of(step.A), (int)power).Aggregate(Product),
            Operation.Exp when isSum => Function(Operation.Exp),
            Operation.Sin or Operation.Cos when isSum => Sum(Function(Operation.Sin), Function(Operation.Cos)),
            Operation.Sinh or Operation.Cosh when isSum => Sum(Function(Operation.Exp), Function(Operation.Exp, -1)),
            Operation.And when !(first.UsesTime && first.UsesSpace) && !(second.UsesTime && second.UsesSpace) =>
                Atom(Formula.Apply(Operation.And, first.UsesTime ? first : second, 1)),
            Operation.If when !first.UsesTime => Sum(Of(step.B), Of(step.C)),
            Operation.If when !first.UsesSpace || first.Operation == Operation.And =>
                Product(Sum(first.UsesSpace ? Of(step.A) : Atom(Formula.Apply(Operation.Not, first)), [""]), Sum(Of(step.B), Of(step.C))),
            _ => null,
        };
    }
}
