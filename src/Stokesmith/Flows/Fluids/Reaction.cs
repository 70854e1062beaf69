using Stokesmith.Flows.Data;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Fluids;

/// <summary>The coefficient σ of the drag term σu: one field, which named regions of the mesh may replace.</summary>
internal sealed record Reaction(ScalarData Elsewhere, IReadOnlyList<(string Region, ScalarData Value)> Regions)
{
    public Reaction(ScalarData everywhere)
        : this(everywhere, [])
    {
    }

    public static Reaction None { get; } = new(ScalarData.Zero);

    /// <summary>Its value if that is the same everywhere.</summary>
    public double? ConstantValue =>
        Regions.All(region => region.Value.ConstantValue == Elsewhere.ConstantValue) ? Elsewhere.ConstantValue : null;

    public bool IsZero => ConstantValue == 0;

    public bool VariesInCells => Elsewhere.ConstantValue is null || Regions.Any(region => region.Value.ConstantValue is null);

    public IEnumerable<ScalarData> Fields => Regions.Select(region => region.Value).Append(Elsewhere);

    /// <summary>This reaction with a constant added everywhere.</summary>
    public Reaction Plus(double drag)
    {
        ScalarData Raised(ScalarData field) => field.Formula is { } formula
            ? new ScalarData(formula + drag, field.Key)
            : new ScalarData(point => field.At(point) + drag, field.Key);
        return drag == 0 ? this : new Reaction(Raised(Elsewhere), [.. Regions.Select(region => (region.Region, Raised(region.Value)))]);
    }

    public ScalarData In(Mesh mesh, int cell)
    {
        for (int r = 0; r < Regions.Count; r++)
        {
            var groups = mesh.Regions(cell);
            for (int g = 0; g < groups.Count; g++)
            {
                if (groups[g].Matches(Regions[r].Region))
                    return Regions[r].Value;
            }
        }

        return Elsewhere;
    }
}
