using Stokesmith.Bounds;
using Stokesmith.Bounds.Equilibrated;
using Stokesmith.Bounds.Misfits;
using Stokesmith.Bounds.Patches;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Reproduction;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Tests.Files.Cases;

namespace Stokesmith.Tests.Bounds;

/// <summary>What a flow misses of the boundary data and of the conditions on the edges is measured, and is part of every bound.</summary>
public class MisfitTests
{
    private const string Channel = """
        domain = { rectangle = [0, 0, 2, 1], divisions = [2, 1] }
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.left.velocity = ["4*y*(1 - y)", 0]
        boundary.right.type = "outlet"
        quantity.flux.flux = "right"
        """;

    // The inflow exceeds the rigid motion only between the nodes. That flux Q must pass two slots of the width w and the length L,
    // so |u|₁² ≥ 6Q²L/w³, and the drag is 6QL/w³ by lubrication theory.
    [Fact]
    public void AMisfitThatMustPassASlotIsCarriedThroughIt()
    {
        const string Case = """
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.left.velocity = ["1 + 2e-12*432*(y*(y - 0.5)*(y - 1))^2", 0]
            boundary.top.velocity = [1, 0]
            boundary.bottom.velocity = [1, 0]
            boundary.piston.velocity = [1, 0]
            boundary.right.type = "outlet"
            quantity.drag = { force = "piston", direction = [1, 0] }
            [domain]
            rectangle = [-12, 0, 2, 1]
            size = 10
            holes = [{ name = "piston", polygon = [[0, 1e-4], [0.02, 1e-4], [0.02, 0.9999], [0, 0.9999]] }]
            """;
        var level = SampleCases.Problem(Case).Solve().Final;
        double flux = 2e-12 * 432 / 840, drag = 6 * flux * 0.02 / 1e-12;
        Assert.InRange(level.VelocityNorm, 0, 1e-8);
        Assert.InRange(level.Bound.Velocity, Math.Sqrt(drag * flux) - level.VelocityNorm, 0.01);
        Assert.True(level.Quantities[0].Proven);
        Assert.InRange(Math.Abs(level.Quantities[0].Value - drag), 0, level.Quantities[0].Error.Value);
    }

    // The misfit is sin(nπx) on the lid of one cell. Its least extension, the harmonic one, has |M|₁² ≥ nπ/2 although its height is 1.
    [Theory]
    [InlineData("diagonal")]
    [InlineData("quadrilateral")]
    public void AMisfitCountsByItsSlopeAndNotOnlyByItsHeight(string cells)
    {
        const double Waves = 1e5 * Math.PI;
        var problem = SampleCases.Problem(Channel, "domain.rectangle=[0, 0, 1, 1]", "domain.divisions=[1, 1]", $"domain.cells={cells}");
        var lid = BoundarySide.All(problem, problem.Mesh).Single(side => side.IsIn("top"));
        double[] seminorms = MisfitExtension.Seminorms(problem.Mesh, [new EdgeMisfit(lid, 0, 0, 1, Waves / 2)], 2);
        Assert.InRange(seminorms[lid.Cell], Math.Sqrt(Waves / 2), 2 * Waves);
    }

    [Theory]
    [InlineData("y^5 - 2*y^3", 2)]
    [InlineData("exp(y)*sin(2*x + y)", 3)]
    [InlineData("sin(8*x + 6*y)", MethodSettings.MaxDegree + 1)]
    [InlineData("(x + y)^14/1e5", 2)]
    [InlineData("if(y < 2, (x + y)^14/1e5, 0)", 4)]
    public void AnExpansionEnclosesTheFormulaAndItsSlopeAlongASlantedEdge(string text, int degree)
    {
        const string Wedge = "domain = { polygon = [[0, 0], [1, 0.3], [0.2, 1]], size = 0.5 }\nfluid.viscosity = 1";
        var problem = SampleCases.Problem(Wedge);
        var formula = Setups.Field(text).Formula;
        foreach (var side in BoundarySide.All(problem, problem.Mesh))
        {
            var expansion = new EdgeExpansion(formula, side, degree);
            double Rest(double s) => formula.Evaluate(side.Position(s).X, side.Position(s).Y) - expansion.At(s).Lo;
            Assert.InRange(expansion.Rest, 0, 0.1);
            for (int i = 0; i < 50; i++)
            {
                Assert.InRange(Math.Abs(Rest(i / 50.0)), 0, expansion.Rest + 1e-14);
                Assert.InRange(Math.Abs(Rest((i + 1) / 50.0) - Rest(i / 50.0)) * 25, 0, expansion.RestSlope + 1e-12);
            }
        }
    }

