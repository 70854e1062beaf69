using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Solid;

/// <summary>The surface of a solid as pictures show it: in parts that have the same names, with lines along its creases.</summary>
internal sealed class Skin
{
    public const int MostNamesShown = 60;

    // Faces that meet at a sharper bend than 25° get a line between them.
    private const double SmoothCosine = 0.9, Nudge = 1e-3;

    // A mesh of voxels has so many creases that they would show nothing.
    private const int MostCreases = 20_000, StepsOnACurve = 8;

    private readonly Mesh mesh;
    private readonly int[] partOfRootFace;

    public Skin(Mesh mesh)
    {
        this.mesh = mesh;
        var root = mesh.Root;
        string[] names = [.. root.BoundaryFacets.Select(face => string.Join(", ", root.FacetGroups(face).Select(group => group.Label)))];
        Names = [.. names.Distinct().OrderBy(name => name == "").ThenBy(name => name, StringComparer.Ordinal)];
        var parts = Names.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        partOfRootFace = new int[root.FacetCount];
        for (int i = 0; i < names.Length; i++)
            partOfRootFace[root.BoundaryFacets[i]] = parts[names[i]];
        FindCreases(root);
        if (Creases.Count > 2 * MostCreases)
            Creases.Clear();
    }

    /// <summary>The names of each part; empty for the faces that have none.</summary>
    public string[] Names { get; }

    /// <summary>The ends of straight pieces, two for each.</summary>
    public List<Point> Creases { get; } = [];

    public int PartOf(int face) => partOfRootFace[mesh.RootFacet(face)];

    public string Label(int part) => Names[part] == "" ? "unnamed" : Names[part];

    /// <summary>Red, green and blue. The colour is pale, so that a field stands out from the walls behind it.</summary>
    public byte[] Tint(int part) => Oklab.Rgb(
        lightness: part % 2 == 0 ? 0.9 : 0.85,
        chroma: Names[part] == "" ? 0 : 0.06,
        hue: 240 + part * (Names.Length <= 8 ? 360.0 / Names.Length : 137.5));

    private static Point Unit(Point vector) => vector / vector.Length;

    private void FindCreases(Mesh root)
    {
        var met = new Dictionary<int, (int Part, Point Normal)>();
        foreach (int face in root.BoundaryFacets)
        {
            int cell = root.FacetCells(face).First;
            int[] corners = root.Reference.Facet(root.SideOf(cell, face));
            for (int i = 0; i < 3; i++)
            {
                Point from = root.Reference.Vertices[corners[i]], along = root.Reference.Vertices[corners[(i + 1) % 3]] - from;
                Point middle = from + 0.5 * along, inwards = root.Reference.Vertices[corners[(i + 2) % 3]] - middle;
                var place = root.Position(cell, middle);
                var normal = Unit(Point.VectorProduct(
                    root.Position(cell, middle + Nudge * along) - place, root.Position(cell, middle + Nudge * inwards) - place));
                int edge = root.FindEdge(root.CellVertices(cell)[corners[i]], root.CellVertices(cell)[corners[(i + 1) % 3]]);
                if (met.TryAdd(edge, (partOfRootFace[face], normal))
                    || (met[edge].Part == partOfRootFace[face] && met[edge].Normal.Dot(normal) > SmoothCosine))
                    continue;
                bool bends = (place - root.EdgeMidpoint(edge)).Length > Nudge * root.EdgeLength(edge);
                int steps = bends ? StepsOnACurve : 1;
                for (int k = 0; k < steps; k++)
                    Creases.AddRange(root.Position(cell, from + k * along / steps), root.Position(cell, from + (k + 1) * along / steps));
            }
        }
    }
}
