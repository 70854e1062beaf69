using Stokesmith.Runtime;

namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>What figures make together: the outline and its additions, less the holes, and divided by regions and plates.</summary>
internal sealed class Layout
{
    private readonly IReadOnlyList<Figure> figures;
    private readonly ILookup<int, FlatPart> parts;
    private readonly BoxTree figureTree;
    private readonly (FlatPart[] Parts, BoxTree Tree)?[] rims;

    // The items that change the fluid's area or lie in it, and those that give a side its name.
    private readonly HashSet<string> effective = [], named = [];

    /// <param name="given">The outline comes first. None may have a defect or, unless it is a plate, meet itself.</param>
    /// <exception cref="InputException">No fluid is left, or an item lies outside it.</exception>
    public Layout(IReadOnlyList<Figure> given)
    {
        figures = [.. given.Select(Oriented)];
        var bounds = figures.Where(figure => figure.AddsFluid).Aggregate(Box.Empty, (box, figure) => box.With(figure.Outline.Bounds));
        var overlay = new Overlay(figures, Outline.ResolutionIn(bounds));
        parts = overlay.PartsOfFigures();
        figureTree = new BoxTree([.. figures.Select((_, i) => parts[i].Aggregate(Box.Empty, (box, part) => box.With(part.Bounds)))]);
        rims = new (FlatPart[], BoxTree)?[figures.Count];

        List<FluidSide> sides = [.. overlay.Pieces.Select(Classify).OfType<FluidSide>()];
        if (sides.Count == 0)
            throw new InputException("the holes cover the whole domain, so no fluid is left", "domain.holes");
        CheckItems();
        IsPlain = !overlay.HasMeetings && sides.Count == overlay.Pieces.Count
            && figures.All(figure => figure.Role is FigureRole.Outline or FigureRole.Hole);
        Rings = IsPlain ? [] : Composition.Rings.Trace(sides);
        Bounds = IsPlain ? bounds : Rings.Aggregate(Box.Empty, (box, each) => box.With(each.Ring.Bounds));
        WidestGap = overlay.WidestGap;
    }

    /// <summary>Whether it is just the outline with holes that lie inside it and apart. Then there are no <see cref="Rings"/>.</summary>
    public bool IsPlain { get; }

    /// <summary>Closed chains with the fluid on their left, and the regions there. They meet only at corners and inner sides.</summary>
    public IReadOnlyList<(Outline Ring, string[] Regions)> Rings { get; }

    public Box Bounds { get; }

    /// <inheritdoc cref="Overlay.WidestGap"/>
    public (Point Place, double Width) WidestGap { get; }

    public List<string> Warnings { get; } = [];

    // A hole runs clockwise, and every other closed figure anticlockwise.
    private static Figure Oriented(Figure figure)
    {
        if (figure.Role == FigureRole.Plate)
            return figure;
        var origin = figure.Outline.Sides[0].From;
        double area = figure.Outline.Sides.SelectMany(FlatPart.Of).Sum(part => (part.From - origin).Cross(part.To - origin));
        return area > 0 != (figure.Role == FigureRole.Hole) ? figure : figure with { Outline = figure.Outline.Reversed };
    }

    private bool Contains(int figure, Point point)
    {
        var (own, tree) = rims[figure] ??= ([.. parts[figure]], new BoxTree([.. parts[figure].Select(part => part.Bounds)]));
        var ray = new Box(point, point with { X = double.PositiveInfinity });
        return tree.Meeting(ray).Count(i => own[i].IsCrossedFrom(point)) % 2 == 1;
    }

    // This is null if the piece lies outside the fluid, or in it without dividing anything.
    private FluidSide? Classify(OverlayPiece piece)
    {
        Workers.Cancellation.ThrowIfCancellationRequested();
        List<int> left = [.. figureTree.Meeting(new Box(piece.Inside, piece.Inside)).Where(figure =>
            figures[figure].Role != FigureRole.Plate && !piece.Owners.Exists(owner => owner.Figure == figure)
                && Contains(figure, piece.Inside))];
        List<int> right = [.. left];
        foreach (var (figure, _, isForward) in piece.Owners.Where(owner => figures[owner.Figure].Role != FigureRole.Plate))
            (isForward != (figures[figure].Role == FigureRole.Hole) ? left : right).Add(figure);
        string[]? onLeft = RegionsOfFluid(left), onRight = RegionsOfFluid(right);
        if (onLeft is null && onRight is null)
            return null;

        // A boundary is a hole's if that hole has taken fluid from behind it. A plate that lies on a boundary takes its place.
        var behind = onLeft is null ? left : onRight is null ? right : [];
        bool isCut = behind.Exists(figure => figures[figure].AddsFluid);
        bool Borders(int figure) => isCut ? figures[figure].Role == FigureRole.Hole : figures[figure].AddsFluid;
        var plates = piece.Owners.FindAll(owner => figures[owner.Figure].Role == FigureRole.Plate);
        bool isInner = onLeft is not null && onRight is not null;
        var owners = plates.Count > 0 || isInner ? plates : piece.Owners.FindAll(owner => Borders(owner.Figure));
        named.UnionWith(owners.Take(1).Select(owner => figures[owner.Figure].Key));
        effective.UnionWith(plates.Select(owner => figures[owner.Figure].Key));
        if (isInner && plates.Count == 0 && onLeft!.SequenceEqual(onRight!))
            return null;

        var written = owners is [var first, ..] ? first.Side : null;
        var kind = !isInner ? SideKind.Boundary : written is null ? SideKind.Interface : SideKind.Plate;
        var side = piece.Side with { Name = written?.Name ?? piece.Side.Name, Whole = written?.Whole, Kind = kind };
        var found = new FluidSide(side, piece.From, piece.To, onLeft ?? [], onRight ?? []);
        return onLeft is null ? found.Reversed : found;
    }

    // The names of the regions at a place that lies in these figures; null if there is no fluid.
    private string[]? RegionsOfFluid(List<int> inside)
    {
        var all = inside.ConvertAll(figure => figures[figure]);
        if (!all.Exists(figure => figure.AddsFluid))
            return null;
        var holes = all.FindAll(figure => figure.Role == FigureRole.Hole);
        bool isInOutline = all.Exists(figure => figure.Role == FigureRole.Outline);
        effective.UnionWith((holes.Count > 0 ? holes : all.Where(figure => figure.Role != FigureRole.Addition || !isInOutline))
            .Select(figure => figure.Key));
        var regions = all.Where(figure => figure.Role == FigureRole.Region).Select(figure => figure.Name!);
        return holes.Count > 0 ? null : [.. regions.Distinct().Order(StringComparer.Ordinal)];
    }

    // Single copies of a repeated item may well lie outside, as where an array fills a disc.
    private void CheckItems()
    {
        var faults = new List<Fault>();
        foreach (var figure in figures.Skip(1).DistinctBy(figure => figure.Key))
        {
            string outside = figure.Role == FigureRole.Hole ? "domain" : "fluid";
            if (figure.Role == FigureRole.Addition && !effective.Contains(figure.Key))
                Warnings.Add($"{figure.Key}: {figure.Title} adds no fluid, since it lies inside the outline or in holes");
            else if (!effective.Contains(figure.Key))
                faults.Add(new Fault($"{figure.Title} lies outside the {outside}, at {figure.Outline.Sides[0].From}", figure.Key));
            else if (figure.Role is FigureRole.Hole or FigureRole.Plate && !named.Contains(figure.Key))
                Warnings.Add($"{figure.Key}: {figure.Title} is covered by others, so no boundary has its name");
        }

        if (faults.Count > 0)
            throw new InputException(faults);
    }
}
