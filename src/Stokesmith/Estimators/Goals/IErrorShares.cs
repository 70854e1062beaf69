using Stokesmith.Flows.Quantities;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Estimators.Goals;

/// <summary>Splits J̃ − J, the change of a quantity under enrichment, among the cells. Each kind of scheme has its own way.</summary>
internal interface IErrorShares
{
    /// <param name="functional">The quantity in the enriched scheme.</param>
    /// <param name="dual">Its dual solution in the enriched space.</param>
    CellParts OfFunctional(Quantity quantity, Functional functional, double[] dual);

    /// <summary>For an extremum in <paramref name="cell"/> that the enrichment changes by <paramref name="change"/>.</summary>
    CellParts OfExtremum(double[] dual, int cell, double change);

    /// <summary>The factor that turns the parts into signed contributions to <paramref name="change"/>.</summary>
    double Scale(double[] parts, double change);
}

/// <param name="Parts">One for each cell.</param>
/// <param name="Size">The sum of the magnitudes of all that was added up, from which the rounding follows.</param>
internal sealed record CellParts(double[] Parts, double Size);
