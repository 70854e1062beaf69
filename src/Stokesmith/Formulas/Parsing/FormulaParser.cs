using System.Runtime.CompilerServices;
using Stokesmith.Formulas.Units;
using Stokesmith.Runtime;

namespace Stokesmith.Formulas.Parsing;

/// <summary>
/// Precedence climbing. From weakest to strongest: or, and, not, comparisons (which chain, as in 0 &lt; x &lt; 1), + −, * /, signs,
/// and ^ (from the right).
/// </summary>
internal sealed class FormulaParser(string text, Func<string, Formula?> lookup, IEnumerable<string> knownNames)
{
    private const int Or = 1, And = 2, Comparison = 3, Sum = 4, Product = 5, Power = 6;

    // The names come in the order of Operation, from Sin to If.
    private static readonly string[] Functions =
        ["sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "exp", "log", "sqrt", "abs", "sign", "min", "max",
            "if"];

    private readonly FormulaLexer lexer = new(text);
    private Token token = new(TokenKind.End, "", 0), previous = new(TokenKind.End, "", 0);
    private HashSet<string>? words;
    private int nesting;

    public static string NameOf(Operation function) => Functions[function - Operation.Sin];

    public Formula Parse()
    {
        if (text.Length > Formula.MaxLength)
            throw new FormulaException($"the formula has {text.Length} characters; the limit is {Formula.MaxLength}", 0);
        Advance();
        if (token.Kind == TokenKind.End)
            throw new FormulaException("the formula is empty", 0);
        var formula = Expression(Or);
        return token.Kind == TokenKind.End ? formula : throw Unexpected();
    }

    private static int Strength(Token token) => token.Text switch
    {
        "or" => Or,
        "and" => And,
        "<" or "<=" or ">" or ">=" or "==" or "!=" => Comparison,
        "+" or "-" => Sum,
        "*" or "/" => Product,
        "^" => Power,
        _ => 0,
    };

    private static Formula Combine(string symbol, Formula a, Formula b) => symbol switch
    {
        "or" => Formula.Apply(Operation.Or, a, b),
        "and" => Formula.Apply(Operation.And, a, b),
        "<" => Formula.Apply(Operation.Less, a, b),
        "<=" => Formula.Apply(Operation.LessOrEqual, a, b),
        ">" => Formula.Apply(Operation.Less, b, a),
        ">=" => Formula.Apply(Operation.LessOrEqual, b, a),
        "==" => Formula.Apply(Operation.Equal, a, b),
        "!=" => Formula.Apply(Operation.Not, Formula.Apply(Operation.Equal, a, b)),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        _ => Formula.Apply(Operation.Power, a, b),
    };

    private Token Advance()
    {
        previous = token;
        token = lexer.Next();
        return previous;
    }

    private Formula Expression(int weakest)
    {
        var left = Operand(weakest);
        Formula? lastCompared = null;
        while (Strength(token) is var strength && strength >= weakest)
        {
            string symbol = Advance().Text;
            var right = strength == Power ? Nested(Power) : Expression(strength + 1);
            left = strength == Comparison && lastCompared is not null
                ? Formula.Apply(Operation.And, left, Combine(symbol, lastCompared, right))
                : Combine(symbol, left, right);
            lastCompared = strength == Comparison ? right : null;
        }

        return left;
    }

    private Formula Nested(int weakest)
    {
        if (++nesting > Formula.MaxNesting)
            throw new FormulaException($"the formula is nested more than {Formula.MaxNesting} levels deep", token.Position);
        var formula = Expression(weakest);
        nesting--;
        return formula;
    }

    private Formula Operand(int weakest)
    {
        // A lookup may parse a parameter's formula in turn, so the stack is shared with parsers further out.
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new FormulaException("the formula and the parameters that lead to it are nested too deeply", token.Position);
        var first = Advance();
        var operand = first switch
        {
            { Kind: TokenKind.Number } => first.Value,
            { Kind: TokenKind.Name } => token.Text == "(" ? Call(first) : Named(first),
            { Text: "(" } => Bracketed(first),
            { Text: "-" } => -Nested(Power),
            { Text: "+" } => Nested(Power),
            { Text: "not" } when weakest <= Comparison => Formula.Apply(Operation.Not, Nested(Comparison)),
            { Kind: TokenKind.End } => throw new FormulaException("the formula ends where a value should follow", first.Position),
            _ => throw new FormulaException($"expected a number, a name or '(' but found '{first.Text}'", first.Position),
        };
        if (token.Kind != TokenKind.Superscript)
            return operand;
        operand = Formula.Apply(Operation.Power, operand, Advance().Value);
        return token.Text != "^"
            ? operand
            : throw new FormulaException("a raised digit followed by ^ is ambiguous; add brackets", token.Position);
    }

    private Formula Bracketed(Token open)
    {
        var inner = Nested(Or);
        Close(open);
        return inner;
    }

