using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes;

/// <summary>What the strong form of the momentum equation needs of a flow at one point.</summary>
/// <param name="StressDivergence">div S for the viscous stress S.</param>
internal readonly record struct FlowDerivatives(Point Velocity, Tensor Gradient, Point StressDivergence, Point PressureGradient);

/// <summary>
/// The momentum equation ρ(su − h) + ρ(u·∇)u + σu + β|u|u − div(S − pI) = f at one point of one <see cref="Stage"/>, with the
/// fluid's viscous stress S. It is split as source − div flux = load, so the weak form is (source, v) + (flux, ∇v) = (load, v).
/// </summary>
internal sealed class Momentum(FlowProblem problem, Stage stage)
{
    private readonly double shiftDrag = stage.Shift * problem.Fluid.Density;
    private readonly QuadraticDrag? quadratic = problem.QuadraticDrag;

    public Fluid Fluid { get; } = problem.Fluid;

    public double Blend { get; } = stage.Blend;

    /// <summary>The factor of (u·∇)u, which is ρ times the blend, and zero in Stokes flow.</summary>
    public double Inertia { get; } = problem.Inertia(stage.Blend);

    /// <summary>
    /// The factor of (div u)u in the weak form. The term vanishes for the true flow. With half the inertia as its factor,
    /// convection does no work on a discrete flow either.
    /// </summary>
    public double Skew { get; } = problem.Method.Convection == ConvectionForm.Skew ? 0.5 * problem.Inertia(stage.Blend) : 0;

    /// <summary>σ + ρs, the factor of u itself.</summary>
    [MethodImpl(Compile.Inline)]
    public double Drag(double reaction) => reaction + shiftDrag;

    /// <summary>β|u|, which the source and the residual take as a part of their reaction.</summary>
    [MethodImpl(Compile.Inline)]
    public double Friction(double beta, Point velocity) => beta == 0 ? 0 : quadratic!.Resistance(beta, velocity.Length, Blend);

    /// <inheritdoc cref="QuadraticDrag.Tangent"/>
    public (double Drag, Tensor Response) FrictionTangent(double beta, Point velocity, bool isFrozen) =>
        beta == 0 ? default : quadratic!.Tangent(beta, velocity, Blend, isFrozen);

    /// <summary>ρ(w·∇)u + (σ + ρs)u, where w is the convecting velocity.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Source(Point velocity, in Tensor gradient, Point convecting, double reaction) =>
        Inertia * (gradient * convecting) + Drag(reaction) * velocity;

    /// <summary>S − pI.</summary>
    /// <param name="local">The local viscosity.</param>
    [MethodImpl(Compile.Inline)]
    public Tensor Flux(in Tensor gradient, double pressure, double local)
    {
        var s = Fluid.ViscousStress(gradient, Blend, local);
        return new Tensor(s.XX - pressure, s.XY, s.XZ, s.YX, s.YY - pressure, s.YZ, s.ZX, s.ZY, s.ZZ - pressure);
    }

    /// <summary>The parts of the <see cref="MomentumTangent"/> that <see cref="Linearise"/> writes.</summary>
    public TangentParts Parts(bool isFrozen) =>
        (Inertia != 0 ? TangentParts.Advection : 0)
        | ((Inertia != 0 || quadratic is not null) && !isFrozen ? TangentParts.Response : 0)
        | (Skew != 0 && !isFrozen ? TangentParts.Compression : 0)
        | (Fluid.Law is not null && !isFrozen && Blend != 0 ? TangentParts.Law : 0);

    /// <summary>The derivative of the weak form's source, with its skew term, and of the flux.</summary>
    /// <param name="viscous">Of the viscosity law. Without one, only its viscosity is read.</param>
    /// <param name="isFrozen">Whether the convecting velocity is held fixed.</param>
    [MethodImpl(Compile.Inline)]
    public void Linearise(
        Point velocity, in Tensor gradient, double reaction, double beta, in ViscousTangent viscous, bool isFrozen,
        ref MomentumTangent tangent)
    {
        tangent.Advection = Inertia * velocity;
        tangent.Drag = Drag(reaction + Skew * gradient.Trace);
        tangent.Response = (isFrozen ? 0 : Inertia) * gradient;
        tangent.Compression = (isFrozen ? 0 : Skew) * velocity;
        tangent.Viscosity = viscous.Viscosity;
        if (beta != 0)
        {
            var (drag, response) = FrictionTangent(beta, velocity, isFrozen);
            tangent.Drag += drag;
            tangent.Response += response;
        }

        if (Fluid.Law is null)
            return;
        tangent.Softening = 0.5 * viscous.Sensitivity * Fluid.Deformation(gradient);
        tangent.Dual = Fluid.Deformation(viscous.Dual);
    }

    /// <summary>f + ρh.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Load(Point force, Point history) => force + Fluid.Density * history;

    /// <summary>The strong residual, source − div flux − load.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Residual(in FlowDerivatives flow, Point convecting, double reaction, Point load) =>
        Source(flow.Velocity, flow.Gradient, convecting, reaction) - flow.StressDivergence + flow.PressureGradient - load;

    public Point Traction(BoundaryCondition condition, Point position) => condition.Traction.At(position, stage.Time);

    /// <summary>The pressure outside an outlet, whether it is given or found.</summary>
    public double OutletPressure(BoundaryCondition outlet, Point position) =>
        outlet.FlowRate is null ? outlet.Pressure.At(position, stage.Time) : stage.FoundPressures?[problem.RateOf(outlet)] ?? 0;
}
