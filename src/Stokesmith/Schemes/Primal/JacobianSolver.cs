using System.Globalization;
using Stokesmith.Elements.Systems;
using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Multigrid;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// Solves with a scheme's Jacobian, by LU or by multigrid as <see cref="LinearChoice"/> says. If the case leaves the choice open, LU takes
/// over where the iteration stalls, and the iteration where the factors do not fit. Disposing it frees both.
/// </summary>
internal sealed class JacobianSolver(PrimalScheme scheme, LinearChoice choice) : IDisposable
{
    // The shares of the right side that an iteration may leave. The first is about the best for Newton's method: a smaller one is lost to
    // the nonlinearity, and a larger one needs more Jacobians.
    private const double RoughResidual = 1e-2, FairResidual = 5e-3, FullResidual = 1e-10;

    private MultigridSolver? multigrid;
    private (double[] State, Stage Stage, Linearisation Linearisation) about;
    private string? whyNoFactors;

    public bool IsIterative { get; private set; } = choice.StartsIterative;

    /// <summary>Null while LU solves.</summary>
    public MultigridSolver? Multigrid => multigrid;

    /// <summary>The most steps that one iterative solve has taken.</summary>
    public int MostSteps { get; private set; }

    public void Linearise(double[] state, Stage stage, Linearisation linearisation)
    {
        about = (state, stage, linearisation);
        if (!IsIterative && TryFactors(mayFail: choice.MayChange))
            return;
        IsIterative = true;
        (multigrid ??= new MultigridSolver(scheme)).Linearise(state, stage, linearisation);
    }

    /// <exception cref="StalledSolveException">The iteration stalls, and there are no factors to be had.</exception>
    public double[] Solve(double[] rightSide, bool transposed, Accuracy accuracy)
    {
        if (multigrid is { } iteration)
        {
            double tolerance = accuracy switch { Accuracy.Rough => RoughResidual, Accuracy.Fair => FairResidual, _ => FullResidual };
            if (iteration.Solve(rightSide, transposed, tolerance, choice.Patience) is { } x)
            {
                MostSteps = Math.Max(MostSteps, iteration.Steps);
                return x;
            }

            if (!choice.MayChange || whyNoFactors is not null)
                throw Stall(iteration);
            iteration.Dispose();
            multigrid = null;
            if (!TryFactors(mayFail: true))
            {
                Linearise(about.State, about.Stage, about.Linearisation);
                throw Stall(iteration);
            }

            IsIterative = false;
        }

        return scheme.System.Solve(rightSide, transposed, refine: accuracy != Accuracy.Rough);
    }

    public void Dispose()
    {
        multigrid?.Dispose();
        multigrid = null;
        about = default;
        scheme.System.Dispose();
    }

    private bool TryFactors(bool mayFail)
    {
        try
        {
            scheme.System.Factorise(() => scheme.MatrixKernel(about.State, about.Stage, about.Linearisation));
            return true;
        }
        catch (MemoryBudgetException shortage) when (mayFail)
        {
            scheme.System.Dispose();
            whyNoFactors = shortage.Message;
            return false;
        }
    }

    private StalledSolveException Stall(MultigridSolver iteration)
    {
        string progress = double.IsFinite(iteration.Reduction)
            ? string.Create(CultureInfo.InvariantCulture, $"{iteration.Steps} steps left {iteration.Reduction:0.0e0} of the residual")
            : "its numbers are not finite";
        string remedy = whyNoFactors is null ? "or set method.linear_solver = \"auto\"" : $"since LU cannot take over ({whyNoFactors})";
        return new StalledSolveException(
            $"the multigrid iteration stalled on {scheme.Unknowns} unknowns: {progress}. It needs a mesh that resolves the flow, and cells "
            + $"that are not very flat; use such a mesh, {remedy}");
    }
}
