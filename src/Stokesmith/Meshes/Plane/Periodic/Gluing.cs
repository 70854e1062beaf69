using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Meshes.Plane.Selections;

namespace Stokesmith.Meshes.Plane.Periodic;

/// <summary>Turns pairs of boundaries of a first mesh into periodic ones.</summary>
internal static class Gluing
{
    /// <summary>Gives each vertex that was added to one side of a pair an image on the other, by splitting an edge there.</summary>
    /// <param name="firstAdded">The vertices from this number on were added.</param>
    public static Mesh MirrorAdded(Mesh mesh, string first, string second, int firstAdded)
    {
        while (mesh.VertexCount > firstAdded && NextCut(mesh, new SidePair(mesh, first, second), firstAdded) is { } cut)
            mesh = EdgeSplitter.SplitAt(mesh, [cut]);
        return mesh;
    }

    /// <summary>
    /// The mesh with these pairs, none of which has a mismatch, marked as periodic. Vertices move so that the sides are exact translates.
    /// </summary>
    /// <returns>Also the farthest that a vertex has moved.</returns>
    public static (Mesh Mesh, double Moved) Glue(Mesh mesh, IReadOnlyList<SidePair> pairs)
    {
        var tags = mesh.EdgeTags().ToDictionary(tag => mesh.FindEdge(tag.From, tag.To));
        foreach (var (number, pair) in pairs.Index())
        {
            for (int side = 0; side < 2; side++)
            {
                var period = new Period(number, pair.Moved(side, default), IsFirst: side == 0);
                foreach (int edge in pair.Edges(side))
                    tags[edge] = tags[edge] with { Period = period };
            }
        }

        var marked = mesh.WithTags(tags.Values);
        double rounding = Periodicity.Rounding(mesh);
        var vertices = marked.Periodicity!.ExactImages();
        EdgeTag Refitted(int edge, EdgeTag tag)
        {
            bool hasMoved = vertices[tag.From] != mesh.Vertices[tag.From] || vertices[tag.To] != mesh.Vertices[tag.To];
            return tag.Arc is { } arc && (hasMoved || (tag.Period is not null && !RunsAsPartner(marked, edge, rounding)))
                ? tag with { Arc = new Arc(new ChordCurve(arc.Underlying, vertices[tag.From], vertices[tag.To]), 0, 1) }
                : tag;
        }

        var cells = Enumerable.Range(0, mesh.CellCount);
        var glued = new Mesh(
            vertices, mesh.Reference, [.. cells.SelectMany(cell => mesh.CellVertices(cell).ToArray())],
            tags.Select(each => Refitted(each.Key, each.Value)), [.. cells.Select(mesh.Regions)]);
        return (glued, vertices.Index().Max(each => (each.Item - mesh.Vertices[each.Index]).Length));
    }

    /// <summary>The mesh, cut in four if a cell reaches across a whole period.</summary>
    public static Mesh WithTwoCellsAcross(Mesh mesh) =>
        mesh.Periodicity!.HasCellThatMeetsItself() ? UniformRefinement.Refine(mesh).Mesh.AsRoot() : mesh;

    // The vertices come in the order in which they were added, so an edge that was bisected several times is split likewise.
    private static (int Edge, double Parameter, Point Point)? NextCut(Mesh mesh, SidePair pair, int firstAdded)
    {
        double margin = Seam.Slack * mesh.Diameter();
        for (int side = 0; side < 2; side++)
        {
            foreach (int vertex in pair.Unmatched(side).Where(vertex => vertex >= firstAdded).Order())
            {
                var image = pair.Moved(side, mesh.Vertices[vertex]);
                foreach (int edge in pair.Edges(1 - side).Where(edge => mesh.Side(edge).DistanceTo(image) <= 0.5 * margin))
                {
                    double parameter = mesh.Side(edge).Foot(image);
                    return (edge, parameter, mesh.Side(edge).At(parameter));
                }
            }
        }

        return null;
    }

    // The nodes of two paired edges must be images of each other. If their curves run at different speeds, both are taken as graphs
    // over their chords.
    private static bool RunsAsPartner(Mesh mesh, int edge, double rounding)
    {
        var pairs = mesh.Periodicity!;
        var own = mesh.Side(edge);
        var other = mesh.Side(pairs.Partner(edge));
        if (pairs.Image(edge, mesh.Ends(edge).From) != mesh.Ends(pairs.Partner(edge)).From)
            other = other.Reversed;
        return own.Sample(5).Zip(other.Sample(5)).All(at => (at.First + pairs.PeriodOf(edge).Shift - at.Second).Length <= rounding);
    }
}
