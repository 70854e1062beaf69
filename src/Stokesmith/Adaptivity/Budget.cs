using Stokesmith.Adaptivity.Solid;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity;

/// <summary>The limits of a run: those that the user gave, and others so that every run ends.</summary>
internal sealed class Budget(FlowProblem problem)
{
    /// <summary>A mesh with more than this share of the vertices allowed has filled the budget.</summary>
    public const double Full = 0.9;

    // A run that no tolerance and no limit of the user's can end stops at this many vertices, which take seconds.
    private const int OpenEndedVertices = 10_000;

    // Any other run stops at these, which a workstation can still hold and finish.
    private const int MostUnknowns = 4_000_000, MostLevels = 100;

    // A continuation has stalled if this many times the unknowns, on a mesh of some size, have not taken it a tenth further.
    private const int StalledGrowth = 16, StalledUnknowns = 30_000;
    private const double Advance = 1.1;

    // With coarsening a full budget is no end: the vertices are moved this often to where they help more.
    private const int Redistributions = 3;

    private readonly AdaptSettings settings = problem.Adapt ?? new();

    /// <summary>The most vertices that a level with this model may have.</summary>
    /// <param name="endless">Whether no tolerance can end the run.</param>
    public int Vertices(ErrorModel model, bool endless)
    {
        bool isOpenEnded = (endless || !problem.HasTolerance) && settings is { MaxLevels: null, MaxSeconds: null };
        int usual = isOpenEnded ? OpenEndedVertices : MostUnknowns / model.UnknownsPerVertex;
        if (model.Dimension > 2)
        {
            usual = isOpenEnded ? CostTuning.Tetrahedra.OpenEndedUnknowns / model.UnknownsPerVertex : usual;
            usual = Math.Min(usual, MemoryReach.Vertices(problem, model));
        }

        return settings.MaxVertices ?? Math.Max(usual, 4 * problem.Mesh.VertexCount);
    }

    /// <summary>Why a solid's run should end before its limits do; null if it should not. A user's own limit is always gone to.</summary>
    public string? WhyOutOfReach(int levels, Singularities singularities, Demand demand, int maxVertices) =>
        demand is { Mesh.Dimension: > 2, IsEndless: false } && levels >= CostTuning.Forecast.LeastLevels
        && settings is { MaxVertices: null, MaxLevels: null, MaxSeconds: null }
            ? MemoryReach.WhyOutOfReach(problem, singularities, demand, maxVertices)
            : null;

    /// <summary>The limit that forbids a further level after these, or null.</summary>
    public string? Spent(IReadOnlyList<LevelResult> earlier, Mesh mesh, double seconds, int maxVertices)
    {
        int maxLevels = settings.MaxLevels ?? MostLevels;
        if (earlier.Count + 1 >= maxLevels)
            return $"adapt.max_levels = {maxLevels}";
        if (settings.UsedSeconds + seconds >= settings.MaxSeconds)
            return FormattableString.Invariant($"adapt.max_seconds = {settings.MaxSeconds}");
        if (IsSettled([.. earlier.Where(level => level.Vertices > Full * maxVertices)]))
            return Blocked(mesh, maxVertices);
        return HasStalled(earlier) ? "a continuation that finer meshes do not advance" : null;
    }

    /// <summary>The limit that left no room for a finer mesh.</summary>
    public string Blocked(Mesh mesh, int maxVertices)
    {
        string? bySize = settings.MinSize is { } size ? FormattableString.Invariant($"adapt.min_size = {size}") : null;
        if (mesh.VertexCount <= maxVertices / 5)
            return bySize ?? "the smallest cell size";
        string byCount = settings.MaxVertices is null
            ? $"the default of adapt.max_vertices, {maxVertices},"
            : $"adapt.max_vertices = {maxVertices}";
        return bySize is null ? byCount : $"{bySize} or {byCount}";
    }

    private static bool IsSettled(LevelResult[] full) =>
        full.Length >= Redistributions && full[^1].Continuation <= Advance * full[^Redistributions].Continuation;

    private static bool HasStalled(IReadOnlyList<LevelResult> levels) =>
        levels is [.., { Continuation: < 1, Unknowns: > StalledUnknowns } last]
        && levels.Any(level => StalledGrowth * level.Unknowns <= last.Unknowns && Advance * level.Continuation >= last.Continuation);
}
