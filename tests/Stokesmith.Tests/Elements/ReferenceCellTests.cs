using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Tests.Elements;

/// <summary>Meshes, spaces and facets on tetrahedra: they must follow from the cell's table alone.</summary>
public class ReferenceCellTests
{
    private static readonly ReferenceCell Tetrahedron = ReferenceCell.Tetrahedron;

    // The box 1 × 2 × 3, cut into six cells around its diagonal. The vertex numbers are shuffled, so that orientations differ.
    private static Mesh Box(int seed)
    {
        int[] numbers = [.. Enumerable.Range(0, 8)];
        new Random(seed).Shuffle(numbers);
        var vertices = new Point[8];
        for (int i = 0; i < 8; i++)
            vertices[numbers[i]] = new Point(i & 1, i & 2, 3 * (i >> 2));
        int[] cells = [0, 1, 3, 7, 3, 2, 0, 7, 7, 6, 2, 0, 0, 6, 4, 7, 4, 0, 7, 5, 0, 5, 1, 7];
        return new Mesh(vertices, Tetrahedron, Array.ConvertAll(cells, corner => numbers[corner]), []);
    }

    private static Mesh MeshOf(string kind) => kind switch
    {
        "triangles" => new([new(0, 0), new(1, 2), new(1, 0), new(0, 2)], ReferenceCell.Triangle, [0, 2, 1, 0, 1, 3], []),
        "squares" => new(
            [new(1, 0), new(0, 0), new(0, 1), new(1, 1), new(1, 2), new(0, 2)], ReferenceCell.Square, [1, 0, 3, 2, 3, 4, 5, 2], []),
        _ => Box(1),
    };

