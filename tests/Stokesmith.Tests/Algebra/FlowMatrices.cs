using Stokesmith.Algebra;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Tests.Algebra;

/// <summary>
/// The matrices that the schemes hand to the solver, for a vortex in the unit square. The solver's benchmark uses them too.
/// </summary>
internal static class FlowMatrices
{
    public static Mesh Square(int across) => StructuredMesh.Rectangle(new(0, 0), new(1, 1), across, across, GridCells.Diagonal);

    /// <summary>Cells of about 1/across of their distance from a point inside, down to a size of 1e-8.</summary>
    public static Mesh Graded(int across)
    {
        for (var mesh = Square(4); ;)
        {
            byte[] depths = new byte[mesh.CellCount];
            for (int cell = 0; cell < depths.Length; cell++)
            {
                double distance = (mesh.Corner(cell, 0) - new Point(0.3, 0.1)).Length;
                depths[cell] = mesh.Size(cell) > Math.Max(1e-8, distance / across) ? (byte)1 : (byte)0;
            }
            if (!depths.Contains((byte)1))
                return mesh;
            mesh = Bisection.Refine(mesh, depths).Mesh;
        }
    }

    /// <summary>The Jacobian of Navier–Stokes flow with density 1, cell interiors condensed.</summary>
    /// <param name="degree">Of Taylor-Hood's velocity; 1 is MINI.</param>
    /// <param name="speed">Of the vortex; zero gives the symmetric Stokes matrix.</param>
    /// <param name="pinned">Whether one pressure is fixed; if not, the matrix is singular.</param>
    public static SparseMatrix Jacobian(Mesh mesh, int degree, double viscosity, double speed = 1, bool pinned = true)
    {
        var problem = new FlowProblem(mesh, new Fluid(viscosity));
        SparseMatrix? assembled = null;
        ILinearSolver Keep(SparseMatrix matrix, bool symmetric) => new Idle(assembled = matrix);
        using var scheme = degree == 1 ? GalerkinScheme.Mini(problem, mesh, Keep) : GalerkinScheme.TaylorHood(problem, mesh, degree, Keep);
        scheme.Boundary.Constraints.Fixed[scheme.Space.PressureUnknown(scheme.Gauge.Pins[0])] = pinned;
        double[] state = scheme.Interpolate((cell, reference) =>
        {
            var point = mesh.Position(cell, reference);
            var (sx, cx) = double.SinCosPi(point.X);
            var (sy, cy) = double.SinCosPi(point.Y);
            return new(point, speed * new Point(sx * sx * 2 * sy * cy, -2 * sx * cx * sy * sy), default, 0);
        });
        scheme.Factorise(state, 1, Linearisation.Newton);
        return assembled!;
    }

    private sealed record Idle(SparseMatrix Matrix) : ILinearSolver
    {
        public void Factorise() { }

        public void Solve(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false) => throw new NotSupportedException();

        public void Apply(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false) => throw new NotSupportedException();

        public void Dispose() { }
    }
}
