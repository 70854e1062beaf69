using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Tests.Meshes.Solid;

public class PressureMendingTests
{
    private static Mesh MeshOf(string name) => name.Split(' ') switch
    {
        ["one"] => Solids.Walled([.. ReferenceCell.Tetrahedron.Vertices], [0, 1, 2, 3]),
        ["five", var n] => Solids.InFives(n[0] - '0'),
        ["six", var n] => Solids.Cube(n[0] - '0', n[1] - '0', n[2] - '0'),
        _ => Periodic(Solids.Cube(2, 1, 1)),
    };

    private static Mesh Periodic(Mesh box) => FaceGluing.Glue(box, [new FacePair(box, "left", "right")]).Mesh;

    // The dimension of the kernel of B·Bᵀ, with B the divergence of the velocities that vanish on the walls, less the constant.
    private static int SpuriousModes(Mesh mesh, int degree, int settledCells = 0)
    {
        Space velocity = new(mesh, Element.Lagrange(mesh.Reference, degree));
        Space pressure = new(mesh, Element.Lagrange(mesh.Reference, degree - 1));
        HashSet<int> given =
            [.. mesh.BoundaryFacets.Where(face => !mesh.IsInner(face)).SelectMany(velocity.BoundaryNodes).Select(node => node.Unknown)];
        int n = pressure.Size, width = 3 * velocity.Size;
        var points = new CellPoints(new MeshGeometry(mesh, 1), Quadrature.OnCell(mesh.Reference, 2 * degree - 2));
        Tabulation shapes = velocity.Element.Tabulate(points.Rule), tests = pressure.Element.Tabulate(points.Rule);
        var transposed = new double[width * n];
        foreach (int cell in mesh.Cells())
        {
            points.MoveTo(cell);
            for (int at = 0; at < shapes.Jets.Length; at++)
            {
                int q = at / shapes.Count, unknown = velocity.CellUnknowns(cell)[at % shapes.Count];
                var gradient = points.Weights[q] * (points.Inverses[q].Transposed * shapes.Jets[at].Gradient);
                var pressures = pressure.CellUnknowns(cell);
                for (int j = 0; j < tests.Count && !given.Contains(unknown); j++)
                {
                    for (int axis = 0; axis < 3; axis++)
                        transposed[(3 * unknown + axis) * n + pressures[j]] += gradient[axis] * tests.Values[q * tests.Count + j];
                }
            }
        }

        var square = new double[n * n];
        Dense.TransposeMultiply(new(transposed, width, n), new(transposed, width, n), new(square, n, n));
        double scale = Math.Max(1e-6, square.Max());
        foreach (int unknown in mesh.Cells().Take(settledCells).SelectMany(cell => pressure.CellUnknowns(cell).ToArray()))
            square[unknown * (n + 1)] += scale;
        return n - Rank(square, n, 1e-10 * scale) - (settledCells > 0 ? 0 : 1);
    }

    // Cholesky's elimination, which always takes the largest pivot.
    private static int Rank(double[] matrix, int n, double negligible)
    {
        for (int rank = 0; ; rank++)
        {
            int pivot = Enumerable.Range(0, n).MaxBy(i => matrix[i * (n + 1)]);
            double[] row = matrix[(pivot * n)..((pivot + 1) * n)];
            if (row[pivot] <= negligible)
                return rank;
            for (int i = 0; i < n; i++)
                Vectors.AddScaled(matrix.AsSpan(i * n, n), -row[i] / row[pivot], row);
        }
    }

    [Theory]
    [InlineData("one")]
    [InlineData("five 1")]
    [InlineData("five 3")]
    [InlineData("six 111")]
    [InlineData("six 114")]
    public void UndeterminedPressuresAreMended(string name)
    {
        var mesh = MeshOf(name);
        Assert.True(SpuriousModes(mesh, 2) > 0);
        var (mended, place) = PressureMending.Mend(mesh, isLinear: false);
        Assert.NotNull(place);
        Solids.Conforming(mended);
        Assert.Equal(mesh.TotalMeasure(), mended.TotalMeasure(), 1e-14);
        Assert.Equal(mesh.BoundaryFacets.Count, mended.BoundaryFacets.Count);
        Assert.Equal(0, SpuriousModes(mended, 2));
        if (mesh.CellCount < 50)
            Assert.Equal(0, SpuriousModes(mended, 3));
        Assert.Same(mended, PressureMending.Mend(mended, isLinear: false).Mesh);
    }

    [Theory]
    [InlineData("six 222")]
    [InlineData("six 233")]
    [InlineData("six 122")]
    [InlineData("six 331")]
    [InlineData("five 2")]
    [InlineData("periodic")]
    public void AMeshIsLeftAloneExactlyIfItsPressureIsDetermined(string name)
    {
        var mesh = MeshOf(name);
        var mended = PressureMending.Mend(mesh, isLinear: false).Mesh;
        Assert.Equal(SpuriousModes(mesh, 2) + SpuriousModes(mesh, 3) == 0, mended == mesh);
        Assert.Equal(0, SpuriousModes(mended, 2));
    }

    // The pressures that vanish in one half of a brick are tested by the velocities that vanish on its six sides.
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    public void HalfOfABrickIsDeterminedByTheOtherHalf(int degree) =>
        Assert.Equal(0, SpuriousModes(Solids.Cube(1, 1, 1), degree, settledCells: 3));

    [Fact]
    public void AVelocityOfDegreeOneGetsVerticesInANarrowPassage()
    {
        var box = Solids.Cube(3, 2, 2);
        Assert.Same(box, PressureMending.Mend(box, isLinear: true).Mesh);
        var duct = Solids.Cube(1, 1, 4);
        var mended = PressureMending.Mend(duct, isLinear: true).Mesh;
        Assert.Equal([0.125, 0.375, 0.625, 0.875], mended.Vertices[duct.VertexCount..].ToArray().Select(vertex => vertex.Z));
    }
}
