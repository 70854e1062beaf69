using System.Numerics;
using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>
/// Stokes flow of unit viscosity in the wedge |θ| &lt; α/2. Its stream function is the real part of r^(λ+1)·f(θ), where f combines
/// exp(ikθ) for k = ±(λ + 1) and ±(λ − 1). Then u_r = r^λ·f′, u_θ = −(λ + 1)·r^λ·f and p = r^(λ−1)·((λ + 1)²f′ + f‴)/(λ − 1).
/// Between an outlet and a wall, λ is complex.
/// </summary>
internal sealed record CornerFlow(Complex Exponent, Complex[] Coefficients)
{
    // The determinant also vanishes at 0 and 1, where the four waves are not independent.
    private const double Strongest = 0.05, Weakest = 0.97;

    /// <summary>The most singular flow between sides of the given types; null if none is singular.</summary>
    public static CornerFlow Find(double angle, string lower, string upper)
    {
        Complex[][] Matrix(Complex l) => [.. Conditions(lower, l, -angle / 2), .. Conditions(upper, l, angle / 2)];
        Complex Characteristic(Complex l) => Determinant(Matrix(l)) / Complex.Pow(l * (l - 1), 2);
        var roots = Enumerable.Range(1, 9).Select(i => Root(Characteristic, new Complex(0.1 * i, 0.05)))
            .Where(root => root.Real is > Strongest and < Weakest).OrderBy(root => root.Real).ToList();
        if (roots is not [var exponent, ..])
            return null;
        if (Math.Abs(exponent.Imaginary) < 1e-12)
            exponent = exponent.Real;

        // The cofactors of any row of a singular matrix are a null vector; the longest is the most accurate.
        var matrix = Matrix(exponent);
        var flow = new CornerFlow(exponent, Enumerable.Range(0, 4).Select(row => Cofactors(matrix, row)).MaxBy(c => c.Max(Complex.Abs)));

        // This gives the real part a speed of order 1.
        var largest = Enumerable.Range(-4, 9).Select(i => flow.Derivative(1, i * angle / 8)).MaxBy(Complex.Abs);
        return flow with { Coefficients = [.. flow.Coefficients.Select(coefficient => coefficient / largest)] };
    }

    public double RadialSpeed(double r, double theta) => (Complex.Pow(r, Exponent) * Derivative(1, theta)).Real;

    public double Pressure(double r, double theta) => (Complex.Pow(r, Exponent - 1) / (Exponent - 1)
        * ((Exponent + 1) * (Exponent + 1) * Derivative(1, theta) + Derivative(3, theta))).Real;

    /// <summary>u_r or u_θ as a formula of the angle <c>th</c> and the radius's logarithm <c>lr</c>.</summary>
    public string Formula(bool radial) => string.Join(" + ", Waves(Exponent).Zip(Coefficients, (k, coefficient) =>
    {
        var c = coefficient * (radial ? Complex.ImaginaryOne * k : -(Exponent + 1));
        return Invariant($"{c.Magnitude}*exp({Exponent.Real}*lr - ({k.Imaginary})*th)")
            + Invariant($"*cos(({Exponent.Imaginary})*lr + ({k.Real})*th + ({c.Phase}))");
    }));

    private Complex Derivative(int order, double theta) => Dot(Basis(order, Exponent, theta), Coefficients);

    private static Complex[] Waves(Complex l) => [l + 1, -l - 1, l - 1, 1 - l];

    private static Complex[] Basis(int order, Complex l, double theta) =>
        [.. Waves(l).Select(k => Complex.Pow(Complex.ImaginaryOne * k, order) * Complex.Exp(Complex.ImaginaryOne * k * theta))];

    // At an outlet, ∂u/∂n = pn means f″ + (λ + 1)f = 0 along the side and λf′ + p·r^(1−λ) = 0 across it.
    private static Complex[][] Conditions(string type, Complex l, double theta)
    {
        Complex[] F(int order) => Basis(order, l, theta);
        Complex[] Sum(Complex factor, int low, int high) => [.. F(low).Zip(F(high), (a, b) => factor * a + b)];
        return type switch
        {
            "wall" => [F(0), F(1)],
            "slip" => [F(0), F(2)],
            _ => [Sum(l + 1, 0, 2), Sum(l * (l - 1) + (l + 1) * (l + 1), 1, 3)],
        };
    }

    // Newton's method; not a number if that does not settle.
    private static Complex Root(Func<Complex, Complex> function, Complex z)
    {
        const double H = 1e-7;
        for (int step = 0; step < 30; step++)
        {
            Complex value = function(z), change = value * H / (function(z + H) - value);
            z -= change;
            if (change.Magnitude < 1e-13)
                return z;
        }

        return Complex.NaN;
    }

    private static Complex Dot(Complex[] a, Complex[] b) => a.Zip(b, Complex.Multiply).Aggregate(Complex.Add);

    private static Complex Determinant(Complex[][] matrix) => matrix.Length == 1 ? matrix[0][0] : Dot(matrix[0], Cofactors(matrix, 0));

    private static Complex[] Cofactors(Complex[][] matrix, int row)
    {
        Complex[][] Minor(int column) => [.. matrix.Where((_, i) => i != row).Select(line => line.Where((_, j) => j != column).ToArray())];
        return [.. Enumerable.Range(0, matrix.Length).Select(column => ((row + column) % 2 == 0 ? 1 : -1) * Determinant(Minor(column)))];
    }
}
