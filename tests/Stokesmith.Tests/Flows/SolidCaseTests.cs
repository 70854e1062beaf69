using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid.Refining;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Flows;

/// <summary>Solid cases as checked problems, before anything is solved.</summary>
public class SolidCaseTests
{
    private const string Cube = "domain = { box = [0, 0, 0, 1, 1, 1], divisions = [3, 3, 3] }\nfluid.viscosity = 1\n";
    private const string Square = "domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3] }\nfluid.viscosity = 1\n";
    private const string Pipe =
        "domain = { circle = { center = [0, 0], radius = 1 }, extrude = [0, 2], size = 0.7 }\nfluid.viscosity = 1\n";

    private const string Step = """
        domain = { polygon = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]], extrude = [0, 1], size = 1 }
        fluid.viscosity = 1

        """;

    [Theory]
    [InlineData(Cube, "boundary.top.velocity = [1, 0]", "3:25: boundary.top.velocity: a vector in a solid has 3 entries, not 2")]
    [InlineData(Cube, "quantity.p.pressure = [0.5, 0.5]", "write [x, y, z]")]
    [InlineData(Cube, "quantity.p.pressure = [2, 0.5, 0]", "the point (2, 0.5, 0) lies outside")]
    [InlineData(Cube, "quantity.t = { torque = 'top', about = [0, 0, 0] }", "'direction' is missing")]
    [InlineData(Cube, "quantity.s.stream_function = 'min'", "only a plane or an axisymmetric flow has a stream function")]
    [InlineData(Cube, "line.wall.boundary = 'top'", "is a surface, not a line")]
    [InlineData(Cube, "parameters.z = 1", "'z' already has a meaning")]
    [InlineData(Cube, "method.scheme = 'dual-mixed'", "in the plane")]
    [InlineData(Cube, "adapt.refinement = 'red-green-blue'", "adapt.refinement: ")]
    [InlineData(Cube, "flow.reaction = 'z - 0.1'", "must be zero or positive")]
    [InlineData(Cube, "boundary.in.where = 'x == 0.5'", "this holds on no boundary face")]
    [InlineData(Cube, "boundary.top.circle = { center = [0, 0], radius = 1 }", "give 'sphere' or 'cylinder'")]
    [InlineData(Cube, "boundary.top.sphere = { center = [0, 0, 0], radius = 1 }", "is not on this sphere")]
    [InlineData(Cube, "boundary.left.velocity = ['y*z', 0, 0]", "a net flux of 0.25 into")]
    [InlineData(Cube, "boundary.left.periodic = 'top'", "is no translate")]
    [InlineData(Cube, "boundary.all = { where = 'true', type = 'outlet' }", "nothing fixes the velocity")]
    [InlineData(Pipe, "boundary.all = { where = 'true', type = 'slip' }\nflow.force = ['-y', 'x', 0]", "a net torque of 3.142 drives it")]
    [InlineData(Square, "quantity.p.pressure = [0.5, 0.5, 0]", "has 2 coordinates, not 3")]
    [InlineData(Square, "boundary.top.sphere = { center = [0, 0, 0], radius = 1 }", "only a boundary of a solid")]
    public void AFaultHasOneMessage(string domain, string addition, string message) =>
        Assert.Contains(message, Assert.Single(Faults(domain + addition)));

    [Theory]
    [InlineData("domain.axis=x", "a solid is not axisymmetric")]
    [InlineData("domain.depth=1", "a solid has its true depth")]
    [InlineData("domain.divisions=[2, 2]", "write [nx, ny, nz]")]
    [InlineData("domain.box=[0, 0, 0, 1, 1, 0]", "no volume")]
    [InlineData("domain.extrude=[0, 1]", "give a rectangle with extrude")]
    public void ABoxRefusesWhatIsNotItsOwn(string setting, string message) =>
        Assert.Contains(message, Assert.Single(Faults(Cube, setting)));

