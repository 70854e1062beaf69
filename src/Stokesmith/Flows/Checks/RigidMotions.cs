using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Checks;

/// <summary>Whether slip walls, pressure inlets and periodic pairs leave a rigid motion a + ω × x free.</summary>
internal static class RigidMotions
{
    // A motion counts as free if it crosses the walls by less than the root of this share of its size, in the mean.
    private const double Free = 1e-10;

    // A motion passes a wall if (a, ω) is normal to (n, x × n), and a period s if ω × s = 0. It is stopped unless these vectors span all
    // motions, that is, unless their Gram matrix is regular. An inlet stops each tangent as a wall stops its normal.
    public static bool AreStopped(Mesh mesh, BoundarySide[] guides, IEnumerable<Period> periods)
    {
        if (guides.Length == 0)
            return false;
        int[] motions = mesh.Dimension == 2 ? [0, 1, 5] : [0, 1, 2, 3, 4, 5];
        var gram = new double[6, 6];
        void Add(Point sliding, Point turning)
        {
            double[] row = [sliding.X, sliding.Y, sliding.Z, turning.X, turning.Y, turning.Z];
            for (int i = 0; i < 36; i++)
                gram[i / 6, i % 6] += row[i / 6] * row[i % 6];
        }

        double length = mesh.Diameter();
        var origin = guides[0].PositionAt(0, 0);
        (double, double)[] samples = mesh.Dimension == 2 ? [(0.25, 0), (0.75, 0)] : [(0.2, 0.2), (0.6, 0.2), (0.2, 0.6)];
        foreach (var side in guides)
        {
            foreach (var (second, third) in samples)
            {
                var normal = side.NormalAt(second, third);
                normal /= normal.Length;
                for (int axis = 0; axis < mesh.Dimension; axis++)
                {
                    var held = Point.Unit(axis) - side.Condition.FreePart(Point.Unit(axis), normal);
                    Add(held, Point.VectorProduct(side.PositionAt(second, third) - origin, held) / length);
                }
            }
        }

        double count = samples.Length * guides.Length;
        foreach (var shift in periods.Select(period => period.Shift).Distinct())
        {
            for (int axis = 0; axis < 3; axis++)
                Add(default, Math.Sqrt(count) * Point.VectorProduct(shift / shift.Length, Point.Unit(axis)));
        }

        return IsRegular(gram, [.. motions], Free * count);
    }

    // Elimination that takes the largest pivot first leaves the smallest to the end.
    private static bool IsRegular(double[,] gram, List<int> left, double least)
    {
        while (left.Count > 0)
        {
            int pivot = left.MaxBy(i => gram[i, i]);
            if (!(gram[pivot, pivot] > least))
                return false;
            left.Remove(pivot);
            foreach (int i in left)
            {
                foreach (int j in left)
                    gram[i, j] -= gram[i, pivot] * gram[pivot, j] / gram[pivot, pivot];
            }
        }

        return true;
    }
}