    private void Close(Token open)
    {
        if (token.Text != ")")
            throw token.Kind == TokenKind.End ? new FormulaException("this '(' is never closed", open.Position) : Unexpected();
        Advance();
    }

    private Formula Call(Token name)
    {
        int index = Array.IndexOf(Functions, name.Text.ToLowerInvariant());
        if (index < 0)
            throw UnknownFunction(name);
        var open = Advance();
        List<Formula> arguments = [Nested(Or)];
        int decimalComma = -1;
        while (token.Text == ",")
        {
            if (lexer.MayBeDecimalComma(Advance().Position) && decimalComma < 0)
                decimalComma = previous.Position;
            arguments.Add(Nested(Or));
        }

        Close(open);
        var function = Operation.Sin + (byte)index;
        int wanted = function switch { Operation.If => 3, Operation.Atan2 or Operation.Min or Operation.Max => 2, _ => 1 };
        if (arguments.Count == wanted)
            return Formula.Apply(function, arguments[0], wanted > 1 ? arguments[1] : null, wanted > 2 ? arguments[2] : null);
        if (arguments.Count > wanted && decimalComma >= 0)
            throw new FormulaException(
                "this may be a decimal comma; write decimals with a point, and a space after a comma between arguments", decimalComma);
        if (arguments.Count > wanted && function is Operation.Min or Operation.Max)
            return arguments.Aggregate((a, b) => Formula.Apply(function, a, b));
        throw new FormulaException(
            $"{Functions[index]} takes {wanted} argument{(wanted > 1 ? "s" : "")}, not {arguments.Count}", name.Position);
    }

    private Formula Named(Token name)
    {
        if (lookup(name.Text) is { } known)
            return known;
        string lower = name.Text.ToLowerInvariant();
        return lower switch
        {
            "pi" or "π" => Math.PI,
            "true" => 1,
            "false" => 0,

            // Parameters keep their case, as r and R often differ; so does Y in a formula that also uses y.
            // T is never read as t, since it usually stands for a period.
            "x" or "y" or "z" when lower != name.Text && !Mentions(lower) && lookup(lower) is { } variable => variable,
            _ => throw new FormulaException(UnknownName(name.Text, lower), name.Position),
        };
    }

    private bool Mentions(string name)
    {
        if (words is null)
        {
            words = [];
            for (var all = new FormulaLexer(text); all.Next() is { Kind: not TokenKind.End } word;)
                words.Add(word.Text);
        }

        return words.Contains(name);
    }

    private string UnknownName(string name, string lower)
    {
        if (Functions.Contains(lower))
            return $"'{name}' is a function; write {lower}(...)";
        string? nearest = Spelling.Nearest(name, knownNames.Concat(["pi", "true", "false"]).Where(known => known != name));
        if (string.Equals(nearest, name, StringComparison.OrdinalIgnoreCase))
            return $"unknown name '{name}'; letter case matters in names: did you mean '{nearest}'?";
        if (name == "e")
            return "unknown name 'e'; write exp(...) for a power of Euler's number";
        if (name is "x" or "y" or "z" or "t" or "s")
            return $"unknown name '{name}': it is no parameter, and no variable that this formula may use";
        return $"unknown name '{name}'" + (nearest is null ? "; define it under [parameters]" : $"; did you mean '{nearest}'?");
    }

    private FormulaException UnknownFunction(Token name)
    {
        string hint = name.Text.ToLowerInvariant() switch
        {
            "ln" => "did you mean 'log'?",
            "log10" or "lg" => "write log(...)/log(10)",
            "pow" or "power" => "write a power as a^b",
            _ when name.Text is "pi" or "π" || knownNames.Contains(name.Text) => $"to multiply, write {name.Text}*(...)",
            _ when Spelling.Nearest(name.Text, Functions) is { } nearest => $"did you mean '{nearest}'?",
            _ => "the functions are " + string.Join(", ", Functions),
        };
        return new($"unknown function '{name.Text}'; {hint}", name.Position);
    }

    private FormulaException Unexpected() => new(
        token switch
        {
            { Text: "," } when lexer.MayBeDecimalComma(token.Position) => "a decimal comma; write numbers with a decimal point, as in 0.5",
            { Text: "," } => "a comma can only separate the arguments of a function; write numbers with a decimal point",
            { Text: ")" } => "this ')' has no '('",
            { Kind: TokenKind.Name } when previous.Kind == TokenKind.Number && !knownNames.Contains(token.Text)
                && UnitSymbols.Find(token.Text) is not null => UnitParser.MustStandAlone,
            { Kind: TokenKind.Name } or { Text: "(" } =>
                $"an operator is missing between '{previous.Text}' and '{token.Text}'; to multiply, write {previous.Text}*{token.Text}",
            _ => $"an operator is missing between '{previous.Text}' and '{token.Text}'",
        },
        token.Position);
}
