using Stokesmith.Formulas.Intervals;
using Stokesmith.Formulas.Parsing;

namespace Stokesmith.Formulas;

/// <summary>
/// An immutable expression in up to four <see cref="Variables"/>, or else in inputs. Operands may be shared, and constants are folded.
/// All work on a formula is a loop over its <see cref="Tape"/>, so no depth can overflow the stack.
/// </summary>
internal sealed class Formula
{
    /// <summary>The most characters in the text of one formula.</summary>
    public const int MaxLength = 100_000;

    /// <summary>The most levels of brackets, calls, signs and powers inside each other.</summary>
    public const int MaxNesting = 200;

    /// <summary>The most <see cref="Input"/>s of one formula.</summary>
    public const int MostInputs = 64;

    private const int LargestDegree = 1000;

    private readonly ulong slots;
    private Tape? tape;

    private Formula(Operation operation, double value, ulong slots)
    {
        Operation = operation;
        Value = value;
        this.slots = slots;
        IsSmooth = true;
        PolynomialDegree = slots == 0 ? 0 : 1;
    }

    private Formula(Operation operation, Formula a, Formula? b, Formula? c)
    {
        Operation = operation;
        A = a;
        B = b;
        C = c;
        slots = a.slots | (b?.slots ?? 0) | (c?.slots ?? 0);
        IsSmooth = operation < Operation.Abs && a.IsSmooth && b?.IsSmooth != false;
        PolynomialDegree = Degree(operation, a, b) is <= LargestDegree and var degree ? degree : null;
    }

    public double? ConstantValue => Operation == Operation.Constant ? Value : null;

    /// <summary>An upper bound of the total degree; null if this is no polynomial, or one of a degree above 1000.</summary>
    public int? PolynomialDegree { get; }

    /// <summary>Whether no variable passes through if, abs, sign, min, max or a comparison.</summary>
    public bool IsSmooth { get; }

    /// <summary>Whether a field depends on the time.</summary>
    public bool UsesTime => Uses(Variables.TimeSlot);

    /// <summary>Whether a field depends on a coordinate.</summary>
    public bool UsesSpace => (slots & ((1UL << Variables.TimeSlot) - 1)) != 0;

    internal Operation Operation { get; }

    internal double Value { get; }

    internal Formula? A { get; }

    internal Formula? B { get; }

    internal Formula? C { get; }

    private Tape Tape => tape ??= new Tape([this]);

    public static implicit operator Formula(double value) => Constant(value);

    public static Formula operator +(Formula a, Formula b) => Apply(Operation.Add, a, b);

    public static Formula operator -(Formula a, Formula b) => Apply(Operation.Subtract, a, b);

    public static Formula operator *(Formula a, Formula b) => Apply(Operation.Multiply, a, b);

    public static Formula operator /(Formula a, Formula b) => Apply(Operation.Divide, a, b);

    public static Formula operator -(Formula a) => Apply(Operation.Negate, a);

    /// <param name="lookup">Gives the variable or parameter of a name, or null.</param>
    /// <param name="knownNames">The names that <paramref name="lookup"/> knows, for suggestions.</param>
    /// <exception cref="FormulaException">The text is no formula.</exception>
    public static Formula Parse(string text, Func<string, Formula?> lookup, IEnumerable<string> knownNames) =>
        new FormulaParser(text, lookup, knownNames).Parse();

    public static Formula Constant(double value) => new(Operation.Constant, value, 0);

    public static Formula Variable(int slot) => slot is >= 0 and < Variables.Slots
        ? new(Operation.X + (byte)slot, 0, 1UL << slot)
        : throw new ArgumentOutOfRangeException(nameof(slot));

    /// <summary>A variable of a formula that is evaluated from a span of values, in which any x, y, z and t have the first slots.</summary>
    public static Formula Input(int slot) => slot is >= 0 and < MostInputs
        ? new(Operation.Input, slot, 1UL << slot)
        : throw new ArgumentOutOfRangeException(nameof(slot));

