using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.MeshFiles.Plane;

/// <summary>A boundary edge with the mesh on its left, and what touches it to within the rounding of a file's coordinates.</summary>
internal sealed class RimEdge
{
    private readonly Point chord;
    private readonly Arc? arc;
    private readonly double tolerance;

    public RimEdge(Mesh mesh, int edge)
    {
        Edge = edge;
        Triangle = mesh.FacetCells(edge).First;
        int side = mesh.SideOf(Triangle, edge);
        From = mesh.CellVertices(Triangle)[side];
        To = mesh.CellVertices(Triangle)[(side + 1) % 3];
        Start = mesh.Vertices[From];
        chord = mesh.Vertices[To] - mesh.Vertices[From];
        arc = mesh.TagOfEdge(edge) is { } tag ? (tag.From == From ? tag.Arc : tag.Arc?.Reversed) : null;
        tolerance = Math.Min(MeshChecks.TouchOfLength * chord.Length, MeshChecks.TouchOfHeight * 2 * mesh.Measure(Triangle) / chord.Length);
        double bulge = arc is null ? 0 : 2 * (arc.At(0.5) - Start - 0.5 * chord).Length;
        Box = Box.Around(Start, Start + chord).Widened(tolerance + bulge);
    }

    public int Edge { get; }

    public int Triangle { get; }

    public int From { get; }

    public int To { get; }

    public Point Start { get; }

    public Box Box { get; }

    public bool StartsWith(RimEdge other) => (other.Start - Start).Length <= Math.Min(tolerance, other.tolerance);

    /// <summary>Whether the point lies on this side, away from its ends.</summary>
    public bool HasInside(Point point)
    {
        double s = Along(point - Start), margin = 2 * tolerance / chord.Length;
        if (s <= margin || s >= 1 - margin)
            return false;
        for (int step = 0; step < 8 && arc is not null; step++)
            s = Math.Clamp(s + Along(point - arc.At(s)), 0, 1);
        return (point - (arc?.At(s) ?? Start + s * chord)).Length <= tolerance;
    }

    /// <summary>Whether both are straight, and the ends of the other lie clearly on different sides of this one's line.</summary>
    public bool Separates(RimEdge other)
    {
        double from = chord.Cross(other.Start - Start);
        double to = chord.Cross(other.Start + other.chord - Start), clear = tolerance * chord.Length;
        return arc is null && other.arc is null && Math.Min(from, to) < -clear && Math.Max(from, to) > clear;
    }

    private double Along(Point offset) => offset.Dot(chord) / chord.Dot(chord);
}
