using System.Numerics;
using Stokesmith.Algebra.Eigen;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Schemes.Unsteady;

namespace Stokesmith.Schemes.Stability;

/// <summary>
/// The operator S = (J + sM)⁻¹M on packed <see cref="Disturbances"/>. A mode of rate λ has the eigenvalue θ = 1/(s − λ) under it, so those
/// near the shift s stand out.
/// </summary>
internal sealed class Resolvent : IDisposable
{
    // An eigenvalue of an unsymmetric operator can be further from a Ritz value than the residual says.
    private const double ErrorPerResidual = 10;

    // The shift stays this share of the rate away from the mode that is followed, which keeps the matrix regular.
    private const double Offset = 2e-3;

    // A frequency below this share of the flow's typical rate is followed with real factors.
    private const double SlowTurning = 1e-3;

    // Of the Ritz vectors that are within this factor of being the most like the start, the one nearest to the shift is followed.
    private const double Likeness = 0.9;
    private const double Converged = 1e-10;
    private const int MostSteps = 60;

    private readonly Disturbances disturbances;
    private readonly ShiftedSystem system;

    // One pass through factors in double precision costs less than refining those in single.
    public Resolvent(Disturbances disturbances, Complex shift)
    {
        this.disturbances = disturbances;
        Shift = shift;
        system = new ShiftedSystem(
            disturbances.Mass, IsComplex, (matrix, _) => new DirectSolver(matrix) { Level = DirectSolver.Care.Double });
        try
        {
            system.Factorise(disturbances.Flow.Iterate.State, shift);
        }
        catch
        {
            system.Dispose();
            throw;
        }
    }

    public Complex Shift { get; }

    private bool IsComplex => Shift.Imaginary != 0;

    /// <summary>Whether a mode turns fast enough to count as an oscillation, in a flow of this typical rate.</summary>
    public static bool Oscillates(Complex rate, double typicalRate) => Math.Abs(rate.Imaginary) > SlowTurning * typicalRate;

    /// <summary>With a shift just beside a rate.</summary>
    public static Resolvent Near(Disturbances disturbances, Complex rate, double typicalRate) => new(
        disturbances, new(rate.Real + Offset * (rate.Magnitude + 0.1 * typicalRate), Oscillates(rate, typicalRate) ? rate.Imaginary : 0));

    public double[] Apply(double[] packed) => disturbances.Pack(Respond(packed, adjoint: false));

    public Complex RateOf(Complex value) => Shift - 1 / value;

    /// <summary>Of the rate that belongs to a Ritz value.</summary>
    public static double Uncertainty(RitzPair pair) => ErrorPerResidual * pair.Residual / Math.Pow(pair.Value.Magnitude, 2);

    /// <summary>The mode that is most like another one, which may be of another degree, mesh or flow. It has its pressure.</summary>
    /// <param name="adjoint">Whether to find the y with λ̄My = −Jᴴy instead. It is given the rate λ too.</param>
    public Eigenmode Follow(Eigenmode like, bool adjoint = false)
    {
        double[] start = IsComplex ? [.. disturbances.Pack(like.Real), .. disturbances.Pack(like.Imaginary)] : disturbances.Pack(like.Real);
        var arnoldi = new Arnoldi(packed => disturbances.Pack(Respond(packed, adjoint)), start, IsComplex);
        RitzPair best;
        do
        {
            arnoldi.ExtendTo(Math.Max(3, arnoldi.Steps + 1 + arnoldi.Steps / 5));
            best = Choose(arnoldi, adjoint ? Complex.Conjugate(1 / (Shift - like.Rate)) : null);
        }
        while (best.Residual > Converged * best.Value.Magnitude && arnoldi.Steps < MostSteps && !arnoldi.IsExhausted);

        var rate = RateOf(adjoint ? Complex.Conjugate(best.Value) : best.Value);
        return disturbances.Mode(rate, Respond(arnoldi.Combine(best.Coefficients), adjoint), Uncertainty(best));
    }

    public void Dispose() => system.Dispose();

    // An adjoint mode need not be like its own mode, but its eigenvalue is known.
    private static RitzPair Choose(Arnoldi arnoldi, Complex? known)
    {
        var values = arnoldi.RitzValues();
        if (known is { } value)
            return arnoldi.Pair(values.MinBy(other => (other - value).Magnitude));
        var pairs = Array.ConvertAll(values, arnoldi.Pair);
        double most = pairs.Max(pair => pair.Overlap);
        return pairs.Where(pair => pair.Overlap >= Likeness * most).MaxBy(pair => pair.Value.Magnitude)!;
    }

    // Real factors take the two parts of a complex vector in turn.
    private double[] Respond(double[] packed, bool adjoint)
    {
        int length = disturbances.Length;
        return IsComplex || packed.Length == length
            ? system.Solve(disturbances.Mass.Multiply(disturbances.Unpack(packed)), adjoint, refine: false)
            : [.. Respond(packed[..length], adjoint), .. Respond(packed[length..], adjoint)];
    }
}
