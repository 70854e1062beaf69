using System.Globalization;
using System.Runtime.InteropServices;
using Stokesmith.Files.Results;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.MeshFiles.Plane;

/// <summary>A digest of a plane mesh's vertices, curves and groups. Checkpoints store it, so its value may never change.</summary>
internal static class MeshDigest
{
    // The digest is a sum over the edges, so that it does not depend on how a reader numbers them.
    public static string Of(Mesh mesh, bool countsGroupZero)
    {
        static ulong Hash(PlanePoint point) => Checksum.Of(MemoryMarshal.AsBytes(new ReadOnlySpan<PlanePoint>(in point)));
        ulong Names(IReadOnlyList<Group> groups) => GroupTable.Digest(groups.Where(group => countsGroupZero || group.Number != 0));
        var sum = 0UL;
        var regions = default(IReadOnlyList<Group>);
        var regionsHash = 0UL;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            if (mesh.Regions(cell) != regions)
                regionsHash = Names(regions = mesh.Regions(cell));
            foreach (int edge in mesh.CellEdges(cell))
            {
                var (low, high) = mesh.EdgeVertices(edge);
                var tag = mesh.TagOfEdge(edge);
                ulong shape = tag?.Arc?.Curve is PolynomialCurve curve ? curve.Nodes.Aggregate(0UL, (all, node) => all + Hash(node)) : 0;
                ulong marks = shape + (tag is null ? 0 : Names(tag.Groups));
                sum += Hash(mesh.Vertices[low]) * Hash(mesh.Vertices[high]) * (1 + 2 * marks + 6 * regionsHash);
            }
        }

        return sum.ToString("x16", CultureInfo.InvariantCulture);
    }
}
