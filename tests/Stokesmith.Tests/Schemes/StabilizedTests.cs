using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Elements.Values;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Reproduction;
using Stokesmith.Schemes.Stabilized;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Schemes;

public class StabilizedTests
{
    private static readonly MethodSettings Stabilized = new() { Scheme = SchemeKind.Stabilized };

    [Theory]
    [InlineData(0.5, 0.8660254037844386, 48)]
    [InlineData(0, 1, 96)]
    [InlineData(0, 1.7320508075688772, 128)]
    public void InverseConstantComesFromTheCellsShape(double x, double y, double eigenvalue)
    {
        var geometry = new MeshGeometry(new Mesh([default, new(1e-3, 0), new(1e-3 * x, 1e-3 * y)], ReferenceCell.Triangle, [0, 1, 2], []),
            2);
        Assert.Equal(2 / eigenvalue, InverseInequality.Constants(geometry, geometry.Element)[0], 1e-12);
    }

    [Theory]
    [InlineData(1, 1, "x + 2*y", "3*x - y", "x - y")]
    [InlineData(1, 3, "x + 2*y", "3*x - y", "x^3 - x*y")]
    [InlineData(2, 2, "x^2 + y^2", "-2*x*y", "x*y")]
    [InlineData(4, 4, "x^4 + y^3", "-4*x^3*y", "x^2*y^2")]
    public void FlowsInTheSpaceAreExactEvenWhereTheReactionJumpsInsideCells(int degree, int pressureDegree, string u, string v, string p)
    {
        var problem = new FlowProblem(Grid(0, 0, 1, 1, 3, 3), new Fluid(0.1, 2))
        {
            Reaction = new Reaction(Field("if(x + 2*y > 1.1, 1e4, 0)")),
            Method = Stabilized with { Degree = degree, PressureDegree = pressureDegree },
        };
        var level = problem.Manufactured(Vector(u, v), Field(p), RectangleSides).Solve().Final;
        Assert.InRange(ArayaVortex.Energy(level), 0, 1e-8);
        Assert.InRange(level.Estimate.Value, 0, 1e-8);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(2, 2, 2)]
    [InlineData(2, 1, 2)]
    [InlineData(1, 2, 1)]
    [InlineData(3, 3, 3)]
    [InlineData(3, 1, 2)]
    public void EnergyErrorFallsAtTheTheoreticalRate(int degree, int pressureDegree, int rate)
    {
        var method = Stabilized with { Degree = degree, PressureDegree = pressureDegree, Estimator = EstimatorKind.None };
        double Error(int n) => ArayaVortex.Energy((ArayaVortex.Problem(n, 1, 1) with { Method = method }).Solve().Final);
        Assert.Equal(rate, Math.Log2(Error(6) / Error(12)), 0.1);
    }

    [Fact]
    public void CurvedCellsKeepTheRate()
    {
        var couette = Couette(0.1, 0.7) with { Method = Stabilized with { Degree = 3 }, Quantities = [] };
        var levels = (couette with { Adapt = new() { Marking = MarkingKind.Uniform, MaxLevels = 2 } }).Solve().Levels;
        Assert.InRange(Math.Log2(ArayaVortex.Energy(levels[0]) / ArayaVortex.Energy(levels[1])), 2.7, 3.5);
        Assert.InRange(levels[1].Estimate.Value / ArayaVortex.Energy(levels[1]), 0.7, 1.4);
    }

    [Fact]
    public void HalfAChannelWithASlipWallAndAnOutletIsExact()
    {
        var level = new FlowProblem(Grid(0, 0, 3, 1, 5, 3), new Fluid(0.25, 2))
        {
            Boundaries = [Given("left", Vector("1 - y^2", "0")), new("right", BoundaryKind.Outlet), new("bottom", BoundaryKind.Slip)],
            Quantities = [new ForceQuantity("shear", "top", new Point(1, 0))],
            Exact = new(Vector("1 - y^2", "0"), Field("(3 - x)/2")),
            Method = Stabilized with { Degree = 2, Convection = ConvectionForm.Skew },
        }.Solve().Final;
        Assert.Equal(1.5, level.Quantities[0].Value, 1e-10);
        Assert.InRange(ArayaVortex.Energy(level), 0, 1e-9);
        Assert.InRange(level.Estimate.Value, 0, 1e-9);
    }

