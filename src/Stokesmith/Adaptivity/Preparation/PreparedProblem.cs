using Stokesmith.Adaptivity.Preparation.Plane;
using Stokesmith.Adaptivity.Preparation.Solid;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;

namespace Stokesmith.Adaptivity.Preparation;

/// <summary>Turns a problem as it was read into the one that a run solves. Only here does a run ask which kind of mesh it has.</summary>
internal static class PreparedProblem
{
    /// <summary>With a first mesh that suits the data and the scheme, and with the viscosity law's typical rate.</summary>
    /// <param name="resume">A resumed run keeps the first mesh that it has, and repeats the warnings of its preparation.</param>
    /// <exception cref="InputException">The viscosity law is not positive at that rate.</exception>
    public static FlowProblem Of(FlowProblem problem, Checkpoint? resume) => TypicalFlow.Calibrate(
        resume is not null ? Mended(problem) with { Mesh = resume.Mesh.Root }
        : Mended(problem.Mesh.Dimension == 2 ? JumpFitting.Fit(problem) : problem));

    /// <summary>With a first mesh that the scheme can work on.</summary>
    public static FlowProblem Mended(FlowProblem problem) =>
        problem.Mesh.Dimension == 2 ? FirstMesh.Prepare(problem) : FirstSolidMesh.Prepare(problem);

    /// <summary>
    /// How a stored run's boundary differs from the case's; null if it does not. A fault that a new mesh would have too is no reason to
    /// start again, and has its own warning.
    /// </summary>
    public static string? WhyNotResumable(FlowProblem problem, Checkpoint stored) =>
        InnerWalls.Passed(stored.Mesh).Except(InnerWalls.Passed(problem.Mesh)).FirstOrDefault() is { } wall
            ? $"it lets the fluid pass through the wall '{wall}' inside the domain"
        : problem.Mesh.Dimension == 2 && BoundaryAudit.Mismatch(problem with { Mesh = stored.Mesh.Root }) is { } fault
        && fault != BoundaryAudit.Mismatch(FirstMesh.Prepare(problem)) ? fault.Text : null;
}
