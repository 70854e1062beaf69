using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Meshes.Plane;
using Stokesmith.Reproduction;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Bounds;

/// <summary>Where a premise fails there is no bound, and one line says why.</summary>
public class WithheldBoundTests
{
    private const string Stokes = """
        fluid.viscosity = 1
        flow.equations = "stokes"

        """;

    private const string Box = Stokes + "domain = { rectangle = [0, 0, 1, 1], divisions = [2, 2] }";
    private const string Outlet = "boundary.right.type=outlet";

    [Theory]
    [InlineData("convection", "flow.equations=navier-stokes")]
    [InlineData("viscosity that depends", "fluid.viscosity={ law = 'carreau', zero_shear = 1, time = 2, index = 0.5 }")]
    [InlineData("curved", "domain={ circle = { center = [0, 0], radius = 1 }, size = 1 }")]
    [InlineData("slip", "boundary.top.type=slip")]
    [InlineData("jumps at", "boundary.top.velocity=[1, 0]")]
    [InlineData("jumps at", "boundary.top.velocity=['x*(1 - x) + 1e-8', 0]")]
    [InlineData("do not match the velocity on top", "boundary.top.velocity=['sin(pi*x)', 0]")]
    [InlineData("do not match the velocity on top", "boundary.top.velocity=['x^2*(1 - x)', 0]")]
    [InlineData("do not match the velocity on top", "boundary.top.velocity=['x*(1 - x) + exp(-1e10*(x - 0.3137)^2)', 0]")]
    [InlineData("do not match the velocity on top", "boundary.top.velocity=['sin(pi*x)*exp(60*(1 - y))', 0]")]
    [InlineData("do not match the velocity on top", "boundary.top.velocity=['x*(1 - x) + if(x == 0.5, 1, 0)', 0]", "method.degree=8")]
    [InlineData("do not match the pressure on right", Outlet, "boundary.right.pressure=y^4")]
    [InlineData("do not match the pressure on right", Outlet, "boundary.right.pressure=sin(3*y)*exp(60*(1 - x))")]
    [InlineData("net flux", "boundary.left.velocity=['y*(1 - y)', 0]", "boundary.right.velocity=['1.0001*y*(1 - y)', 0]")]
    [InlineData("net flux", "boundary.left.velocity=['1e-8*y*(1 - y)', 'y*(1 - y)']", "flow.force=[0, -1e9]")]
    [InlineData("constant in each region", "flow.reaction=x")]
    [InlineData("constant in each region", "flow.reaction=1 + exp(-1e10*(x - 0.3137)^2)")]
    [InlineData("do not match the pressure on right", Outlet, "boundary.right.pressure=if(abs(y - 0.3137) < 1e-6, 1, 0)")]
    [InlineData("not quite the case's", "boundary.in={ where = 'x < 1e-9', velocity = ['y*(1 - y)', 0] }", Outlet)]
    [InlineData("in every part", "boundary.all={ where = 'true', type = 'outlet' }", "flow.reaction=1")]
    [InlineData("no finite enclosure", "flow.force=[0, 'log(abs(x - 0.3137))']")]
    [InlineData("jump or a kink", "flow.force=[0, 'if(x^2 + y^2 < 0.3137, 1, 0)']", "adapt={ tolerance = 0.5, max_levels = 1 }")]
    [InlineData("dual-mixed", "method.scheme=dual-mixed")]
    [InlineData("ask for it", "method.scheme=mini")]
    [InlineData("proves nothing", "method.estimator=residual")]
    [InlineData("without outlets", Outlet, "domain.cells=quadrilateral")]
    public void TheReasonIsGiven(string reason, params string[] settings)
    {
        var run = SampleCases.Problem(Box, settings).Run();
        Assert.Null(run.Final.Bound);
        Assert.Contains(reason, run.NoBoundReason);
    }

    [Theory]
    [InlineData("boundary.top.velocity=['x^2*(1 - x)', 0]", "method.degree=3")]
    [InlineData("boundary.top.velocity=['x^2*(1 - x)^2', 0]", "adapt.tolerance=0.1")]
    [InlineData("boundary.top.velocity=['min(x, 1 - x)', 0]")]
    [InlineData("boundary.top.velocity=['x*(1 - x) + sin(pi*y)', 0]")]
    [InlineData("flow.force=[0, 'if(x < 0.3137, 1, 0)']")]
    public void DataThatTheElementsMatchOrEncloseKeepTheBound(params string[] settings)
    {
        var run = SampleCases.Problem(Box, settings).Solve();
        Assert.Null(run.NoBoundReason);
        Assert.NotEmpty(run.Final.Bound.Assumptions);
    }

    [Fact]
    public void ALambdaProvesNothing()
    {
        var problem = Nakao.Example1(Nakao.Square(2, GridCells.Diagonal));
        var lambda = new ScalarData((x, _) => x * (1 - x));
        FlowProblem[] sampled =
        [
            problem with { Force = new(0, lambda) },
            problem with { Reaction = new(lambda) },
            problem with { Boundaries = [Setups.Given("top", new(lambda, 0))] },
            problem with { Boundaries = [new("top", BoundaryKind.Outlet) { Pressure = lambda }] },
        ];
        Assert.All(sampled, each => Assert.True(each.Solve() is { Final.Bound: null, NoBoundReason: not null }));
    }

    [Theory]
    [InlineData("method.estimator = 'recovery'")]
    [InlineData("method.a_priori = true")]
    public void ThePublishedMethodRefusesADomainThatIsNotConvex(string request)
    {
        using var workspace = Workspace.With($"{Stokes}domain.polygon = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]\n{request}");
        var outcome = workspace.Run();
        Assert.Equal(2, (int)outcome.Code);
        Assert.Contains("needs a convex domain", outcome.Error);
    }
}
