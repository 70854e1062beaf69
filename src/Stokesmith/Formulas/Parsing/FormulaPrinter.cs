using System.Globalization;
using System.Text;

namespace Stokesmith.Formulas.Parsing;

/// <summary>Writes a formula in a length proportional to its tape, by naming the parts that are shared or long.</summary>
internal static class FormulaPrinter
{
    private const int LongestPart = 200;

    public static string Print(Tape tape)
    {
        var steps = tape.Steps;
        var uses = new int[steps.Length + 1];
        foreach (var step in steps)
        {
            uses[step.A + 1]++;
            uses[step.B + 1]++;
            uses[step.C + 1]++;
        }

        var definitions = new StringBuilder();
        var texts = new string[steps.Length];
        var needsBrackets = new bool[steps.Length];
        for (int i = 0, names = 0; i < steps.Length; i++)
        {
            var step = steps[i];
            string? symbol = Symbol(step.Operation);
            texts[i] = step.Operation switch
            {
                Operation.Constant => step.Value.ToString("R", CultureInfo.InvariantCulture),
                Operation.Input => FormattableString.Invariant($"#{step.Slot}"),
                _ when step.Slot >= 0 => Variables.FieldNames[step.Slot].ToString(),
                _ when symbol is null => Call(step, texts),
                _ => step.B < 0 ? symbol + Operand(step.A) : Operand(step.A) + symbol + Operand(step.B),
            };
            needsBrackets[i] = symbol is not null || double.IsNegative(step.Value);
            if (step.A < 0 || i == steps.Length - 1 || (uses[i + 1] == 1 && texts[i].Length <= LongestPart))
                continue;
            string name = "$" + (++names).ToString(CultureInfo.InvariantCulture);
            definitions.Append(name).Append(" = ").Append(texts[i]).Append("; ");
            texts[i] = name;
            needsBrackets[i] = false;
        }

        return definitions.Append(texts[^1]).ToString();

        string Operand(int step) => needsBrackets[step] ? $"({texts[step]})" : texts[step];
    }

    private static string Call(TapeStep step, string[] texts)
    {
        string second = step.B < 0 ? "" : ", " + texts[step.B], third = step.C < 0 ? "" : ", " + texts[step.C];
        return $"{FormulaParser.NameOf(step.Operation)}({texts[step.A]}{second}{third})";
    }

    private static string? Symbol(Operation operation) => operation switch
    {
        Operation.Add => " + ",
        Operation.Subtract => " - ",
        Operation.Multiply or Operation.Chain => "*",
        Operation.Divide => "/",
        Operation.Negate => "-",
        Operation.Power => "^",
        Operation.And => " and ",
        Operation.Or => " or ",
        Operation.Not => "not ",
        Operation.Less => " < ",
        Operation.LessOrEqual => " <= ",
        Operation.Equal => " == ",
        _ => null,
    };
}
