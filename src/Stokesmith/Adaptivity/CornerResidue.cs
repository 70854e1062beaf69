using Stokesmith.Adaptivity.Refining;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Adaptivity;

/// <summary>
/// The share of a goal that would stay at the corners if their cells were as small as coordinates allow. At a corner like r^λ it
/// falls as h^(2λ), which for a small exponent is hardly at all.
/// </summary>
/// <param name="Corner">The one that leaves the most.</param>
internal sealed record CornerResidue(double Share, Point Corner, double Exponent)
{
    // From this exponent on, the smallest cells leave less than a millionth.
    private const double HarmlessExponent = 0.3;

    /// <summary>Null if no corner is so singular.</summary>
    public static CornerResidue? Of(Mesh mesh, double[] shares, Singularities singularities)
    {
        if (!singularities.Corners.Values.Any(exponent => exponent < HarmlessExponent))
            return null;
        CornerResidue? largest = null;
        double left = 0;
        for (int cell = 0; cell < shares.Length; cell++)
        {
            if (singularities.CornerOf(mesh, cell) is not (var corner, < HarmlessExponent and var exponent))
                continue;
            double own = shares[cell] * Math.Pow(Math.Min(1, MeshAdapter.SmallestSize(mesh, cell) / mesh.Size(cell)), 2 * exponent);
            left += own;
            if (!(largest?.Share >= own))
                largest = new CornerResidue(own, corner, exponent);
        }

        return largest is null || left == 0 ? null : largest with { Share = left / shares.Sum() };
    }

    public string Cause => FormattableString.Invariant($"the flow goes like r^{Exponent:G2} at the corner {Corner} of a slip wall, ")
        + "where even the smallest cells leave more error than that; give the wall its true curve, or round the corner";
}
