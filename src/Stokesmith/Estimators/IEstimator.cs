using Stokesmith.Schemes;

namespace Stokesmith.Estimators;

/// <summary>Says how wrong a solution is, and where. One instance serves all levels of a run.</summary>
internal interface IEstimator
{
    Assessment Assess(Solution solution);
}
