using System.Globalization;

namespace Stokesmith.Formulas.Parsing;

internal enum TokenKind { End, Number, Name, Symbol, Superscript }

/// <summary>A word of a formula. The text of a symbol is its plain spelling, whatever was typed.</summary>
internal sealed record Token(TokenKind Kind, string Text, int Position, double Value = 0);

/// <summary>Splits a formula into tokens. Typographic signs with one meaning are accepted; all else is refused by name.</summary>
internal sealed class FormulaLexer(string text)
{
    private const string SuperscriptDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    private int position;

    /// <summary>Where the next token is sought.</summary>
    public int Position { get => position; init => position = value; }

    public Token Next()
    {
        while (position < text.Length && (char.IsWhiteSpace(text[position]) || text[position] is '\u200B' or '\uFEFF'))
            position++;
        if (position == text.Length)
            return new(TokenKind.End, "", position);
        char first = text[position];
        if (char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(At(position + 1))))
            return Number();
        if (char.IsLetter(first) || first == '_')
            return Name();
        return first == '⁻' || SuperscriptDigits.Contains(first) ? Superscript() : Symbol();
    }

    /// <summary>Whether the character at this index is a comma directly between two digits.</summary>
    public bool MayBeDecimalComma(int index) => At(index) == ',' && char.IsAsciiDigit(At(index - 1)) && char.IsAsciiDigit(At(index + 1));

    private static bool IsMinus(char c) => c is '-' or '−' or '–' or '—' or '‐' or '‑' or '‒' or '－';

    private char At(int index) => index >= 0 && index < text.Length ? text[index] : '\0';

    private int AfterDigits(int index)
    {
        while (char.IsAsciiDigit(At(index)))
            index++;
        return index;
    }

    private Token Number()
    {
        int start = position;
        position = AfterDigits(position);
        if (At(position) == '.')
            position = AfterDigits(position + 1);
        string number = text[start..position];
        int digits = position + (At(position + 1) == '+' || IsMinus(At(position + 1)) ? 2 : 1);
        if (At(position) is 'e' or 'E' or 'd' or 'D' && char.IsAsciiDigit(At(digits)))
        {
            number += (IsMinus(At(digits - 1)) ? "e-" : "e") + text[digits..AfterDigits(digits)];
            if (At(position) is 'd' or 'D')
                throw new FormulaException($"'{text[start..AfterDigits(digits)]}' has a Fortran exponent; write {number}", start);
            position = AfterDigits(digits);
        }

        if (At(position) == '.')
            throw new FormulaException($"the number {number} is followed by another decimal point", position);
        double value = double.Parse(number, NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new(TokenKind.Number, number, start, value)
            : throw new FormulaException($"the number {number} is too large", start);
    }

    private Token Name()
    {
        int start = position;
        while (char.IsLetterOrDigit(At(position)) || At(position) is '_' or (>= '₀' and <= '₉') or (>= '\u0300' and <= '\u036F'))
            position++;
        string name = text[start..position], lower = name.ToLowerInvariant();
        return lower is "and" or "or" or "not" ? new(TokenKind.Symbol, lower, start) : new(TokenKind.Name, name, start);
    }

    private Token Superscript()
    {
        int start = position, digits = text[position] == '⁻' ? ++position : position;
        double value = 0;
        for (; SuperscriptDigits.IndexOf(At(position)) is >= 0 and var digit; position++)
            value = 10 * value + digit;
        if (position == digits)
            throw new FormulaException("a raised minus needs raised digits after it; write a power with ^", start);
        return new(TokenKind.Superscript, text[start..position], start, digits > start ? -value : value);
    }

    private Token Symbol()
    {
        int start = position;
        char c = text[start];
        string? pair = (c, At(start + 1)) switch
        {
            ('*', '*') => "^",
            ('<' or '>' or '=' or '!', '=') => c + "=",
            ('&', '&') => "and",
            ('|', '|') => "or",
            _ => null,
        };
        position += pair is null ? 1 : 2;
        return new(TokenKind.Symbol, pair ?? Single(c, start), start);
    }

    private static string Single(char c, int position) => c switch
    {
        '+' or '*' or '/' or '^' or '(' or ')' or ',' or '<' or '>' => c.ToString(),
        '×' or '·' or '⋅' or '∗' or '∙' => "*",
        '÷' or '∕' or '⁄' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        _ when IsMinus(c) => "-",
        _ => throw new FormulaException(Refusal(c), position),
    };

    private static string Refusal(char c) => c switch
    {
        '=' => "'=' is no operator; compare with ==",
        '!' or '~' => $"'{c}' is no operator; write not, or != to compare",
        '&' => "'&' is no operator; write and",
        '|' => "'|' is no operator; write or, or abs(...) for a magnitude",
        '[' or ']' or '{' or '}' => $"'{c}' cannot group terms; use round brackets",
        '“' or '”' or '„' or '‘' or '’' or '«' or '»' =>
            $"the typographic quote {c} does not belong in a formula; put it in plain quotes (\")",
        '"' or '\'' => $"the quote {c} does not belong in a formula",
        '?' or ':' => $"'{c}' is no operator; write if(condition, a, b)",
        ';' => "';' is no operator; separate arguments with commas",
        '√' => "'√' is no operator; write sqrt(...)",
        '°' => "angles in a formula are in radians; write *pi/180 in place of '°', or make \"30 deg\" a parameter",
        _ when char.IsControl(c) || char.IsSurrogate(c) => FormattableString.Invariant($"unexpected character U+{(int)c:X4}"),
        _ => FormattableString.Invariant($"unexpected character '{c}' (U+{(int)c:X4})"),
    };
}
