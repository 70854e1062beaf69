using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Stabilized;

/// <summary>The constant λ of h²‖Δφ‖² ≤ λ‖∇φ‖² on a cell: the largest eigenvalue of h²(Δφ_i, Δφ_j)x = λ(∇φ_i, ∇φ_j)x.</summary>
/// <remarks>In a round frame it is the larger of those of the axial component and of the two that turn.</remarks>
internal sealed class InverseInequality
{
    private const double Largest = 1.0 / 3;

    private readonly CellValues shapes;
    private readonly MeshGeometry geometry;
    private readonly Element element;
    private readonly int[] allButLast;
    private readonly double[] stiffness, laplacians, reduced, vectors, values;

    private InverseInequality(MeshGeometry geometry, Element element, Quadrature rule)
    {
        this.geometry = geometry;
        this.element = element;
        shapes = new CellValues(element, new CellPoints(geometry, rule));

        int n = element.Count;
        allButLast = [.. Enumerable.Range(0, n - 1)];
        stiffness = new double[n * n];
        reduced = new double[n * n];
        vectors = new double[n * n];
        values = new double[n];
        laplacians = new double[shapes.Map.Count * n];
    }

    /// <summary>m = min(1/3, 2/λ) on each cell.</summary>
    /// <param name="rule">The form's own, where no rule is exact and the constant depends on it.</param>
    public static double[] Constants(MeshGeometry geometry, Element element, Quadrature? rule = null)
    {
        if (element.HighestDegree > 1)
        {
            var used = rule ?? Quadrature.OnCell(element.Reference, 2 * element.HighestDegree - 2);
            return geometry.Mesh.Share.Map(() => new InverseInequality(geometry, element, used), (inequality, cell) =>
                Math.Min(Largest, 2 / inequality.Eigenvalue(cell)));
        }

        var constants = new double[geometry.Mesh.CellCount];
        Array.Fill(constants, Largest);
        return constants;
    }

    private double Eigenvalue(int cell)
    {
        shapes.Map.MoveTo(cell);
        shapes.UpdateGradients();

        // Leaving out one shape function removes the constants. The components that turn have none, but vanish on the axis.
        double largest = Eigenvalue(cell, allButLast, turns: false);
        if (!geometry.Frame.IsRound)
            return largest;

        bool IsOffAxis(int i) => geometry.Curvature(cell, geometry.Map(cell, element.Nodes[i]).Position) > 0;
        return Math.Max(largest, Eigenvalue(cell, [.. Enumerable.Range(0, element.Count).Where(IsOffAxis)], turns: true));
    }

    // With the stiffness matrix L·Lᵀ and the other Σ_q d_q·d_qᵀ, the eigenvalues are those of Σ_q (L⁻¹d_q)(L⁻¹d_q)ᵀ.
    private double Eigenvalue(int cell, int[] chosen, bool turns)
    {
        var map = shapes.Map;
        int n = chosen.Length;
        Span<double> all = stackalloc double[element.Count];
        Array.Clear(stiffness);
        double h = map.Mesh.Size(cell);
        for (int q = 0; q < map.Count; q++)
        {
            shapes.Laplacians(q, all);
            var value = shapes.Values.AsSpan(q * element.Count);
            double hoop = turns ? map.Curvatures[q] * map.Curvatures[q] : 0;
            for (int i = 0; i < n; i++)
            {
                var gradient = shapes.Gradient(q, chosen[i]);
                double turning = hoop * value[chosen[i]];
                laplacians[q * n + i] = (all[chosen[i]] - turning) * (h * Math.Sqrt(map.Weights[q]));
                for (int j = 0; j < n; j++)
                    stiffness[i * n + j] += map.Weights[q] * (gradient.Dot(shapes.Gradient(q, chosen[j])) + turning * value[chosen[j]]);
            }
        }

        if (!Dense.Cholesky(stiffness, n))
            throw new SolverException($"the cell at {map.Mesh.Corner(cell, 0)} is too flat for the stabilized scheme");
        Array.Clear(reduced);
        for (int q = 0; q < map.Count; q++)
        {
            var d = laplacians.AsSpan(q * n, n);
            for (int i = 0; i < n; i++)
                d[i] = (d[i] - Vectors.Dot(stiffness.AsSpan(i * n, i), d[..i])) / stiffness[i * n + i];
            for (int i = 0; i < n; i++)
                Vectors.AddScaled(reduced.AsSpan(i * n, n), d[i], d);
        }

        Dense.SymmetricEigen(reduced, n, values, vectors);
        return values[n - 1];
    }
}
