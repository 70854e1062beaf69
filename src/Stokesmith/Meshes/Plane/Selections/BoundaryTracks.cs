using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;

namespace Stokesmith.Meshes.Plane.Selections;

/// <summary>Relates the boundary edges of a first mesh to the tracks of the boundary as it was written.</summary>
internal static class BoundaryTracks
{
    /// <summary>The vertices of an edge in the direction of its tag, which is that of its arc.</summary>
    public static (int From, int To) Ends(this Mesh mesh, int edge) =>
        mesh.TagOfEdge(edge) is { } tag ? (tag.From, tag.To) : mesh.EdgeVertices(edge);

    public static OutlineSide Side(this Mesh mesh, int edge)
    {
        var (from, to) = mesh.Ends(edge);
        return new OutlineSide("", mesh.Vertices[from], mesh.Vertices[to], mesh.TagOfEdge(edge)?.Arc);
    }

    /// <summary>One track for each boundary edge, in the order of <see cref="Mesh.BoundaryFacets"/>.</summary>
    public static Track[] Tracks(this Mesh mesh, bool isFromFile)
    {
        double size = mesh.Diameter();
        double[] turns = Turns(mesh);
        return [.. mesh.BoundaryFacets.Select(edge => new Track(mesh.Side(edge), size)
        {
            IsFromFile = isFromFile,
            Turns = (turns[mesh.Ends(edge).From], turns[mesh.Ends(edge).To]),
        })];
    }

    /// <summary>The angle by which the chords of the boundary turn at each vertex; π where the boundary touches itself.</summary>
    public static double[] Turns(Mesh mesh)
    {
        var turns = new double[mesh.VertexCount];
        var counts = new int[mesh.VertexCount];
        var others = new int[mesh.VertexCount];
        void Visit(int vertex, int other)
        {
            if (++counts[vertex] > 1)
            {
                double angle = Triangles.Angle(mesh.Vertices[vertex], mesh.Vertices[others[vertex]], mesh.Vertices[other]);
                turns[vertex] = counts[vertex] == 2 ? Math.PI - Math.Abs(angle) : Math.PI;
            }

            others[vertex] = other;
        }

        foreach (int edge in mesh.BoundaryFacets)
        {
            var (low, high) = mesh.EdgeVertices(edge);
            Visit(low, high);
            Visit(high, low);
        }

        return turns;
    }

    /// <summary>For each selection, the boundary edges whose middles lie in its stretches.</summary>
    public static Dictionary<Selection, List<int>> SelectedEdges(this Mesh mesh, SelectedBoundary boundary)
    {
        var onTrack = new Dictionary<Track, List<(double Parameter, int Edge)>>();
        foreach (int edge in mesh.BoundaryFacets)
        {
            if (boundary.Locate(mesh.Side(edge)) is not var (track, parameter))
                continue;
            onTrack.TryAdd(track, []);
            onTrack[track].Add((parameter, edge));
        }

        foreach (var edges in onTrack.Values)
            edges.Sort();
        var selected = boundary.Selections.ToDictionary(selection => selection, _ => new List<int>());
        foreach (var (selection, track, range) in boundary.Stretches)
        {
            var edges = onTrack.GetValueOrDefault(track) ?? [];
            for (int i = ~edges.BinarySearch((range.Lo, -1)); i < edges.Count && edges[i].Parameter <= range.Hi; i++)
                selected[selection].Add(edges[i].Edge);
        }

        return selected;
    }
}
