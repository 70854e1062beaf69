using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Methods;

namespace Stokesmith.Adaptivity.Preparation.Plane;

/// <summary>Mends a first mesh that the scheme cannot work on, and says so in the problem's warnings.</summary>
/// <remarks>
/// Taylor-Hood has spurious pressures on a part of fewer than three cells, and on no other (Boffi's condition). A velocity of degree 1
/// is regular on any mesh, but cannot cross a throat: an inner edge that joins two boundary vertices. One that only cuts a single cell
/// off a corner does no harm. Nor can it leave through an outlet of one edge, both of whose ends are given.
/// </remarks>
internal static class FirstMesh
{
    // Bisection makes no new shapes after this many generations, and the bulges shrink faster than the cells.
    private const int TrialDepth = 4;

    public static FlowProblem Prepare(FlowProblem problem)
    {
        var need = Method.Of(problem).MeshNeed;
        if (need == MeshNeed.None)
            return problem;
        bool isLinear = need == MeshNeed.LinearVelocity;
        return RefineCoarseCells(isLinear ? StraightenThinLayers(problem) : problem, isLinear);
    }

    private static FlowProblem RefineCoarseCells(FlowProblem problem, bool isLinear)
    {
        var mesh = problem.Mesh;
        Point? place = null;
        for (bool[] marked = CoarseCells(problem, mesh, isLinear); marked.Contains(true); marked = CoarseCells(problem, mesh, isLinear))
        {
            place ??= mesh.Position(Array.IndexOf(marked, true), mesh.Reference.Centroid);
            byte[] depths = Array.ConvertAll(marked, isMarked => isMarked ? (byte)1 : (byte)0);
            mesh = Refiners.For(mesh.Reference, RefinementKind.RedGreenBlue).Refine(mesh, depths).Mesh;
        }
        if (place is null)
            return problem;
        string warning = $"the mesh is too coarse for the element near {place}, "
            + $"and was refined from {problem.Mesh.CellCount} to {mesh.CellCount} cells";
        return With(problem, mesh.AsRoot(), warning);
    }

    private static bool[] CoarseCells(FlowProblem problem, Mesh mesh, bool isLinear)
    {
        var marked = new bool[mesh.CellCount];
        var neighbours = new int[mesh.CellCount];
        var onBoundary = new bool[mesh.VertexCount];
        Array.Fill(neighbours, mesh.Reference.FacetCount);
        foreach (int edge in mesh.BoundaryFacets.Where(edge => !mesh.IsInner(edge)))
        {
            var (low, high) = mesh.EdgeVertices(edge);
            var cell = mesh.FacetCells(edge).First;
            onBoundary[low] = onBoundary[high] = true;
            marked[cell] = --neighbours[cell] == 0;
        }

        for (int edge = 0; edge < mesh.EdgeCount; edge++)
        {
            var (low, high) = mesh.EdgeVertices(edge);
            var (first, second) = mesh.FacetCells(edge);
            if (second < 0 || !onBoundary[low] || !onBoundary[high])
                continue;
            bool isPair = neighbours[first] == 1 && neighbours[second] == 1, isThroat = neighbours[first] > 1 && neighbours[second] > 1;
            if (isPair || (isLinear && (isThroat || !HasInnerVertex(first) && !HasInnerVertex(second))))
                marked[first] = marked[second] = true;
        }

        var sides = isLinear ? BoundarySide.All(problem, mesh) : [];
        HashSet<int> given = [.. sides.Where(side => side.Condition.FixesVelocity).SelectMany(Ends)];
        foreach (var side in sides.Where(side => side.Condition.IsOpen && given.IsSupersetOf(Ends(side))))
            marked[side.Cell] = true;
        return marked;

        static int[] Ends(BoundarySide side) => [side.FirstVertex, side.LastVertex];
        bool HasInnerVertex(int cell) => mesh.CellVertices(cell).ToArray().Any(vertex => !onBoundary[vertex]);
    }

    // Cells of degree 1 are straight. Where an edge bulges by more than its cell is thick, new vertices on it would turn cells over.
    private static FlowProblem StraightenThinLayers(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        for (int depth = 1; depth <= TrialDepth && mesh.HasCurves; depth++)
        {
            byte[] depths = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => (byte)(mesh.IsCurved(cell) ? depth : 0))];
            var trial = Bisection.Refine(mesh, depths).Mesh;
            int turned = Enumerable.Range(0, trial.CellCount).FirstOrDefault(cell => trial.Measure(cell) <= 0, -1);
            if (turned < 0)
                continue;
            string warning = $"the curved cells near {trial.Corner(turned, 0)} are too thin for an element of degree 1, "
                + "so all edges are taken as straight; errors refer to that polygon";
            return With(problem, mesh.WithTags(mesh.EdgeTags().Select(tag => tag with { Arc = null })), warning);
        }

        return problem;
    }

    private static FlowProblem With(FlowProblem problem, Mesh mesh, string warning) =>
        problem with { Mesh = mesh, CoarserMesh = null, Warnings = [.. problem.Warnings, warning] };
}