    // Poiseuille flow is exact, so all that is left of the bound is rounding.
    [Theory]
    [InlineData(2.0 / 3, 1e-12)]
    [InlineData(2.0 / 3, 1e-12, "boundary.left.velocity=['max(0, 4*y*(1 - y))', 0]")]
    [InlineData(2.0 / 3, 1e-12, "boundary.left.velocity=['4*y*(1 - y)*exp(x)', 0]", "boundary.right.pressure=0.1*(x - 2)*y")]
    [InlineData(1 / 18.0, 1e-10, "boundary.left.velocity=['0.3333333333333*y - y^2/3', 0]")]
    [InlineData(2.0 / 3, 1e-8, "domain.rectangle=[0, 1000.1, 2, 1001.1]", "boundary.left.velocity=['4*(y - 1000.1)*(1001.1 - y)', 0]")]
    [InlineData(2.0 / 3, 1e-11,
        "domain={ polygon = [[0, 0], [1.6, 1.2], [1, 2], [-0.6, 0.8]], names = ['a', 'right', 'b', 'left'], size = 1 }",
        "parameters={ s = '0.8*y - 0.6*x', u = '4*s*(1 - s)' }", "boundary.left.velocity=['0.8*u', '0.6*u']")]
    public void OrdinaryDataKeepASharpProof(double flux, double widest, params string[] settings)
    {
        var level = SampleCases.Problem(Channel, settings).Solve().Final;
        Assert.InRange(level.Bound.Velocity, 0, widest);
        Assert.True(level.Quantities[0].Proven);
        Assert.InRange(level.Quantities[0].Error.Value, Math.Abs(level.Quantities[0].Value - flux), widest);
    }

    // A multiple of the flow solves the equations exactly, but for other data.
    [Fact]
    public void AFlowWithCorrectedBoundaryValuesHasNoProof()
    {
        var problem = SampleCases.Problem(Channel);
        using var scheme = GalerkinScheme.TaylorHood(problem, problem.Mesh, 2);
        var scaled = Solution.At(scheme, Iterate.At([.. Solution.Of(scheme).Iterate.State.Select(value => (1 + 1e-8) * value)]));
        var prover = new Prover(problem, Singularities.Of(problem), new SchemeHolder());
        var (proof, missing) = prover.Prove(scaled);
        Assert.Null(proof);
        Assert.Contains("velocity on left was corrected", missing.Reason);
    }

    [Fact]
    public void TheConditionsOnTheEdgesAreMeasured()
    {
        var open = SampleCases.Problem(Channel, "flow.force=['y^3', 'x^2*y']", "domain.divisions=[3, 3]");
        var closed = open with { Boundaries = [] };
        using var scheme = GalerkinScheme.TaylorHood(open, open.Mesh, 2);
        using var walled = GalerkinScheme.TaylorHood(closed, open.Mesh, 2);
        var patches = new PatchMesh(scheme);
        var state = Solution.Of(scheme).Iterate.State;
        var edges = EdgeDefects.Of(2);
        var force = new ProjectedForce(patches).Coefficients;
        var flow = new EquilibratedFlow(patches, state, force, (_, _) => 0, null);
        Point Unbalanced(double pressure) => Enumerable.Range(0, open.Mesh.CellCount).Aggregate(default(Point), (sum, cell) =>
            sum + edges.OfStress(patches, new Residuals(patches, state, force, (_, _) => pressure), flow.Stress, cell).Integral);
        Assert.InRange(flow.Imbalance, 0, 1e-12);
        Assert.InRange(edges.OfLift(patches, flow.Lift), 0, 1e-14);

        // Against another pressure the stress leaves that force on the outlet.
        Assert.InRange((Unbalanced(3) - new Point(3, 0)).Length, 0, 1e-12);

        // The lift of a fluid at rest takes all the inflow to the outlet, which would tear it off a wall there.
        var lift = new EquilibratedFlow(patches, scheme.Rest(), force, (_, _) => 0, null).Lift;
        Assert.InRange(edges.OfLift(patches, lift), 0, 1e-12);
        Assert.InRange(edges.OfLift(new PatchMesh(walled), lift), 1, 100);
    }
}
