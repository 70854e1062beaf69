using Stokesmith.Runtime;

namespace Stokesmith.Iterations;

/// <summary>The iteration did not converge.</summary>
/// <param name="blend">How far continuation got.</param>
/// <param name="state">The solution there.</param>
internal sealed class NoConvergenceException(string message, double blend, double[] state) : SolverException(message)
{
    public double Blend => blend;

    public double[] State => state;
}
