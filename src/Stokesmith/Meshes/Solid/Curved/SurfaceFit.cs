using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>A first mesh brought onto the surfaces that its tags name. Plane walls that meet them stay plane.</summary>
internal sealed class SurfaceFit
{
    // A flat face at the rim of a surface is a wall if it meets the surface at more than 30°, or lies in one plane with a neighbour.
    // Any other is a facet that continues the surface, and bends with it.
    private const double SteepCosine = 0.866, CoplanarSine = 1e-5;

    // A distance below this share of the coordinates' size is rounding.
    private const double Rounding = 4e-16;

    private readonly Mesh mesh;
    private readonly int[] walls;
    private readonly ILookup<int, int> wallsAtEdge;
    private readonly Dictionary<int, List<Surface>> ofEdges = [];

    public SurfaceFit(Mesh mesh)
    {
        this.mesh = mesh;
        walls = [.. Enumerable.Range(0, mesh.FacetCount).Where(face => mesh.IsBoundary(face) || mesh.Tag(face) is not null)];
        wallsAtEdge = walls.SelectMany(mesh.FaceEdges, (face, edge) => (Face: face, Edge: edge)).ToLookup(at => at.Edge, at => at.Face);
        foreach (var faces in wallsAtEdge)
        {
            List<Surface> round = [.. faces.Select(face => mesh.TagOfFace(face)?.Surface).OfType<Surface>().Distinct()];
            if (round.Count > 0)
                ofEdges[faces.Key] = [.. round, .. faces.Where(face => IsPlaneWall(face, faces.Key, round[0])).Select(PlaneOf)];
        }

        Snapped = mesh.WithMovedVertices(SnappedVertices());
        var loci = new Locus?[mesh.EdgeCount];
        foreach (var (edge, surfaces) in ofEdges)
            loci[edge] = new Locus(surfaces, Snapped.EdgeMidpoint(edge));
        var map = new SurfaceMap(Snapped, loci);
        Curved = Snapped.WithShape(map, walls.Select(face => TagOf(face, map)).OfType<FaceTag>());
    }

    /// <summary>The given mesh with its vertices on the surfaces, and with the shape that it had.</summary>
    public Mesh Snapped { get; }

    /// <summary>The same with its edges and faces on the surfaces too.</summary>
    public Mesh Curved { get; }

    public bool IsOnSurface(int edge) => ofEdges.ContainsKey(edge);

    private FlatSurface PlaneOf(int face) => new(mesh.Vertices[mesh.FacetVertices(face)[0]], mesh.FaceNormal(face));

    private bool IsFlat(int face) => mesh.Tag(face) is not { IsCurved: true };

    private bool IsPlaneWall(int face, int rim, Surface surface)
    {
        var normal = mesh.FaceNormal(face);
        bool IsCoplanar(int other) =>
            other != face && IsFlat(other) && Point.VectorProduct(normal, mesh.FaceNormal(other)).Length < CoplanarSine;
        return IsFlat(face) && (Math.Abs(normal.Dot(surface.Offset(mesh.EdgeMidpoint(rim)).Normal)) < SteepCosine
            || mesh.FaceEdges(face).Any(edge => wallsAtEdge[edge].Any(IsCoplanar)));
    }

    private Point[] SnappedVertices()
    {
        var vertices = mesh.Vertices.ToArray();
        int[] Ends(int edge) => [mesh.EdgeVertices(edge).Low, mesh.EdgeVertices(edge).High];
        var atVertices = ofEdges.SelectMany(each => Ends(each.Key), (each, vertex) => (Vertex: vertex, Surfaces: each.Value))
            .ToLookup(at => at.Vertex, at => at.Surfaces);
        foreach (var at in atVertices)
        {
            // The planes come before any second round surface, since they must hold whatever else does.
            var first = at.First()[0];
            var point = vertices[at.Key];
            var exact = new Locus([first, .. at.SelectMany(all => all).OrderBy(surface => surface is RoundSurface)], point).Project(point);
            if ((exact - point).Length > Rounding * point.Length)
                vertices[at.Key] = exact;
        }

        return vertices;
    }

    private FaceTag? TagOf(int face, SurfaceMap map) => IsFlat(face) && mesh.FaceEdges(face).Any(IsOnSurface) && map.Bulges(face)
        ? (mesh.TagOfFace(face) ?? mesh.EmptyTag(face)) with { Bulges = true }
        : mesh.TagOfFace(face);
}
