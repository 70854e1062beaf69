using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Tests.Elements;

public class ElementTests
{
    public static TheoryData<int, int> Lagrange =>
        [.. from corners in (int[])[3, 4] from degree in Enumerable.Range(1, 9) select (corners, degree)];

    [Fact]
    public void RulesIntegrateMonomialsOfTheirDegreeExactly()
    {
        static double Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);
        for (int degree = 0; degree <= 26; degree++)
        {
            for (int a = 0; a <= degree; a++)
            {
                double Integral(ReferenceCell cell, int b) => Quadrature.OnCell(cell, degree) is var rule
                    ? rule.Points.Zip(rule.Weights, (p, w) => w * Math.Pow(p.X, a) * Math.Pow(p.Y, b)).Sum() : 0;
                double exact = Factorial(a) * Factorial(degree - a) / Factorial(degree + 2);
                Assert.Equal(1, Integral(ReferenceCell.Triangle, degree - a) / exact, 2e-14);
                Assert.Equal(1, Integral(ReferenceCell.Square, degree) * (a + 1) * (degree + 1), 2e-14);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Lagrange))]
    public void ElementsReproduceAPolynomialWithItsDerivatives(int corners, int k)
    {
        var element = Element.Lagrange(corners == 3 ? ReferenceCell.Triangle : ReferenceCell.Square, k);
        static double Linear(Point p) => 0.3 + 0.7 * p.X - 0.4 * p.Y;
        var shapes = new Jet[element.Count];
        var point = new Point(0.21, 0.37);
        element.Evaluate(point, shapes);
        var jet = Tabulation.Combine(shapes, Array.ConvertAll(element.Nodes, node => Math.Pow(Linear(node), k)));
        Assert.Equal(Math.Pow(Linear(point), k), jet.Value, 1e-13);
        Assert.Equal(-0.4 * k * Math.Pow(Linear(point), k - 1), jet.Gradient.Y, 1e-12);
        Assert.Equal(-0.28 * k * (k - 1) * Math.Pow(Linear(point), k - 2), jet.XY, 1e-11);
    }

    [Fact]
    public void AdaptiveQuadratureFindsACornerSingularity()
    {
        double[] integral = AdaptiveQuadrature.Integrate(ReferenceCell.Triangle, 8, (p, values) => values[0] = 1 / (p.X + p.Y), [1e-11]);
        Assert.Equal(1, integral[0], 1e-8);
    }
}
