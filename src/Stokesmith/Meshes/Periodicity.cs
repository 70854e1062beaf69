using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>
/// Which facets of a mesh are the same facet of a periodic domain, and so which edges and vertices are. The mesh keeps them apart, each
/// at its own coordinates. Here they get one glued number, by which spaces number their unknowns.
/// </summary>
/// <remarks>
/// The facets of a first mesh are matched by position. Those of a refinement are matched by their exact place in the root's facets,
/// which holds however small they are. Edges are glued through their facets and not by their ends, so two cells span a period.
/// </remarks>
internal sealed class Periodicity
{
    private readonly Mesh mesh;
    private readonly int[] partners;

    // For each paired facet, the images of its vertices, which are taken in ascending order.
    private readonly Dictionary<int, int[]> images = [];

    // By dimension: each entity's glued number, and the first entity that has each glued number.
    private readonly int[][] numbers, representatives;
    private int[]? cellsAroundEdges;

    public Periodicity(Mesh mesh)
    {
        this.mesh = mesh;
        partners = new int[mesh.FacetCount];
        Array.Fill(partners, -1);
        Facets = [.. mesh.BoundaryFacets.Where(facet => mesh.Tag(facet)?.Period is not null)];
        if (mesh.Root == mesh)
            MatchByPosition();
        else
            MatchInRoot();

        numbers = new int[mesh.Dimension][];
        representatives = new int[mesh.Dimension][];
        for (int dimension = 0; dimension < mesh.Dimension; dimension++)
            Glue(dimension);
    }

    /// <summary>The facets that have a partner.</summary>
    public IReadOnlyList<int> Facets { get; }

    /// <summary>A distance between images that is only the rounding of the mesh's coordinates.</summary>
    public static double Rounding(Mesh mesh)
    {
        var (lower, upper) = mesh.BoundingBox();
        return 4e-15 * (lower.Length + upper.Length);
    }

    /// <summary>The facet that is the same as this one, or −1.</summary>
    public int Partner(int facet) => partners[facet];

    public Period PeriodOf(int facet) => mesh.Tag(facet)!.Period!;

    /// <summary>The vertex of the facet's partner that is the same as this vertex of the facet.</summary>
    public int Image(int facet, int vertex) => images[facet][mesh.FacetVertices(facet).IndexOf(vertex)];

    /// <summary>The number of different vertices, edges or facets.</summary>
    public int Count(int dimension) => representatives[dimension].Length;

    public int Number(int dimension, int entity) => numbers[dimension][entity];

    /// <summary>How many cells share an edge or one of its images.</summary>
    public int CellsAroundEdge(int edge) => (cellsAroundEdges ??= CountCellsAroundEdges())[numbers[1][edge]];

    /// <summary>The first of the entities that have this glued number.</summary>
    public int Representative(int dimension, int number) => representatives[dimension][number];

    /// <summary>
    /// Every step from a vertex to an image of it, in an order in which each starts at the first vertex of its kind or at one that an
    /// earlier step has reached. A step is new if it is the first to reach its image.
    /// </summary>
    public IEnumerable<(int Vertex, int Image, Period Period, bool IsNew)> Links()
    {
        var facetsAt = Facets.SelectMany(facet => mesh.FacetVertices(facet).ToArray(), (facet, vertex) => (Facet: facet, Vertex: vertex))
            .ToLookup(at => at.Vertex, at => at.Facet);
        var reached = new HashSet<int>();
        foreach (var start in facetsAt.Where(start => reached.Add(start.Key)))
        {
            for (var pending = new Queue<int>([start.Key]); pending.TryDequeue(out int vertex);)
            {
                foreach (int facet in facetsAt[vertex])
                {
                    int image = Image(facet, vertex);
                    bool isNew = reached.Add(image);
                    if (isNew)
                        pending.Enqueue(image);
                    yield return (vertex, image, PeriodOf(facet), isNew);
                }
            }
        }
    }

    /// <summary>For each paired vertex and each pair, the signed count of the steps that lead to it from the first of its images.</summary>
    public Dictionary<int, int[]> Crossings()
    {
        int pairCount = Facets.Max(facet => PeriodOf(facet).Pair) + 1;
        var crossings = new Dictionary<int, int[]>();
        foreach (var (vertex, image, period, _) in Links().Where(link => link.IsNew))
        {
            crossings.TryAdd(vertex, new int[pairCount]);
            crossings[image] = [.. crossings[vertex]];
            crossings[image][period.Pair] += period.Sign;
        }

        return crossings;
    }

    /// <summary>The mesh's vertices, with each paired one at the exact translate of one that is already settled.</summary>
    public Point[] ExactImages()
    {
        double rounding = Rounding(mesh);
        var vertices = mesh.Vertices.ToArray();
        foreach (var link in Links().Where(link => link.IsNew))
        {
            var exact = vertices[link.Vertex] + link.Period.Shift;
            if ((exact - vertices[link.Image]).Length > rounding)
                vertices[link.Image] = exact;
        }

        return vertices;
    }

    /// <summary>Whether some cell reaches across a whole period, so that two of its corners are one vertex.</summary>
    public bool HasCellThatMeetsItself()
    {
        for (int edge = 0; edge < mesh.EdgeCount; edge++)
        {
            if (mesh.EdgeVertices(edge) is var (low, high) && numbers[0][low] == numbers[0][high])
                return true;
        }

        return !mesh.Reference.IsSimplex && Enumerable.Range(0, mesh.CellCount)
            .Any(cell => mesh.CellVertices(cell).ToArray().DistinctBy(vertex => numbers[0][vertex]).Count() < mesh.Reference.VertexCount);
    }

