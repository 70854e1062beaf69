using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Refining;

/// <summary>A mesh made from an older one with the same root.</summary>
/// <param name="Mesh">The new mesh.</param>
/// <param name="Origins">For each new cell, an old cell that contains it or, after coarsening, lies in it.</param>
internal sealed record Refinement(Mesh Mesh, int[] Origins)
{
    private const double Rounding = 1e-13;

    /// <summary>Where a reference point of a new cell lies in the old mesh.</summary>
    public (int Cell, Point Reference) Locate(Mesh old, int newCell, Point reference)
    {
        var corners = Mesh.RootCorners(newCell);
        var offset = Mesh.Reference.Jacobian(corners) * reference;
        uint random = 1;
        for (int cell = Origins[newCell]; ;)
        {
            // The root corners are subtracted first, which is exact, so that tiny cells lose no digits.
            var around = old.RootCorners(cell);
            var local = old.Reference.Jacobian(around).Inverse * (corners[0] - around[0] + offset);

            // A walk that always tries the sides in the same order can go round in circles.
            random = random * 1664525 + 1013904223;
            int next = Towards(old, cell, local, (int)(random >> 16));
            if (next < 0)
                return (cell, local);
            cell = next;
        }
    }

    private static int Towards(Mesh mesh, int cell, Point local, int firstSide)
    {
        for (int i = 0; i < mesh.Reference.FacetCount; i++)
        {
            int side = (firstSide + i) % mesh.Reference.FacetCount;
            if (mesh.Reference.Clearance(side, local) < -Rounding
                && mesh.Neighbour(cell, side) is >= 0 and var next && mesh.RootCell(next) == mesh.RootCell(cell))
            {
                return next;
            }
        }

        return -1;
    }
}
