using Stokesmith.Flows;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Refining;
using Stokesmith.Methods;

namespace Stokesmith.Adaptivity.Preparation.Solid;

/// <summary>Mends a first mesh of tetrahedra that the scheme cannot work on, and says so in the problem's warnings.</summary>
internal static class FirstSolidMesh
{
    // After this many bisections the cells are half as large, and their bulges only a quarter as high.
    private const int TrialDepth = 3;

    public static FlowProblem Prepare(FlowProblem problem)
    {
        var need = Method.Of(problem).MeshNeed;
        if (need == MeshNeed.None)
            return problem;
        bool isLinear = need == MeshNeed.LinearVelocity;
        var (mesh, place) = PressureMending.Mend(problem.Mesh, isLinear);
        if (place is { } near)
        {
            problem = With(problem, mesh, $"the mesh is too coarse for the element near {SolidMesh.Place(near)}, where cells have all "
                + $"their vertices on the boundary, and was refined from {problem.Mesh.CellCount} to {mesh.CellCount} cells");
        }

        return isLinear ? StraightenThinLayers(problem) : problem;
    }

    // Cells of degree 1 are straight. Where a face bulges by more than its cell is thick, new vertices on it would turn cells over.
    private static FlowProblem StraightenThinLayers(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        for (int depth = 1; depth <= TrialDepth && mesh.HasCurves; depth++)
        {
            byte[] depths = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => (byte)(mesh.IsCurved(cell) ? depth : 0))];
            var trial = TetrahedronBisection.Instance.Refine(mesh, depths).Mesh;
            int turned = Enumerable.Range(0, trial.CellCount).FirstOrDefault(cell => trial.Jacobian(cell).Determinant <= 0, -1);
            if (turned < 0)
                continue;
            string warning = $"the curved cells near {SolidMesh.Place(trial.CellCentre(turned))} are too thin for an element of degree 1, "
                + "so all faces are taken as flat; errors refer to that polyhedron";
            return With(problem, mesh.WithShape(null, mesh.FaceTags().Select(tag => tag with { Bulges = false, Surface = null })), warning);
        }

        return problem;
    }

    private static FlowProblem With(FlowProblem problem, Mesh mesh, string warning) =>
        problem with { Mesh = mesh, CoarserMesh = null, Warnings = [.. problem.Warnings, warning] };
}
