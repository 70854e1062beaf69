using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators;

/// <summary>Says how wrong a solution is, and where. One instance serves all levels of a run.</summary>
internal interface IEstimator
{
    Assessment Assess(Solution solution);
}

/// <summary>An estimator that needs a continuous velocity and pressure. Only the method of such a scheme hands one out.</summary>
internal interface IPrimalEstimator : IEstimator
{
    Assessment Assess(PrimalSolution solution);

    Assessment IEstimator.Assess(Solution solution) => Assess((PrimalSolution)solution);
}
