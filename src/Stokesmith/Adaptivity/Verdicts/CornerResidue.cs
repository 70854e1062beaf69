using Stokesmith.Adaptivity.Refining;
using Stokesmith.Estimators;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>
/// The share of a goal that would stay at the corners if their cells were as small as coordinates allow. At a corner like r^λ it
/// falls as <see cref="ErrorModel.PowerAtPoint"/> says, which for a small exponent is hardly at all.
/// </summary>
/// <param name="Corner">The one that leaves the most.</param>
internal sealed record CornerResidue(double Share, Point Corner, double Exponent)
{
    private const double Harmless = TrustMargins.Reach.HarmlessExponent;

    /// <summary>Null if no corner is so singular.</summary>
    public static CornerResidue? Of(Mesh mesh, ErrorModel model, double[] shares, Singularities singularities)
    {
        if (!singularities.Corners.Values.Any(exponent => exponent < Harmless))
            return null;
        CornerResidue? largest = null;
        double left = 0;
        for (int cell = 0; cell < shares.Length; cell++)
        {
            if (singularities.CornerOf(mesh, cell) is not (var corner, < Harmless and var exponent))
                continue;
            double shrinkage = Math.Min(1, CellRoom.SmallestSize(mesh, cell) / mesh.Size(cell));
            double own = shares[cell] * Math.Pow(shrinkage, model.PowerAtPoint(exponent));
            left += own;
            if (!(largest?.Share >= own))
                largest = new CornerResidue(own, corner, exponent);
        }

        return largest is null || left == 0 ? null : largest with { Share = left / shares.Sum() };
    }

    public string Cause => FormattableString.Invariant($"the flow goes like r^{Exponent:G2} at the corner {Corner} of a slip wall, ")
        + "where even the smallest cells leave more error than that; give the wall its true curve, or round the corner";
}
