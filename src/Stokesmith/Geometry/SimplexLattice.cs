namespace Stokesmith.Geometry;

/// <summary>The equally spaced points of a simplex, each given by its barycentric coordinates times the degree.</summary>
internal static class SimplexLattice
{
    /// <summary>The points strictly inside a simplex of this many vertices, sorted by their coordinates from the last on.</summary>
    public static List<int[]> Inner(int vertices, int degree)
    {
        if (vertices == 1)
            return [[degree]];
        var points = new List<int[]>();
        for (int last = 1; last < degree; last++)
        {
            foreach (int[] others in Inner(vertices - 1, degree - last))
                points.Add([.. others, last]);
        }

        return points;
    }
}