    private int[] CountCellsAroundEdges()
    {
        var counts = new int[Count(1)];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int edge in mesh.CellEdges(cell))
                counts[numbers[1][edge]]++;
        }

        return counts;
    }

    private void MatchByPosition()
    {
        var tree = new BoxTree([.. Facets.Select(facet => Box.Around(mesh.FacetCentre(facet)))]);
        foreach (int facet in Facets)
        {
            var period = PeriodOf(facet);
            var centre = mesh.FacetCentre(facet) + period.Shift;
            int partner = tree.Meeting(Box.Around(centre).Widened(0.25 * mesh.FacetSize(facet))).Select(i => Facets[i])
                .Where(other => PeriodOf(other).Pair == period.Pair && PeriodOf(other).IsFirst != period.IsFirst)
                .MinBy(other => (mesh.FacetCentre(other) - centre).Length);
            int[] candidates = mesh.FacetVertices(partner).ToArray();
            int ImageOf(int vertex) => candidates.MinBy(other => (mesh.Vertices[other] - mesh.Vertices[vertex] - period.Shift).Length);
            partners[facet] = partner;
            images[facet] = Array.ConvertAll(mesh.FacetVertices(facet).ToArray(), ImageOf);
        }
    }

    private void MatchInRoot()
    {
        var waiting = new Dictionary<(int RootFacet, Point Centre), (int Facet, Point[] Places)>();
        foreach (int facet in Facets)
        {
            var (rootFacet, places) = PlacesInRoot(facet);
            var key = (rootFacet, places.Aggregate((sum, place) => sum + place));
            if (!waiting.Remove(key, out var other))
            {
                waiting[key] = (facet, places);
                continue;
            }

            Link(facet, places, other.Facet, other.Places);
            Link(other.Facet, other.Places, facet, places);
        }

        if (waiting.Count > 0)
            throw new InvalidOperationException("A refinement has cut a periodic facet, and not its partner.");
    }

    private void Link(int facet, Point[] places, int partner, Point[] partnerPlaces)
    {
        partners[facet] = partner;
        images[facet] = Array.ConvertAll(places, place => mesh.FacetVertices(partner)[Array.IndexOf(partnerPlaces, place)]);
    }

    // The root facet on the pair's first boundary that holds the facet or its partner, and the barycentric coordinates there of the
    // facet's vertices. These are dyadic fractions, and so exact.
    private (int RootFacet, Point[] Places) PlacesInRoot(int facet)
    {
        var root = mesh.Root;
        var pairs = root.Periodicity!;
        int cell = mesh.FacetCells(facet).First, own = mesh.RootFacet(facet);
        int first = pairs.PeriodOf(own).IsFirst ? own : pairs.Partner(own);
        int[] frame = root.FacetVertices(first).ToArray();
        Point RootCorner(int i) =>
            mesh.Reference.Vertices[root.CellVertices(mesh.RootCell(cell)).IndexOf(first == own ? frame[i] : pairs.Image(first, frame[i]))];

        var along = RootCorner(1) - RootCorner(0);
        var across = frame.Length > 2 ? RootCorner(2) - RootCorner(0) : Point.Unit(2);
        var normal = Point.VectorProduct(along, across);
        Point Place(int vertex)
        {
            var offset = mesh.RootCorners(cell)[mesh.CellVertices(cell).IndexOf(vertex)] - RootCorner(0);

            // One coordinate of the normal suffices for Cramer's rule, and in a reference cell it is ±1.
            int axis = normal.X != 0 ? 0 : normal.Y != 0 ? 1 : 2;
            return new Point(Point.VectorProduct(offset, across)[axis], Point.VectorProduct(along, offset)[axis]) / normal[axis];
        }

        return (first, Array.ConvertAll(mesh.FacetVertices(facet).ToArray(), Place));
    }

    // Union and find, since the corner of a cell that is periodic in several directions has more than one image.
    private void Glue(int dimension)
    {
        int[] parents = [.. Enumerable.Range(0, mesh.EntityCount(dimension))];
        int Find(int entity) => parents[entity] == entity ? entity : parents[entity] = Find(parents[entity]);
        foreach (int facet in Facets)
        {
            foreach (var (entity, image) in Twins(facet, dimension))
            {
                int own = Find(entity), other = Find(image);
                parents[Math.Max(own, other)] = Math.Min(own, other);
            }
        }

        var firsts = new List<int>(parents.Length);
        numbers[dimension] = new int[parents.Length];
        for (int entity = 0; entity < parents.Length; entity++)
        {
            numbers[dimension][entity] = parents[entity] == entity ? firsts.Count : numbers[dimension][parents[entity]];
            if (parents[entity] == entity)
                firsts.Add(entity);
        }

        representatives[dimension] = [.. firsts];
    }

    // The entities of one dimension on a facet, each with its image on the partner.
    private IEnumerable<(int Entity, int Image)> Twins(int facet, int dimension)
    {
        int[] own = mesh.FacetVertices(facet).ToArray(), other = images[facet];
        return dimension == 0 ? own.Zip(other)
            : dimension == mesh.Dimension - 1 ? [(facet, partners[facet])]
            : own.Select((vertex, i) => (mesh.FindEdge(vertex, own[(i + 1) % 3]), mesh.FindEdge(other[i], other[(i + 1) % 3])));
    }
}
