using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Fluids;

/// <param name="Viscosity">
/// The dynamic viscosity. With a law or a field it is a typical one, from which a law's continuation starts.
/// </param>
internal sealed record Fluid(double Viscosity, double Density = 1, ViscosityLaw? Law = null)
{
    private static readonly Fluid OfUnitViscosity = new(1);

    /// <summary>Null unless the viscosity varies with the place, which excludes a law.</summary>
    public ViscosityField? Field { get; init; }

    /// <summary>Whether the viscosity is one number.</summary>
    public bool IsUniform => Law is null && Field is null;

    /// <summary>Whether the stress is assembled as 2ηD. A constant viscosity takes the cheaper η∇u, which gives the same flow.</summary>
    public bool HasSymmetricStress => Field is not null || Law is { Rate: RateKind.Shear };

    /// <summary>With a law, the rate at which it has <see cref="Viscosity"/>. A run finds it from the data.</summary>
    public double TypicalRate { get; init; } = 1;

    /// <summary>A law is read at √(s² + ε²) with this ε, so it may be zero, infinite or 0/0 at rest.</summary>
    public double RestRate => 1e-10 * TypicalRate;

    /// <summary>The lower limit of a law's viscosity, such as its value at an infinite rate.</summary>
    public double LeastViscosity { get; init; }

    public static Fluid Of(ViscosityLaw law, double density, double typicalRate = 1) => new(law.At(typicalRate).Viscosity, density, law)
    {
        TypicalRate = typicalRate,
        LeastViscosity = LeastOf(law, typicalRate),
    };

    /// <summary>The assembled viscous stress divided by the viscosity: ∇u + ∇uᵀ or ∇u.</summary>
    [MethodImpl(Compile.Inline)]
    public Tensor Deformation(in Tensor gradient) => HasSymmetricStress ? gradient + gradient.Transposed : gradient;

    /// <summary>The law's rate; without a law, the shear rate.</summary>
    [MethodImpl(Compile.Inline)]
    public double RateOf(in Tensor gradient) =>
        Math.Sqrt(Law is { Rate: RateKind.Gradient } ? gradient.NormSquared : 0.5 * (gradient + gradient.Transposed).NormSquared);

    /// <summary>The viscosity as far as the place decides it. Where a method takes a local viscosity, it is this.</summary>
    public double Local(CellPoints map, int q) => Field?.At(map.Mesh, map.Cell, map.Positions[q]) ?? Viscosity;

    /// <inheritdoc cref="Local(CellPoints, int)"/>
    public double Local(in FlowSample flow) => Field?.At(flow.Mesh!, flow.Cell, flow.Position) ?? Viscosity;

    public double ViscosityAt(in FlowSample flow) => Blended(flow.Gradient, 1, Local(flow)).Viscosity;

    /// <summary>
    /// Only for a fluid without a <see cref="Field"/>, as are all methods that take neither a place nor a local viscosity.
    /// </summary>
    public double ViscosityAt(in Tensor gradient) => Blended(gradient, 1).Viscosity;

    [MethodImpl(Compile.Inline)]
    public (double Viscosity, double Sensitivity) Blended(in Tensor gradient, double blend, double local) =>
        Law is null ? (local, 0) : Blended(gradient, blend);

    /// <summary>
    /// The viscosity η₀^(1−blend)·η(s)^blend on the way from a Newtonian fluid, and the factor c in its change
    /// δη = c·Deformation(∇u) : ∇δu. Where the law is not positive it is not a number, from which an iteration backs off.
    /// </summary>
    public (double Viscosity, double Sensitivity) Blended(in Tensor gradient, double blend)
    {
        if (Law is null || blend == 0)
            return Field is null ? (Viscosity, 0) : throw new InvalidOperationException("This viscosity needs a place.");
        double rate = Math.Sqrt((HasSymmetricStress ? 0.5 : 1) * Deformation(gradient).NormSquared + RestRate * RestRate);
        var (full, slope) = Law.At(rate);
        double viscosity = !(full > 0) ? double.NaN : blend == 1 ? full : Viscosity * Math.Pow(full / Viscosity, blend);
        return (viscosity, blend * viscosity / full * slope / rate);
    }

