using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using static System.FormattableString;

namespace Stokesmith.Tests.Flows;

/// <summary>A viscosity that varies with the place, and the quadratic drag.</summary>
public class MediumTests
{
    private const string Plane = "domain = { rectangle = [0, 0, 1, 1], size = 0.5 }\n";
    private const string Round = "domain = { rectangle = [0, 0, 1, 1], size = 0.5, axis = 'x' }\n";
    private const string Shallow = "domain = { rectangle = [0, 0, 1, 1], size = 0.5, depth = 0.5 }\n";
    private const string Solid = "domain = { box = [0, 0, 0, 1, 1, 1], divisions = [2, 2, 2] }\n";

    private const string Series = """
        domain.rectangle = [0, 0, 3, 1]
        domain.size = 0.6
        domain.regions = [{ name = "a", rectangle = [0, 0, 2, 1] }, { name = "b", rectangle = [1, 0, 3, 1] }]
        flow.equations = "stokes"
        boundary.sides = { where = "x > 0 and x < 3", type = "slip" }
        boundary.left = { type = "outlet", pressure = 600 }
        boundary.right.type = "outlet"
        quantity.u = { velocity = [0.3, 0.3], direction = [1, 0] }

        """;

    // The elements hold each of these flows, so a stress other than 2ηD, or a force that did not follow it, would show.
    [Theory]
    [InlineData(Plane, "['y^2 + x + 20', 'x^2 - y']", "estimator = 'enriched'")]
    [InlineData(Plane, "['y^2 + x + 20', 'x^2 - y']", "scheme = 'stabilized', degree = 2")]
    [InlineData(Plane, "['y + x + 20', '2*x - y']", "scheme = 'stabilized'")]
    [InlineData(Shallow, "['y + x + 20', '2*x - y']", "scheme = 'mini', estimator = 'hierarchical'")]
    [InlineData(Round, "['y^2 - 2*x + 20', 'y', 'x*y']", "degree = 3, estimator = 'residual'")]
    [InlineData(Solid, "['y^2 + x + 20', 'z^2 - y', 'x*y']", "linear_solver = 'multigrid', estimator = 'hierarchical'")]
    public void AnExactForceFollowsTheLocalViscosityAndTheDrag(string domain, string velocity, string method)
    {
        var run = Run(domain + $$"""
            fluid.viscosity = "1 + 30*x*y"
            flow = { force = "exact", quadratic_drag = "5 + x" }
            exact = { velocity = {{velocity}}, pressure = "x - y" }
            boundary.all = { where = "true", velocity = "exact" }
            method = { {{method}} }
            """);
        Assert.InRange(run.Final.Error.VelocityH1, 0, 1e-7);
        Assert.InRange(run.Final.Estimate?.Value ?? 0, 0, 1e-4);
    }

    // With the stress y₀ − y, where y₀ = ∫y/η / ∫1/η, the rate is ∫(y − y₀)²/η.
    [Theory]
    [InlineData(Plane, "direct", "")]
    [InlineData(Solid, "multigrid", "boundary.back.type = 'slip'\nboundary.front.type = 'slip'")]
    public void LayersPassAnInletAndAnOutletUndisturbed(string domain, string solver, string lines)
    {
        double first = 0.125 + 0.375e-4, rate = (1 + 7e-4) / 24 - first * first / (0.5 + 0.5e-4);
        var run = Run(domain + Invariant($$"""
            fluid.viscosity = "if(y < 0.5, 1, 1e4)"
            method.linear_solver = "{{solver}}"
            boundary.left = { type = "inlet", flow_rate = {{rate}} }
            boundary.right.type = "outlet"
            quantity.p = { pressure = [0.25, 0.3{{(domain == Solid ? ", 0.5" : "")}}] }
            {{lines}}
            """));
        Assert.Equal(0.75, run.Quantity("p").Value, 1e-6);
        Assert.Equal(rate * run.Reynolds.Length.Value / 100, run.Reynolds.Value, 0.5 * rate / 100);
    }

