using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Quantities;

/// <summary>Finds the corners, or a solid's edges, of the borders between regions of different viscosity.</summary>
internal static class InterfaceCorners
{
    // A border's tangents are chords of this fraction of a cell.
    private const double Chord = 1e-4;

    /// <summary>With a growing contrast the exponent falls from 1 to about that of a wall with the same corner.</summary>
    public static IEnumerable<RoughPlace> Of(FlowProblem problem)
    {
        if (problem.Fluid.Field is not { Values.Regions.Count: > 0 } field || !problem.Quantities.Any(each => each is FieldQuantity))
            yield break;
        var wall = BoundaryCondition.DefaultWall;
        foreach (var meeting in Wings(problem, field).GroupBy(wing => (wing.From, wing.To)))
        {
            if (meeting.ToList() is not [var first, .., var last] wings)
                continue;
            double turn = wings.Count > 2 ? Math.PI / 2 : Math.Acos(Math.Clamp(-first.Direction.Dot(last.Direction), -1, 1));
            double exponent = 1 - wings.Max(wing => wing.Contrast) * (1 - CornerExponent.Of(wall, wall, Math.PI + turn));
            if (exponent < RoughPlace.LargestExponent)
                yield return new RoughPlace(Roughness.Corner, first.From, first.To, exponent);
        }
    }

    private static IEnumerable<BorderWing> Wings(FlowProblem problem, ViscosityField field)
    {
        var mesh = problem.Mesh;
        for (int facet = 0; facet < mesh.FacetCount; facet++)
        {
            var (cell, other) = mesh.FacetCells(facet);
            if (other < 0 || mesh.Regions(cell).SequenceEqual(mesh.Regions(other)))
                continue;
            int[] corners = mesh.Reference.Facet(mesh.SideOf(cell, facet));
            var vertices = Array.ConvertAll(corners, corner => mesh.Reference.Vertices[corner]);
            var centre = mesh.Position(cell, vertices.Aggregate((sum, vertex) => sum + vertex) / corners.Length);
            double own = field.At(mesh, cell, centre), beyond = field.At(mesh, other, centre);
            for (int far = 0; far < corners.Length && own != beyond; far++)
            {
                int start = (far + 1) % corners.Length, end = (far + corners.Length - 1) % corners.Length;
                Point middle = Point.Midpoint(vertices[start], vertices[end]), origin = mesh.Position(cell, middle);
                Point Towards(Point vertex) => mesh.Position(cell, middle + Chord * (vertex - middle)) - origin;
                Point away = Towards(vertices[far]), along = Towards(vertices[end]);
                away -= start == end ? default : away.Dot(along) / along.Dot(along) * along;
                if (mesh.CellVertices(cell)[corners[start]] > mesh.CellVertices(cell)[corners[end]])
                    (start, end) = (end, start);
                double contrast = Math.Abs(own - beyond) / (own + beyond);
                yield return new(mesh.Corner(cell, corners[start]), mesh.Corner(cell, corners[end]), away / away.Length, contrast);
            }
        }
    }

    /// <summary>A facet of a border, as it leaves one of its vertices or edges.</summary>
    private sealed record BorderWing(Point From, Point To, Point Direction, double Contrast);
}