    /// <summary>The operation on these operands, simplified.</summary>
    public static Formula Apply(Operation operation, Formula a, Formula? b = null, Formula? c = null)
    {
        if (a.slots == 0 && b is not { slots: > 0 } && c is not { slots: > 0 })
            return Operations.Apply(operation, a.Value, b?.Value ?? 0, c?.Value ?? 0);
        return (operation, a.ConstantValue, b?.ConstantValue) switch
        {
            (Operation.Add, 0, _) or (Operation.Multiply or Operation.Chain, 1, _) => b!,
            (Operation.Add or Operation.Subtract, _, 0) => a,
            (Operation.Multiply or Operation.Chain or Operation.Divide or Operation.Power, _, 1) => a,
            (Operation.Subtract, 0, _) => -b!,
            (Operation.Multiply or Operation.Chain or Operation.Divide, 0, _) or (Operation.Multiply or Operation.Chain, _, 0) => 0,
            (Operation.Power, _, 0) => 1,
            (Operation.Chain, _, not null) => a * b!,
            (Operation.Negate, _, _) when a.Operation == Operation.Negate => a.A!,
            (Operation.If, { } condition, _) => double.IsNaN(condition) ? a : condition != 0 ? b! : c!,
            (Operation.If, _, { } value) when value == c!.ConstantValue => b!,
            _ => new Formula(operation, a, b, c),
        };
    }

    public bool Uses(int slot) => (slots & (1UL << slot)) != 0;

    public double Evaluate(double x, double y = 0, double z = 0, double t = 0)
    {
        double value = Value;
        if (slots != 0)
            Tape.Evaluate(x, y, z, t, new Span<double>(ref value));
        return value;
    }

    public double Evaluate(ReadOnlySpan<double> inputs)
    {
        double value = 0;
        Tape.Interpret(inputs, new Span<double>(ref value));
        return value;
    }

    /// <summary>The partial derivative. On a kink it is that of one side, or their mean; jumps are ignored.</summary>
    public Formula Derivative(int slot) => Uses(slot) ? Differentiation.Of(Tape, slot) : 0;

    /// <summary>Encloses the values on a box, wherever the formula is defined. The result may be unbounded.</summary>
    public Interval Enclose(Interval x, Interval y, Interval z, Interval t)
    {
        Interval range = default;
        Enclosure.Run(Tape, [x, y, z, t], 0, new Span<Interval>(ref range));
        return range;
    }

    /// <summary>Encloses the values for all inputs in a box; null unless the formula is proven defined and bounded there.</summary>
    /// <param name="isSmooth">Whether it is also proven to have no jump or kink there.</param>
    public Interval? EncloseIfDefined(ReadOnlySpan<Interval> inputs, out bool isSmooth) => Enclosure.Range(Tape, inputs, out isSmooth);

    /// <summary>The same for all z and t, so that leaving them out can never make an enclosure too narrow.</summary>
    public Interval Enclose(Interval x, Interval y) => Enclose(x, y, Interval.Entire, Interval.Entire);

    /// <summary>
    /// Encloses ∂ⁿf/(∂xⁱ ∂yʲ i! j!) on the whole box, for n = i + j ≤ <paramref name="order"/> ≤ 12, at the index n(n + 1)/2 + j.
    /// False unless the formula is proven defined, bounded and that smooth there; a branch that is decided on the whole box is smooth.
    /// The box holds all z and t, as in <see cref="Enclose(Interval, Interval)"/>.
    /// </summary>
    public bool TaylorCoefficients(Interval x, Interval y, int order, Span<Interval> coefficients) =>
        Enclosure.Run(Tape, [x, y, Interval.Entire, Interval.Entire], order, coefficients);

    /// <summary>
    /// A text that depends only on the structure, in x, y, z and t. Shared parts are named, as in <c>$1 = x + y; $1*$1</c>.
    /// </summary>
    public override string ToString() => FormulaPrinter.Print(Tape);

    private static int? Degree(Operation operation, Formula a, Formula? b) => operation switch
    {
        Operation.Add or Operation.Subtract when a.PolynomialDegree is { } p && b!.PolynomialDegree is { } q => Math.Max(p, q),
        Operation.Multiply or Operation.Chain => a.PolynomialDegree + b!.PolynomialDegree,
        Operation.Negate => a.PolynomialDegree,
        Operation.Divide when b!.slots == 0 => a.PolynomialDegree,
        Operation.Power when b!.ConstantValue is >= 0 and <= LargestDegree && double.IsInteger(b.Value) =>
            a.PolynomialDegree * (int)b.Value,
        _ => null,
    };
}
