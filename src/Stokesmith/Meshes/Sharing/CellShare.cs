using System.Runtime.InteropServices;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Sharing;

/// <summary>
/// The cells of a mesh that one rank works on: its stretch of a space-filling curve. A process that is alone has all of them.
/// </summary>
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
