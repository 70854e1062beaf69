using System.Globalization;
using System.Runtime.InteropServices;
using Stokesmith.Files.Results;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles.Solid;

/// <summary>A digest of a solid mesh's vertices, shapes and groups. Checkpoints store it, so its value may never change.</summary>
internal static class SolidDigest
{
    // The digest is a sum over the cells and their faces, so that it does not depend on how a reader numbers them.
    public static string Of(Mesh mesh)
    {
        var names = new Dictionary<IReadOnlyList<Group>, ulong>();
        ulong Names(IReadOnlyList<Group> groups) =>
            groups.Count == 0 ? 0 : names.TryGetValue(groups, out ulong known) ? known : names[groups] = GroupTable.Digest(groups);
        var sum = 0UL;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            ulong shape = mesh.IsCurved(cell) ? Hash(mesh.Position(cell, mesh.Reference.Centroid)) : 0;
            foreach (int face in mesh.CellFacets(cell))
            {
                ulong corners = 1;
                foreach (int vertex in mesh.FacetVertices(face))
                    corners *= Hash(mesh.Vertices[vertex]) | 1;
                sum += corners * (1 + 2 * (shape + Names(mesh.FacetGroups(face))) + 6 * Names(mesh.Regions(cell)));
            }
        }

        return sum.ToString("x16", CultureInfo.InvariantCulture);
    }

    private static ulong Hash(Point point) => Checksum.Of(MemoryMarshal.AsBytes<double>([point.X, point.Y, point.Z]));
}
