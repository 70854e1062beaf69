using Stokesmith.Algebra.Ordering;

namespace Stokesmith.Meshes;

/// <summary>
/// The nested dissections of one mesh, each found on first use. The flow, its enrichment and its stream function share them,
/// and so all are ordered as Taylor–Hood elements of degree 2 would be.
/// </summary>
internal sealed class MeshOrderings
{
    // That element's unknowns in the plane. Only their ratio steers the ordering.
    private const int VertexWeight = 3, OtherWeight = 2;

    private readonly SharedDissection[] dissections = new SharedDissection[3];

    public MeshOrderings(int vertexCount)
    {
        for (int i = 0; i < dissections.Length; i++)
            dissections[i] = new SharedDissection(node => node < vertexCount ? VertexWeight : OtherWeight);
    }

    /// <summary>For the patterns whose nodes are all entities up to this dimension, the vertices first.</summary>
    public SharedDissection UpTo(int dimension) => dissections[dimension];
}
