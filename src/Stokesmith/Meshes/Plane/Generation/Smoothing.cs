using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>Moves interior vertices to the mean of their neighbours, where that widens the smallest angle around them.</summary>
internal static class Smoothing
{
    private const int Sweeps = 3;

    public static void Apply(DraftMesh draft)
    {
        var spokes = new List<int>();
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            for (int vertex = draft.FirstNewVertex; vertex < draft.Walls.Count; vertex++)
            {
                if (draft.Walls[vertex] is not null)
                    continue;
                spokes.Clear();
                spokes.AddRange(draft.Triangulation.Spokes(vertex));
                Move(draft, vertex, spokes);
            }
        }
    }

    private static void Move(DraftMesh draft, int vertex, List<int> spokes)
    {
        var mesh = draft.Triangulation;
        Point old = mesh.Points[vertex], sum = default;
        double worst = 1;
        foreach (int spoke in spokes)
        {
            sum += mesh.To(spoke);
            worst = Math.Min(worst, Triangles.SmallestSine(old, mesh.To(spoke), mesh.Apex(spoke)));
        }

        // Changes of rounding size must not decide, or the mesh would depend on the units.
        var mean = mesh.Points[vertex] = Grid.Round(sum / spokes.Count);
        foreach (int spoke in spokes)
        {
            if (Triangles.SmallestSine(mean, mesh.To(spoke), mesh.Apex(spoke)) < worst + 1e-5 || draft.OverbentSide(spoke / 3) >= 0)
            {
                mesh.Points[vertex] = old;
                return;
            }
        }
    }
}
