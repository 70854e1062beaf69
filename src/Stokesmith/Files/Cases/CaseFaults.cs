using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases;

/// <summary>The faults of one case, gathered so that all are reported at once and in the order of the file.</summary>
internal sealed class CaseFaults
{
    private const int MostShown = 50, LongestCause = 2000;

    private readonly List<(Place Place, Fault Fault)> faults = [];

    public int Count => faults.Count;

    /// <summary>Whether a fault should still suggest a spelling. Finding one is slow, and only the first faults are shown.</summary>
    public bool WantsSuggestions => Count < 2 * MostShown;

    public void Add(Place place, string cause, string? key = null)
    {
        string text = string.IsNullOrEmpty(key) ? cause : $"{key}: {cause}";
        faults.Add((place, new Fault(text.Length > LongestCause ? $"{text[..200]} … {text[^200..]}" : text, key, place.ToString())));
    }

    /// <summary>Reports a value and drops it, so that it causes no further fault.</summary>
    public void Refuse(CaseNode node, string cause, Place? place = null)
    {
        Add(place ?? node.Place, cause, node.Key);
        node.Value = null;
    }

    /// <summary>Gives a fault that knows only its key a place in the case.</summary>
    public void Locate(Fault fault, CaseNode root)
    {
        const string Holes = "domain.holes.";
        if (fault.Key?.StartsWith(Holes, StringComparison.Ordinal) == true)
            fault = fault with { Key = $"domain.holes[{fault.Key[Holes.Length..]}]" };
        var node = root.Nearest(fault.Key ?? "");
        if (fault.Place is not null)
            faults.Add((node.Place, fault));
        else
            Add(node.Members is null ? node.Place : node.KeyPlace, fault.Cause, fault.Key);
    }

    /// <summary>Whether a fault lies at or under a key.</summary>
    public bool Touch(string key) => faults.Exists(entry => entry.Fault.Key?.StartsWith(key, StringComparison.Ordinal) == true);

    public void ThrowIfAny()
    {
        if (faults.Count > 0)
            throw ToException();
    }

    public InputException ToException()
    {
        List<Fault> sorted = [.. faults.OrderBy(entry => (entry.Place.Line, entry.Place.Column)).Select(entry => entry.Fault).Distinct()];
        return new InputException(sorted.Count <= MostShown
            ? sorted
            : [.. sorted[..MostShown], new Fault(FormattableString.Invariant($"and {sorted.Count - MostShown} more faults"))]);
    }
}
