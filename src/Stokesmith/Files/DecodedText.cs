using Stokesmith.Runtime;

namespace Stokesmith.Files;

/// <summary>The text of a file, with the numbers of the lines whose encoding had to be guessed.</summary>
internal sealed record DecodedText(string Text, params IReadOnlyList<int> GuessedLines)
{
    /// <summary>What is said of a part of a file that is not UTF-8.</summary>
    public const string Guess = "is not UTF-8, and was read as Windows-1252";

    public const string Remedy = "if its letters are wrong, save the file as UTF-8";

    public string[] Warnings(string path) => GuessedLines is [var first, ..]
        ? [FormattableString.Invariant($"{Path.GetFileName(path)} {Guess} (first on line {first}); {Remedy}")]
        : [];

    /// <summary>A fault on a line whose encoding was guessed gets that as its likely cause.</summary>
    public Fault Explain(Fault fault, string path)
    {
        bool IsOn(int line) => fault.Place?.StartsWith(FormattableString.Invariant($"{path}:{line}:"), StringComparison.Ordinal) == true;
        return GuessedLines.Any(IsOn)
            ? fault with { Cause = $"{fault.Cause}. The encoding may be the cause: this line {Guess}; save the file as UTF-8" }
            : fault;
    }
}
