using System.Runtime.InteropServices;

namespace Stokesmith.Meshes.Solid.Refining;

/// <summary>
/// Walks through the cells of a bisected mesh, and finds each one's way down from its root cell and its marks. The cells are the leaves
/// of the bisection trees from left to right, and their volumes give their depths, so a mesh needs to store nothing more.
/// </summary>
internal sealed class Lineage(Mesh mesh)
{
    private readonly List<byte> path = [];

    // The marks of the root cell and of each generation on the path.
    private readonly List<BisectionMarks> marks = [];

    public int Cell { get; private set; } = -1;

    /// <summary>Which child is taken in each generation.</summary>
    public ReadOnlySpan<byte> Path => CollectionsMarshal.AsSpan(path);

    public BisectionMarks Marks => marks[^1];

    public bool MoveNext()
    {
        if (++Cell == mesh.CellCount)
            return false;
        int turn = path.LastIndexOf(0);
        if (turn < 0 != (Cell == 0 || mesh.RootCell(Cell) != mesh.RootCell(Cell - 1)))
            throw new InvalidOperationException("The cells are not the leaves of bisection trees in their order.");
        CollectionsMarshal.SetCount(path, Math.Max(0, turn));
        CollectionsMarshal.SetCount(marks, turn + 1);
        if (turn < 0)
            marks.Add(BisectionMarks.OfRoot(mesh.Root, mesh.RootCell(Cell)));
        else
            Descend(1);
        for (int depth = -Math.ILogB(mesh.Reference.Jacobian(mesh.RootCorners(Cell)).Determinant); path.Count < depth;)
            Descend(0);
        return true;
    }

    private void Descend(byte child)
    {
        path.Add(child);
        marks.Add(marks[^1].Child(child));
    }
}
