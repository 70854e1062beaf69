using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>The shape of a first or refined mesh with the same cells. Where a vertex has moved, its cells follow.</summary>
internal sealed class PieceMap(Mesh cells, Mesh original) : SolidMap(cells)
{
    public Mesh Original => original;

    public override bool Bends(int cell) => original.IsCurved(cell);

    public override Point Position(int cell, Point reference)
    {
        ReadOnlySpan<double> lambda = [1 - reference.X - reference.Y - reference.Z, reference.X, reference.Y, reference.Z];
        var position = original.Position(cell, reference);
        for (int corner = 0; corner < 4; corner++)
            position += lambda[corner] * (Cells.Corner(cell, corner) - original.Corner(cell, corner));
        return position;
    }
}
