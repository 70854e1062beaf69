using Stokesmith.Estimators.Stability;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stability;
using static System.FormattableString;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>The stability of one steady flow as one mesh shows it, and what that mesh should become if it leaves a doubt.</summary>
internal sealed class ModeLevel : IDisposable
{
    private const string Unresolved = "the steady flow is not resolved well enough";

    private readonly ModeErrors? errors;

    /// <param name="flow">Null if none was found on the mesh.</param>
    /// <param name="known">A flow of the same problem on any mesh.</param>
    /// <param name="knownUnknowns">If these are given, the mesh counts as too coarse unless it shows that very flow.</param>
    /// <param name="suspect">A mode that seemed to grow on a coarser mesh.</param>
    public ModeLevel(
        Mesh mesh, PrimalSolution? flow, Singularities singularities, FlowField known, int wanted, int? knownUnknowns = null,
        Eigenmode? suspect = null)
    {
        Mesh = mesh;
        Known = known;
        errors = flow is null ? null : ModeErrors.Of(new Disturbances(flow), singularities);
        if (errors is not { IsResolved: true, Enriched.Flow: var enriched })
            return;
        double distance = knownUnknowns is null ? 0 : SteadyFlows.Distance(enriched.Field, known);
        if (distance > ModeMargins.SameFlow)
            return;
        try
        {
            var found = new Spectrum(errors, FlowScales.Of(enriched.Problem, enriched.Field), wanted, suspect);
            bool mayBeAnother = found.HasSlowMode && distance > ModeMargins.SameBranch && knownUnknowns > enriched.Scheme.Unknowns;
            Spectrum = mayBeAnother ? null : found;
        }
        catch (SolverException)
        {
            // A singular matrix says no more than that this mesh is too coarse.
        }
        catch
        {
            errors.Dispose();
            throw;
        }
    }

    public Mesh Mesh { get; }

    /// <summary>Null unless the mesh resolves the steady flow.</summary>
    public Spectrum? Spectrum { get; }

    public StabilityKind Verdict => Spectrum switch
    {
        { Grows: true } => StabilityKind.Unstable,
        { Decays: true } => StabilityKind.Stable,
        _ => StabilityKind.Undecided,
    };

    /// <summary>Null unless there is a <see cref="Spectrum"/>.</summary>
    public FlowField? BetterFlow => Spectrum is null ? null : errors!.Enriched.Flow.Field;

    private FlowField Known { get; }

    /// <summary>What to refine for while no mode says where.</summary>
    public Goal FlowGoal() => Goal.OfNorm(errors?.FlowChanges ?? SteadyFlows.Roughness(Mesh, Known));

    /// <summary>What to refine for, so that the sign of every growth is known; null if it is, or if no mesh would help.</summary>
    public Goal? Decide()
    {
        if (Spectrum?.Decide() is { Shares: { } shares } mode)
            return mode.Rounding >= Math.Abs(mode.Growth) ? null : new(shares, mode.Error / Math.Abs(mode.Growth), IsNorm: false);
        return Verdict == StabilityKind.Undecided && Spectrum is not { IsComplete: false } ? FlowGoal() : null;
    }

    /// <param name="count">How many modes to list. Null lists those that grow, or else the one that decays slowest.</param>
    public Examined Report(int? count)
    {
        if (Spectrum is not { } spectrum)
            return Examined.Undecided(Unresolved);
        List<ModeEstimate> listed = count is { } wanted
            ? [.. spectrum.Modes.Where((mode, i) => (i < wanted && mode.Shares is not null) || (i >= wanted && Spectrum.SurelyGrows(mode)))]
            : [.. spectrum.Modes.Where((mode, i) => i == 0 || Spectrum.SurelyGrows(mode))];
        var result = new StabilityResult(Verdict, listed.ConvertAll(ModeResult.Of))
        {
            Reason = Verdict == StabilityKind.Undecided ? Doubt(spectrum) : null,
            Unknowns = errors!.Enriched.Scheme.Unknowns,
        };
        bool isShown = count is not null || Verdict == StabilityKind.Unstable;
        return new Examined(result, new ModePictures(isShown ? listed.ConvertAll(mode => mode.Shape()) : [], spectrum.Rates));
    }

    public void Dispose() => errors?.Dispose();

    private static string Doubt(Spectrum spectrum) => spectrum.Modes.FirstOrDefault(mode => mode.Growth + mode.Error >= 0) is { } mode
        ? Invariant($"a mode's growth rate of {mode.Growth:G2} cannot be told from zero, since its error is {mode.Error:G2}")
        : "the search found no growing mode, but could not rule one out";
}
