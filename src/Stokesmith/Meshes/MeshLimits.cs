using Stokesmith.Runtime;

namespace Stokesmith.Meshes;

/// <summary>The largest first mesh that is generated.</summary>
internal static class MeshLimits
{
    private const int MaxCells = 20_000_000;

    /// <summary>Refuses a count above the limit as "<paramref name="cause"/> about N cells, …; <paramref name="remedy"/>".</summary>
    public static void CheckCellCount(double cells, string key, FormattableString cause, string remedy)
    {
        if (cells <= MaxCells)
            return;
        string count = FormattableString.Invariant($"about {cells:0.0e0} cells, and the limit is {MaxCells:N0}");
        throw new InputException([new Fault($"{FormattableString.Invariant(cause)} {count}; {remedy}", key)]);
    }
}
