using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Reproduction;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stabilized;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Schemes;

public class MomentumTests
{
    private static readonly VectorData Cubic = Vector("x^3 + y^2 + 2*y", "x - 3*x^2*y");
    private static readonly ScalarData Pressure = Field("x*y - y^2");

    // The divergence of the flux is also taken by differences, so that the two sides do not share the fluid's formula for it.
    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(true, "Shear")]
    [InlineData(true, "Gradient")]
    public void ExactForceBalancesTheEquation(bool convects, string? rate)
    {
        var fluid = rate is null
            ? new Fluid(0.3, 1.7)
            : Fluid.Of(new CarreauLaw(2, 0.2, 1.5, 0.5) { Rate = Enum.Parse<RateKind>(rate) }, 1.7);
        var problem = new FlowProblem(Grid(0, 0, 1, 1, 1, 1), fluid)
        {
            Equations = convects ? Equations.NavierStokes : Equations.Stokes,
            Reaction = new Reaction(Field("2 + x")),
        }.Manufactured(Cubic, Pressure);
        using var scheme = GalerkinScheme.TaylorHood(problem, problem.Mesh, 3);
        var field = new PrimalField(scheme.Geometry, scheme.Space, NodalValues(scheme, Cubic.At, Pressure.At));
        var momentum = new Momentum(problem, Stage.Steady());
        var probe = field.Probe(Quadrature.OnCell(problem.Mesh.Reference, 3));
        probe.MoveTo(0);
        Tensor Flux(Point position) =>
            field.At(position) is { } flow ? momentum.Flux(flow.Gradient, flow.Pressure, fluid.Local(flow)) : default;
        for (int q = 0; q < probe.Count; q++)
        {
            var flow = probe.Derivatives(q, momentum);
            Point position = probe.Map.Positions[q], force = problem.Force.At(position);
            Assert.InRange(momentum.Residual(flow, flow.Velocity, 2 + position.X, force).Length, 0, 1e-11);

            var balance = momentum.Source(flow.Velocity, flow.Gradient, flow.Velocity, 2 + position.X) - force;
            foreach (var axis in (Point[])[Point.Unit(0), Point.Unit(1)])
                balance -= (Flux(position + 1e-5 * axis) - Flux(position - 1e-5 * axis)) * axis / 2e-5;
            Assert.InRange(balance.Length, 0, 1e-7);
        }
    }

    // With h = su − w, the stage adds ρw to the steady equations, which the force answers.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ImplicitStepFindsAFlowOfItsSpace(bool stabilized)
    {
        const double Density = 1.7, Shift = 4;
        var acceleration = Vector("x*y", "1 - x^2");
        var steady = new FlowProblem(Grid(0, 0, 1, 1, 2, 2), new Fluid(0.3, Density)).Manufactured(Cubic, Pressure, RectangleSides);
        ScalarData Driven(ScalarData force, ScalarData rate) => new(force.Formula + Density * rate.Formula);
        var problem = steady with
        {
            Force = new VectorData(Driven(steady.Force.X, acceleration.X), Driven(steady.Force.Y, acceleration.Y)),
            ForceIsExact = false,
        };
        using PrimalScheme scheme =
            stabilized ? new StabilizedScheme(problem, problem.Mesh, 3, 3) : GalerkinScheme.TaylorHood(problem, problem.Mesh, 3);
        double[] history = NodalValues(scheme, position => Shift * Cubic.At(position) - acceleration.At(position), _ => 0);
        var equations = new StageEquations(scheme, new Stage(Blend: 1, Time: 1 / Shift, Shift, history));
        double[] state = new NonlinearSolver(equations, problem.Nonlinear).Solve(null, StoppingRules.Tight(equations)).State;
        Assert.InRange(scheme.Norm(LongVectors.Combine(state, -1, NodalValues(scheme, Cubic.At, Pressure.At))), 0, 1e-9);
    }

    // A third component w of a plane flow obeys ρ(sw − h) + ρu·∇w − μΔw = 0, and leaves the other two alone.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThirdComponentIsCarriedAndDiffused(bool stabilized)
    {
        const double Viscosity = 0.3, Density = 1.7;
        var problem = new FlowProblem(Grid(0, 0, 1, 1, 2, 2), new Fluid(Viscosity, Density)) { Frame = new Frame(2, 3) };
        using PrimalScheme scheme =
            stabilized ? new StabilizedScheme(problem, problem.Mesh, 2, 2) : GalerkinScheme.TaylorHood(problem, problem.Mesh, 2);
        double[] state = NodalValues(scheme, p => new Point(2, 1, p.X * p.X + p.Y), _ => 0);
        double[] history = NodalValues(scheme, p => new Point(0, 0, 4 * p.X + 1 - 2 * Viscosity / Density), _ => 0);
        double[] residual = scheme.Residual(state, Stage.Steady() with { History = history });
        scheme.Boundary.Clear(residual);
        Assert.InRange(Vectors.MaxAbs(residual), 0, 1e-13);
        Assert.Equal(Math.Sqrt(4.0 / 3 + 1), scheme.Norm(state), 1e-13);
    }

    private static double[] NodalValues(PrimalScheme scheme, Func<Point, Point> velocity, Func<Point, double> pressure)
    {
        var space = scheme.Space;
        var state = new double[space.Size];
        space.VelocityNodes.ForEachNode((cell, i, node) =>
            space.SetVelocity(state, node, velocity(scheme.Mesh.Position(cell, scheme.VelocityElement.Nodes[i]))));
        space.PressureNodes.ForEachNode((cell, i, node) =>
            space.Pressure(state)[node] = pressure(scheme.Mesh.Position(cell, scheme.PressureElement.Nodes[i])));
        return state;
    }
}
