using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Data;

/// <summary>A coefficient of the equations: one field, which named regions of the mesh may replace.</summary>
internal record RegionalData(ScalarData Elsewhere, IReadOnlyList<(string Region, ScalarData Value)> Regions)
{
    /// <summary>What holds where two regions overlap, before their own values. Only a sum of two tables has any.</summary>
    public (string First, string Second, ScalarData Value)[] Overlaps { get; init; } = [];

    /// <summary>Its value if that is the same everywhere.</summary>
    public double? ConstantValue => Any(static (own, rest) => own.ConstantValue != rest.ConstantValue) ? null : Elsewhere.ConstantValue;

    public bool IsZero => ConstantValue == 0;

    public bool VariesInCells => Any(static (own, _) => own.ConstantValue is null);

    public IEnumerable<ScalarData> Fields =>
        Overlaps.Select(overlap => overlap.Value).Concat(Regions.Select(region => region.Value)).Append(Elsewhere);

    public ScalarData In(Mesh mesh, int cell)
    {
        foreach (var (first, second, value) in Overlaps)
        {
            if (mesh.IsInRegion(cell, first) && mesh.IsInRegion(cell, second))
                return value;
        }

        for (int r = 0; r < Regions.Count; r++)
        {
            if (mesh.IsInRegion(cell, Regions[r].Region))
                return Regions[r].Value;
        }

        return Elsewhere;
    }

    /// <summary>The rule of each cell in which it has a jump, kink or peak. The array is empty if it is constant in each cell.</summary>
    public FollowingRule?[] Follow(MeshGeometry geometry, Element element)
    {
        if (!VariesInCells)
            return [];
        var rules = new FollowingRule?[geometry.Mesh.CellCount];
        foreach (var field in Fields.Distinct())
        {
            if (field.Features.MayExist)
                field.Features.FindInCells(geometry, element, rules, cell => In(geometry.Mesh, cell) == field);
        }

        return rules;
    }

    // The test gets each field, and the one that holds elsewhere.
    private bool Any(Func<ScalarData, ScalarData, bool> test)
    {
        bool found = test(Elsewhere, Elsewhere);
        for (int r = 0; r < Regions.Count; r++)
            found |= test(Regions[r].Value, Elsewhere);
        foreach (var overlap in Overlaps)
            found |= test(overlap.Value, Elsewhere);
        return found;
    }
}
