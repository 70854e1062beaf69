using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Composition;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Generation;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Plane;

/// <summary>A domain that is drawn with shapes, for the built-in mesher.</summary>
/// <param name="Figures">The outline, and then its additions, holes, regions and plates.</param>
/// <param name="Size">The edge length of the first mesh; null chooses.</param>
internal sealed record OutlinedDomain(IReadOnlyList<Figure> Figures, double? Size = null) : Domain
{
    // Without a size, a mesh that is never refined gets about this many cells.
    private const double CellsOfOneSolve = 4000;

    private readonly Lazy<(Layout? Layout, List<Fault> Faults)> composed =
        new(() => Compose(Figures), LazyThreadSafetyMode.PublicationOnly);

    public override double Diameter => Layout?.Bounds.Extent.Length ?? Figures[0].Outline.Diameter;

    // A circle that meets nothing has no cusp, and so cannot be lost.
    public override IReadOnlyList<OutlineSide> Curves =>
        [.. Outlines.SelectMany(outline => outline.Sides)
            .Where(side => side.Arc is { } arc && (arc.Curve is not Circle || Layout is not null))];

    public override BoundaryFault? ClosedGap => Layout?.WidestGap is var (place, width) && width > Blur.Computed(place.Length, Diameter)
        ? new(Invariant($"outlines that miss each other by {width:0.#e0} at {place} are taken to meet there"), width / Diameter)
        : null;

    /// <summary>What reading it gave cause to say.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>The names of its boundaries.</summary>
    public IEnumerable<string> Names => Figures.Where(figure => figure.Role != FigureRole.Region)
        .SelectMany(figure => figure.Outline.Sides.Select(side => side.Name).Append(figure.Name)).OfType<string>();

    // This is null after a fault, and for an outline whose holes lie inside it and apart.
    private Layout? Layout => composed.Value.Layout is { IsPlain: false } layout ? layout : null;

    private IEnumerable<Outline> Outlines => Layout?.Rings.Select(each => each.Ring) ?? Figures.Select(figure => figure.Outline);

    /// <summary>The domain without the items that these faults are about; null if they are about none.</summary>
    public OutlinedDomain? WithoutItemsIn(List<Fault> faults)
    {
        HashSet<string?> faulty = [.. faults.Select(fault => fault.Key)];
        Figure[] sound = [.. Figures.Where(figure => figure.Role == FigureRole.Outline || !faulty.Contains(figure.Key))];
        return sound.Length < Figures.Count ? new OutlinedDomain(sound, Size) : null;
    }

    public override IReadOnlyList<Track>? Tracks()
    {
        if (composed.Value.Faults.Count > 0)
            return null;
        var plates = new HashSet<OutlineSide>();
        bool Counts(OutlineSide side) =>
            !side.IsInner || (side.Kind == SideKind.Plate && !plates.Contains(side.Reversed) && plates.Add(side));
        return [.. Outlines.SelectMany(outline => SelectedBoundary.TracksOf(outline, Diameter)).Where(track => Counts(track.Side))];
    }

    public override (Mesh First, Func<int, Mesh?>? Coarser) Discretise(MeshWishes wishes)
    {
        if (composed.Value.Faults is { Count: > 0 } faults)
            throw new InputException(faults);
        var first = Generate(wishes, 1);
        double scale = Size is null && !wishes.Adaptive ? Math.Clamp(Math.Sqrt(first.CellCount / CellsOfOneSolve), 0.25, 1) : 1;
        if (scale < 1)
            first = Generate(wishes, scale);

        // Small features keep a mesh fine whatever the size, and then nothing is gained.
        return (first, n => n < 30 && Generate(wishes, scale * (1 << n)) is var mesh
            && mesh.CellCount < first.CellCount >> n ? mesh : null);
    }

    public override IEnumerable<string> Warnings(Mesh mesh)
    {
        foreach (string warning in Remarks.Concat(composed.Value.Layout?.Warnings ?? []))
            yield return warning;
        if (Layout is null || new Connectivity(mesh) is not { PartCount: > 1 } parts)
            yield break;
        var smallest = Enumerable.Range(0, mesh.CellCount).GroupBy(parts.PartOfCell).MinBy(cells => cells.Sum(mesh.Measure))!;
        yield return $"the fluid falls into {parts.PartCount} pieces, between which nothing flows; the smallest lies at "
            + $"{mesh.Position(smallest.MaxBy(mesh.Measure), mesh.Reference.Centroid)}. A piece with no opening has zero mean pressure";
    }

    // The items that have a fault of their own are left out, so that the faults of the others are found too.
    private static (Layout?, List<Fault>) Compose(IReadOnlyList<Figure> figures)
    {
        List<Fault> faults = [.. figures.GroupBy(figure => figure.Key).SelectMany(copies => OwnFaults(copies, figures))];
        HashSet<string?> faulty = [.. faults.Select(fault => fault.Key)];
        if (figures.Count == 1 || faulty.Contains(figures[0].Key))
            return (null, faults);
        return (ProblemBuilder.Attempt(faults, () => new Layout([.. figures.Where(figure => !faulty.Contains(figure.Key))])), faults);
    }

    private static IEnumerable<Fault> OwnFaults(IEnumerable<Figure> copies, IReadOnlyList<Figure> all)
    {
        var figure = copies.FirstOrDefault(copy => copy.Outline.Defects.Count > 0) ?? copies.First();
        var causes = figure.Outline.Defects.Count > 0 || all.Count == 1 ? figure.Outline.Defects
            : figure.Outline.Diameter < DomainSurvey.SmallestShape(all[0].Outline.Defects.Count > 0 ? figure.Outline : all[0].Outline)
                ? [DomainSurvey.TooSmall(figure.Title, figure.Outline)]
            : figure.Role == FigureRole.Plate ? []
            : new DomainSurvey([figure.Outline]).Faults.Select(fault => fault.Cause.Replace("the outline", figure.Title));
        return causes.Select(cause => new Fault(cause, figure.Key));
    }

    private Mesh Generate(MeshWishes wishes, double scale) => Layout is { } layout
        ? DomainMesher.Generate(layout, Size, wishes.Ends, wishes.Points, scale, wishes.Seams)
        : DomainMesher.Generate(
            Figures[0].Outline, [.. Outlines.Skip(1)], Size, wishes.Ends, wishes.Points, scale, wishes.Seams,
            [.. Figures.Select(figure => figure.Key)]);
}
