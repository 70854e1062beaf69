using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Stability;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>The steady flow at one value of a parameter, with its leading mode or the one that is followed.</summary>
internal sealed record ParameterSample(double Value, Disturbances Flow, FlowScales Scales, Eigenmode Mode)
{
    public double Growth => Mode.Rate.Real;

    public bool Oscillates => Resolvent.Oscillates(Mode.Rate, Scales.Rate);
}

/// <summary>The steady flows for all values of a parameter on one level. If the parameter moves the domain, the mesh moves along.</summary>
internal sealed class FlowFamily(CriticalSettings settings)
{
    // Of two meshes, one is refined where its cells are this many times as large. A bisection halves them, so they come out alike.
    private const double Mismatch = 1.5;

    // A search on the way need not rule out growth, since the critical value gets one that does.
    private const int MostSteps = 150;

    private readonly Dictionary<double, FlowProblem> problems = [];
    private Mesh? template;
    private int degree;

    public CriticalSettings Settings => settings;

    /// <summary>Whether any two values have had different first meshes, so that the errors of their modes differ too.</summary>
    public bool MovesDomain { get; private set; }

    /// <summary>Sets the level. The mesh is a refinement of the first mesh of any value.</summary>
    public void Use(Mesh mesh, int newDegree)
    {
        template = mesh;
        degree = newDegree;
    }

    public FlowProblem ProblemAt(double value)
    {
        if (!problems.TryGetValue(value, out var problem))
            problems[value] = problem = SteadyFlows.Small(PreparedProblem.Of(SteadyFlows.Plain(settings.ProblemAt(value)), resume: null));
        return problem;
    }

    /// <summary>The leading mode at a value; null if there is no steady flow.</summary>
    /// <param name="near">The flow is the one near this; without it, the one that a run would find.</param>
    public ParameterSample? Search(double value, ParameterSample? near) => Sample(value, near, (flow, scales) =>
    {
        var search = ModeSearch.Run(flow, scales, wanted: 0, near is null ? ModeSearch.MostSteps : MostSteps);
        var first = search.Rates.Count > 0 ? search.Rates[0] : throw new SolverException("no mode was found");
        var mode = search.Mode(first);

        // Real rates are extrapolated, and any that seems to grow decides the way, so these are made exact.
        return first.Growth > 0 || !Resolvent.Oscillates(first.Rate, scales.Rate) ? Follow(flow, scales, mode) : mode;
    });

    /// <summary>The same mode at another value; null if there is no steady flow near.</summary>
    public ParameterSample? Follow(double value, ParameterSample near) =>
        Sample(value, near, (flow, scales) => Follow(flow, scales, near.Mode));

    private static Eigenmode Follow(Disturbances flow, FlowScales scales, Eigenmode like)
    {
        using var resolvent = Resolvent.Near(flow, like.Rate, scales.Rate);
        return resolvent.Follow(like);
    }

    private ParameterSample? Sample(double value, ParameterSample? near, Func<Disturbances, FlowScales, Eigenmode> findMode)
    {
        var problem = ProblemAt(value);
        var mesh = MeshFor(problem.Mesh);
        problem = problem with { Mesh = mesh.Root };
        var steady = near is null
            ? SteadyFlows.FromRest(problem, mesh, degree)
            : SteadyFlows.Near(problem, mesh, degree, near.Flow.Flow.Field);
        if (steady is null)
            return null;
        var flow = new Disturbances(steady);
        var scales = FlowScales.Of(problem, steady.Field);
        try
        {
            var mode = findMode(flow, scales);
            return new ParameterSample(value, flow, scales, mode);
        }
        catch (SolverException)
        {
            return null;
        }
    }

    private Mesh MeshFor(Mesh root)
    {
        var old = template!.Root;
        bool hasSameCells = root.CellCount == old.CellCount && root.VertexCount == old.VertexCount
            && Enumerable.Range(0, root.CellCount).All(cell => root.CellVertices(cell).SequenceEqual(old.CellVertices(cell)));
        if (hasSameCells && root.Vertices.SequenceEqual(old.Vertices)
            && Enumerable.Range(0, root.CellCount).All(cell => IsSame(root, old, cell)))
            return template;
        MovesDomain = true;
        return template == old ? root : hasSameCells ? CutAlike(root, template) : MatchSizes(root, template);
    }

    // A parameter may also bend a side between the same vertices, or move the border of a region or of a boundary to another mesh line.
    private static bool IsSame(Mesh mesh, Mesh other, int cell) =>
        mesh.Position(cell, mesh.Reference.Centroid) == other.Position(cell, mesh.Reference.Centroid)
        && Labels(mesh.Regions(cell)) == Labels(other.Regions(cell))
        && mesh.CellFacets(cell).ToArray().All(facet => Labels(mesh.FacetGroups(facet)) == Labels(other.FacetGroups(facet)));

    private static string Labels(IReadOnlyList<Group> groups) =>
        groups.Count == 0 ? "" : string.Join('\n', groups.Select(group => group.Label));

    private static Mesh CutAlike(Mesh root, Mesh model)
    {
        int corners = model.Reference.VertexCount;
        var vertices = new Point[model.VertexCount];
        var rootCorners = new Point[corners * model.CellCount];
        int[] cellVertices = new int[rootCorners.Length], rootCells = new int[model.CellCount];
        for (int cell = 0; cell < model.CellCount; cell++)
        {
            rootCells[cell] = model.RootCell(cell);
            model.CellVertices(cell).CopyTo(cellVertices.AsSpan(corners * cell));
            model.RootCorners(cell).CopyTo(rootCorners.AsSpan(corners * cell));
            for (int i = corners * cell; i < corners * (cell + 1); i++)
                vertices[cellVertices[i]] = root.Position(rootCells[cell], rootCorners[i]);
        }

        root.Vertices.CopyTo(vertices);
        return new Mesh(root, vertices, cellVertices, rootCells, rootCorners);
    }

    private static Mesh MatchSizes(Mesh mesh, Mesh model)
    {
        var refiner = Refiners.For(mesh.Reference, RefinementKind.Bisection);
        var locator = new CellLocator(model);
        while (mesh.CellCount < Mismatch * model.CellCount && (refiner.IsLocal || 2 * mesh.CellCount < model.CellCount))
        {
            var depths = new byte[mesh.CellCount];
            for (int cell = 0; cell < depths.Length; cell++)
            {
                var centre = mesh.Position(cell, mesh.Reference.Centroid);
                if (locator.Find(centre) is var (under, _) && mesh.Measure(cell) > Mismatch * model.Measure(under))
                    depths[cell] = 1;
            }

            if (!depths.Contains((byte)1))
                break;
            mesh = refiner.Refine(mesh, depths).Mesh;
        }

        return mesh;
    }
}
