using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles.Plane;

/// <summary>The checks of a boundary that consists of loops of edges.</summary>
internal sealed class PlaneChecks(RawMesh raw, List<int> cellOfSimplex, List<int> nodeOfVertex)
    : MeshChecks(raw, cellOfSimplex, nodeOfVertex)
{
    protected override void CheckBoundary(Mesh mesh)
    {
        var sides = new RimEdge[mesh.BoundaryFacets.Count];
        var boxes = new Box[mesh.BoundaryFacets.Count];
        for (int i = 0; i < sides.Length; i++)
            boxes[i] = (sides[i] = new RimEdge(mesh, mesh.BoundaryFacets[i])).Box;
        var tree = new BoxTree(boxes);
        InputException? crossing = null;
        foreach (var side in sides)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            foreach (int index in tree.Meeting(side.Box))
            {
                // Every boundary vertex is the start of some side, so it is enough to test the starts.
                var other = sides[index];
                if (other.From != side.From && other.From != side.To && side.HasInside(other.Start))
                    throw Hanging(mesh, side.Edge, other.From);
                if (side.From < other.From && side.StartsWith(other) && mesh.FindEdge(side.From, other.From) < 0)
                    NoteDoubled(side.From, other.From, side.Triangle);
                if (crossing is null && side.Separates(other) && other.Separates(side))
                    crossing = Crossing(side.Triangle, other.Triangle);
            }
        }

        if (crossing is not null)
            throw crossing;
    }

    protected override int[] Seeds(Mesh mesh)
    {
        var loops = mesh.BoundaryLoops();
        var seeds = new int[loops.Count];
        for (int i = 0; i < seeds.Length; i++)
            seeds[i] = mesh.FacetCells(loops[i][0]).First;
        return seeds;
    }
}
