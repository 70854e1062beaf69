using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Bounds.Patches;

/// <summary>The shortest solutions of C·x = b for a small C with independent rows, by Gram–Schmidt with a second pass.</summary>
internal sealed class RightInverse
{
    private readonly List<double[]> orthonormal = [];

    // Row i of C is Σ_(j ≤ i) factors[i][j]·orthonormal[j].
    private readonly List<double[]> factors = [];

    public RightInverse(IEnumerable<double[]> rows)
    {
        foreach (var row in rows)
            factors.Add(Append((double[])row.Clone()));
    }

    private int Columns => orthonormal[0].Length;

    public double[] Solve(Func<int, double> rightSide)
    {
        double[] x = new double[Columns], weights = new double[factors.Count];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = (rightSide(i) - Vectors.Dot(weights.AsSpan(0, i), factors[i])) / factors[i][i];
            Vectors.AddScaled(x, weights[i], orthonormal[i]);
        }

        return x;
    }

    /// <summary>An orthonormal basis of the solutions of C·x = 0.</summary>
    public List<double[]> Kernel()
    {
        while (orthonormal.Count < Columns)
        {
            // The next basis vector starts from the unit vector that has the smallest part in the span of those found so far.
            var unit = new double[Columns];
            foreach (var known in orthonormal)
            {
                for (int j = 0; j < unit.Length; j++)
                    unit[j] += known[j] * known[j];
            }

            int least = Array.IndexOf(unit, unit.Min());
            Array.Clear(unit);
            unit[least] = 1;
            Append(unit);
        }

        return orthonormal[factors.Count..];
    }

    private double[] Append(double[] vector)
    {
        var parts = new double[orthonormal.Count + 1];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int j = 0; j < orthonormal.Count; j++)
            {
                double part = Vectors.Dot(vector, orthonormal[j]);
                Vectors.AddScaled(vector, -part, orthonormal[j]);
                parts[j] += part;
            }
        }

        Vectors.Scale(vector, 1 / (parts[^1] = Vectors.Norm(vector)));
        orthonormal.Add(vector);
        return parts;
    }
}
