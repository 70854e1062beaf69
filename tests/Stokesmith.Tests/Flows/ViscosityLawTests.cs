using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Composition;
using Stokesmith.Reproduction;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Flows;

public class ViscosityLawTests
{
    private static readonly Dictionary<string, ViscosityLaw> Laws = new()
    {
        ["power 0.2"] = new PowerLaw(1, 0.2),
        ["power 0.3"] = new PowerLaw(1, 0.3, 1e-6, 1e6),
        ["power 1.5"] = new PowerLaw(1, 1.5),
        ["power 2"] = new PowerLaw(1, 2),
        ["carreau"] = new CarreauLaw(10, 0.05, 10, 0.4),
        ["yasuda"] = new CarreauLaw(16, 0.35, 8.2, 0.2128, 0.64),
        ["bingham"] = new HerschelBulkleyLaw(0.4, 0.1, 1, 1e3),
        ["stiff bingham"] = new HerschelBulkleyLaw(0.37, 0.1, 1, 1e6),
        ["herschel-bulkley"] = new HerschelBulkleyLaw(0.4, 0.3, 0.5, 100),
        ["casson"] = Written("(sqrt(0.3*(1 - exp(-200*s))/s) + 0.5)^2"),
    };

    public static TheoryData<string> Names => [.. Laws.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void SlopeIsTheDerivative(string name) => Assert.All((double[])[3e-7, 2e-3, 0.7, 500], rate =>
    {
        var law = Laws[name];
        var step = 1e-4 * rate;
        Assert.Equal((law.At(rate + step).Viscosity - law.At(rate - step).Viscosity) / (2 * step),
            law.At(rate).Slope, 1e-6 * law.At(rate).Viscosity / rate);
    });

    [Theory]
    [InlineData("power 0.3", 1e-5)]
    [InlineData("power 1.5", 1e-5)]
    [InlineData("carreau", 1e-5)]
    [InlineData("bingham", 1e-3)]
    public void ChannelOnTheDefaultMeshMatchesItsProfile(string name, double tolerance)
    {
        var (mesh, coarser) = new OutlinedDomain([new Figure(FigureRole.Outline, Outline.Rectangle(new(0, -1), new Point(2, 1)))])
            .Discretise(new MeshWishes(false, [], []));
        var problem = LawFlows.Channel(Laws[name]) with { Mesh = mesh, CoarserMesh = coarser, Equations = Equations.NavierStokes };
        Assert.Equal(1, (problem with { Method = new() { Estimator = EstimatorKind.None } }).Solve().Quantity("flux").Value, tolerance);
    }

    [Theory]
    [InlineData("power 0.3", 1e-5)]
    [InlineData("power 2", 1e-5)]
    [InlineData("yasuda", 1e-5)]
    [InlineData("casson", 1e-4)]
    [InlineData("stiff bingham", 1e-3)]
    public void TolerancesOfFluxAndTorqueHold(string name, double tolerance) =>
        Assert.All((FlowProblem[])[LawFlows.Channel(Laws[name], rows: 5), LawFlows.Couette(Laws[name], 1)], problem =>
        {
            var result = (problem with { Quantities = [problem.Quantities[0] with { Tolerance = tolerance }] }).Solve().Final.Quantities[0];
            Assert.InRange(result.Error.Value, Math.Abs(result.Value - 1), tolerance);
        });

    [Theory]
    [InlineData(0.2)]
    [InlineData(2)]
    public void UnitsDoNotMatter(double index)
    {
        LevelResult Solve(double width, double stress) => LawFlows.Channel(new PowerLaw(1, index), width, stress).Solve().Final;
        var usual = Solve(1, 1);
        Assert.All((LevelResult[])[Solve(1e-5, 1e3), Solve(1e5, 1e-3)], scaled =>
        {
            Assert.Equal(usual.Quantities[0].Value, scaled.Quantities[0].Value, 1e-8);
            Assert.InRange(scaled.Iterations, 1, 30);
        });
    }

    [Theory]
    [InlineData("power 0.2", "TaylorHood", "Auto")]
    [InlineData("power 2", "Mini", "Auto")]
    [InlineData("stiff bingham", "TaylorHood", "Auto")]
    [InlineData("stiff bingham", "Mini", "Newton")]
    public void HardCavitiesConvergeFromRest(string name, string kind, string iteration)
    {
        var problem = Cavity(10, 1) with
        {
            Fluid = Fluid.Of(Laws[name], 100 * Laws[name].At(4).Viscosity),
            Method = new() { Scheme = Enum.Parse<SchemeKind>(kind), Estimator = EstimatorKind.None },
        };
        var result = (problem with { Nonlinear = new() { Iteration = Enum.Parse<IterationKind>(iteration) } }).Solve();
        var slow = (problem with { Nonlinear = new() { Iteration = IterationKind.Anderson } }).Solve();
        Assert.InRange(result.Final.Iterations, 1, 40);
        Assert.Equal(slow.Quantity("psi").Value, result.Quantity("psi").Value, 1e-7);
    }

    [Theory]
    [InlineData("Shear", "TaylorHood", 2)]
    [InlineData("Gradient", "TaylorHood", 2)]
    [InlineData("Shear", "Mini", 1)]
    [InlineData("Gradient", "Mini", 1)]
    public void ErrorAndResidualEstimateFallAtTheElementsRate(string rate, string kind, int order)
    {
        var law = new CarreauLaw(1, 0.1, 0.5, 0.5) { Rate = Enum.Parse<RateKind>(rate) };
        var problem = new FlowProblem(Grid(0, 0, 1, 1, 12, 12), Fluid.Of(law, 5))
        { Method = new() { Scheme = Enum.Parse<SchemeKind>(kind) } };
        var levels = problem.Manufactured(Vector("sin(2*x)*cos(2*y) + y", "-cos(2*x)*sin(2*y)"), Field("x*y"), RectangleSides)
            .Uniform(2).Solve().Levels;
        Assert.Equal(order, Math.Log2(levels[0].Error.VelocityH1 / levels[1].Error.VelocityH1), 0.15);
        Assert.Equal(order, Math.Log2(levels[0].Estimate.Value / levels[1].Estimate.Value), 0.15);
    }

    [Theory]
    [InlineData(0.3, 1e-3)]
    [InlineData(1.5, 1e-3)]
    public void ToleranceOnTheVelocityHolds(double index, double tolerance)
    {
        string power = Text(1 + 1 / index);
        var exact = new ExactSolution(Vector($"(1 - abs(y)^{power})/{power}", "0"), Field("2 - x"));
        var problem = LawFlows.Channel(new PowerLaw(1, index), rows: 3)
            with
        { Quantities = [], Exact = exact, Adapt = new() { Tolerance = tolerance } };
        var level = problem.Solve().Final;
        Assert.InRange(level.Error.VelocityH1 / level.VelocityNorm, 0.05 * tolerance, tolerance);
    }

    [Fact]
    public void ConstantLawIsTheNewtonianFluidAtAnOutletToo()
    {
        // The flow is far from developed where it leaves.
        var problem = new FlowProblem(Grid(0, 0, 0.5, 1, 3, 6), new Fluid(0.3))
        {
            Boundaries = [Given("left", Vector("30*y^3*(1 - y)^2", "0")), new("right", BoundaryKind.Outlet)],
            Quantities = [new MeanPressureQuantity("drop", "left"), new ForceQuantity("drag", "top", new Point(1, 0))],
            Method = new() { Degree = 6, Estimator = EstimatorKind.None },
        };
        var newtonian = problem.Solve();
        var constant = (problem with { Fluid = Fluid.Of(new PowerLaw(0.3, 1), 1) }).Solve();
        Assert.All(newtonian.Final.Quantities, quantity =>
            Assert.Equal(quantity.Value, constant.Quantity(quantity.Name).Value, 1e-3 * Math.Abs(quantity.Value)));
    }

    [Theory]
    [InlineData("power 0.2")]
    [InlineData("power 2")]
    [InlineData("casson")]
    public void FlowsWithoutShearAreNoTrouble(string name)
    {
        var still = Cavity(4, 1) with { Fluid = Fluid.Of(Laws[name], 0), Boundaries = [] };
        Assert.Equal(0, still.Solve().Final.VelocityNorm);
        var uniform = (still with { Boundaries = [.. RectangleSides.Select(side => Given(side, new VectorData(1, 2)))] }).Solve();
        Assert.InRange(uniform.Final.VelocityNorm, 0, 1e-10);
        Assert.Empty(uniform.Warnings);
    }

    [Fact]
    public void LawThatCannotCarryTheStressFailsWithItsPeak()
    {
        var result = (LawFlows.Channel(Laws["carreau"]) with { Fluid = Fluid.Of(Written("1/(1 + s^2)"), 1) }).Run();
        Assert.Equal(RunStatus.Failed, result.Status);
        Assert.Contains("not monotone: its stress falls from 0.5 as the rate passes", result.Message);
    }

    [Fact]
    public void LawIsJudgedOnlyOverTheRatesMet()
    {
        RunResult Sheared(string law, double rate) => (Cavity(4, 1) with
        {
            Fluid = Fluid.Of(Written(law), 0),
            Boundaries = [.. RectangleSides.Select(side => Given(side, Vector($"{Text(rate)}*y^2", "0")))],
        }).Run();
        Assert.Empty(Sheared("0.5 - s", 0.01).Warnings);
        Assert.Contains("must be positive", Assert.Throws<InputException>(() => Sheared("0.5 - s", 1)).Message);
        var doubtful = Sheared("if(s < 1, 1, 0.9)", 1);
        Assert.Contains(doubtful.Warnings.Append(doubtful.Message ?? ""), text => text.Contains("not monotone"));
    }

    private static FormulaLaw Written(string formula) =>
        new(Formula.Parse(formula, name => name == "s" ? Formula.Variable(0) : null, ["s"]));
}