    [Fact]
    public void ASideCannotShareItsNameWithAnEnd() =>
        Assert.Contains("the side 'front' needs another name", Assert.Single(Faults(Pipe, "domain.name=front")));

    [Fact]
    public void ZIsAParameterInThePlane() =>
        Assert.Equal(3, Problem(Square + "parameters.z = 3\nflow.force = ['z', 0]").Force.At(new Point(0.5, 0.5)).X);

    [Fact]
    public void AnExtrusionHasItsLayersAndItsExactVolume()
    {
        Assert.Equal(6 * 3 * 3 * 5, Problem(Square, "domain.extrude=[1, -1]", "domain.divisions=[3, 3, 5]").Mesh.CellCount);
        Assert.Equal(2 * Math.PI, Problem(Pipe).Mesh.TotalMeasure(), 1e-9);
    }

    [Theory]
    [InlineData(Cube, "x == 0 and abs(y - 0.5) < 0.21 and z < 0.3", 0.42 * 0.3)]
    [InlineData(Cube, "x == 0 and abs(y - 0.51) < 0.002 and (z - 0.4)^2 < 0.01", 0.004 * 0.2)]
    [InlineData(Cube, "z >= 1 and x + 2*y < 0.9", 0.9 * 0.45 / 2)]
    [InlineData(Cube, "x + y + z < 0.5", 3 * 0.125)]
    [InlineData(Step, "x == 0 and y > 0.3 and y < 1.1 and z > 0.13 and z < 0.77", 0.8 * 0.64)]
    [InlineData(Step, "z == 1 and x > 0.3 and x < 0.6 and y > 0.25 and y < 1.7", 0.3 * 1.45)]
    [InlineData(Pipe, "x^2 + y^2 == 1 and y > 0.5 and z < 0.7", 0.7 * Math.Tau / 3)]
    public void AFlatBorderBecomesEdgesOfTheMesh(string domain, string where, double area)
    {
        var problem = Problem($"{domain}boundary.patch.where = '{where}'");
        Assert.Empty(problem.Warnings);
        Assert.Equal(area, Area(problem, "patch"), 1e-8);
        Assert.Equal(Problem(domain).Mesh.TotalMeasure(), problem.Mesh.TotalMeasure(), 1e-8);
        Assert.Null(problem.Mesh.FindInvertedCell());
    }

    [Fact]
    public void ARegionOfTheSectionMakesARoundPortExact()
    {
        var problem = Problem(
            Step + "boundary.port.where = 'z == 1 and (x - 0.5)^2 + (y - 0.6)^2 < 0.04'",
            "domain.regions=[{ name = 'core', circle = { center = [0.5, 0.6], radius = 0.2 } }]");
        Assert.Empty(problem.Warnings);
        Assert.Equal(0.04 * Math.PI, Area(problem, "port"), 1e-8);
    }

    [Fact]
    public void ACurvedBorderIsApproachedAndReported()
    {
        var problem = Problem(Cube + "boundary.port.where = 'x == 0 and (y - 0.4)^2 + (z - 0.45)^2 < 0.05^2'");
        Assert.Equal(1, Area(problem, "port") / (Math.PI * 0.0025), 0.05);
        Assert.Contains("no tolerance counts as met", Assert.Single(problem.Warnings));
        Assert.Equal(double.PositiveInfinity, problem.BoundaryFault.Size);
    }

    [Theory]
    [InlineData(Cube, 1)]
    [InlineData(Step, 2)]
    public void ABorderNextToAnEdgeMovesThere(string domain, double area)
    {
        var problem = Problem(domain + "boundary.inlet.where = 'x < 1e-7'");
        Assert.Equal(Problem(domain).Mesh.CellCount, problem.Mesh.CellCount);
        Assert.Equal(area, Area(problem, "inlet"), 1e-12);
        Assert.InRange(problem.BoundaryFault.Size, 1e-8, 1e-6);
    }

