using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>The exact map of a plane mesh of triangles, times z.</summary>
/// <param name="origins">The triangle under each cell, whose corners lie under the cell's first three.</param>
/// <param name="raisedCorners">The corner of that triangle which lies under the cell's fourth.</param>
internal sealed class ExtrudedMap(Mesh cells, Mesh plane, int[] origins, byte[] raisedCorners) : SolidMap(cells)
{
    public Mesh Section => plane;

    public ReadOnlySpan<int> Origins => origins;

    public ReadOnlySpan<byte> RaisedCorners => raisedCorners;

    public override bool Bends(int cell) => plane.IsCurved(origins[cell]);

    public override Point Position(int cell, Point reference)
    {
        var below = new Point(reference.X, reference.Y) + reference.Z * plane.Reference.Vertices[raisedCorners[cell]];
        return plane.Position(origins[cell], below) with { Z = Straight(cell, reference).Z };
    }
}
