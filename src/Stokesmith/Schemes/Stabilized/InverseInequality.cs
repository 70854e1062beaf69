using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Stabilized;

/// <summary>The constant λ of h²‖Δφ‖² ≤ λ‖∇φ‖² on a cell: the largest eigenvalue of h²(Δφ_i, Δφ_j)x = λ(∇φ_i, ∇φ_j)x.</summary>
internal sealed class InverseInequality
{
    private const double Largest = 1.0 / 3;

    private readonly CellValues shapes;
    private readonly int n;
    private readonly double[] stiffness, laplacians, reduced, vectors, values;

    private InverseInequality(MeshGeometry geometry, Element element)
    {
        shapes = new CellValues(element, new CellPoints(geometry, Quadrature.OnCell(element.Reference, 2 * element.HighestDegree - 2)));

        // Leaving out one shape function removes the constants.
        n = element.Count - 1;
        stiffness = new double[n * n];
        reduced = new double[n * n];
        vectors = new double[n * n];
        values = new double[n];
        laplacians = new double[shapes.Map.Count * n + 1];
    }

    /// <summary>m = min(1/3, 2/λ) on each cell.</summary>
    public static double[] Constants(MeshGeometry geometry, Element element)
    {
        var constants = new double[geometry.Mesh.CellCount];
        Array.Fill(constants, Largest);
        if (element.HighestDegree > 1)
        {
            Workers.For(constants.Length, () => new InverseInequality(geometry, element), (inequality, cell) =>
                constants[cell] = Math.Min(Largest, 2 / inequality.Eigenvalue(cell)));
        }

        return constants;
    }

    // With the stiffness matrix L·Lᵀ and the other Σ_q d_q·d_qᵀ, the eigenvalues are those of Σ_q (L⁻¹d_q)(L⁻¹d_q)ᵀ.
    private double Eigenvalue(int cell)
    {
        var map = shapes.Map;
        map.MoveTo(cell);
        shapes.UpdateGradients();
        Array.Clear(stiffness);
        double h = map.Mesh.Size(cell);
        for (int q = 0; q < map.Count; q++)
        {
            // The last shape's Laplacian is written too, and the next point's row overwrites it.
            shapes.Laplacians(q, laplacians.AsSpan(q * n));
            for (int i = 0; i < n; i++)
            {
                laplacians[q * n + i] *= h * Math.Sqrt(map.Weights[q]);
                for (int j = 0; j < n; j++)
                    stiffness[i * n + j] += map.Weights[q] * shapes.Gradient(q, i).Dot(shapes.Gradient(q, j));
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
        return values[^1];
    }
}
