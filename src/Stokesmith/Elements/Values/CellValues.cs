using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Elements.Values;

/// <summary>An element's shape functions and their physical gradients on the current cell of a <see cref="CellPoints"/>.</summary>
internal sealed class CellValues(Element element, CellPoints map)
{
    private readonly Tabulation table = element.Tabulate(map.Rule);

    public CellPoints Map => map;

    public Tabulation Table => table;

    public int Count => table.Count;

    /// <summary>Entry q·Count + i is shape i at point q.</summary>
    public double[] Values => table.Values;

    /// <summary>Valid after <see cref="UpdateGradients"/>.</summary>
    public double[] Dx { get; } = new double[element.Count * map.Count];

    public double[] Dy { get; } = new double[element.Count * map.Count];

    public void UpdateGradients()
    {
        double[] dx = Dx, dy = Dy, referenceX = table.Dx, referenceY = table.Dy;
        for (int q = 0, at = 0; q < map.Count; q++)
        {
            var inverse = map.Inverses[q];
            for (int end = at + table.Count; at < end; at++)
            {
                dx[at] = inverse.XX * referenceX[at] + inverse.YX * referenceY[at];
                dy[at] = inverse.XY * referenceX[at] + inverse.YY * referenceY[at];
            }
        }
    }

    public Point Gradient(int q, int i) => new(Dx[q * Count + i], Dy[q * Count + i]);

    /// <summary>Shape i at point q with physical derivatives up to the second.</summary>
    public Jet Shape(int q, int i) => map.ToPhysical(q, table.Jets[q * Count + i]);

    /// <summary>The function with these coefficients at point q, with physical derivatives up to the second.</summary>
    public Jet Derivatives(int q, ReadOnlySpan<double> coefficients) => map.ToPhysical(q, table.Combine(q, coefficients));

    /// <summary>The vector field whose x coefficients precede its y coefficients, and its gradient, at point q.</summary>
    public (Point Value, Tensor Gradient) Vector(int q, ReadOnlySpan<double> coefficients)
    {
        int n = table.Count;
        ReadOnlySpan<double> values = table.Values.AsSpan(q * n, n), dx = table.Dx.AsSpan(q * n, n), dy = table.Dy.AsSpan(q * n, n);
        ReadOnlySpan<double> first = coefficients[..n], second = coefficients.Slice(n, n);
        double u = 0, v = 0, ux = 0, uy = 0, vx = 0, vy = 0;
        for (int i = 0; i < values.Length; i++)
        {
            // Differences keep the gradient exact on cells so small that the nodal values nearly agree.
            double a = first[i] - first[0], b = second[i] - second[0];
            u += a * values[i];
            v += b * values[i];
            ux += a * dx[i];
            uy += a * dy[i];
            vx += b * dx[i];
            vy += b * dy[i];
        }

        return (new Point(first[0] + u, second[0] + v), new PlaneTensor(ux, uy, vx, vy) * map.Inverses[q].InPlane);
    }
}
