using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Misfits;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds;

/// <summary>What every bound adds for floating-point rounding. It is a generous model, not interval arithmetic.</summary>
internal static class Rounding
{
    /// <summary>A bound is multiplied by this, to cover the rounding of the reference tables and of the sums over cells.</summary>
    public const double Factor = 1 + 1e-9;

    /// <summary>A nodal value is taken to be wrong by this share of its size, which is a few units in the last place.</summary>
    public const double Unit = 1e-15;

    /// <summary>
    /// In |u − u_h|₁: the noise of the gradient, and of pressure and drag over ν, from a few units in the last place of every nodal
    /// value. On the boundary the data are rounded as <paramref name="misfit"/> says, and taken at rounded positions.
    /// </summary>
    public static double Allowance(PrimalScheme scheme, double[] state, BoundaryMisfit misfit)
    {
        var mesh = scheme.Mesh;
        var space = scheme.Space;
        var k = scheme.Degree;
        var problem = scheme.Problem;
        double length = mesh.Diameter(), viscosity = problem.Fluid.Viscosity;
        int n = scheme.VelocityElement.Count;
        var missed = new double[mesh.CellCount];
        foreach (var side in scheme.Sides)
            missed[side.Cell] += Blur(scheme, state, side);
        foreach (var edge in misfit.Lasting)
            missed[edge.Side.Cell] += edge.Rounding;
        var noise = new double[mesh.CellCount];
        Workers.For(noise.Length, () => new double[space.LocalSize], (local, cell) =>
        {
            space.Gather(cell, state, local);
            double steepness = Math.Sqrt(mesh.Jacobian(cell).InPlane.Inverse.NormSquared), speed = Vectors.MaxAbs(local.AsSpan(0, 2 * n));
            double stress = Vectors.MaxAbs(local.AsSpan(2 * n)) + problem.Reaction.In(mesh, cell).ConstantValue!.Value * speed * length;
            noise[cell] = k * Math.Sqrt(mesh.Measure(cell))
                * (steepness * (k * Unit * speed + missed[cell]) + 4 * Unit * stress / viscosity);
        }, 512);
        return Vectors.Norm(noise);
    }

    /// <summary>How much the velocity changes over the rounding of a node's position, which moves it off a sloping side too.</summary>
    public static double Blur(PrimalScheme scheme, double[] state, BoundarySide side)
    {
        var element = scheme.VelocityElement;
        var mesh = side.Mesh;
        var along = side.Position(1) - side.Position(0);
        var nodes = scheme.Space.VelocityNodes.CellUnknowns(side.Cell);
        bool sloping = along.X != 0 && along.Y != 0;
        double change = 0;
        for (int j = 0, second = scheme.Space.VelocityNodes.Size; j < (sloping ? element.Count : element.Degree + 1); j++)
        {
            int node = nodes[sloping ? j : element.EdgeNode(side.Side, j)], first = nodes[side.Side];
            change = Math.Max(change, double.Hypot(state[node] - state[first], state[second + node] - state[second + first]));
        }

        double distance = sloping ? 2 * mesh.Measure(side.Cell) / mesh.Size(side.Cell) : along.Length;
        return Unit * (side.Position(0).Length + along.Length) * change / distance;
    }
}
