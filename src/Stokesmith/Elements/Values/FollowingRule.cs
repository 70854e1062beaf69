using Stokesmith.Elements.Shapes;

namespace Stokesmith.Elements.Values;

/// <summary>A quadrature for one cell or side that follows the jumps, peaks and singularities of given data.</summary>
/// <param name="Missed">What it may still miss of the data's integral, over the measure of the cell or side.</param>
internal sealed record FollowingRule(Quadrature Rule, double Missed)
{
    /// <summary>The part of that which lies within rounding of a singularity, so that no refinement removes it.</summary>
    public double Unreachable { get; init; }
}
