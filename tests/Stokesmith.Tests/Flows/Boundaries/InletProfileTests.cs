using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Tests.Honesty.Generators;

namespace Stokesmith.Tests.Flows.Boundaries;

/// <summary>Holds the velocity that the inlet "in" finds against the closed form in <c>[exact]</c>. No flow is solved.</summary>
public class InletProfileTests
{
    private const string Channel = """
        domain.polygon = [[0, -1], [3, -1], [3, 1], [0, 1]]
        domain.names = ["bottom", "out", "top", "in"]
        domain.size = 0.7

        """;

    private const string Pipe = """
        domain = { polygon = [[0, 0], [3, 0], [3, 1], [0, 1]], names = ["axis", "out", "top", "in"], size = 0.4, axis = "x" }

        """;

    private const string Annulus = """
        domain = { polygon = [[0, 1], [3, 1], [3, 2], [0, 2]], names = ["bottom", "out", "top", "in"], size = 0.4, axis = "x" }

        """;

    private const string Tube = """
        domain = { circle = { center = [0, 0], radius = 1 }, name = "wall", size = 0.7, extrude = [0, 1], layers = 1 }
        boundary.in.where = "z == 0"

        """;

    private const string Brick = """
        domain = { box = [0, -1, -1, 1, 1, 1], divisions = [1, 3, 3] }
        boundary.in.where = "x == 0"

        """;

    private const string Water = "fluid.viscosity = 0.3\n";

    // The flow between the radii 1 and 2 whose mean speed is 1.
    private const string Ring = "(1 - r2 + 1.5*log(r2)/log(2))/(2.5 - 1.5/log(2))";

    public static TheoryData<string, string> Formulas => new()
    {
        { Channel + Water, "'1.5*(1 - y^2)', 0" },
        { Channel + Water + "boundary.top.type = 'slip'", "'1.5*(1 - (y - 1)^2/4)', 0" },
        { Channel + Water + "boundary.top.type = 'slip'\nboundary.bottom.type = 'slip'", "1, 0" },
        { Channel + Water + "boundary.top.periodic = 'bottom'\nflow.reaction = 2", "1, 0" },
        { Channel + Water + Slipping("top", 0.25) + Slipping("bottom", 0.25), "'(1.5 - y^2)/(1.5 - 1/3)', 0" },
        { Channel + Water + "boundary.top.velocity = [4, 0]", "'2*(1 + y) - 1.5*(1 - y^2)', 0" },
        { Channel + Water + "domain.depth = 0.1", "'(1 - cosh(sqrt(1200)*y)/cosh(sqrt(1200)))/(1 - tanh(sqrt(1200))/sqrt(1200))', 0" },
        { Pipe + Water, "'2*(1 - y^2)', 0" },
        { Pipe + Water + Slipping("top", 0.5), "'(2 - y^2)/1.5', 0" },
        { Annulus + Water + "parameters.r2 = 'y^2'", $"'{Ring}', 0" },
        {
            Water + "domain = { polygon = [[0, 0], [4, 3], [1, 7], [-3, 4]], names = ['w', 'out', 'w', 'in'], size = 2 }\n"
                + "parameters.s = '(4*y - 3*x)/25'",
            "'4.8*s*(1 - s)', '3.6*s*(1 - s)'"
        },

        // The plate parts the inlet into the widths 0.5 and 1.5, whose rates go like their cubes.
        {
            Channel + Water + "domain.plates = [{ name = 'plate', points = [[0, -0.5], [1, -0.5]] }]",
            "'24/7*if(y < -0.5, (y + 1)*(-0.5 - y), (y + 0.5)*(1 - y))', 0"
        },
    };

    public static TheoryData<string, string, double> Computed => new()
    {
        { Channel + Power(0.3), "'1.6/1.3*(1 - abs(y)^(1 + 1/0.3))', 0", 1e-10 },
        { Channel + Power(1.7), "'4.4/2.7*(1 - abs(y)^(1 + 1/1.7))', 0", 1e-10 },
        { Channel + Power(0.5) + Slipping("top", 0.25) + Slipping("bottom", 0.25), "'(1.75 - abs(y)^3)/1.5', 0", 1e-10 },
        { Channel + Power(0.5) + "boundary.top.velocity = [2, 0]", "'1 + y', 0", 1e-10 },
        { Pipe + Power(0.5), "'5/3*(1 - y^3)', 0", 1e-10 },
        { Pipe + "fluid.viscosity = 1\nflow.reaction = '16/(2 + y^2)'", "'6/7*(2 - y^2 - y^4)', 0", 1e-10 },
        {
            Channel + Water + "boundary.top.periodic = 'bottom'\ndomain.holes = [{ name = 'post', rectangle = [-1, -0.5, 1, 0.5] }]",
            "'6*(0.25 - (1 - abs(y))^2)', 0", 1e-10
        },
        { Tube + Water, "0, 0, '2*(1 - x^2 - y^2)'", 3e-8 },
        { Tube + Water + Slipping("wall", 0.5), "0, 0, '(2 - x^2 - y^2)/1.5'", 3e-8 },
        { Tube + Power(0.5), "0, 0, '5/3*(1 - (x^2 + y^2)^1.5)'", 1e-5 },
        {
            Tube.Replace("radius = 1 }", "radius = 2 }, holes = [{ name = 'rod', circle = { center = [0, 0], radius = 1 } }]")
                + Water + "parameters.r2 = 'x^2 + y^2'",
            $"0, 0, '{Ring}'", 3e-8
        },
        {
            Brick + Water + "boundary.front.periodic = 'back'\nboundary.top.velocity = [4, 0, 0]",
            "'2*(1 + y) - 1.5*(1 - y^2)', 0, 0", 1e-10
        },
        {
            Brick.Replace("x == 0", "x == 0 and abs(y) > 1/3") + Water + "boundary.front.type = 'slip'\nboundary.back.type = 'slip'",
            "'13.5*(abs(y) - 1/3)*(1 - abs(y))', 0, 0", 1e-10
        },
    };