    // In each third the pressure falls by 12η/h² + σ, or by βu².
    [Theory]
    [InlineData("domain.depth = 1\nfluid.viscosity = { a = 10, default = 1 }\nflow.reaction = { b = 24 }", 2)]
    [InlineData("fluid.viscosity = 1\nflow.quadratic_drag = { a = 3 }", 10)]
    [InlineData("fluid.viscosity = 1e-6\nflow.quadratic_drag = { a = 3e8 }\nflow.reaction = 1e-12\n"
        + "nonlinear = { iteration = 'picard', tolerance = 1e-13 }", 1e-3)]
    [InlineData("domain.axis = 'x'\nfluid.viscosity = 1\nflow.quadratic_drag = 25\nflow.reaction = 50\nmethod.scheme = 'stabilized'", 2)]
    public void ResistancesInSeriesAddUp(string lines, double speed) =>
        Assert.Equal(speed, Run(Series + lines).Quantity("u").Value, 1e-7 * speed);

    [Fact]
    public void AFluidAtRestStaysSoUnderAQuadraticDrag() =>
        Assert.Equal(0, Run(Series.Replace("600", "0") + "fluid.viscosity = 1\nflow.quadratic_drag = 1").Quantity("u").Value, 1e-12);

    [Theory]
    [InlineData("fluid.viscosity = { a = 1 }", "no viscosity in the region 'b'; add default")]
    [InlineData("fluid.viscosity = { a = 1, b = 2 }", "fluid.viscosity.b: it shares the cell")]
    [InlineData("fluid.viscosity = { c = 1, default = 2 }", "there is no region 'c'")]
    [InlineData("fluid.viscosity = { a = 0, default = 2 }", "fluid.viscosity.a: must be positive")]
    [InlineData("fluid.viscosity = 'x - 1'", "must be positive, but is")]
    [InlineData("fluid.viscosity = { a = '1 m', default = 2 }", "fluid.viscosity.a")]
    [InlineData("fluid.viscosity = { lwa = 'power', index = 1 }", "did you mean 'law'")]
    [InlineData("fluid.viscosity = 1\nflow.quadratic_drag = -1", "flow.quadratic_drag: must be zero or positive")]
    [InlineData("fluid.viscosity = '1 + x'\nmethod.scheme = 'dual-mixed'", "no viscosity that varies with the place")]
    [InlineData("fluid.viscosity = 1\nflow.quadratic_drag = 1\nmethod.scheme = 'dual-mixed'", "no quadratic drag")]
    public void FaultsAreNamed(string lines, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => CaseFile.Parse(Series + "flow.reaction = 1\n" + lines, "case.toml")).Message);

    [Theory]
    [InlineData("fluid.viscosity = 'if(x < 0.5, 1, 2)'", "varies with the place")]
    [InlineData("fluid.viscosity = 1\nflow.quadratic_drag = 1", "quadratic drag")]
    [InlineData("fluid.viscosity = 1\nboundary.all = { where = 'true', type = 'outlet' }", "rigid motion")]
    public void NothingIsProvenForOtherEquations(string lines, string reason)
    {
        var run = Run(Plane + "flow.equations = 'stokes'\nflow.force = ['y - 0.5', 0]\n" + lines);
        Assert.Null(run.Final.Bound);
        Assert.Contains(reason, run.NoBoundReason);
    }

    [Fact]
    public void TheCentreOfAChessboardIsMoreSingularThanAnyCorner()
    {
        var problem = CaseFile.Parse(
            "domain = { rectangle = [-1, -1, 1, 1], divisions = [4, 4] }\nfluid.viscosity = 'if(x*y > 0, 1e4, 1)'", "case.toml").Problem;
        var corner = Assert.Single(Singularities.Of(problem).Corners);
        Assert.Equal(0, corner.Key.Length);
        Assert.Equal(0.0127, corner.Value, 1e-4);
    }

    private static RunResult Run(string text)
    {
        var run = AdaptiveLoop.Run(CaseFile.Parse(text, "case.toml").Problem, new RunOptions { Threads = 1 });
        Assert.True(run.Status == RunStatus.Converged, run.Message);
        return run;
    }
}
