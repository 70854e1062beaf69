using System.Globalization;
using Stokesmith.Formulas.Parsing;

namespace Stokesmith.Formulas.Units;

/// <summary>A number with a unit.</summary>
/// <param name="Value">In SI units.</param>
/// <param name="MayBeProduct">Whether each of the unit's symbols is also a parameter's name.</param>
internal sealed record UnitValue(double Value, Unit Unit, bool MayBeProduct);

/// <summary>Reads units such as <c>uL/min</c>, <c>mPa*s</c>, <c>kg m^-3</c> and <c>mbar/(uL/min)</c>, alone or after a number.</summary>
internal sealed class UnitParser
{
    public const string MustStandAlone = "a value with a unit must stand alone; make it a parameter, and use that in the formula";

    private const int MostBrackets = 8;

    private readonly List<string> symbols = [];
    private readonly string text;
    private int position;

    private UnitParser(string text, int start)
    {
        this.text = text;
        position = start;
    }

    /// <summary>The next character that is no space, or zero at the end.</summary>
    private char Next
    {
        get
        {
            while (position < text.Length && char.IsWhiteSpace(text[position]))
                position++;
            return At(position);
        }
    }

    /// <exception cref="FormulaException">The text is no unit.</exception>
    public static Unit Parse(string text) => new UnitParser(text, 0).Rest();

    /// <summary>
    /// The SI value of a number with a unit; null for any other text. No formula has a name right after its first number, so no
    /// formula is taken for such a value, whatever its parameters are called.
    /// </summary>
    /// <param name="isName">Whether formulas know a name, so that "2 h" may be a mistake for 2*h.</param>
    /// <exception cref="FormulaException">The unit is faulty.</exception>
    public static UnitValue? ParseValue(string text, Func<string, bool> isName)
    {
        var lexer = new FormulaLexer(text);
        var number = lexer.Next();
        bool isNegative = number.Text == "-";
        if (number.Text is "-" or "+")
            number = lexer.Next();
        if (number.Kind != TokenKind.Number)
            return null;
        var parser = new UnitParser(text, lexer.Position);
        if (!(StartsSymbol(parser.Next) || text.AsSpan(parser.position).StartsWith("1/", StringComparison.Ordinal)))
            return null;
        int start = parser.position;
        string first = parser.Word();
        if (first.ToLowerInvariant() is "and" or "or" or "not" or "pi" or "π" || (first.Length > 0 && parser.Next == '('))
            return null;
        parser.position = start;
        try
        {
            var unit = parser.Rest();
            double value = (isNegative ? -1 : 1) * Shifted(number, unit.Decades) * unit.Factor;
            return new UnitValue(value, unit, MayBeProduct: parser.symbols.TrueForAll(symbol => isName(symbol)));
        }
        catch (FormulaException) when (isName(first))
        {
            return null;
        }
    }

    private static bool StartsSymbol(char c) => char.IsLetter(c) || c is '%' or '°';

    // The power of ten joins the number's own exponent, so that the value is rounded only once.
    private static double Shifted(Token number, double decades)
    {
        string[] parts = number.Text.Split('e');
        double exponent = decades + (parts.Length > 1 ? double.Parse(parts[1], CultureInfo.InvariantCulture) : 0);
        return double.IsInteger(exponent) && Math.Abs(exponent) < 1000
            ? double.Parse(FormattableString.Invariant($"{parts[0]}e{exponent}"), CultureInfo.InvariantCulture)
            : number.Value * Math.Pow(10, decades);
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private Unit Rest()
    {
        int start = position;
        var unit = Product(0);
        if (Next != '\0' || position < text.Length)
            throw new FormulaException(MustStandAlone, position);
        return double.IsNormal(unit.Size)
            ? unit with { Text = text[start..].Trim() }
            : throw new FormulaException("the unit is too large or too small", start);
    }

    private Unit Product(int depth)
    {
        var unit = Powered(depth);
        for (bool isDivided = false; ;)
        {
            if (Next is '/' or '∕')
            {
                position++;
                unit /= Powered(depth);
                isDivided = true;
                continue;
            }

            bool hasSign = Next is '*' or '·' or '⋅' or '×' or '.';
            if (!hasSign && !StartsSymbol(Next) && Next != '(')
                return unit;

            // Some read Pa/m*s as Pa/(m*s), and others as Pa*s/m.
            if (isDivided)
                throw new FormulaException("it is unclear whether this is divided by; put it before the '/', or use brackets", position);
            position += hasSign ? 1 : 0;
            unit *= Powered(depth);
        }
    }

    private Unit Powered(int depth)
    {
        var unit = Single(depth);
        if (At(position) == '^' || (At(position) == '*' && At(position + 1) == '*'))
        {
            position += At(position) == '^' ? 1 : 2;

            // In a consistency's Pa*s^n the power does not matter, since the second is an SI unit.
            if (Next != 'n' || unit.Size != 1 || !unit.Dimensions.Matches(Dimensions.Time))
                return unit.Power(Exponent());
            position++;
            return unit;
        }

        bool isNegative = At(position) is '-' or '−' && char.IsAsciiDigit(At(position + 1));
        return isNegative || char.IsNumber(At(position)) || At(position) == '⁻' ? unit.Power(Exponent()) : unit;
    }

    private double Exponent()
    {
        int start = position;
        var lexer = new FormulaLexer(text) { Position = position };
        var token = lexer.Next();
        bool isNegative = token.Text == "-";
        if (isNegative)
            token = lexer.Next();
        position = lexer.Position;
        return token.Kind is TokenKind.Number or TokenKind.Superscript
            ? isNegative ? -token.Value : token.Value
            : throw new FormulaException("the power of a unit must be a number, as in m^3 or s^-1", start);
    }

    private Unit Single(int depth)
    {
        char first = Next;
        int start = position;
        if (first == '(' && depth < MostBrackets)
        {
            position++;
            var inner = Product(depth + 1);
            if (Next != ')')
                throw new FormulaException("this '(' is never closed", start);
            position++;
            return inner;
        }

        if (first == '1' && !char.IsDigit(At(position + 1)))
        {
            position++;
            return new Unit(Dimensions.None);
        }

        string symbol = Word();
        if (symbol.Length == 0)
            throw new FormulaException(Next == '\0' ? "a unit should follow here" : MustStandAlone, start);
        symbols.Add(symbol);
        return UnitSymbols.Find(symbol) ?? throw new FormulaException(UnitSymbols.WhyUnknown(symbol), start);
    }

    // Digits belong to a word only between letters, as in cmH2O. At its end they are a power, as in kg/m3.
    private string Word()
    {
        int start = position;
        if (At(position) is '%' or '°')
            return text[start..++position];
        while (char.IsLetter(At(position)) || At(position) == '_'
            || (position > start && char.IsAsciiDigit(At(position)) && char.IsLetter(At(position + 1))))
            position++;
        return text[start..position];
    }
}
