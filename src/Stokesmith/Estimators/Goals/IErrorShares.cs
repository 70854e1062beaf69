using Stokesmith.Flows.Quantities;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Estimators.Goals;

/// <summary>Splits J̃ − J, the change of a quantity under enrichment, among the cells. Each kind of scheme has its own way.</summary>
internal interface IErrorShares
{
    /// <param name="functional">The quantity in the enriched scheme.</param>
    /// <param name="dual">Its dual solution in the enriched space.</param>
    CellParts OfFunctional(Quantity quantity, Functional functional, double[] dual);

    /// <param name="own">What each cell's own integral changes by when the given flow is taken into the enriched scheme.</param>
    CellParts OfIntegral(double[] dual, CellParts own);

    /// <summary>For an extremum or a zero that the enrichment changes by <paramref name="change"/>.</summary>
    /// <param name="places">The cells in which it may lie, with weights that add up to 1.</param>
    CellParts OfExtremum(double[] dual, List<(int Cell, double Weight)> places, double change);

    /// <summary>The factor that turns the parts into signed contributions to <paramref name="change"/>.</summary>
    double Scale(double[] parts, double change);
}

/// <param name="Parts">One for each cell.</param>
/// <param name="Size">The sum of the magnitudes of all that was added up, from which the rounding follows.</param>
internal sealed record CellParts(double[] Parts, double Size);
