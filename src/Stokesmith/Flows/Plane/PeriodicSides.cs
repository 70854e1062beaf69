using Stokesmith.Flows.Boundaries;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane.Periodic;

namespace Stokesmith.Flows.Plane;

/// <summary>Makes the first meshes of a problem periodic, and gives both sides of each pair their condition.</summary>
internal sealed class PeriodicSides(FlowDescription description)
{
    private readonly PeriodicPairs pairs = new(description);

    /// <summary>Tells the mesher where the pairs lie. A trial mesh shows that, since names may be defined by <c>where</c>.</summary>
    public MeshWishes Locate(Domain domain, BoundaryFitter fitter, MeshWishes wishes)
    {
        if (!pairs.Exist || domain is not OutlinedDomain outlined)
            return wishes;
        var trial = fitter.Fit((outlined with { Size = null }).Discretise(wishes with { Adaptive = true }).First, []).Mesh;
        return wishes with { Seams = [.. pairs.On(trial).Select(pair => new SidePair(trial, pair.Name, pair.Partner!).Seam)] };
    }

    /// <summary>The periodic mesh, and the description with a condition on both sides of each pair.</summary>
    /// <param name="firstAdded">The vertices from this number on were added to the mesh for the ends of selections.</param>
    /// <exception cref="InputException">The sides do not match, or their conditions contradict each other.</exception>
    public (Mesh Mesh, FlowDescription Description) Glue(Mesh mesh, int firstAdded)
    {
        if (!pairs.Exist)
            return (mesh, description);

        var found = pairs.On(mesh);
        foreach (var pair in found)
            mesh = Gluing.MirrorAdded(mesh, pair.Name, pair.Partner!, firstAdded);
        var sides = found.ConvertAll(pair => new SidePair(mesh, pair.Name, pair.Partner!));
        CheckSides(found, sides);
        PeriodicPairs.CheckOverlap(found, mesh);
        var (glued, moved) = Gluing.Glue(mesh, sides);
        return pairs.Complete(found, glued, Gluing.WithTwoCellsAcross(glued), moved);
    }

    private void CheckSides(List<BoundaryCondition> found, List<SidePair> sides)
    {
        foreach (var (pair, both) in found.Zip(sides))
        {
            if (both.Mismatch() is { } cause)
                throw PeriodicPairs.Refusal(pair, cause);
            if (description.Frame is { IsRound: true } frame
                && Math.Abs(both.Shift[frame.RadialIndex]) > PeriodicPairs.MesherNoise * both.Shift.Length)
            {
                throw PeriodicPairs.Refusal(
                    pair, $"an axisymmetric flow can be periodic only along its axis, and these sides lie {both.Shift} apart");
            }
        }
    }
}
