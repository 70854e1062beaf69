using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Tests.Geometry;

/// <summary>Points, tensors, jets and boxes in three dimensions, and how the plane lies in them.</summary>
public class ValueTests
{
    private static readonly Tensor Full = new(2, -1, 3, 0, 4, 5, 1, 7, -2);

    [Fact]
    public void TensorsFollowTheRulesOfMatrices()
    {
        Assert.Equal(-103, Full.Determinant);
        Assert.Equal(4, Full.Trace);
        Assert.Equal(109, Full.NormSquared);
        Assert.Equal(new Point(9, 23, 9), Full * new Point(1, 2, 3));
        Assert.Equal(new Tensor(7, 15, -5, 5, 51, 10, 0, 13, 42), Full * Full);
        Assert.Equal(-103 * Tensor.Identity, Full * Full.Cofactors.Transposed);
        Assert.InRange((Full.Inverse * Full - Tensor.Identity).NormSquared, 0, 1e-30);
        Assert.Equal(new Point(-3, 6, -3), Point.VectorProduct(new(1, 2, 3), new(4, 5, 6)));
    }

    [Fact]
    public void APlaneJacobianHasTheDeterminantAndInverseOfItsBlock()
    {
        var jacobian = Tensor.FromColumns(new(0.3, 0.1), new(-0.7, 1.9), Point.Unit(2));
        Assert.Equal(jacobian.InPlane.Determinant, jacobian.Determinant);
        Assert.Equal(jacobian.InPlane.Inverse, jacobian.Inverse.InPlane);
        Assert.Equal(0, (jacobian.Inverse * new Point(1, 2)).Z);
    }

    [Fact]
    public void AnArrayKeepsTheBlockOfItsSize()
    {
        TensorArray plane = new(3, 2), solid = new(3, 3);
        plane[1] = solid[1] = Full;
        Assert.Equal<Tensor>([default, Full.InPlane, default], [plane[0], plane[1], plane[2]]);
        Assert.Equal<Tensor>([default, Full, default], [solid[0], solid[1], solid[2]]);
    }

    [Fact]
    public void AJetCarriesItsDerivativesInZ()
    {
        var (x, y, z) = Jet.Coordinates(new(2, 3, 5));
        var f = x * y * z * z - 2.0 * z + y;
        Assert.Equal(143, f.Value);
        Assert.Equal(new Point(75, 51, 58), f.Gradient);
        Assert.Equal(new Tensor(0, 25, 30, 25, 0, 20, 30, 20, 12), f.Hessian);
        Assert.Equal(12, f.Laplacian);
    }

    [Fact]
    public void ATreeTellsBoxesApartThatDifferOnlyInZ()
    {
        var tree = new BoxTree([.. Enumerable.Range(0, 100).Select(i => Box.Around(new(0, 0, i), new(1, 1, i + 0.5)))]);
        var query = Box.Around(new Point(0.5, 0.5, 41.75)).Widened(0.3);
        Assert.Equal([41, 42], tree.Meeting(query).Order());
        Assert.InRange(tree.Where(box => box.Meets(query)).Count(), 2, 16);
    }
}
