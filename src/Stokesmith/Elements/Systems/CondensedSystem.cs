using Stokesmith.Algebra;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Algebra.Sweeps;
using Stokesmith.Runtime;

namespace Stokesmith.Elements.Systems;

/// <summary>Adds one cell's part to a cleared local vector or row-major local matrix. Each thread gets its own.</summary>
internal delegate void CellKernel(int cell, Span<double> local);

/// <summary>
/// A linear system assembled cell by cell, with constraints applied and each cell's interior unknowns eliminated before the
/// sparse solve: with rim r and interior i, the matrix is A_rr − A_ri·A_ii⁻¹·A_ir.
/// </summary>
internal sealed class CondensedSystem : IDisposable
{
    private readonly ProductSpace space;
    private readonly Constraints constraints;
    private readonly LinearSolverFactory solvers;
    private readonly bool symmetric, coloursByPattern;
    private RimNumbering? numbering;
    private int rim, interior;
    private SparseMatrix? matrix;
    private ILinearSolver? solver;
    private BlockSweep? sweep;
    private double[] reduced = [], solution = [];

    // The store of each cell of the pattern, in blocks of cells so that no array outgrows its index.
    private const int CellsPerBlock = 1024;
    private double[][] eliminations = [];

    /// <param name="solvers">Null stands for the built-in solver.</param>
    /// <param name="matrixFree">Whether the matrix is unlikely to be needed, so that its pattern waits for a factorisation.</param>
    public CondensedSystem(
        ProductSpace space, Constraints constraints, bool symmetric = false, LinearSolverFactory? solvers = null, bool matrixFree = false)
    {
        this.space = space;
        this.constraints = constraints;
        this.symmetric = symmetric;
        this.solvers = solvers ?? DirectSolver.Create;
        coloursByPattern = !matrixFree && space.Mesh.Share.IsWhole;
        if (coloursByPattern)
            Numbering.Pattern.OrderAhead();
    }

    // A twin shares the numbering, the pattern and the ordering of a real system.
    private CondensedSystem(CondensedSystem real, int parts, LinearSolverFactory? solvers)
        : this(real.space, real.constraints, solvers: solvers, matrixFree: true)
    {
        numbering = real.Numbering;
        rim = real.rim;
        interior = real.interior;
        coloursByPattern = real.coloursByPattern;
        Parts = parts;
    }

    /// <summary>The reals that make up one entry.</summary>
    public int Parts { get; } = 1;

    private RimNumbering Numbering => numbering ?? Number();

    private int EliminationSize => Parts * interior * (interior + 2 * rim);

    /// <summary>
    /// A system of its own for a complex matrix on the same unknowns, with the built-in solver in one process. Its cells' matrices and
    /// its vectors have all their real parts first, and its transpose is the conjugate one.
    /// </summary>
    public CondensedSystem Complex() => Twin(isComplex: true);

    /// <summary>The same for a real or a complex matrix that need not be symmetric.</summary>
    public CondensedSystem Twin(bool isComplex, LinearSolverFactory? solvers = null) => new(this, isComplex ? 2 : 1, solvers);

    /// <summary>Sums the cells' local vectors; no constraint is applied.</summary>
    public double[] AssembleVector(Func<CellKernel> createKernel)
    {
        using var phase = PhaseClock.Time("assembly");
        var vector = LongVectors.Zeros(space.Size);
        (CellKernel, double[]) Create() => (createKernel(), new double[space.LocalSize]);
        void AddCell((CellKernel Kernel, double[] Local) work, int cell)
        {
            Array.Clear(work.Local);
            work.Kernel(cell, work.Local);
            space.Add(cell, work.Local, vector);
        }

        if (coloursByPattern)
            Numbering.Pattern.ForEachCell(Create, AddCell);
        else
            space.Mesh.Share.Sum(vector, Create, AddCell);
        return vector;
    }

    /// <summary>Assembles the matrix and factorises it. A rank asks the kernel only for cells that it holds.</summary>
    public void Factorise(Func<CellKernel> createKernel) => Team.Current.Together(() =>
    {
        var pattern = Numbering.Pattern;
        using (PhaseClock.Time("assembly"))
        {
            matrix?.Clear();
            matrix ??= Allocate();

            pattern.ForEachCell(() => (Kernel: createKernel(), Work: CreateWork()), (thread, slot) =>
            {
                var (kernel, work) = thread;
                int cell = pattern.MeshCell(slot);
                Array.Clear(work.Matrix);
                kernel(cell, work.Matrix);
                space.CellUnknowns(cell, work.Unknowns);
                for (int part = 0; part < Parts; part++)
                    constraints.Apply(work.Unknowns, work.Matrix.AsSpan(part * (work.Matrix.Length / 2)));
                if (!work.Condense(Numbering.LocalOrder(cell), Elimination(slot)))
                    throw new SolverException($"the equations are singular inside the cell at {space.Mesh.Corner(cell, 0)}");
                matrix.AddCell(slot, work.Rim);
            });
        }

        (solver ??= solvers(matrix, symmetric)).Factorise();
    });

