using System.Numerics;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Iterations.Time;

/// <summary>
/// The numbers of Radau IIA with three stages, which has the order 5 and damps what a step cannot follow. On a step of length 1 the
/// solution is the cubic through its values at the <see cref="Nodes"/>, and the equations hold at the last three of them.
/// </summary>
/// <remarks>
/// The 3 × 3 matrix D of that cubic's derivatives by the stages has one real eigenvalue and a complex pair. In its eigenvectors Newton's
/// equations for the stages fall apart into J + γM/τ for each eigenvalue γ.
/// </remarks>
internal static class Radau
{
    public const int Stages = 3;

    public static readonly double[] Nodes = [0, (4 - Math.Sqrt(6)) / 10, (4 + Math.Sqrt(6)) / 10, 1];

    /// <summary>Of the quadrature on the stages.</summary>
    public static readonly double[] Weights = [(16 - Math.Sqrt(6)) / 36, (16 + Math.Sqrt(6)) / 36, 1.0 / 9];

    public static readonly double RealShift = 3 + Math.Cbrt(9) - Math.Cbrt(3);

    public static readonly Complex ComplexShift =
        new(3 + (Math.Cbrt(3) - Math.Cbrt(9)) / 2, Math.Sqrt(3) * (Math.Cbrt(3) + Math.Cbrt(9)) / 2);

    /// <summary>
    /// A row for each stage, by which the real mode, and the real and imaginary parts of the complex one, make that stage's value.
    /// </summary>
    public static readonly double[] FromModes = FindModes();

    /// <summary>The inverse of <see cref="FromModes"/>.</summary>
    public static readonly double[] ToModes = Inverse(FromModes);

    /// <summary>What each node's value adds to the cubic at a place of the step, or beyond it.</summary>
    public static double[] Values(double place)
    {
        var values = new double[Nodes.Length];
        for (int node = 0; node < values.Length; node++)
            values[node] = Product(node, place, without: node);
        return values;
    }

    /// <summary>The same for the cubic's derivative on a step of this length.</summary>
    public static double[] Slopes(double place, double step)
    {
        var slopes = new double[Nodes.Length];
        for (int node = 0; node < slopes.Length; node++)
        {
            for (int other = 0; other < slopes.Length; other++)
                slopes[node] += other == node ? 0 : Product(node, place, without: other) / (Nodes[node] - Nodes[other]) / step;
        }

        return slopes;
    }

    private static double Product(int node, double place, int without)
    {
        double product = 1;
        for (int other = 0; other < Nodes.Length; other++)
            product *= other == node || other == without ? 1 : (place - Nodes[other]) / (Nodes[node] - Nodes[other]);
        return product;
    }

    // An eigenvector is normal to two rows of D − γI. With its conjugate, the complex one makes 2·Re(vz) of a mode z.
    private static double[] FindModes()
    {
        static Complex[] Eigenvector(Complex shift)
        {
            double[] first = Slopes(Nodes[1], 1), second = Slopes(Nodes[2], 1);
            Complex[] a = [first[1] - shift, first[2], first[3]], b = [second[1], second[2] - shift, second[3]];
            return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
        }

        Complex[] real = Eigenvector(RealShift), complex = Eigenvector(ComplexShift);
        var modes = new double[Stages * Stages];
        for (int stage = 0; stage < Stages; stage++)
        {
            modes[Stages * stage] = real[stage].Real;
            modes[Stages * stage + 1] = complex[stage].Real;
            modes[Stages * stage + 2] = -complex[stage].Imaginary;
        }

        return modes;
    }

    private static double[] Inverse(double[] matrix)
    {
        double[] inverse = [.. matrix];
        Dense.Invert(inverse, Stages);
        return inverse;
    }
}
