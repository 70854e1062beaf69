using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Reproduction;
using Stokesmith.Schemes.Outputs;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Honesty;

public class HonestyTests
{
    public static TheoryData<string> Problems => [.. ClassicProblems.All.Select(problem => problem.Name)];

    [Theory]
    [MemberData(nameof(Problems))]
    public void AToleranceReportedMetIsMet(string name)
    {
        var problem = ClassicProblems.All.Single(problem => problem.Name == name);
        foreach (var known in problem.Cases(1e-2).Concat(problem.Cases(1e-4)))
        {
            var trial = Trial.Of(known, TestContext.Current.CancellationToken);
            Assert.True(trial is { IsMet: true, Claims: [{ IsTooSmall: false } claim] } && claim.Reported <= claim.Allowed, $"{trial}");
        }
    }

    [Fact]
    public void CylinderReachesSixDigitsWithFewUnknowns()
    {
        var problem = Cylinder(0.15);
        var result = (problem with
        {
            Quantities =
            [.. problem.Quantities.Zip([1e-6, 1e-7, 1e-6], (q, tolerance) => q with { Tolerance = tolerance })]
        }).Solve();
        Assert.Equal(CylinderDrag, result.Quantity("drag").Value, 1e-6);
        Assert.Equal(CylinderLift, result.Quantity("lift").Value, 1e-7);
        Assert.Equal(CylinderPressureDifference, result.Quantity("pressure_difference").Value, 1e-6);
        Assert.InRange(result.Final.Unknowns, 0, 100_000);
    }

    [Theory]
    [InlineData(1000, 1, 1e-9)]
    [InlineData(1e-3, 1e-3, 1000)]
    [InlineData(1e4, 1e7, 1)]
    public void UnitsChangeNoAnswerBeyondItsError(double length, double time, double density)
    {
        var result = CaseFile.Parse(FormattableString.Invariant($$"""
            parameters = { L = {{length:0.0e0}}, U = "L/{{time:0.0e0}}", rho = {{density:0.0e0}} }
            fluid = { density = "rho", viscosity = "1e-3*rho*U*L" }
            domain.rectangle = [0, 0, "2.2*L", "0.41*L"]
            domain.holes = [{ name = "cylinder", circle = { center = ["0.2*L", "0.2*L"], radius = "0.05*L" } }]
            boundary.left.velocity = ["1.2*U*y/L*(0.41 - y/L)/0.41^2", 0]
            boundary.right.type = "outlet"
            quantity.drag = { force = "cylinder", direction = [1, 0], scale = "500/(rho*U^2*L)", tolerance = 1e-5 }
            quantity.drop = { pressure_difference = [["0.15*L", "0.2*L"], ["0.25*L", "0.2*L"]], scale = "1/(rho*U^2)" }
            """), "case.toml").Problem.Solve();
        Assert.Equal(CylinderDrag, result.Quantity("drag").Value, result.Quantity("drag").Error.Value);
        Assert.Equal(CylinderPressureDifference, result.Quantity("drop").Value, result.Quantity("drop").Error.Value);
    }

    [Fact]
    public void TheForceOnALidWhoseVelocityJumpsDoesNotExist()
    {
        var result = (Cavity(8, 100) with { Quantities = [new ForceQuantity("lid", "top", new Point(1, 0)) { Tolerance = 1 }] }).Run();
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.Null(result.Quantity("lid").Error);
        Assert.Contains(result.Warnings, warning => warning.Contains("lid does not exist", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("mini")]
    [InlineData("taylor-hood")]
    public void TheQuadratureOfAForceThatJumpsIsPartOfTheError(string scheme)
    {
        var result = CaseFile.Parse($$"""
            domain.polygon = [[0, 0], [2, 0], [1, 1.5]]
            fluid.viscosity = 1
            flow.force = [0, "if(x < 0.8, 0.5, 0)"]
            method.scheme = "{{scheme}}"
            quantity.weight = { force = "boundary", direction = [0, 1], tolerance = 1e-4 }
            """, "case.toml").Problem.Solve();
        Assert.Equal(0.24, result.Quantity("weight").Value, result.Quantity("weight").Error.Value);
    }

    [Theory]
    [InlineData("adapt.tolerance = 1e-3")]
    [InlineData("quantity.lift.tolerance = 1e-4")]
    public void WaterRestsUnderGravityAroundARoundBodyAndBuoysIt(string tolerance)
    {
        var result = CaseFile.Parse($$"""
            domain.rectangle = [0, 0, 1, 1]
            domain.holes = [{ name = "body", circle = { center = [0.4, 0.5], radius = 0.2 } }]
            fluid = { density = 1000, viscosity = 1e-3 }
            flow.force = [0, -9810]
            quantity.lift.force = "body"
            quantity.lift.direction = [0, 1]
            {{tolerance}}
            """, "case.toml").Problem.Solve();
        Assert.InRange(result.Final.VelocityNorm, 0, 1e-7);
        Assert.Equal(9810 * Math.PI * 0.04, result.Quantity("lift").Value, result.Quantity("lift").Error.Value);
    }

    [Fact]
    public void AVelocityThatIsAllErrorDoesNotKeepAPressureFromBeingBelieved()
    {
        var result = CaseFile.Parse("""
            domain.rectangle = [0, 0, 1, 1]
            fluid.viscosity = 0.01
            flow.force = ["sin(x)", "0"]
            adapt.max_vertices = 2000
            quantity.rise = { pressure_difference = [[0.9, 0.9], [0.1, 0.1]], tolerance = 1e-6 }
            """, "case.toml").Problem.Solve();
        Assert.Equal(Math.Cos(0.1) - Math.Cos(0.9), result.Quantity("rise").Value, result.Quantity("rise").Error.Value);
    }

    [Fact]
    public void RoundingThatPreventsAToleranceIsNamed()
    {
        var result = (Couette(1) with { Exact = null, Quantities = [new TorqueQuantity("torque", "inner", default) { Tolerance = 1e-16 }] })
            .Run();
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.Contains("rounding", result.Message, StringComparison.Ordinal);
        Assert.Equal(-16 * Math.PI / 3, result.Quantity("torque").Value, result.Quantity("torque").Error.Value);
    }

    [Fact]
    public void GartlingsStepSeparatesAndReattachesWhereHeFound()
    {
        var problem = new FlowProblem(Grid(0, -0.5, 30, 0.5, 120, 4), new Fluid(1.0 / 800))
        {
            Boundaries = [Given("left", Vector("max(0, 24*y*(0.5 - y))", "0")), new("right", BoundaryKind.Outlet)],
            Adapt = new() { Tolerance = 1e-2 },
        };
        var field = problem.Solve().Flow.Field;
        ShearZero[] Zeros(string wall) => [.. LineSamples.Of(new BoundaryLine(wall, wall), problem, field)
            .Zeros.Where(zero => zero.Position.X > 1).OrderBy(zero => zero.Position.X)];
        ShearZero[] zeros = [.. Zeros("bottom"), .. Zeros("top")];
        Assert.Equal([false, true, false], zeros.Select(zero => zero.IsSeparation));
        Assert.All(zeros.Zip([6.10, 4.85, 10.48]), pair => Assert.Equal(pair.Second, pair.First.Position.X, 0.01 * pair.Second));
    }
}
