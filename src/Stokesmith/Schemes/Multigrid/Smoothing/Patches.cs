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

    /// <summary>Those strictly inside the cells around one of the <see cref="VertexChains"/>.</summary>
    Chain,

    /// <summary>All velocities of those cells, and the pressures strictly inside.</summary>
    ClosedChain,
}

/// <summary>One patch.</summary>
/// <param name="Centre">The glued number of its vertex or edge.</param>
/// <param name="First">Where its places start: those of the velocities that are not given, and then those of the pressures.</param>
/// <param name="Holds">The number of directions in which the boundary holds its velocities.</param>
internal readonly record struct Patch(PatchKind Kind, int Centre, int First, int Velocities, int Pressures, int Holds);

/// <summary>
/// The patches that one rank smooths on. They are the stars of the vertices, joined into chains where the cells are stretched. In a solid
/// they grow too large at high degrees, and the stars of the edges replace them.
/// </summary>
internal sealed class Patches
{
    // A vertex's star halves the iterations, but stores about 9, 80, 250 and 700 numbers for each unknown at the degrees 2 to 5.
    private const int LeastDegreeOfEdges = 5;

    // The most vertices of a chain in a solid, from degree 2 on. They give open ones up to 400 velocities, and closed ones up to 1000.
    private static readonly int[] OpenLengths = [24, 6, 2, 1], ClosedLengths = [24, 8, 3, 1];

    private readonly DegreeSpace space;
    private readonly Mesh mesh;
    private readonly Stars chains;
    private readonly Stars? edges;
    private readonly List<int> places = [];
    private readonly List<Patch> patches = [];

    /// <param name="closesChains">Closed chains cost about ten times as much, and serve much flatter cells.</param>
    public Patches(DegreeSpace space, VertexChains vertices, bool closesChains)
    {
        this.space = space;
        mesh = space.Space.Mesh;
        Vertices = vertices.Vertices;
        bool isSolid = mesh.Dimension > 2;
        int[] lengths = closesChains ? ClosedLengths : OpenLengths;
        chains = vertices.Join(lengths[isSolid ? Math.Min(space.Degree - 2, lengths.Length - 1) : 0]);
        edges = TakesEdges(space) ? new Stars(mesh, space.Cells, 1) : null;
        var chain = closesChains && edges is null ? PatchKind.ClosedChain : PatchKind.Chain;
        bool[] isStretched = vertices.IsStretched;
        var inside = Array.ConvertAll(Enum.GetValues<PatchKind>(), NodesInside);
        var lastPatch = new int[space.Size];
        var isSeen = new bool[isStretched.Length];
        for (int cell = 0; cell < space.Cells.Length; cell++)
        {
            var corners = mesh.CellVertices(space.Cells[cell]);
            foreach (int corner in corners)
            {
                int vertex = mesh.GluedNumber(0, corner);
                var kind = isStretched[vertex] ? chain : edges is null ? PatchKind.VertexStar : PatchKind.Vertex;
                if (!isSeen[vertex])
                    Add(kind, vertex, inside[(int)kind], lastPatch);
                isSeen[vertex] = true;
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

    public static bool TakesEdges(DegreeSpace space) => space.Frame.Dimension > 2 && space.Degree >= LeastDegreeOfEdges;

    public ReadOnlySpan<(int Cell, int Entity)> StarOf(PatchKind kind, int centre) =>
        (kind == PatchKind.EdgeStar ? edges! : chains).Of(centre);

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
            Of(space.Space.VelocityNodes.Element, centre, 0, kind == PatchKind.ClosedChain),
            Of(space.Space.PressureNodes.Element, centre, space.VelocityNodes, false),
        ]);
    }

    private void Add(PatchKind kind, int centre, int[][][] inside, int[] lastPatch)
    {
        var star = StarOf(kind, centre);
        if (!(kind == PatchKind.EdgeStar ? edges! : chains).IsOwn(centre))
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
