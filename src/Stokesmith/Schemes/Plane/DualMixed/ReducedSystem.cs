using Stokesmith.Algebra;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// Solves Kw + Bᵀp = r, Bw = d for Crouzeix–Raviart velocities and constant pressures. A sweep along a tree meets Bw = d,
/// the positive definite ZᵀKZ gives the divergence-free rest, and a walk back along the tree gives p.
/// </summary>
internal sealed class ReducedSystem(CrouzeixRaviart space, FluxTree tree, LinearSolverFactory solvers) : IDisposable
{
    private const int MostPasses = 16, Grain = CrouzeixRaviart.Grain;
    private const double Accuracy = 1e-14;

    private SolenoidalBasis? basis;
    private SparseMatrix? matrix;
    private ILinearSolver? solver;
    private StressChange? stiffness;
    private Scratch? scratch;

    /// <summary>What a change of a cell's gradient does to its stress; linear and symmetric.</summary>
    public delegate PlaneTensor StressChange(int cell, PlaneTensor change);

    public void Factorise(StressChange change) => Team.Current.Together(() =>
    {
        var fields = basis ??= new SolenoidalBasis(space);
        stiffness = change;
        scratch = scratch ?? new Scratch(space, fields.Pattern.Overlap.WholeSize);
        if (scratch.Reduced.Length == 0)
            return;
        using (PhaseClock.Time("assembly"))
        {
            (matrix ??= new SparseMatrix(fields.Pattern)).Clear();
            fields.Pattern.ForEachCell(() => (new PlaneTensor[6], new double[36]), Assemble);
        }

        if (solver is null)
        {
            solver = solvers(matrix, symmetric: true);
            // The matrix is conditioned like a plate's, which is beyond single precision.
            if (solver is DirectSolver direct)
                direct.Level = DirectSolver.Care.Double;
        }
        solver.Factorise();
    });

    /// <param name="refine">Whether to repeat the passes until only rounding is left; the tree's velocities are far larger than w.</param>
    public double[] Solve(double[] rightSide, bool refine)
    {
        using var phase = PhaseClock.Time("substitution");
        if (!double.IsFinite(Vectors.MaxAbs(rightSide)))
            throw new SolverException("the linear system has a right-hand side that is not a finite number");
        var x = new double[space.Size];
        var work = scratch ?? throw new InvalidOperationException("Factorise comes first.");
        double before = Pass(rightSide, x, work);
        for (int pass = 1; refine && pass < MostPasses; pass++)
        {
            double change = Pass(rightSide, x, work);
            if (change * change <= Accuracy * before * Vectors.MaxAbs(x) || change > before / 2)
                break;
            before = change;
        }

        tree.Balance(Unbalanced(rightSide, x, work), space.Pressures(x));
        return x;
    }

    public void Dispose()
    {
        solver?.Dispose();
        solver = null;
        matrix = null;
        basis = null;
        scratch = null;
    }

    private void Assemble((PlaneTensor[] Gradients, double[] Local) work, int slot)
    {
        int n = basis!.Pattern.NodesOf(slot).Length, cell = basis.Pattern.MeshCell(slot);
        basis.Gradients(slot, work.Gradients);
        for (int i = 0; i < n; i++)
        {
            var stress = space.Areas[cell] * stiffness!(cell, work.Gradients[i]);
            for (int j = 0; j <= i; j++)
                work.Local[i * n + j] = work.Local[j * n + i] = stress.Dot(work.Gradients[j]);
        }

        matrix!.AddCell(slot, work.Local);
    }

    // The result is the largest change without divergence.
    private double Pass(double[] rightSide, double[] x, Scratch work)
    {
        Workers.For(work.Excess.Length, cell =>
            work.Excess[cell] = space.Areas[cell] * space.Gradient(cell, x).Trace + space.Pressures(rightSide)[cell], Grain);
        tree.Drain(work.Excess, space.Velocities(x));
        basis!.Restrict(Unbalanced(rightSide, x, work), work.Reduced);
        double[] part = basis.Pattern.Overlap.Take(work.Reduced);
        solver?.Apply(part, part);
        return basis.Extend(basis.Pattern.Overlap.Collect(part), space.Velocities(x));
    }

    // The remaining residual is r − Kw.
    private PlanePoint[] Unbalanced(double[] rightSide, double[] x, Scratch work)
    {
        Workers.For(work.Stresses.Length, cell => work.Stresses[cell] = stiffness!(cell, space.Gradient(cell, x)), Grain);
        Workers.For(work.Forces.Length, edge =>
            work.Forces[edge] = space.Velocities(rightSide)[edge] - space.Jump(work.Stresses, edge), Grain);
        return work.Forces;
    }

    // These arrays are kept between solves: on a large mesh, fresh arrays cost as much as the sweeps over them.
    private sealed class Scratch(CrouzeixRaviart space, int unknowns)
    {
        public double[] Excess { get; } = new double[space.Areas.Length];

        public PlaneTensor[] Stresses { get; } = new PlaneTensor[space.Areas.Length];

        public PlanePoint[] Forces { get; } = new PlanePoint[space.EdgeNormals.Length];

        public double[] Reduced { get; } = new double[unknowns];
    }
}
