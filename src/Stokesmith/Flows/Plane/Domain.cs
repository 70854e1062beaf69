using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Generation;
using Stokesmith.Meshes.Plane.Periodic;
using Stokesmith.Meshes.Plane.Selections;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Plane;

/// <summary>What a problem asks of its first mesh.</summary>
/// <param name="Adaptive">Whether it will be refined, so that it may be coarse.</param>
/// <param name="Ends">The boundary should have a vertex at each of these.</param>
/// <param name="Points">Those on the boundary should be vertices.</param>
internal sealed record MeshWishes(bool Adaptive, IReadOnlyList<SelectionEnd> Ends, IReadOnlyList<Point> Points)
{
    /// <summary>These boundaries should get the same vertices as their partners.</summary>
    public IReadOnlyList<Seam> Seams { get; init; } = [];
}

/// <summary>A domain in the plane.</summary>
internal abstract record Domain : IDomain
{
    /// <summary>Roughly the diagonal of its bounding box.</summary>
    public abstract double Diameter { get; }

    /// <summary>The order of a mesh file's geometry.</summary>
    public virtual int Order => 1;

    /// <summary>The sides that are given by formulas and are not straight.</summary>
    public virtual IReadOnlyList<OutlineSide> Curves => [];

    /// <summary>Its boundary as it was written; null if that has a fault, which <see cref="Discretise"/> reports.</summary>
    public abstract IReadOnlyList<Track>? Tracks();

    /// <summary>The first mesh, and a function that makes meshes whose cells are 2ⁿ times as wide.</summary>
    /// <exception cref="InputException">It cannot be meshed.</exception>
    public abstract (Mesh First, Func<int, Mesh?>? Coarser) Discretise(MeshWishes wishes);

    public FlowProblem? Place(FlowDescription description, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults) =>
        PlanePlacement.Place(description, this, shapes, faults);

    public FlowProblem Audit(FlowProblem problem, List<string> warnings) => PlanePlacement.Audit(problem, warnings);
}

/// <summary>A mesh that the user brings.</summary>
internal sealed record MeshedDomain(Mesh Mesh, int MeshOrder = 1) : Domain
{
    public override double Diameter => Mesh.Diameter();

    public override int Order => MeshOrder;

    public override IReadOnlyList<Track> Tracks() => Mesh.Tracks(isFromFile: true);

    public override (Mesh First, Func<int, Mesh?>? Coarser) Discretise(MeshWishes wishes) => (Mesh, null);
}

/// <summary>A rectangle between two opposite corners, as a regular grid.</summary>
internal sealed record GridDomain(Point Corner, Point Opposite, int Columns, int Rows, GridCells Cells = GridCells.Diagonal) : Domain
{
    private const int FewestDivisions = 4;

    public override double Diameter => (Opposite - Corner).Length;

    public override IReadOnlyList<Track>? Tracks() =>
        Outline.Rectangle(Corner, Opposite) is { Defects: [] } outline ? [.. SelectedBoundary.TracksOf(outline, Diameter)] : null;

    public override (Mesh First, Func<int, Mesh?>? Coarser) Discretise(MeshWishes wishes)
    {
        var ranges = new Ranges("domain").Require("divisions", Columns > 0 && Rows > 0, "both counts must be positive");
        foreach (string defect in Outline.Rectangle(Corner, Opposite).Defects.Take(1))
            ranges.Require("rectangle", false, defect);
        if (ranges.Faults.Count > 0)
            throw new InputException(ranges.Faults);
        var (lower, upper) = Box.Around(Corner, Opposite);

        // Quadrilaterals must stay parallelograms, so they need whole grid lines. Triangles are split afterwards, where an end lies.
        Point[] through = Cells == GridCells.Quadrilateral ? [.. wishes.Ends.Select(end => end.Point)] : [];
        return (StructuredMesh.Rectangle(lower, upper, Columns, Rows, Cells, through), Coarser);

        Mesh? Coarser(int n) => n < 30 && Math.Min(Columns, Rows) >> n >= FewestDivisions
            ? StructuredMesh.Rectangle(lower, upper, Columns >> n, Rows >> n, Cells, through)
            : null;
    }
}

/// <summary>An outline, and a name for all of it beside those of its sides.</summary>
internal sealed record Rim(Outline Outline, string? Name = null)
{
    /// <summary>If holes have notched it: the rims as they were written, whose names hold for their own sides.</summary>
    public IReadOnlyList<Rim> Parts { get; init; } = [];
}

/// <summary>An outline with holes, for the built-in mesher.</summary>
/// <param name="Size">The edge length of the first mesh; null chooses.</param>
internal sealed record OutlinedDomain(Rim Outer, IReadOnlyList<Rim> Holes, double? Size = null) : Domain
{
    // Without a size, a mesh that is never refined gets about this many cells.
    private const double CellsOfOneSolve = 4000;

