using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Stokesmith.Elements.Shapes;

/// <summary>An element's shape functions at a rule's points, with reference derivatives; entry q·Count + i is shape i at point q.</summary>
internal sealed class Tabulation
{
    // Where a jet holds its value, its first derivatives and its second ones, in the plane and in space.
    private static readonly int[] PlaneEntries = [0, 1, 2, 3, 4, 5], SolidEntries = [0, 1, 2, 6, 3, 4, 5, 7, 8, 9];

    public Tabulation(Element element, Quadrature rule)
    {
        int dimension = element.Reference.Dimension;
        int[] inJet = dimension == 2 ? PlaneEntries : SolidEntries;
        Count = element.Count;
        Derivatives = inJet.Length;
        Jets = new Jet[rule.Count * Count];
        for (int q = 0; q < rule.Count; q++)
            element.Evaluate(rule.Points[q], Jets.AsSpan(q * Count, Count));
        ByPoint = new double[(1 + dimension) * Jets.Length];
        ByShape = new double[Derivatives * Jets.Length];
        var entries = MemoryMarshal.Cast<Jet, double>(Jets.AsSpan());
        for (int at = 0; at < Jets.Length; at++)
        {
            var (q, i) = Math.DivRem(at, Count);
            for (int derivative = 0; derivative < Derivatives; derivative++)
            {
                double entry = entries[at * Jet.Width + inJet[derivative]];
                ByShape[(i * Derivatives + derivative) * rule.Count + q] = entry;
                if (derivative <= dimension)
                    ByPoint[derivative * Jets.Length + at] = entry;
            }
        }

        Values = ByPoint[..Jets.Length];
    }

    public int Count { get; }

    /// <summary>How many numbers a shape has at a point: its value, its first derivatives and its second ones.</summary>
    public int Derivatives { get; }

    public Jet[] Jets { get; }

    public double[] Values { get; }

    /// <summary>The <see cref="Values"/> followed by the derivatives along each axis, as one matrix to test with.</summary>
    public double[] ByPoint { get; }

    /// <summary>
    /// A row for each shape: its values at all points, then each first derivative there, then xx, xy, yy and, in space, xz, yz, zz.
    /// </summary>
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
