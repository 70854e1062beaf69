using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>Which nodes of the cells around a vertex or an edge make a patch.</summary>
internal enum PatchKind
{
    /// <summary>Those strictly inside the cells around a vertex.</summary>
    VertexStar,

    /// <summary>Those strictly inside the cells around an edge.</summary>
    EdgeStar,

    /// <summary>The vertex alone, which no edge's star holds.</summary>
    Vertex,

    /// <summary>All velocities of the cells around a vertex, and the pressures strictly inside.</summary>
    ClosedStar,
}

/// <summary>One patch.</summary>
/// <param name="Centre">The glued number of its vertex or edge.</param>
/// <param name="First">Where its places start: those of the velocities that are not given, and then those of the pressures.</param>
/// <param name="Holds">The number of directions in which the boundary holds its velocities.</param>
internal readonly record struct Patch(PatchKind Kind, int Centre, int First, int Velocities, int Pressures, int Holds);

/// <summary>
/// The patches that one rank smooths on. They are the stars of the vertices. In a solid these grow too large above degree 2, and the stars
/// of the edges replace them. Around stretched cells both smooth poorly, and closed stars take over.
/// </summary>
internal sealed class Patches
{
    // A cell is stretched if its longest edge is this many times its least height. Bisecting a cube's cells gives up to 3.5.
    private static readonly double Stretched = 7;

    private readonly DegreeSpace space;
    private readonly Mesh mesh;
    private readonly Stars? edges;
    private readonly List<int> places = [];
    private readonly List<Patch> patches = [];

    public Patches(DegreeSpace space, Stars vertices)
    {
        this.space = space;
        mesh = space.Space.Mesh;
        Vertices = vertices;
        edges = mesh.Dimension > 2 && space.Degree >= 3 ? new Stars(mesh, space.Cells, 1) : null;
        bool[] isStretched = FindStretched(mesh);
        var inside = Array.ConvertAll(Enum.GetValues<PatchKind>(), NodesInside);
        var lastPatch = new int[space.Size];
        for (int cell = 0; cell < space.OwnCount; cell++)
        {
            var corners = mesh.CellVertices(space.Cells[cell]);
            for (int corner = 0; corner < corners.Length; corner++)
            {
                int vertex = mesh.GluedNumber(0, corners[corner]);
                var kind = isStretched[vertex] ? PatchKind.ClosedStar : edges is null ? PatchKind.VertexStar : PatchKind.Vertex;
                if (vertices.Of(vertex)[0] == (cell, corner))
                    Add(kind, vertex, inside[(int)kind], lastPatch);
            }

            for (int side = 0; edges is not null && side < mesh.Reference.EdgeCount; side++)
            {
                int edge = mesh.GluedNumber(1, mesh.CellEdges(space.Cells[cell])[side]);
                int[] ends = mesh.Reference.Entities(1)[side];
                bool isCovered = isStretched[mesh.GluedNumber(0, corners[ends[0]])] || isStretched[mesh.GluedNumber(0, corners[ends[1]])];
                if (!isCovered && edges.Of(edge)[0] == (cell, side))
                    Add(PatchKind.EdgeStar, edge, inside[(int)PatchKind.EdgeStar], lastPatch);
            }
        }

        All = [.. patches];
        Places = [.. places];
        patches = [];
        places = [];
    }

    public Patch[] All { get; }

    public int[] Places { get; }

    public Stars Vertices { get; }

    /// <summary>By glued number, whether a vertex has a stretched cell.</summary>
    public static bool[] FindStretched(Mesh mesh)
    {
        var isStretched = new bool[mesh.GluedCount(0)];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            // The gradient of a side's clearance is one over the height above that side.
            var slopes = mesh.Jacobian(cell).Inverse.Transposed;
            double steepest = 0;
            for (int side = 0; side < mesh.Reference.FacetCount; side++)
                steepest = Math.Max(steepest, (slopes * mesh.Reference.Normal(side)).Length);
            foreach (int vertex in steepest * mesh.Size(cell) > Stretched ? mesh.CellVertices(cell) : [])
                isStretched[mesh.GluedNumber(0, vertex)] = true;
        }

        return isStretched;
    }

    public ReadOnlySpan<(int Cell, int Entity)> StarOf(PatchKind kind, int centre) =>
        (kind == PatchKind.EdgeStar ? edges! : Vertices).Of(centre);

    // For each of a cell's vertices or edges, the cell's nodes that belong to its patch: those of the velocity, and those of the pressure.
    private int[][][] NodesInside(PatchKind kind)
    {
        var reference = mesh.Reference;
        int[] Of(Element element, int[] centre, int first, bool takesAll)
        {
            var nodes = new List<int>();
            for (int node = 0; node < element.Count; node++)
            {
                var (dimension, entity) = element.Home(node);
                bool touches = !centre.AsSpan().ContainsAnyExcept(reference.Entities(dimension)[entity]);
                if (takesAll || touches && (kind != PatchKind.Vertex || dimension == 0))
                    nodes.Add(first + node);
            }

            return [.. nodes];
        }

        return Array.ConvertAll(reference.Entities(kind == PatchKind.EdgeStar ? 1 : 0), centre => (int[][])
        [
            Of(space.Space.VelocityNodes.Element, centre, 0, kind == PatchKind.ClosedStar),
            Of(space.Space.PressureNodes.Element, centre, space.VelocityNodes, false),
        ]);
    }

    // A patch belongs to the rank that owns the star's lowest cell.
    [MethodImpl(Compile.Hot)]
    private void Add(PatchKind kind, int centre, int[][][] inside, int[] lastPatch)
    {
        var star = StarOf(kind, centre);
        int lowest = int.MaxValue;
        foreach (var (cell, _) in star)
            lowest = Math.Min(lowest, space.Cells[cell]);
        if (!mesh.Share.Owns(lowest))
            return;

        int first = places.Count, velocities = 0, holds = 0;
        for (int field = 0; field < 2; field++)
        {
            velocities = places.Count - first;
            foreach (var (cell, entity) in star)
            {
                var ofCell = space.PlacesOf(cell);
                foreach (int node in inside[entity][field])
                {
                    int place = ofCell[node];
                    if (lastPatch[place] == patches.Count + 1 || field == 0 && space.IsGiven(place))
                        continue;
                    lastPatch[place] = patches.Count + 1;
                    places.Add(place);
                    holds += field == 0 && space.Slides(place) ? space.Components - (int)Math.Round(space.Projector(place).Trace) : 0;
                }
            }
        }

        if (places.Count > first)
            patches.Add(new Patch(kind, centre, first, velocities, places.Count - first - velocities, holds));
    }
}
