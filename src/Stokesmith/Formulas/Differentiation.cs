using static Stokesmith.Formulas.Formula;

namespace Stokesmith.Formulas;

/// <summary>Symbolic derivatives, step by step along a tape: each adds a few nodes that reuse the formula's own.</summary>
internal static class Differentiation
{
    public static Formula Of(Tape tape, int slot)
    {
        Formula zero = 0;
        var derivatives = new Formula[tape.Steps.Length];
        for (int i = 0; i < derivatives.Length; i++)
        {
            var step = tape.Steps[i];
            derivatives[i] = tape.Nodes[i].Uses(slot) ? Rule(tape.Nodes[i], Known(step.A), Known(step.B), Known(step.C)) : zero;
        }

        return derivatives[^1];

        Formula Known(int operand) => operand < 0 ? zero : derivatives[operand];
    }

    private static Formula Rule(Formula f, Formula da, Formula db, Formula dc)
    {
        Formula a = f.A!, b = f.B!;
        return f.Operation switch
        {
            >= Operation.X and <= Operation.Input => 1,
            Operation.Add => da + db,
            Operation.Subtract => da - db,
            Operation.Multiply => da * b + a * db,
            Operation.Divide => (da - f * db) / b,
            Operation.Negate => -da,
            Operation.Power => PowerRule(f, da, db),
            Operation.Chain => Chain(da, b) + Chain(a, db),
            Operation.Sin => Apply(Operation.Cos, a) * da,
            Operation.Cos => -Apply(Operation.Sin, a) * da,
            Operation.Tan => (1 + Square(f)) * da,
            Operation.Asin => Chain(1 / Apply(Operation.Sqrt, (1 - a) * (1 + a)), da),
            Operation.Acos => Chain(-1 / Apply(Operation.Sqrt, (1 - a) * (1 + a)), da),
            Operation.Atan => da / (1 + Square(a)),
            Operation.Atan2 => Chain(1 / (Square(a) + Square(b)), b * da - a * db),
            Operation.Sinh => Apply(Operation.Cosh, a) * da,
            Operation.Cosh => Apply(Operation.Sinh, a) * da,
            Operation.Tanh => (1 - Square(f)) * da,
            Operation.Exp => f * da,
            Operation.Log => da / a,
            Operation.Sqrt => Chain(0.5 / f, da),
            Operation.Abs => Apply(Operation.Sign, a) * da,
            Operation.Min => Apply(Operation.If, Apply(Operation.LessOrEqual, a, b), da, db),
            Operation.Max => Apply(Operation.If, Apply(Operation.LessOrEqual, b, a), da, db),
            Operation.If => Apply(Operation.If, a, db, dc),
            _ => 0,
        };
    }

    // (a^b)′ = b·a^(b−1)·a′ + log(a)·a^b·b′. The second term drops out for a constant exponent, so negative bases are safe.
    private static Formula PowerRule(Formula f, Formula da, Formula db)
    {
        Formula a = f.A!, b = f.B!, outer = b * Apply(Operation.Power, a, b - 1);
        bool outerIsFinite = b.ConstantValue >= 1;
        return (outerIsFinite ? outer * da : Chain(outer, da)) + Chain(Apply(Operation.Log, a), f * db);
    }

    private static Formula Chain(Formula outer, Formula inner) => Apply(Operation.Chain, outer, inner);

    private static Formula Square(Formula a) => Apply(Operation.Power, a, 2);
}
