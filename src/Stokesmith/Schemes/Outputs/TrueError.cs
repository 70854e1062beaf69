namespace Stokesmith.Schemes.Outputs;

/// <summary>Absolute errors against the exact solution.</summary>
/// <param name="PressureL2">Null without an exact pressure.</param>
internal sealed record TrueError(double VelocityH1, double VelocityL2, double? PressureL2)
{
    /// <summary>Further norms by their name in the result file, such as <c>energy</c>, <c>stress</c> and <c>total</c>.</summary>
    public IReadOnlyDictionary<string, double> Others { get; init; } = new Dictionary<string, double>();
}
