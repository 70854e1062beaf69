using System.Numerics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Unsteady;

namespace Stokesmith.Schemes.Stability;

/// <summary>A disturbance Re(e^(λt)·x) of a steady flow. The largest component of x at any node is 1, and Im λ is not negative.</summary>
/// <param name="Rate">λ: its real part is the growth, and its imaginary part the angular frequency.</param>
/// <param name="Uncertainty">How far λ may be from that of the discrete equations.</param>
internal sealed record Eigenmode(Complex Rate, PrimalField Real, PrimalField Imaginary, double Uncertainty);

/// <summary>
/// The small disturbances of a steady flow of a Galerkin scheme. Their modes solve λMx = −Jx with the Jacobian J and the mass M.
/// </summary>
/// <remarks>
/// A packed vector has only the velocities, each times the root of its entry on the diagonal of M. So its squared length is about twice
/// the kinetic energy, however the mesh is graded. Complex vectors and states have all their real parts first.
/// </remarks>
internal sealed class Disturbances
{
    private readonly double[] roots;

    public Disturbances(PrimalSolution flow)
    {
        Flow = flow;
        Mass = new MassMatrix(flow.Scheme);
        roots = Scheme.Space.Velocities(Mass.Diagonal()).ToArray();
        for (int i = 0; i < roots.Length; i++)
            roots[i] = Math.Sqrt(roots[i]);
    }

    public PrimalSolution Flow { get; }

    public PrimalScheme Scheme => Flow.Scheme;

    public MassMatrix Mass { get; }

    /// <summary>The length of a real packed vector.</summary>
    public int Length => roots.Length;

    public double[] Pack(double[] state)
    {
        int parts = state.Length / Scheme.Unknowns;
        var packed = new double[parts * Length];
        for (int part = 0; part < parts; part++)
            Vectors.Multiply(packed.AsSpan(part * Length, Length), state.AsSpan(part * Scheme.Unknowns), roots);
        return packed;
    }

    public double[] Unpack(double[] packed)
    {
        int parts = packed.Length / Length, unknowns = Scheme.Unknowns;
        var state = new double[parts * unknowns];
        for (int part = 0; part < parts; part++)
        {
            for (int i = 0; i < roots.Length; i++)
                state[part * unknowns + i] = packed[part * roots.Length + i] / roots[i];
        }

        return state;
    }

    /// <summary>Packs a disturbance of any degree and on any mesh.</summary>
    public double[] Pack(PrimalField field)
    {
        double[] state = field.Mesh == Scheme.Mesh ? Scheme.Lift(field) : Scheme.Interpolate(field.Onto(Scheme.Mesh));
        Vectors.AddScaled(state, -1, Scheme.Rest());
        return Pack(state);
    }

    public PrimalField Field(double[] state) => new(Scheme.Geometry, Scheme.Space, state);

    /// <summary>The mode that has this complex state, up to a factor.</summary>
    public Eigenmode Mode(Complex rate, double[] state, double uncertainty)
    {
        int unknowns = Scheme.Unknowns, peak = 0;
        double Square(int i) => state[i] * state[i] + state[unknowns + i] * state[unknowns + i];
        for (int i = 1; i < Length; i++)
            peak = Square(i) > Square(peak) ? i : peak;
        var factor = 1 / new Complex(state[peak], state[unknowns + peak]);
        double sign = rate.Imaginary < 0 ? -1 : 1;
        double[] real = new double[unknowns], imaginary = new double[unknowns];
        Vectors.SetCombined(real, factor.Real, state, -factor.Imaginary, state.AsSpan(unknowns));
        Vectors.SetCombined(imaginary, sign * factor.Imaginary, state, sign * factor.Real, state.AsSpan(unknowns));
        return new Eigenmode(new(rate.Real, sign * rate.Imaginary), Field(real), Field(imaginary), uncertainty);
    }
}