    [Theory]
    [MemberData(nameof(Formulas))]
    public void AClosedFormIsAFormula(string text, string exact)
    {
        var problem = Problem($"{text}\nexact.velocity = [{exact}]");
        Assert.All(Inlet(problem).Velocity.Entries, entry => Assert.NotNull(entry.Formula));
        Assert.InRange(Misfit(problem, problem.Exact.Velocity.At).Largest, 0, 1e-13);
        Assert.Equal(0, Inlet(problem).Inflow.Uncertainty);
    }

    [Theory]
    [MemberData(nameof(Computed))]
    public void AComputedProfileIsWithinItsUncertainty(string text, string exact, double accuracy)
    {
        var problem = Problem($"{text}\nexact.velocity = [{exact}]");
        AssertWithin(problem, problem.Exact.Velocity.At, accuracy);
    }

    [Fact]
    public void ASquareDuctHasItsSeries()
    {
        double[] waves = [.. Enumerable.Range(0, 2000).Select(n => (n + 0.5) * Math.PI)];
        double mean = 2.0 / 3 - waves.Sum(k => 4 * Math.Tanh(k) / Math.Pow(k, 5));
        Point Exact(Point at)
        {
            double across = Math.Min(Math.Abs(at.Y), Math.Abs(at.Z)), along = Math.Max(Math.Abs(at.Y), Math.Abs(at.Z));
            double Decay(double k) => (Math.Exp(k * (across - 1)) + Math.Exp(-k * (across + 1))) / (1 + Math.Exp(-2 * k));
            double series = waves.Sum(k => 4 * Math.Sin(k) * Math.Cos(k * along) * Decay(k) / (k * k * k));
            return new Point((1 - along * along - series) / mean, 0);
        }

        AssertWithin(Problem(Brick + Water), Exact, 3e-8);
    }

    [Fact]
    public void AYieldStressFluidHasItsPlug()
    {
        var law = new HerschelBulkleyLaw(YieldStress: 1, Consistency: 0.5, Index: 0.6, Regularisation: 1000);
        var flow = new DevelopedFlow(rate => rate * law.At(rate).Viscosity, 2, 1);
        var problem = Problem(Channel + "fluid.viscosity = { law = 'herschel-bulkley', yield_stress = 1, consistency = 0.5, index = 0.6, "
            + "regularisation = 1000 }", FormattableString.Invariant($"flow_rate = {flow.Flux}"));
        Assert.InRange(Misfit(problem, at => new Point(flow.Speed(Math.Abs(at.Y)), 0)).Largest, 0, 1e-9);
    }

    [Theory]
    [InlineData("", "'-x', '-y'")]
    [InlineData("extrude = [0, 1], layers = 1, ", "'-x', '-y', 0")]
    public void ACurvedInletIsRefusedUnlessItIsUniform(string extrusion, string exact)
    {
        string text = Water + $"domain = {{ {extrusion}circle = {{ center = [0, 0], radius = 1 }}, name = 'in', size = 0.6, "
            + $"holes = [{{ name = 'out', circle = {{ center = [0, 0], radius = 0.4 }} }}] }}\nexact.velocity = [{exact}]";
        Assert.Contains("profile = \"uniform\"", Assert.Throws<InputException>(() => Problem(text)).Message);
        var problem = Problem(text, "flow_rate = '2*pi'\nboundary.in.profile = 'uniform'");
        Assert.InRange(Misfit(problem, problem.Exact.Velocity.At).Largest, 0, 1e-10);
    }

    private static string Power(double index) =>
        FormattableString.Invariant($"fluid.viscosity = {{ law = 'power', consistency = 0.3, index = {index} }}\n");

    private static string Slipping(string name, double length) =>
        FormattableString.Invariant($"boundary.{name} = {{ type = 'slip', slip_length = {length} }}\n");

    private static FlowProblem Problem(string text, string amount = "mean_speed = 1")
    {
        string outlet = text.Contains("'out'") || text.Contains("\"out\"") ? "out" : text.Contains("box") ? "right" : "front";
        string openings = $"boundary.{outlet}.type = 'outlet'\nboundary.in.type = 'inlet'\nboundary.in.{amount}";
        return CaseFile.Parse($"{text}\n{openings}", "case.toml").Problem;
    }

    private static BoundaryCondition Inlet(FlowProblem problem) => problem.Boundaries.Single(condition => condition.Name == "in");

    private static (double Largest, double Mean) Misfit(FlowProblem problem, Func<Point, Point> exact)
    {
        double[] misfits =
        [
            .. from side in BoundarySide.All(problem, problem.Mesh)
               where side.Condition.Name == "in"
               from point in side.InnerLattice(7)
               select (side.Condition.Velocity.At(point) - exact(point)).Length,
        ];
        return (misfits.Max(), misfits.Average());
    }

    private static void AssertWithin(FlowProblem problem, Func<Point, Point> exact, double accuracy)
    {
        double uncertainty = Inlet(problem).Inflow.Uncertainty;
        Assert.InRange(Misfit(problem, exact).Mean, 0, uncertainty + 1e-13);
        Assert.InRange(uncertainty, double.Epsilon, accuracy);
    }
}
