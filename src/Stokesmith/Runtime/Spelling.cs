namespace Stokesmith.Runtime;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    private const int ComparedLength = 64;

    // A slip of the hand changes at most one letter in three.
    private const double Farthest = 0.34;

    /// <summary>The most similar candidate, ignoring letter case; null if none is near.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        string typed = Fold(name);
        string? best = null;
        double bestScore = Farthest;
        foreach (string candidate in candidates)
        {
            string valid = Fold(candidate);
            double score = Distance(typed, valid) / Math.Max(3.0, Math.Max(typed.Length, valid.Length));
            bool oneHoldsTheOther = typed.Contains(valid, StringComparison.Ordinal) || valid.Contains(typed, StringComparison.Ordinal);
            if (oneHoldsTheOther && Math.Min(typed.Length, valid.Length) >= 3)
                score /= 2;
            if (score > 0 && Math.Max(typed.Length, valid.Length) == 1)
                continue;
            if (score < bestScore || (score == bestScore && best is not null && string.CompareOrdinal(candidate, best) < 0))
            {
                best = candidate;
                bestScore = score;
            }
        }

        return best;
    }

    /// <summary>Ends a sentence on an unknown name: with a question after the nearest candidate, or else with a full stop.</summary>
    public static string Hint(string name, IEnumerable<string> candidates) =>
        Nearest(name, candidates) is { } nearest ? $"; did you mean '{nearest}'?" : ".";

    private static string Fold(string name) => name[..Math.Min(name.Length, ComparedLength)].ToUpperInvariant();

    // The distance is the least number of insertions, deletions, replacements and swaps of neighbours that turn a into b.
    private static int Distance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }

        return d[a.Length, b.Length];
    }
}