    [Fact]
    public void EveryIterationFindsTheSameFlowInAnyUnits()
    {
        Point Centre(IterationKind iteration, double density)
        {
            var problem = ArayaAdaptive.Cavity(8, 0, density)
                with
            { Fluid = new(density / 400, density), Nonlinear = new() { Iteration = iteration } };
            return problem.Solve().Flow.Field.At(new Point(0.5, 0.5)).Value.Velocity;
        }

        var expected = Centre(IterationKind.Auto, 1);
        Assert.All(Enum.GetValues<IterationKind>(), iteration => Assert.InRange((Centre(iteration, 1000) - expected).Length, 0, 1e-9));
    }

    [Fact]
    public void AViscosityLawConvergesAtDegreeOne()
    {
        LevelResult Level(int n) => new FlowProblem(ArayaVortex.Crossed(n), new Fluid(1, 1, new Thinning(1))) { Method = Stabilized }
            .Manufactured(Vector("sin(x)*cos(2*y)*2", "-cos(x)*sin(2*y)"), Field("x*y"), RectangleSides).Solve().Final;
        var coarse = Level(8);
        var fine = Level(16);
        Assert.Equal(1, Math.Log2(coarse.Error.VelocityH1 / fine.Error.VelocityH1), 0.05);
        Assert.InRange(fine.Estimate.Value / ArayaVortex.Energy(fine), 0.5, 1.2);
    }

    [Fact]
    public void APorousRegionOfAMeshFileGivesDarcysPressureDrop()
    {
        // Three unit squares between slip walls, the middle one porous: the flow is uniform and loses σ·U·length.
        string nodes = string.Concat(Enumerable.Range(0, 8).Select(i => $"{i + 1} {i % 4} {i / 4} 0\n"));
        string cells = string.Concat(Enumerable.Range(1, 3).Select(i => $"{i} 3 2 {(i == 2 ? 2 : 1)} 1 {i} {i + 1} {i + 5} {i + 4}\n"));
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "plug.msh"), "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                + $"$PhysicalNames\n2\n2 1 \"open\"\n2 2 \"plug\"\n$EndPhysicalNames\n"
                + $"$Nodes\n8\n{nodes}$EndNodes\n$Elements\n3\n{cells}$EndElements\n");
            var result = CaseFile.Parse("""
                domain.mesh = "plug.msh"
                fluid.viscosity = 1e-3
                flow.reaction = { plug = 500, default = 0 }
                boundary.in = { where = "x == 0", velocity = [2, 0] }
                boundary.out = { where = "x == 3", type = "outlet" }
                boundary.floor = { where = "y == 0", type = "slip" }
                boundary.roof = { where = "y == 1", type = "slip" }
                method.scheme = "stabilized"
                adapt = { marking = "uniform", max_levels = 3 }
                quantity.drop.mean_pressure = "in"
                """, Path.Combine(folder.FullName, "plug.toml")).Problem.Solve();
            Assert.All(result.Levels, level => Assert.Equal(1000, level.Quantities[0].Value, 1e-6));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Fact]
    public void WhatTheSchemeDoesNotCoverIsRefused()
    {
        var problem = Cavity(4, 1);
        string Refusal(FlowProblem bad) => Assert.Single(MethodChecks.Faults(bad)).Key;
        Assert.Equal("method.degree", Refusal(problem with { Method = Stabilized with { Degree = 0 } }));
        Assert.Equal("method.pressure_degree", Refusal(problem with { Method = Stabilized with { PressureDegree = 9 } }));
        Assert.Equal("method.degree",
            Refusal(problem with { Method = Stabilized with { Degree = 2 }, Fluid = new(1, 1, new Thinning(1)) }));
        Assert.Equal("method.tau", Refusal(problem with { Method = new() { Tau = TauVariant.Printed } }));
        Assert.Equal("method.estimator",
            Refusal(Kovasznay(1, cells: GridCells.Quadrilateral) with { Method = new() { Estimator = EstimatorKind.Hierarchical } }));
    }

    private sealed record Thinning(double AtRest) : ViscosityLaw
    {
        public override (double Viscosity, double Slope) At(double rate) =>
            (AtRest * Math.Pow(1 + rate * rate, -0.2), -0.4 * AtRest * rate * Math.Pow(1 + rate * rate, -1.2));
    }
}
