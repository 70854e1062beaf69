using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>Finds boundaries whose flat faces plainly sample a curved surface, so that the mesh is not the shape that was meant.</summary>
internal static class Faceting
{
    // A crease between these angles, in degrees, is gentle. Less is the rounding of a file, and more is an edge that was drawn,
    // such as a chamfer's or an octagon's.
    private const double LeastCrease = 0.1, MostCrease = 40;

    // A patch of faces with only gentle creases samples a curve if it has so many different normals. A diffuser or a ramp has fewer.
    private const int FewestNormals = 5;

    /// <summary>For each set of groups with such a patch, a face of the root mesh and the median angle of the patch's creases.</summary>
    public static IReadOnlyList<(int Face, double Degrees)> Find(Mesh mesh)
    {
        var root = mesh.Root;
        int[] flat = [.. root.BoundaryFacets.Where(face => root.Tag(face) is not { IsCurved: true } && !root.IsInner(face))];
        var atEdges = flat.SelectMany(root.FaceEdges, (face, edge) => (Face: face, Edge: edge)).ToLookup(at => at.Edge, at => at.Face);
        var found = new List<(int Face, double Degrees)>();
        var seen = new HashSet<int>();
        foreach (int seed in flat.Where(seen.Add))
        {
            List<Point> normals = [];
            List<(int Face, double Degrees)> creases = [];
            for (var pending = new Stack<int>([seed]); pending.TryPop(out int face);)
            {
                var normal = root.FaceNormal(face);
                if (normals.Count < FewestNormals && normals.TrueForAll(known => Degrees(known, normal) > LeastCrease))
                    normals.Add(normal);
                foreach (int other in root.FaceEdges(face).SelectMany(edge => atEdges[edge]))
                {
                    double angle = Degrees(normal, root.FaceNormal(other));
                    if (angle > MostCrease)
                        continue;
                    if (angle > LeastCrease)
                        creases.Add((face, angle));
                    if (seen.Add(other))
                        pending.Push(other);
                }
            }

            if (normals.Count == FewestNormals)
                found.AddRange(ByGroups(root, creases));
        }

        return [.. found.DistinctBy(each => GroupsOf(root, each.Face))];
    }

    // A plane wall into which the patch runs out has creases too, but all its faces have one normal.
    private static IEnumerable<(int Face, double Degrees)> ByGroups(Mesh root, List<(int Face, double Degrees)> creases)
    {
        var groups = creases.GroupBy(crease => GroupsOf(root, crease.Face))
            .Select(group => group.OrderBy(each => each.Degrees).ToList()).ToList();
        var bent = groups.FindAll(
            group => group.Exists(each => Degrees(root.FaceNormal(each.Face), root.FaceNormal(group[0].Face)) > LeastCrease));
        return (bent.Count > 0 ? bent : groups.Take(1)).Select(group => group[group.Count / 2]);
    }

    private static string GroupsOf(Mesh root, int face) => string.Join('\n', root.FacetGroups(face).Select(group => group.Label));

    private static double Degrees(Point a, Point b) => double.RadiansToDegrees(Math.Atan2(Point.VectorProduct(a, b).Length, a.Dot(b)));
}