    // Over the unit simplex of dimension d, x^i·y^j·z^k has the integral i!·j!·k!/(i + j + k + d)!.
    [Fact]
    public void RulesOnTetrahedraAndTheirFacesArePositiveAndExact()
    {
        static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);
        for (int degree = 0; degree <= 17; degree++)
        {
            foreach (var rule in (Quadrature[])[Quadrature.OnCell(Tetrahedron, degree), Quadrature.OnSide(Tetrahedron, 0, degree)])
            {
                int dimension = rule.Normal is null ? 3 : 2;
                Assert.All(rule.Weights, weight => Assert.True(weight > 0));
                Assert.All(rule.Points, point => Assert.True(Tetrahedron.Contains(point)));
                foreach (var (i, j, k) in CellNodes.Lattice(degree).Where(powers => dimension == 3 || powers.K == 0))
                {
                    double sum = rule.Points.Zip(rule.Weights, (p, w) => w * Math.Pow(p.X, i) * Math.Pow(p.Y, j) * Math.Pow(p.Z, k)).Sum();
                    double error = sum * Factorial(i + j + k + dimension) / (Factorial(i) * Factorial(j) * Factorial(k)) - 1;
                    Assert.True(Math.Abs(error) < 2e-13, $"degree {degree} in {dimension} dimensions misses ({i}, {j}, {k}) by {error}");
                }
            }
        }
    }

    [Fact]
    public void ABoxHasItsEntitiesAndMeasures()
    {
        var mesh = Box(0);
        Assert.Equal([8, 19, 18, 6], Enumerable.Range(0, 4).Select(mesh.EntityCount));
        Assert.Null(mesh.FindInvertedCell());
        Assert.Equal(6, mesh.TotalMeasure(), 1e-14);
        Assert.Equal(22, mesh.BoundaryFacets.Sum(mesh.FacetMeasure), 1e-13);
        int diagonal = Enumerable.Range(0, mesh.EdgeCount).MaxBy(mesh.EdgeLength);
        Assert.Equal(6, mesh.CellsAround(1, diagonal));
        Assert.Equal(Math.Sqrt(14), Enumerable.Range(0, mesh.FacetCount).Max(mesh.FacetSize), 1e-14);
    }

    [Theory]
    [InlineData(0.2, 0.9, 2.5)]
    [InlineData(0.3, 0.4, -1)]
    [InlineData(2, 3, 1)]
    [InlineData(-1, 4, 5)]
    public void InvertingTheMapsGivesTheDistanceToTheBox(double x, double y, double z)
    {
        var mesh = Box(0);
        var point = new Point(x, y, z);
        var nearest = new Point(Math.Clamp(x, 0, 1), Math.Clamp(y, 0, 2), Math.Clamp(z, 0, 3));
        double distance = Enumerable.Range(0, mesh.CellCount).Min(cell => CellMap.Invert(mesh, cell, point).Distance);
        Assert.Equal((point - nearest).Length, distance, 1e-14);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    public void CellsAgreeOnTheirUnknowns(int degree)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var mesh = Box(seed);
            var space = new Space(mesh, Element.Lagrange(Tetrahedron, degree));
            Assert.Equal(Math.Pow(degree + 1, 3), space.Size);
            var places = new Point[space.Size];
            space.ForEachNode((cell, node, unknown) => places[unknown] = mesh.Position(cell, space.Element.Nodes[node]));
            var rim = new RimNumbering(new ProductSpace(space));
            var pattern = rim.Pattern;
            for (int cell = 0; cell < mesh.CellCount; cell++)
            {
                int[] unknowns = space.CellUnknowns(cell).ToArray();
                for (int node = 0; node < unknowns.Length; node++)
                    Assert.Equal(0, (places[unknowns[node]] - mesh.Position(cell, space.Element.Nodes[node])).Length, 1e-14);
                var inPattern = pattern.CellNodes[pattern.CellStarts[cell]..pattern.CellStarts[cell + 1]]
                    .SelectMany(node => rim.Unknowns[pattern.NodeStarts[node]..pattern.NodeStarts[node + 1]]);
                Assert.Equal(inPattern, rim.LocalOrder(cell)[..rim.LocalCount].Select(node => unknowns[node]));
            }

            var boundary = mesh.BoundaryFacets.SelectMany(space.BoundaryNodes).ToList();
            Assert.All(boundary, node => Assert.Equal(0, (places[node.Unknown] - node.Position).Length, 1e-14));
            Assert.Equal(space.Size - Math.Pow(degree - 1, 3), boundary.DistinctBy(node => node.Unknown).Count());
        }
    }

    [Fact]
    public void ShapesAreNodalAndReproducePolynomials()
    {
        foreach (var element in (Element[])[MiniElement.Of(Tetrahedron), Element.Lagrange(Tetrahedron, 7)])
        {
            double[] values = element.Tabulate(element.NodeRule).Values;
            for (int i = 0; i < values.Length; i++)
                Assert.Equal(i % (element.Count + 1) == 0 ? 1 : 0, values[i], 1e-13);
        }

        // The function is x²yz, and its integral over the box is 1/3 · 2 · 9/2.
        var mesh = Box(2);
        var quartic = Element.Lagrange(Tetrahedron, 4);
        var points = new CellPoints(new MeshGeometry(mesh, 1), Quadrature.OnCell(Tetrahedron, 4));
        var function = new FunctionValues(quartic, points, 1);
        double integral = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            points.MoveTo(cell);
            double[] nodal = [.. quartic.Nodes.Select(node => mesh.Position(cell, node)).Select(p => p.X * p.X * p.Y * p.Z)];
            function.Set(nodal);
            for (int q = 0; q < points.Count; q++)
            {
                var jet = function.Derivatives(q, 0);
                var combined = points.ToPhysical(q, quartic.Tabulate(points.Rule).Combine(q, nodal));
                Assert.Equal(0, (jet.Hessian - combined.Hessian).NormSquared, 1e-20);
                Assert.Equal(0, (jet.Gradient - function.ScalarGradient(q)).Length, 1e-12);
                var p = points.Positions[q];
                Assert.Equal(p.X * p.X * p.Y, jet.Z, 1e-11);
                Assert.Equal(2 * p.X * p.Y, jet.XZ, 1e-10);
                integral += points.Weights[q] * jet.Value;
            }
        }

        Assert.Equal(3, integral, 1e-13);
    }

    // By the divergence theorem, the flux of x⁹·x out of the domain is (9 + d)/10 times its measure, since it spans 0 < x < 1.
    [Theory]
    [InlineData("triangles")]
    [InlineData("squares")]
    [InlineData("tetrahedra")]
    public void FacetPointsMatchAcrossAndTheirNormalsPointOutwards(string kind)
    {
        var mesh = MeshOf(kind);
        var points = new FacetPoints(new MeshGeometry(mesh, 1), 10);
        double flux = 0;
        for (int facet = 0; facet < mesh.FacetCount; facet++)
        {
            points.MoveTo(facet);
            Assert.Equal(mesh.IsBoundary(facet), points.Far is null);
            Assert.Equal(mesh.FacetMeasure(facet), points.Weights.Sum(), 1e-13);
            for (int q = 0; q < points.Count; q++)
            {
                var position = points.Near.Positions[q];
                if (points.Far is not { } far)
                {
                    flux += points.Weights[q] * Math.Pow(position.X, 9) * position.Dot(points.Normal(q));
                    continue;
                }

                Assert.Equal(0, (far.Positions[q] - position).Length, 1e-14);
                Assert.Equal(0, (far.Normal(q) + points.Normal(q)).Length, 1e-14);
            }
        }

        Assert.Equal((9 + mesh.Dimension) / 10.0 * mesh.TotalMeasure(), flux, 1e-13);
    }
}
