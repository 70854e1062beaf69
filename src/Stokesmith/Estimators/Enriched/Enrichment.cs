using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Enriched;

/// <summary>
/// The same problem on the same mesh with Taylor–Hood elements and cells one degree higher. It keeps its factorisation until disposed.
/// </summary>
/// <param name="Start">The given solution, interpolated, with the boundary values of the higher degree.</param>
internal sealed record Enrichment(double[] Start, PrimalSolution Solution) : IDisposable
{
    public PrimalScheme Scheme => Solution.Scheme;

    /// <summary>Null unless an iterative solver has stopped early.</summary>
    public EarlyStop? Stop { get; private init; }

    /// <summary>Null if Newton's method does not get there, which means that the mesh has not resolved the flow.</summary>
    public static Enrichment? Of(Solution solution)
    {
        // The force gets a finer rule than in the given scheme, since the same rule would hide its quadrature error.
        var scheme = GalerkinScheme.TaylorHood(
            solution.Problem, solution.Mesh, solution.Scheme.Degree + 1, solution.Scheme.Solvers, BodyForce.UsualDegree + 2);
        if (solution.Scheme is PrimalScheme { Background: { History: { } history } instant } given)
            scheme.Background = instant with { History = scheme.Space.Interpolate(given.Space, history) };
        Enrichment? result = null;
        try
        {
            double[] start = scheme.Lift(solution.Field);
            bool stopsEarly = scheme.IsIterative;
            if (Converge(scheme, start) is { } iterate)
                result = new Enrichment(start, new PrimalSolution(scheme, iterate)) { Stop = stopsEarly ? new(scheme, iterate) : null };
            return result;
        }
        catch (SolverException failure) when (failure is not StalledSolveException)
        {
            return null;
        }
        finally
        {
            if (result is null)
                scheme.Dispose();
        }
    }

    public void Dispose() => Scheme.Dispose();

    private static Iterate? Converge(PrimalScheme scheme, double[] start)
    {
        double? first = null;
        double reduction = scheme.IsIterative ? TrustMargins.Enriched.IterativeReduction : TrustMargins.Enriched.NewtonReduction;
        bool isExactAtOnce = scheme.IsLinear && !scheme.IsIterative;
        bool Stop(Iterate iterate) => isExactAtOnce
            || iterate.Increment <= reduction * (first ??= iterate.Increment)
            || iterate.Increment <= 1e-13 * scheme.TypicalNorm(iterate.State);
        int factorisations = scheme.HasLaw ? 25 : scheme.Problem.QuadraticDrag is null ? 5 : 10;
        return new NewtonIteration(scheme, reuse: true, new StepCounter(100)).Converge(start, 1, Stop, 1.0 / 32, factorisations);
    }
}
