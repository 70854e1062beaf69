using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Periodic;
using Stokesmith.Meshes.Plane.Refining;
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

    /// <summary>The curved sides that a mesh might not follow.</summary>
    public virtual IReadOnlyList<OutlineSide> Curves => [];

    /// <summary>The widest gap or overlap beyond rounding that was closed to make its outlines meet; null if there is none.</summary>
    public virtual BoundaryFault? ClosedGap => null;

    /// <summary>What the user should know about it, given its first mesh.</summary>
    public virtual IEnumerable<string> Warnings(Mesh mesh) => [];

    /// <summary>Its boundary as it was written; null if that has a fault, which <see cref="Discretise"/> reports.</summary>
    public abstract IReadOnlyList<Track>? Tracks();

    /// <summary>The first mesh, and a function that makes meshes whose cells are 2ⁿ times as wide.</summary>
    /// <exception cref="InputException">It cannot be meshed.</exception>
    public abstract (Mesh First, Func<int, Mesh?>? Coarser) Discretise(MeshWishes wishes);

    public FlowProblem? Place(FlowDescription description, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults) =>
        PlanePlacement.Place(description, this, shapes, faults);

    public virtual IDomain Opened(Func<FacetTag, bool> isWall) => this;

    public FlowProblem Audit(FlowProblem problem, List<string> warnings) => PlanePlacement.Audit(problem, warnings);
}

/// <summary>A mesh that the user brings.</summary>
internal sealed record MeshedDomain(Mesh Mesh, int MeshOrder = 1) : Domain
{
    public override double Diameter => Mesh.Diameter();

    public override int Order => MeshOrder;

    public override IReadOnlyList<Track> Tracks() => Mesh.Tracks(isFromFile: true);

    public override (Mesh First, Func<int, Mesh?>? Coarser) Discretise(MeshWishes wishes) => (Mesh, null);

    // The two sides of a wall of one edge can be told apart only once that edge is halved.
    public override IDomain Opened(Func<FacetTag, bool> isWall)
    {
        var mesh = Mesh;
        while (Slits.CellsToRefine(mesh, isWall) is { Count: > 0 } coarse)
        {
            var depths = new byte[mesh.CellCount];
            coarse.ForEach(cell => depths[cell] = 1);
            mesh = Refiners.For(mesh.Reference, RefinementKind.RedGreenBlue).Refine(mesh, depths).Mesh.AsRoot();
        }

        return this with { Mesh = Slits.Open(mesh, isWall) };
    }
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
