namespace Stokesmith.Geometry.Plane.Composition;

internal enum FigureRole { Outline, Addition, Hole, Region, Plate }

/// <summary>One shape of a domain, in its place. The outline of a plate is an open chain.</summary>
/// <param name="Key">The item of the case that gives it; the copies of a repeated item share that.</param>
/// <param name="Name">The name of the whole shape, beside those of its sides.</param>
internal sealed record Figure(FigureRole Role, Outline Outline, string Key = "domain", string? Name = null)
{
    /// <summary>Whether the fluid is drawn from it, before the holes are cut.</summary>
    public bool AddsFluid => Role is FigureRole.Outline or FigureRole.Addition;

    /// <summary>What a message calls it.</summary>
    public string Title => Role == FigureRole.Outline ? "the outline"
        : $"the {Role.ToString().ToLowerInvariant()} '{Name ?? (Outline.Sides is [var first, ..] ? first.Name : "")}'";
}
