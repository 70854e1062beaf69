using Stokesmith.Algebra;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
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
    // Up to here a plain loop beats the calls to vector kernels.
    private const int FewEntries = 48;

    private readonly ProductSpace space;
    private readonly Constraints constraints;
    private readonly LinearSolverFactory solvers;
    private readonly bool symmetric, coloursByPattern;
    private RimNumbering? numbering;
    private int rim, interior;
    private SparseMatrix? matrix;
    private ILinearSolver? solver;
    private double[] reduced = [], solution = [];

    // Per cell of the pattern: A_ii⁻¹, A_ii⁻¹·A_ir and A_ri, in blocks of cells so that no array outgrows its index.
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

    private RimNumbering Numbering => numbering ?? Number();

    private int EliminationSize => interior * (interior + 2 * rim);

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

            var create = () => (Kernel: createKernel(), Work: new CondensationWork(space.LocalSize, rim));
            pattern.ForEachCell(create, (thread, slot) =>
            {
                int cell = pattern.MeshCell(slot);
                Array.Clear(thread.Work.Matrix);
                thread.Kernel(cell, thread.Work.Matrix);
                space.CellUnknowns(cell, thread.Work.Unknowns);
                constraints.Apply(thread.Work.Unknowns, thread.Work.Matrix);
                Condense(cell, Elimination(slot), thread.Work);
                matrix.AddCell(slot, thread.Work.Rim);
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
        constraints.Reflect(x);
        CondensationWork CreateWork() => new(space.LocalSize, 0);
        if (interior > 0)
            pattern.ForEachCell(CreateWork, (work, slot) => Eliminate(pattern.MeshCell(slot), Elimination(slot), work, x, transposed));

        int[] unknowns = Numbering.Unknowns;
        LongVectors.InPieces(unknowns.Length, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                reduced[i] = constraints.Fixed[unknowns[i]] ? 0 : x[unknowns[i]];
        });
        pattern.Overlap.Spread(reduced);
        if (refine)
            factors.Solve(reduced, solution, transposed);
        else
            factors.Apply(reduced, solution, transposed);
        LongVectors.InPieces(unknowns.Length, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                x[unknowns[i]] = solution[i];
        });

        void RecoverCell(CondensationWork work, int slot) => Recover(pattern.MeshCell(slot), Elimination(slot), work, x, transposed);
        if (interior > 0)
            Workers.For(pattern.CellCount, CreateWork, RecoverCell, 256);
        if (pattern.Overlap.IsShared)
            JoinParts(x);
        constraints.Reflect(x);
        return x;
    }

    /// <summary>Frees the matrix and its factors; the next <see cref="Factorise"/> builds them again.</summary>
    public void Dispose()
    {
        solver?.Dispose();
        solver = null;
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
        var empty = new SparseMatrix(Numbering.Pattern);
        reduced = new double[Numbering.Unknowns.Length];
        solution = new double[Numbering.Unknowns.Length];
        eliminations = new double[interior == 0 ? 0 : (cells + CellsPerBlock - 1) / CellsPerBlock][];
        for (int block = 0; block < eliminations.Length; block++)
            eliminations[block] = GC.AllocateUninitializedArray<double>(Math.Min(CellsPerBlock, cells) * EliminationSize);
        return empty;
    }

    private Span<double> Elimination(int slot) =>
        interior == 0 ? [] : eliminations[slot / CellsPerBlock].AsSpan(slot % CellsPerBlock * EliminationSize, EliminationSize);

    private void Condense(int cell, Span<double> store, CondensationWork work)
    {
        ReadOnlySpan<int> order = Numbering.LocalOrder(cell), outer = order[..rim], inner = order[rim..];
        Extract(work.Matrix, outer, outer, work.Rim);
        if (interior == 0)
            return;
        Span<double> inverse = store[..(interior * interior)], rest = store[(interior * interior)..];
        Span<double> solved = rest[..(interior * rim)], coupling = rest[(interior * rim)..];
        Extract(work.Matrix, inner, inner, inverse);
        if (!Dense.Invert(inverse, interior))
            throw new SolverException($"the equations are singular inside the cell at {space.Mesh.Corner(cell, 0)}");
        Extract(work.Matrix, inner, outer, coupling);
        Dense.Multiply(new(inverse, interior, interior), new(coupling, interior, rim), new(solved, interior, rim));
        Extract(work.Matrix, outer, inner, coupling);
        Dense.MultiplyAdd(new(coupling, rim, interior), new(solved, interior, rim), new(work.Rim, rim, rim), -1);
    }

    private unsafe void Extract(double[] local, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<double> block)
    {
        nint n = space.LocalSize;
        fixed (double* matrix = local, first = block[..(rows.Length * columns.Length)])
        {
            double* target = first;
            foreach (int row in rows)
            {
                double* source = matrix + row * n;
                foreach (int column in columns)
                    *target++ = source[column];
            }
        }
    }

    // x_i ← A_ii⁻¹·b_i and b_r ← b_r − A_ri·x_i; transposed, b_r ← b_r − (A_ii⁻¹·A_ir)ᵀ·b_i.
    private void Eliminate(int cell, ReadOnlySpan<double> store, CondensationWork work, double[] x, bool transposed)
    {
        int[] order = Gather(cell, work, x);
        ReadOnlySpan<double> given = work.Values.AsSpan(rim);
        Span<double> outer = work.Result.AsSpan(0, rim), inner = work.Result.AsSpan(rim);
        work.Result.AsSpan().Clear();
        if (transposed)
        {
            MultiplyAdd(store[(interior * interior)..], given, outer, -1, true);
        }
        else
        {
            MultiplyAdd(store, given, inner, 1, false);
            MultiplyAdd(store[(interior * (interior + rim))..], inner, outer, -1, false);
            for (int i = rim; i < order.Length; i++)
                x[work.Unknowns[order[i]]] = work.Result[i];
        }

        for (int i = 0; i < rim; i++)
            x[work.Unknowns[order[i]]] += outer[i];
    }

    // x_i ← x_i − A_ii⁻¹·A_ir·x_r; transposed, x_i ← A_ii⁻ᵀ(b_i − A_riᵀ·x_r).
    private void Recover(int cell, ReadOnlySpan<double> store, CondensationWork work, double[] x, bool transposed)
    {
        int[] order = Gather(cell, work, x);
        var inner = work.Values.AsSpan(rim);
        MultiplyAdd(store[(interior * (transposed ? interior + rim : interior))..], work.Values.AsSpan(0, rim), inner, -1, transposed);
        if (transposed)
        {
            work.Result.AsSpan().Clear();
            MultiplyAdd(store, inner, work.Result.AsSpan(rim), 1, true);
            inner = work.Result.AsSpan(rim);
        }

        for (int i = 0; i < interior; i++)
            x[work.Unknowns[order[rim + i]]] = inner[i];
    }

    private int[] Gather(int cell, CondensationWork work, double[] x)
    {
        int[] order = Numbering.LocalOrder(cell);
        space.CellUnknowns(cell, work.Unknowns);
        for (int i = 0; i < order.Length; i++)
            work.Values[i] = x[work.Unknowns[order[i]]];
        return order;
    }

    // y += factor·A·x, or factor·Aᵀ·x, for a row-major A.
    private static void MultiplyAdd(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y, double factor, bool transposed)
    {
        if (transposed)
        {
            for (int i = 0; i < x.Length; i++)
                Vectors.AddScaled(y, factor * x[i], a.Slice(i * y.Length, y.Length));
        }
        else if (x.Length * y.Length > FewEntries)
        {
            for (int i = 0; i < y.Length; i++)
                y[i] += factor * Vectors.Dot(a.Slice(i * x.Length, x.Length), x);
        }
        else
        {
            for (int i = 0, at = 0; i < y.Length; i++)
            {
                double sum = 0;
                foreach (double value in x)
                    sum += a[at++] * value;
                y[i] += factor * sum;
            }
        }
    }

    private sealed class CondensationWork(int size, int rim)
    {
        public int[] Unknowns { get; } = new int[size];

        public double[] Values { get; } = new double[size];

        public double[] Result { get; } = new double[size];

        public double[] Matrix { get; } = new double[rim > 0 ? size * size : 0];

        public double[] Rim { get; } = new double[rim * rim];
    }
}
