using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Reports.Solid;

/// <summary>
/// The cells that the viewer gets: at first all of them. Merging neighbouring vertices leaves fewer, which fill the same solid without
/// gaps and are graded like the mesh.
/// </summary>
internal sealed class ShownCells
{
    private readonly Mesh mesh;
    private readonly Skin skin;

    // The vertex that stands for each one.
    private readonly int[] standIns;
    private ulong[]? kinds;

    public ShownCells(Mesh mesh, Skin skin)
    {
        this.mesh = mesh;
        this.skin = skin;
        standIns = [.. Enumerable.Range(0, mesh.VertexCount)];
        Vertices = [.. standIns];
        Cells = [.. Enumerable.Range(0, mesh.CellCount)];
        Faces = [.. mesh.BoundaryFacets];
    }

    /// <summary>These three lists have the mesh's own numbers, in rising order.</summary>
    public List<int> Vertices { get; }

    public List<int> Cells { get; }

    public List<int> Faces { get; }

    public int Corner(int cell, int corner) => standIns[mesh.CellVertices(cell)[corner]];

    /// <summary>Merges vertices with some of their neighbours. It is false if hardly any can be merged.</summary>
    public bool Thin()
    {
        kinds ??= Kinds();
        int before = Vertices.Count;
        var merged = new int[mesh.VertexCount];
        Array.Fill(merged, -1);
        foreach (int cell in Cells)
        {
            foreach (int[] edge in mesh.Reference.Entities(1))
            {
                int a = Corner(cell, edge[0]), b = Corner(cell, edge[1]), stays = Math.Min(a, b), goes = Math.Max(a, b);
                if (a != b && kinds[a] == kinds[b] && merged[goes] < 0 && (merged[stays] < 0 || merged[stays] == stays))
                    merged[stays] = merged[goes] = stays;
            }
        }

        for (int vertex = 0; vertex < standIns.Length; vertex++)
            standIns[vertex] = merged[standIns[vertex]] is >= 0 and var other ? other : standIns[vertex];
        Vertices.RemoveAll(vertex => standIns[vertex] != vertex);
        Faces.RemoveAll(face => HasCollapsed(mesh.FacetVertices(face)));

        // A face takes its values from its cell, which therefore stays even if it has become flat.
        HashSet<int> carriers = [.. Faces.Select(face => mesh.FacetCells(face).First)];
        Cells.RemoveAll(cell => HasCollapsed(mesh.CellVertices(cell)) && !carriers.Contains(cell));
        return Vertices.Count < 0.95 * before;
    }

    private bool HasCollapsed(ReadOnlySpan<int> corners)
    {
        for (int i = 1; i < corners.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (standIns[corners[i]] == standIns[corners[j]])
                    return true;
            }
        }

        return false;
    }

    // A vertex has a bit for each part and each main direction of its boundary faces. Only vertices of one kind merge, so walls and
    // ridges stay in place, and a thin gap keeps its inner vertices.
    private ulong[] Kinds()
    {
        var bits = new ulong[mesh.VertexCount];
        foreach (int face in mesh.BoundaryFacets)
        {
            var normal = mesh.FaceNormal(face);
            int axis = Box.Around(default, normal).LongestAxis;
            foreach (int vertex in mesh.FacetVertices(face))
                bits[vertex] |= (1UL << (2 * axis + (normal[axis] > 0 ? 1 : 0))) | (1UL << (6 + skin.PartOf(face) % 58));
        }

        return bits;
    }
}
