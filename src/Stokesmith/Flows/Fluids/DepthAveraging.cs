namespace Stokesmith.Flows.Fluids;

/// <summary>
/// The flow between two plates h apart, whose profile across the gap is taken to be a parabola. Its mean velocity obeys the plane
/// equations with the drag 12μ/h², and with 6/5 of their convection.
/// </summary>
internal static class DepthAveraging
{
    /// <summary>The mean of a parabola's square over the square of its mean.</summary>
    public const double MomentumFactor = 6.0 / 5;

    // The terms of the duct's series fall like 1/n⁵, so these give ten digits.
    private const int LastTerm = 301;

    public static double Drag(double viscosity, double depth) => 12 * viscosity / (depth * depth);

    /// <summary>By what share the model's flow rate through a straight rectangular duct exceeds the true one.</summary>
    public static double DuctError(double width, double depth) => ModelRate(width, depth) / TrueRate(width, depth) - 1;

    // Both rates are for a pressure gradient of μ. This one is (wh³/12)(1 − tanh(x)/x) with x = √3·w/h, which cancels for a small x.
    private static double ModelRate(double width, double depth)
    {
        double x = Math.Sqrt(3) * width / depth;
        double share = x < 1e-2 ? x * x / 3 * (1 - 0.4 * x * x) : 1 - Math.Tanh(x) / x;
        return width * depth * depth * depth / 12 * share;
    }

    // (ab³/12)(1 − (192b/π⁵a) Σ tanh(nπa/2b)/n⁵) over odd n, with the longer side a and the shorter side b.
    private static double TrueRate(double width, double depth)
    {
        double a = Math.Max(width, depth), b = Math.Min(width, depth), sum = 0;
        for (int n = LastTerm; n > 0; n -= 2)
            sum += Math.Tanh(n * Math.PI * a / (2 * b)) / Math.Pow(n, 5);
        return a * b * b * b / 12 * (1 - 192 * b / (Math.Pow(Math.PI, 5) * a) * sum);
    }
}
