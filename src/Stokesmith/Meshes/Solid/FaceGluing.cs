using Stokesmith.Meshes.Solid.Refining;

namespace Stokesmith.Meshes.Solid;

/// <summary>Turns pairs of boundaries of a solid first mesh into periodic ones.</summary>
internal static class FaceGluing
{
    /// <summary>
    /// The mesh with these pairs, none of which has a mismatch, marked as periodic. Vertices move so that the sides are exact translates.
    /// </summary>
    /// <param name="firstNumber">The number of the first of these pairs, if the mesh has others already.</param>
    /// <returns>Also the farthest that a vertex has moved.</returns>
    public static (Mesh Mesh, double Moved) Glue(Mesh mesh, IReadOnlyList<FacePair> pairs, int firstNumber = 0)
    {
        var tags = mesh.FaceTags().ToDictionary(tag => mesh.FindFacet(tag.Vertices));
        foreach (var (number, pair) in pairs.Index())
        {
            for (int side = 0; side < 2; side++)
            {
                var period = new Period(firstNumber + number, pair.Moved(side, default), IsFirst: side == 0);
                foreach (int face in pair.Faces(side))
                    tags[face] = tags[face] with { Period = period };
            }
        }

        var marked = mesh.WithTags(tags.Values);
        if (marked.Periodicity is not { } periodicity)
            return (marked, 0);
        var vertices = periodicity.ExactImages();
        return (marked.WithMovedVertices(vertices), vertices.Index().Max(each => (each.Item - mesh.Vertices[each.Index]).Length));
    }

    /// <summary>The mesh, cut in eight if a cell reaches across a whole period.</summary>
    public static Mesh WithTwoCellsAcross(Mesh mesh) =>
        mesh.Periodicity!.HasCellThatMeetsItself() ? UniformBisection.Refine(mesh).Mesh.AsSolidRoot() : mesh;
}
