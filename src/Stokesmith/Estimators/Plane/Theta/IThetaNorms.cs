using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>The squared norms on edges in the estimators θ̃ and θ̂.</summary>
internal interface IThetaNorms
{
    /// <summary>B_e, the norm of φ − g on a boundary edge.</summary>
    Func<GivenVelocity, double> OnBoundary(FlowProblem problem, AveragedVelocity phi);

    /// <summary>J_T, the norm on a triangle's rim of the linear field with the values d at the corners x, and this gradient.</summary>
    double Jump(ReadOnlySpan<Point> x, ReadOnlySpan<Point> d, PlaneTensor gradient);
}
