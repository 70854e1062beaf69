using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using static Stokesmith.Reproduction.Setups;

namespace Stokesmith.Tests.Elements;

public class FollowingRuleTests
{
    public static TheoryData<string, double> Integrals => new()
    {
        { "if(y < 0.499, 3, 1)", 1.998 },
        { "if(x + 2*y < 0.9, 1, 0)", 0.9 * 0.45 / 2 },
        { "if(x > 0.41 and y > 0.41 and x + y < 0.821, 1e6, 0)", 0.5 },
        { "if((x - 0.5)^2 + (y - 0.45)^2 < 0.09, 1, 0)", Math.PI * 0.09 },
        { "1 + if(sqrt((x - 0.31)^2 + (y - 0.43)^2) < 1e-4, 1e6, 0)", 1 + Math.PI / 100 },
        { "max(0, 0.09 - (x - 0.5)^2 - (y - 0.5)^2)", Math.PI * 0.0081 / 2 },
        { "if(y < 0.5 + 0.1*sin(2*pi*x), 1, 0)", 0.5 },
        { "if(sign(y - 0.3) == 1, 1, 0)", 0.7 },
        { "sqrt(y)", 2.0 / 3 },
        { "abs(y - 0.6079)^0.6", (Math.Pow(0.6079, 1.6) + Math.Pow(0.3921, 1.6)) / 1.6 },
        { "100 + exp(-((y - 0.29)/1e-4)^2)", 100 + 1e-4 * Math.Sqrt(Math.PI) },
        { "exp(-((x - 0.3)/0.05)^2 - ((y - 0.29)/1e-4)^2)", 5e-6 * Math.PI },
        { "1/(1 + ((x - 0.3)/1e-3)^2)", 1e-3 * (Math.Atan(700) + Math.Atan(300)) },
        { "tanh((x - 0.37)/1e-5)", 0.26 },
        { "(1 - (y - 0.41)^2)^1e6", Math.Sqrt(Math.PI / 1000000.75) },
        { "(((((1 - (y - 0.41)^2)^10)^10)^10)^10)^10", Math.Sqrt(Math.PI / 100000.75) },
        { "sin(200*y)", (1 - Math.Cos(200)) / 200 },
        { "atan2(y - 0.4, x - 2) + atan2(y - 0.4, 2 - x)", 0.2 * Math.PI },
    };

    [Theory]
    [MemberData(nameof(Integrals))]
    public void TheRulesIntegrateWhatAFixedRuleMisses(string formula, double exact)
    {
        Mesh[] meshes =
        [
            UnitSquare(4, GridCells.Diagonal), UnitSquare(3, GridCells.Quadrilateral),
            DomainMesher.Generate(Outline.Rectangle(default, new Point(1, 1)), [], 0.3),
        ];
        foreach (var mesh in meshes)
        {
            var (integral, missed, _) = Integrate(Field(formula), mesh);
            double error = Math.Abs(integral - exact), shown = Math.Abs(Integrate(Field(formula), mesh, degree: 4).Integral - integral);

            // The error of the pieces' own rules is not enclosed: the rules of the next degree must show it.
            Assert.InRange(error, 0, missed + 2 * shown + 2e-11 * Math.Abs(exact) + 1e-13);
            Assert.InRange(error, 0, 1e-8 * Math.Abs(exact));
            Assert.InRange(missed, 0, 1e-7 * Math.Abs(exact));
        }
    }

    [Fact]
    public void AJumpIsFollowedThroughCurvedCells()
    {
        var disc = DomainMesher.Generate(Outline.Circle(default, 1, "rim"), [], 0.4);
        double segment = Math.Acos(0.3) - 0.3 * Math.Sqrt(0.91);
        Assert.Equal(segment, Integrate(Field("if(y > 0.3, 1, 0)"), disc, degree: 6).Integral, 1e-8);
    }

    [Theory]
    [InlineData("if(y < 0.3, 900, 0)")]
    [InlineData("if(y - 0.1 <= x + 0.2, 1, 2)")]
    [InlineData("abs(x - 0.7)*sin(pi*y)")]
    [InlineData("sin(atan2(y - 0.5, x - 2)/2)")]
    [InlineData("exp(x*y) + (x - y)^5")]
    public void JumpsOnMeshLinesAndBroadDataNeedNoRule(string formula) =>
        Assert.Equal(0, Integrate(Field(formula), UnitSquare(10, GridCells.Diagonal)).Rules);

    [Fact]
    public void AFunctionWithoutAFormulaIsSampledMoreFinely()
    {
        var ridge = new ScalarData((_, y) => 1 + Math.Exp(-Math.Pow((y - 0.29) / 0.004, 2)));
        Assert.Equal(1 + 0.004 * Math.Sqrt(Math.PI), Integrate(ridge, UnitSquare(2, GridCells.Diagonal)).Integral, 1e-5);
        Assert.Equal(0, Integrate(new ScalarData((x, y) => Math.Sin(x + y)), UnitSquare(4, GridCells.Diagonal)).Rules);
    }

    private static (double Integral, double Missed, int Rules) Integrate(ScalarData field, Mesh mesh, int degree = 3)
    {
        var geometry = new MeshGeometry(mesh, degree);
        var rules = new FollowingRule?[mesh.CellCount];
        field.Features.FindInCells(geometry, geometry.Element, rules);
        double integral = 0, missed = 0;
        for (int cell = 0; cell < rules.Length; cell++)
        {
            var points = new RulePoints(geometry, cell, rules[cell]?.Rule ?? Quadrature.OnCell(mesh.Reference, 20));
            integral += points.Positions.Zip(points.Weights, (position, weight) => weight * field.At(position)).Sum();
            missed += mesh.Measure(cell) * (rules[cell]?.Missed ?? 0);
        }

        return (integral, missed, rules.Count(rule => rule is not null));
    }
}
