using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Adaptivity.Preparation.Plane;

/// <summary>
/// Fits a first mesh to the straight jumps and kinks of the force and the coefficients. The flow is then smooth in each cell, and
/// higher degrees converge as they do for smooth data. Inside a cell, a jump limits every degree to the order 3/2.
/// </summary>
internal static class JumpFitting
{
    // Each line costs a pass over the mesh. Further ones are left to the quadrature and the refinement.
    private const int MostLines = 32;

    public static FlowProblem Fit(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        bool maySwitch = problem.Force.Features.MaySwitch || Array.Exists(problem.Coefficients, data => data.VariesInCells);
        if (!maySwitch || !(problem.HasTolerance || problem.MeshIsGenerated) || !mesh.Reference.IsSimplex || mesh.Root != mesh)
            return problem;
        var fitting = new LineFitting(DataFeatures.Rounding(mesh) / 4);
        void FitTo(DataFeatures features, Func<int, bool> holds)
        {
            while (features.MaySwitch && fitting.Count < MostLines)
            {
                var crossed = features.StraightSwitches(mesh).FindAll(found => holds(found.Cell));
                if (crossed.Find(found => !fitting.Has(found.Line)).Line is not { } line)
                    return;
                mesh = fitting.Fit(mesh, line, crossed.Select(found => found.Cell));
            }
        }

        foreach (var data in problem.Coefficients)
        {
            foreach (var field in data.Fields)
                FitTo(field.Features, cell => data.In(mesh, cell) == field);
        }

        FitTo(problem.Force.Features, _ => true);
        return mesh == problem.Mesh ? problem : problem with { Mesh = mesh };
    }
}
