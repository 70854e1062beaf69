using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Fluids;

/// <summary>
/// Finds where two pieces of a more viscous fluid touch each other, or a wall, only at a point of the plane or along an edge of a solid,
/// as the squares of a chessboard do. The flow there goes like r^λ with Kellogg's λ = (4/π)·atan √(η_least/η_largest), which is far more
/// singular than any corner of a wall.
/// </summary>
internal static class StiffContacts
{
    // Below this contrast λ is above ½, and the decay of the degrees shows it well enough.
    private const double LeastContrast = 5;

    // Each cell's viscosity is read this share of the way from the contact to its centre.
    private const double Beside = 1e-6;

    private const int Wall = -1;

    /// <summary>The ends of each contact, which in the plane are one point, and its exponent.</summary>
    public static IEnumerable<(Point From, Point To, double Exponent)> Of(FlowProblem problem)
    {
        if (problem.Fluid.Field is not { } field)
            yield break;
        var mesh = problem.Mesh;
        int dimension = mesh.Dimension - 2;
        var entities = mesh.Reference.Entities(dimension);
        var slots =
            from cell in Enumerable.Range(0, mesh.CellCount) from local in Enumerable.Range(0, entities.Length) select (cell, local);
        foreach (var around in slots.GroupBy(slot => mesh.GluedNumber(dimension, mesh.CellEntities(dimension, slot.cell)[slot.local])))
        {
            double Viscosity(int cell, int[] corners)
            {
                var middle = Point.Midpoint(mesh.Reference.Vertices[corners[0]], mesh.Reference.Vertices[corners[^1]]);
                return field.At(mesh, cell, mesh.Position(cell, middle + Beside * (mesh.Reference.Centroid - middle)));
            }

            var sectors = around.Select(at => new Sector(at.cell, entities[at.local], Viscosity(at.cell, entities[at.local]))).ToList();
            double least = sectors.Min(sector => sector.Viscosity), largest = sectors.Max(sector => sector.Viscosity);
            if (!(largest > LeastContrast * least && least > 0) || StiffPieces(problem, sectors, Math.Sqrt(least * largest)) < 2)
                continue;
            double exponent = 4 / Math.PI * Math.Atan(Math.Sqrt(least / largest));
            foreach (var (from, to) in sectors.Select(each =>
                (mesh.Corner(each.Cell, each.Corners[0]), mesh.Corner(each.Cell, each.Corners[^1])))
                .Distinct())
            {
                yield return (from, to, exponent);
            }
        }
    }

    // All walls around the contact count as one more piece.
    private static int StiffPieces(FlowProblem problem, List<Sector> sectors, double threshold)
    {
        var mesh = problem.Mesh;
        var pieces = sectors.Where(sector => sector.Viscosity > threshold).DistinctBy(sector => sector.Cell)
            .ToDictionary(sector => sector.Cell, sector => sector.Cell);
        foreach (var (cell, corners, _) in sectors)
        {
            for (int side = 0; side < mesh.Reference.FacetCount; side++)
            {
                int facet = mesh.CellFacets(cell)[side], other = mesh.Across(cell, facet).Cell;
                if (corners.Except(mesh.Reference.Facet(side)).Any()
                    || (other < 0 && problem.ConditionOn(mesh, facet) is { FixesTangent: false, Kind: not BoundaryKind.Slip }))
                {
                    continue;
                }

                if (other < 0)
                    pieces.TryAdd(Wall, Wall);
                if (!pieces.TryGetValue(cell, out int own) || !pieces.TryGetValue(Math.Max(other, Wall), out int joined))
                    continue;
                foreach (int member in pieces.Keys.Where(member => pieces[member] == joined).ToList())
                    pieces[member] = own;
            }
        }

        return pieces.Values.Distinct().Count();
    }

    /// <param name="Corners">Those of the cell that span the contact.</param>
    private sealed record Sector(int Cell, int[] Corners, double Viscosity);
}