    [Theory]
    [InlineData("max(0, 1 - ((y - 0.4)^2 + (z - 0.45)^2)/0.04)", "0.02*pi")]
    [InlineData("exp(-((y - 0.4)^2 + (z - 0.45)^2)/0.03^2)", "pi*0.03^2")]
    [InlineData("if(y + z < 0.5, 1, 0)", "0.125")]
    public void ANarrowInflowIsBalancedAsWritten(string inflow, string flux)
    {
        string Case(double excess) => $"{Cube}boundary.left.velocity = ['{inflow}', 0, 0]\n"
            + FormattableString.Invariant($"boundary.right.velocity = ['{1 + excess}*{flux}*36*y*(1 - y)*z*(1 - z)', 0, 0]");
        Assert.Empty(Problem(Case(0)).Warnings);
        Assert.Contains("the velocity on right is multiplied by 0.9995", Assert.Single(Problem(Case(4.5e-4)).Warnings));
        Assert.Contains("a net flux", Assert.Single(Faults(Case(0.01))));
    }

    [Theory]
    [InlineData("exp(-((x - 0.41)^2 + (y - 0.52)^2 + (z - 0.23)^2)/0.03^2)", 1.503448559e-4)]
    [InlineData("if(x + y + z < 0.5, 1, 0)", 0.125 / 6)]
    [InlineData("if((x - 0.5)^2 + (y - 0.4)^2 + (z - 0.5)^2 < 0.09, 1, 0)", 0.036 * Math.PI)]
    [InlineData("exp(-((z - 0.41)/0.01)^2)", 0.01772453851)]
    public void ANarrowForceIsIntegratedOrReportedAsMissed(string force, double integral)
    {
        var problem = Problem($"{Cube}flow.force = [0, 0, '{force}']");
        var geometry = new MeshGeometry(problem.Mesh, 2);
        var rules = new FollowingRule[problem.Mesh.CellCount];
        problem.Force.Features.FindInCells(geometry, geometry.Element, rules);
        double sum = 0, missed = 0;
        for (int cell = 0; cell < rules.Length; cell++)
        {
            var rule = rules[cell]?.Rule ?? Quadrature.OnCell(ReferenceCell.Tetrahedron, 7);
            double volume = problem.Mesh.Measure(cell);
            for (int q = 0; q < rule.Count; q++)
                sum += 6 * volume * rule.Weights[q] * problem.Force.At(problem.Mesh.Position(cell, rule.Points[q])).Z;
            missed += volume * (rules[cell]?.Missed ?? 0);
        }

        Assert.InRange(Math.Abs(sum - integral), 0, Math.Min(0.05 * integral, missed + 1e-5 * integral));
    }

    [Theory]
    [InlineData(0.03, true)]
    [InlineData(1, false)]
    public void AFunctionIsFollowedOnlyIfItIsNarrow(double width, bool isFollowed)
    {
        var mesh = Problem(Cube).Mesh;
        var field = new ScalarData(point => Math.Exp(-Math.Pow((point - new Point(0.41, 0.52, 0.23)).Length / width, 2)));
        var geometry = new MeshGeometry(mesh, 2);
        var rules = new FollowingRule[mesh.CellCount];
        field.Features.FindInCells(geometry, geometry.Element, rules);
        Assert.Equal(isFollowed, rules.Any(rule => rule is not null));
    }

    [Fact]
    public void AReentrantEdgeHasThePlaneExponent()
    {
        var problem = Problem(Step + "quantity.p.pressure = [1, 1, 0.3]\nquantity.q.pressure = [1, 0.9, 0.3]");
        var found = Singularities.Of(problem);
        Assert.Equal(1, found.Edges.Sum(edge => (edge.To - edge.From).Length), 1e-12);
        Assert.All(found.Edges, edge => Assert.Equal(0.5444837, edge.Exponent, 1e-6));
        Assert.Empty(found.Jumps);
        Assert.Equal([true, false], problem.Quantities.Select(quantity => found.WhyUndefined(quantity) is not null));

        var fine = UniformBisection.Refine(problem.Mesh).Mesh;
        int OnEdge(int cell) => Enumerable.Range(0, 4).Count(i => fine.Corner(cell, i) is { X: 1, Y: 1 });
        Assert.All(Enumerable.Range(0, fine.CellCount), cell => Assert.Equal(OnEdge(cell), found.EdgeContact(fine, cell)));
    }

