namespace Stokesmith.Runtime;

/// <summary>One thing wrong with the input.</summary>
/// <param name="Cause">What is wrong and, where it helps, what to write instead.</param>
/// <param name="Key">The dotted case key at fault, such as <c>boundary.left.velocity</c>; the case reader turns it into a place.</param>
/// <param name="Place">Where in a file, as <c>file:line:column</c>.</param>
internal sealed record Fault(string Cause, string? Key = null, string? Place = null)
{
    public override string ToString() => (Place ?? Key) is { } where ? $"{where}: {Cause}" : Cause;
}
