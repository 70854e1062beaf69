namespace Stokesmith.Formulas;

/// <summary>What a node of a formula computes. Smooth operations come before <see cref="Abs"/>. Truth is 1, falsehood 0.</summary>
internal enum Operation : byte
{
    Constant,

    // The variables come in the order of their slots.
    X, Y, Z, T,

    /// <summary>A variable of a formula that is no field, and may have many. The node's value is its slot.</summary>
    Input,
    Add, Subtract, Multiply, Divide, Negate, Power,

    /// <summary>
    /// The product of the chain rule: zero where the inner derivative (second operand) is, even if the outer is infinite.
    /// </summary>
    Chain,
    Sin, Cos, Tan, Asin, Acos, Atan, Atan2, Sinh, Cosh, Tanh, Exp, Log, Sqrt,
    Abs, Sign, Min, Max, If, And, Or, Not,
    Less, LessOrEqual, Equal,
}

/// <summary>The value of each operation. Folding, interpreting and compiled code share it, so they agree to the last bit.</summary>
internal static class Operations
{
    private const int LargestMultipliedPower = 16;

    public static double Apply(Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Negate => -a,
        Operation.Power => Power(a, b),
        Operation.Chain => b == 0 ? 0 : a * b,
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Asin => Math.Asin(a),
        Operation.Acos => Math.Acos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Atan2 => Math.Atan2(a == 0 ? 0 : a, b == 0 ? 0 : b), // the sign of a zero must not choose the side of the cut
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Abs => Math.Abs(a),
        Operation.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.If => double.IsNaN(a) ? a : a != 0 ? b : c,
        Operation.And => a != 0 && b != 0 ? 1 : 0,
        Operation.Or => a != 0 || b != 0 ? 1 : 0,
        Operation.Not => a == 0 ? 1 : 0,
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    private static double Power(double a, double exponent)
    {
        int n = (int)exponent;
        if (n != exponent || n is < -LargestMultipliedPower or > LargestMultipliedPower)
            return Math.Pow(a, exponent);
        double product = 1;
        for (int bits = Math.Abs(n); bits != 0; bits >>= 1, a *= a)
        {
            if ((bits & 1) != 0)
                product *= a;
        }

        return n < 0 ? 1 / product : product;
    }
}