    [Theory]
    [InlineData("force = 'front', direction = [1, 0, 0]", false)]
    [InlineData("force = 'back', direction = [1, 0, 0]", true)]
    [InlineData("force = 'top', direction = [1, 0, 0]", false)]
    [InlineData("force = 'top', direction = [0, 1, 0]", true)]
    [InlineData("torque = 'left', about = [0, 0, 1], direction = [0, 1, 0]", true)]
    [InlineData("mean_pressure = 'left'", false)]
    [InlineData("flux = 'front'", true)]
    [InlineData("velocity = [0, 0.2, 1], direction = [1, 0, 0]", false)]
    public void ALidJumpsAlongItsRim(string quantity, bool exists)
    {
        var problem = Problem($"{Cube}boundary.front.velocity = [1, 0, 0]\nquantity.q = {{ {quantity} }}");
        var found = Singularities.Of(problem);
        Assert.Equal(4, found.Edges.Where(edge => edge.IsJump).Sum(edge => (edge.To - edge.From).Length), 1e-12);
        Assert.Equal(exists, found.WhyUndefined(problem.Quantities[0]) is null);
    }

    [Theory]
    [InlineData("sqrt(x*(1 - x)*y*(1 - y))", false)]
    [InlineData("max(0, 0.01 - (x - 0.4)^2 - (y - 0.45)^2)", false)]
    [InlineData("if((x - 0.4)^2 + (y - 0.45)^2 < 1e-4, 1, 0)", true)]
    public void AJumpWithinAFaceIsFound(string speed, bool jumps) =>
        Assert.Equal(jumps, Singularities.Of(Problem($"{Cube}boundary.front.velocity = ['{speed}', 0, 0]")).Jumps.Count > 0);

    [Fact]
    public void SidesAndEndsOfAnExtrusionArePeriodic()
    {
        var problem = Problem("""
            domain.rectangle = [0, 0, 1, 1]
            domain.extrude = [0, 1]
            domain.holes = [{ name = "rod", circle = { center = [0.4, 0.5], radius = 0.2 } }]
            fluid.viscosity = 1
            boundary.right = { periodic = "left", flow_rate = 1 }
            boundary.front.periodic = "back"
            """);
        var mesh = problem.Mesh;
        string[] paired = ["left", "right", "back", "front"];
        Assert.All(paired.SelectMany(mesh.FacetsOf), face => Assert.True(mesh.IsInner(face)));
        Assert.Equal("right", Assert.Single(problem.Rates).Boundary);
        Assert.Empty(Singularities.Of(problem).Edges);
    }

    [Theory]
    [InlineData("1.5")]
    [InlineData("{ law = 'formula', formula = '1.5 + 0*s' }")]
    public void TheExactForceHasAllThreeDirections(string viscosity)
    {
        var problem = Problem(
            Cube + "flow.force = 'exact'\nexact = { velocity = ['z^2', 'x*z', 'y^3'], pressure = 'z*x' }", $"fluid.viscosity={viscosity}");
        var (x, y, z) = (0.3, 0.6, 0.8);
        var expected = new Point(2 * z * y * y * y - 3 + z, z * z * z + x * y * y * y, 3 * y * y * x * z - 9 * y + x);
        Assert.Equal(0, (problem.Force.At(new Point(x, y, z)) - expected).Length, 1e-12);
    }

    private static double Area(FlowProblem problem, string boundary)
    {
        var rule = Quadrature.OnCell(ReferenceCell.Triangle, 12);
        return problem.Mesh.FacetsOf(boundary).Select(face => BoundarySide.Of(problem, problem.Mesh, face))
            .Sum(side => rule.Points.Zip(rule.Weights, (point, weight) => weight * side.NormalAt(point.X, point.Y).Length).Sum());
    }
}
