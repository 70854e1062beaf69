using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Stokesmith.Elements.Shapes;

/// <summary>An element's shape functions at a rule's points, with reference derivatives; entry q·Count + i is shape i at point q.</summary>
internal sealed class Tabulation
{
    /// <summary>The value, two first derivatives and three second ones.</summary>
    public const int Derivatives = 6;

    public Tabulation(Element element, Quadrature rule)
    {
        Count = element.Count;
        Jets = new Jet[rule.Count * Count];
        for (int q = 0; q < rule.Count; q++)
            element.Evaluate(rule.Points[q], Jets.AsSpan(q * Count, Count));
        Values = new double[Jets.Length];
        Dx = new double[Jets.Length];
        Dy = new double[Jets.Length];
        for (int i = 0; i < Jets.Length; i++)
        {
            Values[i] = Jets[i].Value;
            Dx[i] = Jets[i].X;
            Dy[i] = Jets[i].Y;
        }
        ByPoint = [.. Values, .. Dx, .. Dy];
        ByShape = new double[Derivatives * Jets.Length];
        var entries = MemoryMarshal.Cast<Jet, double>(Jets.AsSpan());
        for (int at = 0; at < Jets.Length; at++)
        {
            for (int derivative = 0; derivative < Derivatives; derivative++)
                ByShape[(at % Count * Derivatives + derivative) * rule.Count + at / Count] = entries[at * Jet.Width + derivative];
        }
    }

    public int Count { get; }

    public Jet[] Jets { get; }

    public double[] Values { get; }

    public double[] Dx { get; }

    public double[] Dy { get; }

    /// <summary><see cref="Values"/>, <see cref="Dx"/> and <see cref="Dy"/> as one matrix, to test with.</summary>
    public double[] ByPoint { get; }

    /// <summary>A row for each shape: its values at all points, then each derivative there, in the order of a <see cref="Jet"/>.</summary>
    public double[] ByShape { get; }

    /// <summary>The function with these coefficients at point q.</summary>
    public double Value(int q, ReadOnlySpan<double> coefficients)
    {
        var values = Values.AsSpan(q * Count, Count);
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += coefficients[i] * values[i];
        return sum;
    }

    /// <summary>The same with its reference derivatives.</summary>
    public Jet Combine(int q, ReadOnlySpan<double> coefficients) => Combine(Jets.AsSpan(q * Count, Count), coefficients);

    public static Jet Combine(ReadOnlySpan<Jet> shapes, ReadOnlySpan<double> coefficients)
    {
        // The ten numbers of a jet are summed as two vectors of four and one of two.
        Vector256<double> first = default, second = default;
        Vector128<double> last = default;
        var entries = MemoryMarshal.Cast<Jet, double>(shapes);
        for (int i = 0; i < shapes.Length; i++)
        {
            var shape = entries.Slice(i * Jet.Width, Jet.Width);
            first += coefficients[i] * Vector256.Create(shape);
            second += coefficients[i] * Vector256.Create(shape[4..]);
            last += coefficients[i] * Vector128.Create(shape[8..]);
        }

        return new Jet(first[0], first[1], first[2], first[3], second[0], second[1], second[2], second[3], last[0], last[1]);
    }
}