    public override double Diameter => Outer.Outline.Diameter;

    public override IReadOnlyList<OutlineSide> Curves =>
        [.. Holes.Prepend(Outer).SelectMany(rim => rim.Outline.Sides).Where(side => side.Arc?.Curve is ParametricCurve)];

    /// <summary>Each hole's place in the case, which names it in a fault; null if that is its place in <see cref="Holes"/>.</summary>
    private int[]? HoleNumbers { get; init; }

    /// <summary>The names of its outlines and of their sides.</summary>
    public IEnumerable<string> Names =>
        Holes.Prepend(Outer).SelectMany(rim => rim.Outline.Sides.Select(side => side.Name).Append(rim.Name)).OfType<string>();

    /// <summary>The domain without the holes that these faults are about; null if they are about none.</summary>
    public OutlinedDomain? WithoutHolesIn(List<Fault> faults)
    {
        Rim[] sound = [.. Holes.Where((_, i) => !faults.Exists(fault => fault.Key == DomainSurvey.Key(i + 1)))];
        return sound.Length < Holes.Count ? this with { Holes = sound } : null;
    }

    /// <summary>The same domain, in which the holes that cross the outline have become notches of it.</summary>
    /// <exception cref="InputException">A hole cuts the domain apart.</exception>
    public OutlinedDomain Notched()
    {
        if (Holes.Prepend(Outer).Any(rim => rim.Outline.Defects.Count > 0))
            return this;
        var outline = Outer.Outline;
        List<Rim> parts = [Outer];
        List<int> whole = [];
        foreach (var (i, hole) in Holes.Index())
        {
            switch (Notching.Cut(outline, hole.Outline))
            {
                case null:
                    whole.Add(i);
                    break;
                case [var notched]:
                    outline = notched;
                    parts.Add(hole);
                    break;
                case var pieces:
                    throw new InputException(
                        $"the hole '{hole.Name ?? hole.Outline.Sides[0].Name}' cuts the domain into {pieces.Count} pieces; "
                        + "shift the cell so that its fluid is one piece, or give a mesh file", DomainSurvey.Key(i + 1));
            }
        }

        return parts.Count == 1
            ? this
            : new OutlinedDomain(new Rim(outline) { Parts = parts }, [.. whole.Select(i => Holes[i])], Size) { HoleNumbers = [.. whole] };
    }

    public override IReadOnlyList<Track>? Tracks() => Holes.Prepend(Outer).Any(rim => rim.Outline.Defects.Count > 0) ? null
        : [.. Holes.Prepend(Outer).SelectMany(rim => SelectedBoundary.TracksOf(rim.Outline, Diameter))];

    public override (Mesh First, Func<int, Mesh?>? Coarser) Discretise(MeshWishes wishes)
    {
        var first = Generate(wishes, 1);
        double scale = Size is null && !wishes.Adaptive ? Math.Clamp(Math.Sqrt(first.CellCount / CellsOfOneSolve), 0.25, 1) : 1;
        if (scale < 1)
            first = Generate(wishes, scale);

        // Small features keep a mesh fine whatever the size, and then nothing is gained.
        return (first, n => n < 30 && Generate(wishes, scale * (1 << n)) is var mesh
            && mesh.CellCount < first.CellCount >> n ? mesh : null);
    }

    private static Mesh WithNameOf(Mesh mesh, Rim rim)
    {
        foreach (var part in rim.Parts.Where(part => part.Name is not null))
        {
            var own = part.Outline.Sides.Select(side => side.Name).Distinct().SelectMany(mesh.FacetsOf);
            mesh = mesh.WithGroup(part.Name!, own.Intersect(LoopOf(mesh, rim)));
        }

        if (rim.Name is not { } name || rim.Outline.Sides.All(side => side.Name == name))
            return mesh;
        return mesh.WithGroup(name, LoopOf(mesh, rim));
    }

    private static int[] LoopOf(Mesh mesh, Rim rim)
    {
        var start = rim.Outline.Sides[0].From;
        double Distance(int edge) => Math.Min(
            (mesh.Vertices[mesh.EdgeVertices(edge).Low] - start).Length, (mesh.Vertices[mesh.EdgeVertices(edge).High] - start).Length);
        return mesh.BoundaryLoops().MinBy(loop => loop.Min(Distance))!;
    }

    private Mesh Generate(MeshWishes wishes, double scale)
    {
        var mesh =
            DomainMesher.Generate(
            Outer.Outline, [.. Holes.Select(hole => hole.Outline)], Size, wishes.Ends, wishes.Points, scale, wishes.Seams, HoleNumbers);
        return Holes.Prepend(Outer).Aggregate(mesh, WithNameOf);
    }
}
