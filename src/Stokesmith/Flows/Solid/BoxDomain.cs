using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Flows.Solid;

/// <summary>A box, as a grid of bricks.</summary>
/// <param name="Divisions">Along x, y and z; null chooses.</param>
/// <param name="Size">The edge length of the bricks without divisions; null chooses.</param>
internal sealed record BoxDomain(Box Box, int[]? Divisions, double? Size) : SolidDomain
{
    private const int CellsPerBrick = 6, FewestDivisions = 2, FewestCoarsened = 3;

    // Chosen bricks are at most this many times as long as they are thin, unless that takes this many times the usual cells.
    private const double MostStretch = 4, MostExcess = 8;

    protected override SolidMesher Mesher(FlowDescription description, IReadOnlyList<BoundaryShape> shapes)
    {
        var (width, height, depth) = Box.Extent;
        var ranges = new Ranges("domain").Positive("size", Size)
            .Require("divisions", Divisions?.All(count => count > 0) != false, "all three counts must be positive")
            .Require("box", Math.Min(width, Math.Min(height, depth)) > 1e-9 * (Box.Lower.Length + Box.Upper.Length),
                "the box has no volume; write two opposite corners, as [x0, y0, z0, x1, y1, z1]");
        if (ranges.Faults.Count > 0)
            throw new InputException(ranges.Faults);

        double[] counts = Divisions is null ? Counts(Size ?? UsualSize(UsualCells(description))) : [.. Divisions];
        var (key, remedy) = Divisions is null ? ("domain.size", "make it larger") : ("domain.divisions", "use fewer");
        MeshLimits.CheckCellCount(Cells(counts), key, $"{counts[0]} × {counts[1]} × {counts[2]} divisions give", remedy);
        return new SolidMesher(Make) { IsGenerated = Divisions is null };

        Mesh? Make(IReadOnlyList<FlatSurface> planes, int n)
        {
            double[] Levels(int axis) =>
                LevelsThrough(BoxMesh.Lines(Box.Lower[axis], Box.Upper[axis], (int)counts[axis] >> n), planes, axis);
            return n == 0 || (n < 30 && (int)counts.Min() >> n >= FewestCoarsened) ? BoxMesh.Create(Levels(0), Levels(1), Levels(2)) : null;
        }
    }

    private static double Cells(double[] counts) => CellsPerBrick * counts[0] * counts[1] * counts[2];

    private double[] Counts(double size) =>
        [.. Enumerable.Range(0, 3).Select(axis => Math.Max(FewestDivisions, Math.Ceiling(Box.Extent[axis] / size - 1e-9)))];

    private double UsualSize(int cells)
    {
        double size = Box.Extent.Length, thinnest = Math.Min(Box.Extent.X, Math.Min(Box.Extent.Y, Box.Extent.Z)) / FewestDivisions;
        while (Cells(Counts(0.98 * size)) <= cells * (size > MostStretch * thinnest ? MostExcess : 1))
            size *= 0.98;
        return size;
    }
}