    /// <summary>
    /// Solves with the last factorisation. Constrained components of the right side are ignored, and are zero in the result.
    /// </summary>
    /// <param name="refine">False skips the check and refinement of the backward error, for callers that iterate anyway.</param>
    public double[] Solve(double[] rightSide, bool transposed = false, bool refine = true)
    {
        using var phase = PhaseClock.Time("substitution");
        var factors = solver ?? throw new InvalidOperationException("Factorise comes first.");
        var pattern = Numbering.Pattern;
        var x = LongVectors.Copy(rightSide);
        Reflect(x);
        int[] OrderAt(CellCondensation work, int slot)
        {
            space.CellUnknowns(pattern.MeshCell(slot), work.Unknowns);
            return Numbering.LocalOrder(pattern.MeshCell(slot));
        }

        if (interior > 0)
            pattern.ForEachCell(CreateWork, (work, slot) => work.Eliminate(OrderAt(work, slot), Elimination(slot), x, transposed));

        int[] unknowns = Numbering.Unknowns;
        LongVectors.InPieces(unknowns.Length, (from, count) =>
        {
            for (int part = 0; part < Parts; part++)
            {
                for (int i = from, offset = part * (x.Length / 2); i < from + count; i++)
                    reduced[part * unknowns.Length + i] = constraints.Fixed[unknowns[i]] ? 0 : x[offset + unknowns[i]];
            }
        });
        pattern.Overlap.Spread(reduced);
        if (refine)
            factors.Solve(reduced, solution, transposed);
        else
            factors.Apply(reduced, solution, transposed);
        LongVectors.InPieces(unknowns.Length, (from, count) =>
        {
            for (int part = 0; part < Parts; part++)
            {
                for (int i = from, offset = part * (x.Length / 2); i < from + count; i++)
                    x[offset + unknowns[i]] = solution[part * unknowns.Length + i];
            }
        });

        void RecoverCell(CellCondensation work, int slot) => work.Recover(OrderAt(work, slot), Elimination(slot), x, transposed);
        if (interior > 0)
            Workers.For(pattern.CellCount, CreateWork, RecoverCell, 256);
        if (pattern.Overlap.IsShared)
            JoinParts(x);
        Reflect(x);
        return x;
    }

    /// <summary>Copies the last factors, which must be the built-in LU in double precision, for <see cref="SolveBySweep"/>.</summary>
    public void PrepareSweep()
    {
        using var phase = PhaseClock.Time("factorisation");
        (sweep ??= new BlockSweep(space.Size, Parts)).Clear();
        int cells = interior > 0 ? Numbering.Pattern.CellCount : 0;
        int[] unknowns = new int[space.LocalSize], arranged = new int[unknowns.Length];
        for (int cell = 0; cell < cells; cell++)
        {
            space.CellUnknowns(cell, unknowns);
            int[] order = Numbering.LocalOrder(cell);
            for (int i = 0; i < arranged.Length; i++)
                arranged[i] = unknowns[order[(rim + i) % order.Length]];
            sweep.Add(arranged, arranged, interior, hasLast: false);
        }

        ((DirectSolver)solver!).AddTo(sweep, Numbering.Unknowns);
        Workers.For(cells, CreateWork, (work, cell) => work.Write(Elimination(cell), sweep, cell));
    }

    /// <summary>As <see cref="Solve"/>, but in place, only in single precision, and several times as fast.</summary>
    public void SolveBySweep(double[] x)
    {
        Reflect(x);
        sweep!.Solve(x, constraints.Fixed);
        Reflect(x);
    }

    /// <summary>Frees the matrix and its factors; the next <see cref="Factorise"/> builds them again.</summary>
    public void Dispose()
    {
        solver?.Dispose();
        solver = null;
        sweep?.Dispose();
        sweep = null;
        matrix = null;
        eliminations = [];
        reduced = [];
        solution = [];
    }

    private RimNumbering Number()
    {
        using var phase = PhaseClock.Time("pattern");
        numbering = new RimNumbering(space);
        rim = numbering.LocalCount;
        interior = space.LocalSize - rim;
        return numbering;
    }

    // Each rank gives the unknowns that it owns: its part of the rim, and the interiors of its own cells.
    private void JoinParts(double[] x)
    {
        var share = space.Mesh.Share;
        var isOwned = new bool[space.Size];
        for (int i = 0; i < Numbering.Unknowns.Length; i++)
            isOwned[Numbering.Unknowns[i]] = Numbering.Pattern.Overlap.Owns(i);
        var unknowns = new int[space.LocalSize];
        foreach (int cell in interior > 0 ? share.Own : [])
        {
            space.CellUnknowns(cell, unknowns);
            foreach (int local in Numbering.LocalOrder(cell).AsSpan(rim))
                isOwned[unknowns[local]] = true;
        }

        for (int i = 0; i < isOwned.Length; i++)
            x[i] = isOwned[i] ? x[i] : 0;
        share.Team.Sum(x.AsSpan(0, space.Size));
    }

    // Makes room for the eliminations and the solves, and returns the empty matrix.
    private SparseMatrix Allocate()
    {
        int cells = Numbering.Pattern.CellCount;
        MemoryBudget.Require(8L * EliminationSize * cells, "the condensation", space.Size);
        var empty = new SparseMatrix(Numbering.Pattern, complex: Parts == 2);
        reduced = new double[Parts * Numbering.Unknowns.Length];
        solution = new double[Parts * Numbering.Unknowns.Length];
        eliminations = new double[interior == 0 ? 0 : (cells + CellsPerBlock - 1) / CellsPerBlock][];
        for (int block = 0; block < eliminations.Length; block++)
            eliminations[block] = GC.AllocateUninitializedArray<double>(Math.Min(CellsPerBlock, cells) * EliminationSize);
        return empty;
    }

    private Span<double> Elimination(int slot) =>
        interior == 0 ? [] : eliminations[slot / CellsPerBlock].AsSpan(slot % CellsPerBlock * EliminationSize, EliminationSize);

    private CellCondensation CreateWork() => new(rim, interior, Parts);

    private void Reflect(double[] x)
    {
        for (int part = 0; part < Parts; part++)
            constraints.Reflect(x.AsSpan(part * (x.Length / 2)));
    }
}
