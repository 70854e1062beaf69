using Stokesmith.Elements.Values;
using Stokesmith.Formulas.Units;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Quantities;

/// <summary>A cell, or one of its sides on the boundary.</summary>
/// <param name="Side">Negative for the whole cell.</param>
internal readonly record struct FluidPart(int Cell, int Side = -1)
{
    public bool IsSide => Side >= 0;
}

/// <summary>One number from the values that a formula of the flow takes in a region or on a boundary.</summary>
/// <param name="Text">The formula as written.</param>
internal abstract record FieldQuantity(string Name, string Text, FlowFormula Formula) : Quantity(Name)
{
    /// <summary>The name of a region or a boundary; null for the whole fluid.</summary>
    public string? Over { get; init; }

    public bool IsOnBoundary { get; init; }

    /// <summary>Those of the formula; null if they are unknown.</summary>
    public Dimensions? FormulaDimensions { get; init; }

    /// <summary>The case key that holds the formula.</summary>
    public abstract string Key { get; }

    public override string WhyNoValue => $"its formula has no finite value somewhere {(IsOnBoundary ? "on" : "in")} "
        + $"{(Over is null ? "the fluid" : $"'{Over}'")}; guard a division, a root or a logarithm with max(…) or if(…)";

    public override Dimensions? DimensionsIn(Frame frame) => FormulaDimensions;

    /// <summary>What it is taken over, on the first mesh or a refinement.</summary>
    public FluidPart[] PartsOf(Mesh mesh)
    {
        List<FluidPart> parts = [];
        foreach (int facet in IsOnBoundary ? mesh.FacetsOf(Over!) : [])
            parts.Add(new FluidPart(mesh.FacetCells(facet).First, mesh.SideOf(mesh.FacetCells(facet).First, facet)));
        Func<Group, bool> isNamed = group => group.Matches(Over!);
        for (int cell = 0; cell < mesh.CellCount && !IsOnBoundary; cell++)
        {
            if (Over is null || mesh.Regions(cell).Any(isNamed))
                parts.Add(new FluidPart(cell));
        }

        return [.. parts];
    }
}

/// <summary>The integral of a formula, or that divided by the volume or the area over which it is taken.</summary>
internal sealed record IntegralQuantity(string Name, string Text, FlowFormula Formula, bool IsMean) : FieldQuantity(Name, Text, Formula)
{
    public override string Key => IsMean ? "mean" : "integral";

    public override Dimensions? DimensionsIn(Frame frame) =>
        FormulaDimensions * Dimensions.Length.Power(IsMean ? 0 : IsOnBoundary ? 2 : 3);
}

internal sealed record ExtremumQuantity(string Name, string Text, FlowFormula Formula, bool IsMaximum) : FieldQuantity(Name, Text, Formula)
{
    public override string Key => IsMaximum ? "max" : "min";

    /// <summary>The factor of the formula that makes the extremum a maximum.</summary>
    public int Sign => IsMaximum ? 1 : -1;
}
