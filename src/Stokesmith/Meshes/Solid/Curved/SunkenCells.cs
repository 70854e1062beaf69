using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>
/// A mesher that joins four neighbouring points of a round body by the deeper diagonal fills the dent with a flat cell. That cell lies
/// wholly inside the true body, however fine the mesh is. It is left out, and its two other faces take the place of the dent's.
/// </summary>
internal static class SunkenCells
{
    /// <param name="mesh">A first mesh whose tags name their surfaces.</param>
    public static Mesh Remove(Mesh mesh)
    {
        while (Find(mesh) is { Count: > 0 } sunken)
            mesh = Without(mesh, sunken);
        return mesh;
    }

    // Each cell comes with the tag of its dent. No two share a vertex, so that leaving one out changes nothing for the others.
    private static Dictionary<int, FaceTag> Find(Mesh mesh)
    {
        HashSet<int> wallEdges = [.. mesh.BoundaryFacets.SelectMany(mesh.FaceEdges)], taken = [];
        var dents = mesh.BoundaryFacets.Where(face => mesh.TagOfFace(face) is { Surface: not null, Period: null })
            .GroupBy(face => mesh.FacetCells(face).First);
        var sunken = new Dictionary<int, FaceTag>();
        foreach (var dent in dents.Where(dent => dent.Count() == 2 && dent.Sum(face => OutwardArea(mesh, face)) < 0))
        {
            FaceTag one = mesh.TagOfFace(dent.First())!, other = mesh.TagOfFace(dent.Last())!;
            int[] vertices = mesh.CellVertices(dent.Key).ToArray(), covers = [.. mesh.CellFacets(dent.Key).ToArray().Except(dent)];
            int diagonal = mesh.FaceEdges(covers[0]).Intersect(mesh.FaceEdges(covers[1])).Single();
            if (one.Surface != other.Surface || !one.Groups.SequenceEqual(other.Groups) || wallEdges.Contains(diagonal)
                || covers.Any(face => mesh.Tag(face) is not null) || taken.Overlaps(vertices))
                continue;
            sunken[dent.Key] = one;
            taken.UnionWith(vertices);
        }

        return sunken;
    }

    // The area that a face covers of its sphere or cylinder. It is negative if the fluid lies outside that.
    private static double OutwardArea(Mesh mesh, int face) =>
        mesh.FacetMeasure(face) * mesh.FaceNormal(face).Dot(mesh.TagOfFace(face)!.Surface!.Offset(mesh.FacetCentre(face)).Normal);

    private static Mesh Without(Mesh mesh, Dictionary<int, FaceTag> sunken)
    {
        int[] kept = [.. Enumerable.Range(0, mesh.CellCount).Where(cell => !sunken.ContainsKey(cell))];
        int[] cellVertices = [.. kept.SelectMany(cell => mesh.CellVertices(cell).ToArray())];
        Point[] corners = [.. kept.SelectMany(_ => mesh.Reference.Vertices.ToArray())];
        var rest = new Mesh(mesh, [.. mesh.Vertices], cellVertices, kept, corners).AsSolidRoot();
        var laidBare =
            from each in sunken
            from face in mesh.CellFacets(each.Key).ToArray()
            where !mesh.IsBoundary(face)
            let ends = mesh.FacetVertices(face).ToArray()
            select each.Value with { A = ends[0], B = ends[1], C = ends[2] };
        return rest.WithTags(rest.FaceTags().Concat(laidBare));
    }
}
