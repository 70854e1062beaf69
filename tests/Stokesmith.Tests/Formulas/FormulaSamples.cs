using System.Globalization;
using Stokesmith.Formulas;

namespace Stokesmith.Tests.Formulas;

/// <summary>Formulas in x, y and the parameter height = 2.</summary>
internal static class FormulaSamples
{
    private static readonly string[] Smooth = ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log", "sqrt"];
    private static readonly string[] Exponents = ["2", "3", "-1", "-2", "0.5", "2.5", "-0.3"];
    private static readonly string[] Comparisons = ["<", "<=", ">", ">=", "==", "!="];

    public static Formula Parse(string text) => Formula.Parse(
        text,
        name => name switch { "x" => Formula.Variable(0), "y" => Formula.Variable(1), "height" => Formula.Constant(2), _ => null },
        ["x", "y", "height"]);

    /// <summary>A random formula that may use every operation.</summary>
    public static string Text(Random random, int depth)
    {
        if (depth == 0)
            return random.Next(5) switch
            {
                < 2 => "x",
                < 4 => "y",
                _ =>
                (random.Next(1, 30) / 10.0).ToString(CultureInfo.InvariantCulture)
            };
        return random.Next(14) switch
        {
            < 5 => $"({Part()} {"+-*/"[random.Next(4)]} {Part()})",
            < 8 => $"{Pick(Smooth)}({Part()})",
            8 => $"({Part()})^{Pick(Exponents)}",
            9 => $"({Part()})^(-{Part()})",
            10 => $"{Pick("abs", "sign")}({Part()})",
            11 or 12 => $"{Pick("min", "max", "atan2")}({Part()}, {Part()})",
            _ => $"if({Part()} {Pick(Comparisons)} {Part()} {Pick("and", "or", "and not")} {Part()} > 0, {Part()}, {Part()})",
        };

        string Part() => Text(random, random.Next(4) == 0 ? random.Next(depth) : depth - 1);

        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
    }
}
