using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>A given map plus 4·λa·λb·δ for some edges ab, which bows each of them by δ at its middle.</summary>
internal sealed class BowedMap : SolidMap
{
    private readonly Dictionary<int, Point> bows;
    private readonly bool[] isBowed;

    public BowedMap(Mesh given, Dictionary<int, Point> bows)
        : base(given)
    {
        this.bows = bows;
        isBowed = new bool[given.CellCount];
        for (int cell = 0; cell < isBowed.Length; cell++)
        {
            foreach (int edge in given.CellEdges(cell))
                isBowed[cell] |= bows.ContainsKey(edge);
        }
    }

    /// <summary>The δ of each bowed edge.</summary>
    public IReadOnlyDictionary<int, Point> Bows => bows;

    public override bool Bends(int cell) => isBowed[cell] || Cells.IsCurved(cell);

    public override Point Position(int cell, Point reference)
    {
        ReadOnlySpan<double> lambda = [1 - reference.X - reference.Y - reference.Z, reference.X, reference.Y, reference.Z];
        var position = Cells.Position(cell, reference);
        var ends = Cells.Reference.Entities(1);
        for (int i = 0; i < ends.Length && isBowed[cell]; i++)
            position += 4 * lambda[ends[i][0]] * lambda[ends[i][1]] * bows.GetValueOrDefault(Cells.CellEdges(cell)[i]);
        return position;
    }
}
