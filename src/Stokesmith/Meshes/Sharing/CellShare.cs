using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Sharing;

/// <summary>
/// The cells of a mesh that one rank works on: its stretch of a space-filling curve. A process that is alone has all of them.
/// </summary>
/// <remarks>
/// A loop that goes through <c>Map</c> or <see cref="Sum"/> is divided among the ranks, and gives each of them its whole result. Its body
/// may read any cell, but what else it writes is there only for the own cells. Any other loop is repeated on each rank.
/// </remarks>
internal sealed class CellShare
{
    private readonly Mesh mesh;

    // The rank of each cell; null for a process that is alone.
    private readonly int[]? owners;
    private int[]? own, held;
    private CellColouring? colouring;

    /// <summary>Each rank finds the same division, and they check that together.</summary>
    public CellShare(Mesh mesh, Team team)
    {
        this.mesh = mesh;
        Team = team;
        if (!team.IsShared)
            return;
        int[] order = HilbertCurve.Order(mesh);
        int Start(int rank) => (int)((long)order.Length * rank / team.Size);
        own = order[Start(team.Rank)..Start(team.Rank + 1)];
        owners = new int[order.Length];
        for (int rank = 0; rank < team.Size; rank++)
        {
            foreach (int cell in order.AsSpan(Start(rank)..Start(rank + 1)))
                owners[cell] = rank;
        }

        const string Complaint = "the ranks have made different meshes; all need the same system libraries, on processors of one kind";
        team.RequireSame(Complaint, MemoryMarshal.AsBytes(mesh.Vertices));
        team.RequireSame(Complaint, MemoryMarshal.AsBytes(order.AsSpan()));
    }

    public Team Team { get; }

    public bool IsWhole => owners is null;

    /// <summary>This rank's cells. There may be none.</summary>
    public int[] Own => own ??= [.. Enumerable.Range(0, mesh.CellCount)];

    /// <summary>The own cells, and then the ghosts: the other cells that share a vertex with them, also across a periodic pair.</summary>
    public int[] Held => held ??= IsWhole ? Own : WithGhosts();

    public int OwnerOf(int cell) => owners is null ? 0 : owners[cell];

    public bool Owns(int cell) => OwnerOf(cell) == Team.Rank;

    /// <summary>
    /// Lets every cell add to a vector of zeros, which each rank then has whole. Cells that run at the same time share no vertex.
    /// </summary>
    public void Sum<TWorkspace>(double[] vector, Func<TWorkspace> create, Action<TWorkspace, int> add)
    {
        Team.Together(() => (colouring ??= Colour()).ForEachCell(create, add));
        Team.Sum(vector);
    }

    /// <summary>A value for each cell, found on all threads with one workspace for each.</summary>
    public T[] Map<TWorkspace, T>(Func<TWorkspace> create, Func<TWorkspace, int, T> valueOf, int grain = 64)
        where T : unmanaged =>
        MapRows<TWorkspace, T>(mesh.CellCount, cell => cell, 1, create, (work, cell, row) => row[0] = valueOf(work, cell), grain);

    /// <summary>A value for each facet, found by the owner of its first cell.</summary>
    public T[] MapFacets<TWorkspace, T>(Func<TWorkspace> create, Func<TWorkspace, int, T> valueOf, int grain = 64)
        where T : unmanaged => MapRows<TWorkspace, T>(
            mesh.FacetCount, facet => mesh.FacetCells(facet).First, 1, create, (work, facet, row) => row[0] = valueOf(work, facet), grain);

    /// <summary>For each of some items a row of values, which <paramref name="fill"/> gets as zeros.</summary>
    /// <param name="cellOf">The cell whose owner does an item.</param>
    public double[] Map<TWorkspace>(
        int count, Func<int, int> cellOf, int width, Func<TWorkspace> create, Action<TWorkspace, int, Span<double>> fill, int grain = 64) =>
        MapRows(count, cellOf, width, create, fill, grain);

    /// <inheritdoc cref="Map{TWorkspace}"/>
    public T[] MapRows<TWorkspace, T>(
        int count, Func<int, int> cellOf, int width, Func<TWorkspace> create, Action<TWorkspace, int, Span<T>> fill, int grain = 64)
        where T : unmanaged
    {
        var values = new T[checked(count * width)];
        if (IsWhole)
        {
            Workers.For(count, create, (work, item) => fill(work, item, values.AsSpan(item * width, width)), grain);
            return values;
        }

        // The rows travel as whole numbers of doubles, those of one rank after those of the one before.
        int stride = (width * Unsafe.SizeOf<T>() + sizeof(double) - 1) / sizeof(double);
        var starts = new int[Team.Size + 1];
        List<int> items = [];
        for (int item = 0; item < count; item++)
        {
            starts[OwnerOf(cellOf(item)) + 1] += stride;
            if (Owns(cellOf(item)))
                items.Add(item);
        }

        for (int rank = 0; rank < Team.Size; rank++)
            starts[rank + 1] = checked(starts[rank + 1] + starts[rank]);
        Span<T> Row(double[] packed, int start) => MemoryMarshal.Cast<double, T>(packed.AsSpan(start, stride))[..width];
        double[] part = new double[items.Count * stride], all = new double[starts[^1]];
        Team.Together(() => Workers.For(items.Count, create, (work, i) => fill(work, items[i], Row(part, i * stride)), grain));
        Team.Gather(part, all);
        for (int item = 0; item < count; item++)
        {
            ref int next = ref starts[OwnerOf(cellOf(item))];
            Row(all, next).CopyTo(values.AsSpan(item * width));
            next += stride;
        }

        return values;
    }

    /// <summary>The rows of all cells, from rows that each rank has filled for its own cells.</summary>
    public T[] Complete<T>(T[] rows, int width)
        where T : unmanaged => IsWhole ? rows : MapRows<T[], T>(
            mesh.CellCount, cell => cell, width, () => rows, (all, cell, row) => all.AsSpan(cell * width, width).CopyTo(row));

    /// <summary>Visits the own cells on all threads, for results that stay on this rank until <see cref="Complete"/>.</summary>
    public void ForEachOwn<TWorkspace>(Func<TWorkspace> create, Action<TWorkspace, int> body) =>
        Team.Together(() => Workers.For(own?.Length ?? mesh.CellCount, create, (work, i) => body(work, IsWhole ? i : Own[i])));

    /// <summary>This rank's part of the pattern whose cells have these nodes.</summary>
    public SparsePattern PartOfPattern(int[] nodeStarts, int[] cellStarts, int[] cellNodes) =>
        PatternShare.Of(nodeStarts, cellStarts, cellNodes, Team.Rank, Own, OwnerOf);

    private CellColouring Colour()
    {
        var glued = new int[mesh.Reference.VertexCount];
        return new CellColouring(mesh.GluedCount(0), cell =>
        {
            for (int corner = 0; corner < glued.Length; corner++)
                glued[corner] = mesh.GluedNumber(0, mesh.CellVertices(cell)[corner]);
            return glued;
        }, IsWhole ? HilbertCurve.Order(mesh) : Own);
    }

    private int[] WithGhosts()
    {
        var touched = new bool[mesh.GluedCount(0)];
        foreach (int cell in Own)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                touched[mesh.GluedNumber(0, vertex)] = true;
        }

        List<int> cells = [.. Own];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            bool touches = false;
            foreach (int vertex in mesh.CellVertices(cell))
                touches |= touched[mesh.GluedNumber(0, vertex)];
            if (touches && !Owns(cell))
                cells.Add(cell);
        }

        return [.. cells];
    }
}
