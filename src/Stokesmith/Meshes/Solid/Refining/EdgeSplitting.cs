using Stokesmith.Geometry;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Solid.Refining;

/// <summary>Cuts chosen edges and cells of a first mesh, and no others. The result is a first mesh of the same shape.</summary>
internal static class EdgeSplitting
{
    /// <param name="edges">Each is halved, with its periodic images, and so are all the cells around it.</param>
    /// <param name="starred">Each of these cells is cut in four at its centroid.</param>
    /// <param name="fractionOf">From a cell and one of its six edges, how far along that is cut if not in the middle.</param>
    public static Mesh Split(Mesh mesh, IEnumerable<int> edges, HashSet<int> starred, Func<int, int, double>? fractionOf = null)
    {
        HashSet<int> chosen = [.. edges.Select(edge => mesh.GluedNumber(1, edge))];
        var midpoints = new Dictionary<int, int>();
        List<Point> vertices = [.. mesh.Vertices], rootCorners = [];
        List<int> cellVertices = [], rootCells = [];
        int Add(Point point)
        {
            vertices.Add(point);
            return vertices.Count - 1;
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var corners = mesh.CellVertices(cell);
            List<RootedVertex[]> pieces = [new RootedVertex[4]];
            for (int corner = 0; corner < 4; corner++)
                pieces[0][corner] = new RootedVertex(corners[corner], mesh.Reference.Vertices[corner]);
            if (starred.Contains(cell))
            {
                var centre = new RootedVertex(Add(mesh.Position(cell, mesh.Reference.Centroid)), mesh.Reference.Centroid);
                pieces = Cut(pieces, corners.ToArray(), centre);
            }

            // All cells cut their edges in one order, so that they agree on their common faces.
            foreach (int edge in ChosenEdges(mesh, cell, chosen))
            {
                // Adding 1 rounds the fraction so that its complement is exact too, and the point lies exactly on the edge.
                int own = mesh.CellEdges(cell).IndexOf(edge);
                double fraction = 1 + (fractionOf?.Invoke(cell, own) ?? 0.5) - 1;
                var inRoot = mesh.Reference.OnEdge(own, fraction);
                int[] ends = mesh.Reference.Entities(1)[own];
                var straight = fraction == 0.5
                    ? mesh.EdgeMidpoint(edge)
                    : mesh.Corner(cell, ends[0]) + fraction * (mesh.Corner(cell, ends[1]) - mesh.Corner(cell, ends[0]));
                if (!midpoints.TryGetValue(edge, out int midpoint))
                    midpoint = midpoints[edge] = Add(mesh.IsCurved(cell) ? mesh.Position(cell, inRoot) : straight);
                pieces = Cut(pieces, [mesh.EdgeVertices(edge).Low, mesh.EdgeVertices(edge).High], new RootedVertex(midpoint, inRoot));
            }

            foreach (var piece in pieces)
            {
                rootCells.Add(cell);
                foreach (var (vertex, inRoot) in piece)
                {
                    cellVertices.Add(vertex);
                    rootCorners.Add(inRoot);
                }
            }
        }

        return new Mesh(mesh, [.. vertices], [.. cellVertices], [.. rootCells], [.. rootCorners]).AsSolidRoot();
    }

    private static List<int> ChosenEdges(Mesh mesh, int cell, HashSet<int> chosen)
    {
        var own = new List<int>();
        foreach (int edge in mesh.CellEdges(cell))
        {
            if (chosen.Contains(mesh.GluedNumber(1, edge)))
                own.Add(edge);
        }

        return own.Count < 2 ? own : [.. own.OrderByDescending(edge => BisectionMarks.Rank(mesh, edge))];
    }

    // A piece that has all these vertices gives way to its copies in which the new vertex replaces one of them.
    private static List<RootedVertex[]> Cut(List<RootedVertex[]> pieces, int[] ends, RootedVertex added) =>
    [
        .. pieces.SelectMany(piece => piece.Count(corner => ends.Contains(corner.Vertex)) < ends.Length
            ? [piece]
            : ends.Select(end => Array.ConvertAll(piece, corner => corner.Vertex == end ? added : corner))),
    ];
}