    /// <summary>The viscous stress as it is assembled.</summary>
    [MethodImpl(Compile.Inline)]
    public Tensor ViscousStress(in Tensor gradient, double blend, double local) =>
        IsUniform ? local * gradient : Blended(gradient, blend, local).Viscosity * Deformation(gradient);

    /// <inheritdoc cref="ViscousStress(in Tensor, double, double)"/>
    [MethodImpl(Compile.Inline)]
    public Tensor ViscousStress(in Tensor gradient, double blend) =>
        IsUniform ? Viscosity * gradient : Blended(gradient, blend).Viscosity * Deformation(gradient);

    /// <summary>The <see cref="Deformation"/> at which the law has this viscous stress.</summary>
    /// <param name="nearRate">A rate to start from, which picks the branch of a law that is not monotone.</param>
    [MethodImpl(Compile.Inline)]
    public Tensor DeformationUnder(in Tensor stress, double nearRate)
    {
        double size = Math.Sqrt((HasSymmetricStress ? 0.5 : 1) * stress.NormSquared);
        return size == 0 ? default : Law!.RateUnder(size, Math.Max(nearRate, RestRate), RestRate) / size * stress;
    }

    /// <summary>div(ηE) = η·div E + E∇η for the <see cref="Deformation"/> E, with div ∇u = Δu and div ∇uᵀ = ∇(div u).</summary>
    /// <param name="velocity">Each component with its derivatives; <paramref name="gradient"/> holds the same first ones.</param>
    public Point StressDivergence(in Tensor gradient, ReadOnlySpan<Jet> velocity, double blend)
    {
        if (IsUniform)
            return Viscosity * new Point(velocity[0].Laplacian, velocity[1].Laplacian, velocity.Length > 2 ? velocity[2].Laplacian : 0);
        var (viscosity, sensitivity) = Blended(gradient, blend);
        var deformation = Deformation(gradient);
        Point divergence = default, viscosityGradient = default;
        for (int a = 0; a < velocity.Length; a++)
        {
            var hessian = velocity[a].Hessian;
            divergence += hessian.Trace * Point.Unit(a) + (HasSymmetricStress ? hessian.Row(a) : default);
            viscosityGradient += sensitivity * (hessian * deformation.Row(a));
        }

        return viscosity * divergence + deformation * viscosityGradient;
    }

    /// <summary>The same in any frame, at a point of this <see cref="Frame.Curvature"/>.</summary>
    public Point StressDivergence(Frame frame, double curvature, in Tensor gradient, ReadOnlySpan<Jet> velocity, double blend)
    {
        if (!frame.IsRound)
            return StressDivergence(gradient, velocity, blend);

        var tangent = ViscousTangent.Exact(this, gradient, blend);
        var divergence = frame.HoopDivergence(tangent.Viscosity * Deformation(gradient), curvature);
        for (int axis = 0; axis < frame.Dimension; axis++)
            divergence += Deformation(tangent.Change(this, frame.GradientSlope(gradient, velocity, axis, curvature))) * Point.Unit(axis);
        return divergence;
    }

    /// <summary>ηΔu + 2D∇η, which is div(2ηD) for a flow without divergence, where η has this value and this slope.</summary>
    public static Point StressDivergence(
        Frame frame, double curvature, in Tensor gradient, ReadOnlySpan<Jet> velocity, double viscosity, Point slope) =>
        viscosity * OfUnitViscosity.StressDivergence(frame, curvature, gradient, velocity, 1) + (gradient + gradient.Transposed) * slope;

    /// <summary>The physical stress 2ηD − pI.</summary>
    public Tensor Stress(in FlowSample flow) =>
        ViscosityAt(flow) * (flow.Gradient + flow.Gradient.Transposed) - flow.Pressure * Tensor.Identity;

    /// <inheritdoc cref="Stress(in FlowSample)"/>
    public Tensor Stress(Tensor gradient, double pressure) =>
        ViscosityAt(gradient) * (gradient + gradient.Transposed) - pressure * Tensor.Identity;

    private static double LeastOf(ViscosityLaw law, double typicalRate)
    {
        double least = double.PositiveInfinity;
        for (int power = -10; power <= 12; power++)
            least = Math.Min(least, double.MaxNumber(law.At(typicalRate * Math.Pow(10, power)).Viscosity, 0));
        return least;
    }
}
