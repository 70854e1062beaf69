namespace Stokesmith.Runtime;

/// <summary>One thing wrong with the input.</summary>
/// <param name="Cause">What is wrong and, where it helps, what to write instead.</param>
/// <param name="Key">The dotted case key at fault, such as <c>boundary.left.velocity</c>; the case reader turns it into a place.</param>
/// <param name="Place">Where in a file, as <c>file:line:column</c>.</param>
internal sealed record Fault(string Cause, string? Key = null, string? Place = null)
{
    /// <summary>The tool's option that applies the remedy at the end of the cause. A caller of the library has none.</summary>
    public string? Option { get; init; }

    /// <summary>Whether all that is wrong is that another run has the folder for the results.</summary>
    public bool IsFolderBusy { get; init; }

    /// <summary>The cause with that option.</summary>
    public string Text => Option is null ? Cause : $"{Cause} with {Option}";

    public override string ToString() => (Place ?? Key) is { } where ? $"{where}: {Text}" : Text;
}
