using Stokesmith.Formulas;

namespace Stokesmith.Files;

/// <summary>The largest inputs accepted. Those of formulas are in <see cref="Formulas.Formula"/>.</summary>
internal static class Limits
{
    /// <summary>The size of a case file.</summary>
    public const int TextFileBytes = 16_000_000;

    /// <summary>The keys and list items of a case.</summary>
    public const int CaseValues = 300_000;

    /// <summary>The parameters, quantities or lines of a case.</summary>
    public const int CaseNames = 2000;

    public const int CaseBoundaries = 10_000;

    /// <summary>The points of one spline. Each becomes a vertex.</summary>
    public const int SplinePoints = 20_000;

    /// <summary>The shapes that all of a domain's repeats make.</summary>
    public const int Copies = 20_000;

    /// <summary>The sides of those shapes. A circle has four, and a spline one for each point.</summary>
    public const int CopiedSides = 400_000;

    public const int MeshFileBytes = 2_000_000_000;

    /// <summary>Any count that a mesh file declares. A count is also refused if the rest of the file is too short to hold it.</summary>
    public const int MeshItems = 100_000_000;

    /// <summary>The groups that one cell or edge belongs to.</summary>
    public const int GroupsPerItem = 1000;
}
