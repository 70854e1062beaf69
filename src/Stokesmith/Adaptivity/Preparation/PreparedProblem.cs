using Stokesmith.Adaptivity.Preparation.Plane;
using Stokesmith.Flows;
using Stokesmith.Flows.Plane;

namespace Stokesmith.Adaptivity.Preparation;

/// <summary>Turns a problem as it was read into the one that a run solves. Only here does a run ask which kind of mesh it has.</summary>
internal static class PreparedProblem
{
    /// <summary>With a first mesh that suits the data and the scheme, and with the viscosity law's typical rate.</summary>
    /// <param name="resume">A resumed run keeps the first mesh that it has, and repeats the warnings of its preparation.</param>
    /// <exception cref="InputException">The viscosity law is not positive at that rate.</exception>
    public static FlowProblem Of(FlowProblem problem, Checkpoint? resume) => TypicalFlow.Calibrate(
        problem.Mesh.Dimension > 2 ? problem with { Mesh = resume?.Mesh.Root ?? problem.Mesh }
        : resume is null ? FirstMesh.Prepare(JumpFitting.Fit(problem))
        : FirstMesh.Prepare(problem) with { Mesh = resume.Mesh.Root });

    /// <summary>
    /// How a stored run's boundary differs from the case's; null if it does not. A fault that a new mesh would have too is no reason to
    /// start again, and has its own warning.
    /// </summary>
    public static string? WhyNotResumable(FlowProblem problem, Checkpoint stored) =>
        BoundaryAudit.Mismatch(problem with { Mesh = stored.Mesh.Root }) is { } fault
        && fault != BoundaryAudit.Mismatch(FirstMesh.Prepare(problem)) ? fault.Text : null;
}
