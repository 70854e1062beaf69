using Stokesmith.Algebra;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Bounds;

/// <summary>What every bound adds for floating-point rounding. It is a generous model, not interval arithmetic.</summary>
internal static class Rounding
{
    /// <summary>For the rounding of the reference tables, and of sums over cells, in proportion to the bound itself.</summary>
    public const double Factor = 1 + 1e-9;

    private const double Unit = 1e-15;

    /// <summary>
    /// In |u − u_h|₁: the noise of the gradient and of pressure and drag over ν, from a few units in the last place of every nodal
    /// value. On the boundary the vertices' coordinates are as uncertain, and the data are missed as <paramref name="fit"/> says.
    /// </summary>
    public static double Allowance(PrimalScheme scheme, double[] state, BoundaryFit? fit)
    {
        var (mesh, space, k, problem) = (scheme.Mesh, scheme.Space, scheme.Degree, scheme.Problem);
        double length = mesh.Diameter(), viscosity = problem.Fluid.Viscosity;
        int n = scheme.VelocityElement.Count;
        var noise = new double[mesh.CellCount];
        Workers.For(noise.Length, () => new double[space.LocalSize], (local, cell) =>
        {
            space.Gather(cell, state, local);
            double steepness = Math.Sqrt(mesh.Jacobian(cell).Inverse.NormSquared), speed = Vectors.MaxAbs(local.AsSpan(0, 2 * n)), blur = 0;
            double stress = Vectors.MaxAbs(local.AsSpan(2 * n)) + problem.Reaction.In(mesh, cell).ConstantValue!.Value * speed * length;
            foreach (int edge in mesh.CellEdges(cell))
            {
                for (int i = 0; i < 2 * n && mesh.IsBoundary(edge); i++)
                    blur = Math.Max(blur, Unit * mesh.Corner(cell, 0).Length * steepness * Math.Abs(local[i] - local[i / n * n]) + (fit?.Velocity ?? 0));
            }

            noise[cell] = k * Math.Sqrt(mesh.Area(cell)) * (k * steepness * (Unit * speed + blur) + 4 * Unit * stress / viscosity);
        }, 512);
        return Vectors.Norm(noise) + k * (fit?.Pressure ?? 0) * length / viscosity;
    }
}
