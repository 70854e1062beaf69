using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid;

/// <summary>Two boundaries of a solid first mesh of which the second should be a translate of the first, face by face.</summary>
internal sealed class FacePair
{
    // Points this close, as a share of the domain's diameter, are the same. That allows for seven typed digits.
    private const double Slack = 1e-6;

    private const string Remedy = "both sides need the same triangles (in Gmsh, from Periodic Surface)";

    // The two sides' outermost vertices along this direction give the translation. It is normal to no edge that anyone would draw.
    private static readonly Point Askew = new(0.7853, 0.5191, 0.3373);

    // Curved faces are compared at the points with these barycentric coordinates.
    private static readonly Point[] Samples = [new(0.7, 0.3, 0), new(0, 0.7, 0.3), new(0.3, 0, 0.7), new(0.5, 0.3, 0.2)];

    private readonly Mesh mesh;
    private readonly string[] names;
    private readonly int[][] faces, vertices;
    private readonly BoxTree[] trees;
    private readonly double margin;

    public FacePair(Mesh mesh, string first, string second)
    {
        this.mesh = mesh;
        names = [first, second];
        faces = Array.ConvertAll(names, name => mesh.FacetsOf(name).ToArray());
        vertices = Array.ConvertAll(faces, all => all.SelectMany(face => mesh.FacetVertices(face).ToArray()).Distinct().ToArray());
        trees = Array.ConvertAll(vertices, all => new BoxTree(Array.ConvertAll(all, vertex => Box.Around(mesh.Vertices[vertex]))));
        margin = Slack * mesh.Diameter();

        // Where one side is cut short at one end, the other end gives the translation, and the fault is then named where it is.
        Point Outermost(int side, int sign) =>
            vertices[side].Select(vertex => mesh.Vertices[vertex]).MinBy(point => sign * point.Dot(Askew));
        Point[] shifts = [Outermost(1, 1) - Outermost(0, 1), Outermost(1, -1) - Outermost(0, -1)];
        Shift = (shifts[0] - shifts[1]).Length <= margin ? shifts[0] : shifts.MinBy(shift => shift.Length);
    }

    public Point Shift { get; }

    /// <summary>The faces of the first side (0) or of the second (1).</summary>
    public int[] Faces(int side) => faces[side];

    public Point Moved(int side, Point point) => side == 0 ? point + Shift : point - Shift;

    /// <summary>Why the sides cannot be glued; null if they can.</summary>
    public string? Mismatch()
    {
        if (faces[0].Intersect(faces[1]).Any())
            return $"'{names[0]}' and '{names[1]}' share faces; a periodic boundary needs another one as its partner";
        string intro = $"'{names[0]}' is no translate of '{names[1]}'";
        for (int side = 0; side < 2; side++)
        {
            var images = vertices[side].ToDictionary(vertex => vertex, vertex => Image(side, vertex));
            foreach (var point in vertices[side].Where(vertex => images[vertex] < 0).Select(vertex => mesh.Vertices[vertex]))
            {
                return $"{intro}: the vertex {SolidMesh.Place(point)} of '{names[side]}' has no partner at "
                    + $"{SolidMesh.Place(Moved(side, point))} on '{names[1 - side]}'; {Remedy}";
            }

            HashSet<int> others = [.. faces[1 - side]];
            foreach (int face in faces[side])
            {
                if (WhyUnpaired(side, face, images, others) is { } cause)
                    return $"{intro}: the face at {SolidMesh.Place(mesh.FacetCentre(face))} of '{names[side]}' {cause}";
            }
        }

        return null;
    }

    private int Image(int side, int vertex)
    {
        var target = Moved(side, mesh.Vertices[vertex]);
        int[] near = [.. trees[1 - side].Meeting(Box.Around(target).Widened(margin)).Select(i => vertices[1 - side][i])];
        return near.Length == 0 ? -1 : near.MinBy(other => (mesh.Vertices[other] - target).Length);
    }

    private string? WhyUnpaired(int side, int face, Dictionary<int, int> images, HashSet<int> others)
    {
        int[] own = mesh.FacetVertices(face).ToArray(), image = Array.ConvertAll(own, vertex => images[vertex]);
        int partner = mesh.FindFacet(image);
        if (!others.Contains(partner))
            return $"has no partner; {Remedy}";
        if (mesh.FaceNormal(face).Dot(mesh.FaceNormal(partner)) > 0)
            return "has the fluid on the same side as its partner";
        bool Agrees(Point weights) => (Moved(side, At(face, own, weights)) - At(partner, image, weights)).Length <= 2 * margin;
        return Array.TrueForAll(Samples, Agrees) ? null : "is curved otherwise than its partner; give both sides the same true shapes";
    }

    private Point At(int face, int[] corners, Point weights)
    {
        int cell = mesh.FacetCells(face).First;
        Point reference = default;
        for (int i = 0; i < 3; i++)
            reference += weights[i] * mesh.Reference.Vertices[mesh.CellVertices(cell).IndexOf(corners[i])];
        return mesh.Position(cell, reference);
    }
}
