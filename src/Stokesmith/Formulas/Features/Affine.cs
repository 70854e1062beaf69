using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Formulas.Features;

/// <summary>
/// A function on a small convex region: it lies within <paramref name="Error"/> of the plane Centre + X·ξ + Y·η + Z·ζ, with the
/// offset (ξ, η, ζ) from the region's centre. Unlike an interval on a box, this tells on which side of a slanted line the region lies.
/// </summary>
/// <param name="Noise">By how much the rounding of the coordinates may move its value.</param>
internal readonly record struct Affine(double Centre, double X, double Y, double Error, double Noise, double Z = 0)
{
    /// <summary>The largest single part of the error, as a vector along which the region must shrink to lessen it.</summary>
    public (double X, double Y, double Z) Bend { get; init; }

    public double BendSize => Math.Sqrt(Bend.X * Bend.X + Bend.Y * Bend.Y + Bend.Z * Bend.Z);

    /// <summary>Whether one direction accounts for much of the error, as across a ridge.</summary>
    public bool HasMainBend => BendSize > 0.25 * Error;

    public double Slope => Math.Sqrt(X * X + Y * Y + Z * Z);

    public static Affine operator +(Affine a, Affine b) =>
        new(a.Centre + b.Centre, a.X + b.X, a.Y + b.Y, a.Error + b.Error, a.Noise + b.Noise, a.Z + b.Z)
        {
            Bend = a.BendSize > b.BendSize ? a.Bend : b.Bend,
        };

    public static Affine operator -(Affine a, Affine b) => a + -1 * b;

    public static Affine operator *(double factor, Affine a) =>
        new(factor * a.Centre, factor * a.X, factor * a.Y, Math.Abs(factor) * a.Error, Math.Abs(factor) * a.Noise, factor * a.Z)
        {
            Bend = (factor * a.Bend.X, factor * a.Bend.Y, factor * a.Bend.Z),
        };

    /// <summary>A function of which only the range is known.</summary>
    public static Affine Within(Interval range) =>
        range.IsFinite ? new(0.5 * (range.Lo + range.Hi), 0, 0, 0.5 * (range.Hi - range.Lo), 0) : new(0, 0, 0, double.PositiveInfinity, 0);

    public Affine Plus(double constant, double error) => this with { Centre = Centre + constant, Error = Error + error };

    /// <summary>Notes that this much of the error comes from the variation of <paramref name="cause"/> over its range.</summary>
    public Affine BentBy(Affine cause, Interval range, double error)
    {
        bool isInherited = 4 * cause.Error > range.Hi - range.Lo;
        if (!(error > BendSize) || !double.IsFinite(error) || (isInherited && !cause.HasMainBend))
            return this;
        var (x, y, z) = isInherited ? cause.Bend : (cause.X, cause.Y, cause.Z);
        double length = Math.Sqrt(x * x + y * y + z * z);
        return length > 0 ? this with { Bend = (error * x / length, error * y / length, error * z / length) } : this;
    }

    /// <summary>The range of the plane alone.</summary>
    /// <param name="corners">ξ, η and ζ of each corner of the region, in turn.</param>
    public Interval PlaneRange(ReadOnlySpan<double> corners)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        for (int i = 0; i < corners.Length; i += 3)
        {
            double rise = X * corners[i] + Y * corners[i + 1] + Z * corners[i + 2];
            low = rise < low ? rise : low;
            high = rise > high ? rise : high;
        }

        return new Interval(Centre + low, Centre + high);
    }

    /// <summary>Whether both vanish on the same curve, as far as their planes show.</summary>
    public bool HasZerosOf(Affine other)
    {
        const double Rounding = 1e-9;
        var gap = 1 / Slope * this - Math.Sign(X * other.X + Y * other.Y + Z * other.Z) / other.Slope * other;
        return gap.Slope <= Rounding && Math.Abs(gap.Centre) <= Rounding * Error / Slope + gap.Noise;
    }
}

/// <summary>The three coordinates as functions on a region. In the plane z is zero.</summary>
internal readonly record struct AffinePoint(Affine X, Affine Y, Affine Z = default)
{
    public Affine this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;
}
