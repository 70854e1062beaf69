using Stokesmith.Algebra.Distributed;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Sharing;
using Stokesmith.Runtime;

namespace Stokesmith.Tests.Distributed;

/// <summary>How cells and unknowns are divided, seen from each rank in turn. No rank needs another for that.</summary>
public sealed class CellShareTests
{
    [Fact]
    public void TheCurveStepsFromEachSquareToANeighbour()
    {
        var mesh = StructuredMesh.Rectangle(default, new(1, 1), 16, 16, GridCells.Quadrilateral);
        int[] order = HilbertCurve.Order(mesh);
        Assert.Equal(Enumerable.Range(0, 256), order.Order());
        Assert.All(order.Zip(order[1..]), step => Assert.Contains(step.Second, Enumerable.Range(0, 4).Select(side =>
            mesh.Neighbour(step.First, side))));
    }

    // With 40 ranks some have no cell.
    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void EveryUnknownHasOneOwnerWhoHoldsAllItsCells(int ranks)
    {
        int size = new Space(Grid(), Element.Lagrange(Grid().Reference, 3)).Size;
        var owners = new int[size];
        for (int rank = 0; rank < ranks; rank++)
        {
            using var membership = Team.Use(new SilentTeam(rank, ranks));
            var mesh = Grid();
            var space = new Space(mesh, Element.Lagrange(mesh.Reference, 3));
            using var share = new SpaceShare(new ProductSpace(space));
            Assert.InRange(mesh.Share.Own.Length, mesh.CellCount / ranks, mesh.CellCount / ranks + 1);
            bool Owns(int unknown) => share.Local(unknown) is >= 0 and var local && share.Overlap.Owns(local);
            foreach (int unknown in Enumerable.Range(0, size).Where(Owns))
                owners[unknown]++;
            var needed = Enumerable.Range(0, mesh.CellCount).Where(cell => space.CellUnknowns(cell).ToArray().Any(Owns));
            Assert.Empty(needed.Except(mesh.Share.Held));
        }

        Assert.All(owners, count => Assert.Equal(1, count));
    }

    [Fact]
    public void AFaultKeepsItsPlaceOnTheWayToAnotherRank()
    {
        Fault[] faults = [new("no number", "flow.force"), new("taken", Place: "results") { Option = "-o" }];
        var arrived = RemoteFailure.Read(RemoteFailure.Write(new InputException(faults), rank: 2));
        Assert.Equal(faults, Assert.IsType<InputException>(arrived).Faults);
    }

    private static Mesh Grid() => StructuredMesh.Rectangle(default, new(2, 1), 5, 3, GridCells.Diagonal);

    private sealed class SilentTeam(int rank, int size) : Team
    {
        public override int Rank => rank;

        public override int Size => size;
    }
}
