using Stokesmith.Estimators.Proven;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds;

/// <summary>One way to prove a bound. Each is made from <see cref="Premises"/>, which exist only where they hold.</summary>
internal interface IProof
{
    /// <exception cref="NoBoundException">The proof fails on this mesh.</exception>
    BoundedAssessment Assess(PrimalSolution solution);
}
