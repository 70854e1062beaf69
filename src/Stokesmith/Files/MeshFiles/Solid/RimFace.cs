using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Files.MeshFiles.Solid;

/// <summary>A boundary face, and what touches it to within the rounding of a file's coordinates.</summary>
internal sealed class RimFace
{
    private readonly Mesh mesh;
    private readonly Point[] corners = new Point[3];

    // These unit vectors lie in the face's plane, and point inwards from the edge that starts at each corner.
    private readonly Point[] inwards = new Point[3];
    private readonly double bulge;

    public RimFace(Mesh mesh, int face)
    {
        this.mesh = mesh;
        Face = face;
        Cell = mesh.FacetCells(face).First;
        Normal = mesh.FaceNormal(face);
        int[] local = mesh.Reference.Facet(mesh.SideOf(Cell, face));
        Vertices = [mesh.CellVertices(Cell)[local[0]], mesh.CellVertices(Cell)[local[1]], mesh.CellVertices(Cell)[local[2]]];
        for (int i = 0; i < 3; i++)
            corners[i] = mesh.Vertices[Vertices[i]];
        for (int i = 0; i < 3; i++)
        {
            var edge = corners[(i + 1) % 3] - corners[i];
            inwards[i] = Point.VectorProduct(Normal, edge) / edge.Length;
            var middle = Point.Midpoint(mesh.Reference.Vertices[local[i]], mesh.Reference.Vertices[local[(i + 1) % 3]]);
            bulge = Math.Max(bulge, mesh.IsCurved(Cell) ? 2 * (mesh.Position(Cell, middle) - corners[i] - 0.5 * edge).Length : 0);
        }

        double largest = 0;
        foreach (int each in mesh.CellFacets(Cell))
            largest = Math.Max(largest, mesh.FacetMeasure(each));
        Tolerance = Math.Min(MeshChecks.TouchOfLength * mesh.FacetSize(face), MeshChecks.TouchOfHeight * 3 * mesh.Measure(Cell) / largest);
        Box = Box.Around(corners).Widened(Tolerance + bulge);
    }

    public int Face { get; }

    public int Cell { get; }

    /// <summary>Anticlockwise as seen from outside.</summary>
    public int[] Vertices { get; }

    /// <summary>It points out of the fluid.</summary>
    public Point Normal { get; }

    public Box Box { get; }

    public double Tolerance { get; }

    public bool IsStraight => bulge <= Tolerance;

    public Point Centre => (corners[0] + corners[1] + corners[2]) / 3;

    /// <summary>The vertex of this face that lies at a point, or −1.</summary>
    public int VertexAt(Point point, double tolerance)
    {
        for (int i = 0; i < 3; i++)
        {
            if ((point - corners[i]).Length <= tolerance)
                return Vertices[i];
        }

        return -1;
    }

    /// <summary>Whether a point lies on this face, its edges included; or, if the face is curved, in its cell.</summary>
    public bool Holds(Point point, double tolerance) =>
        Math.Abs(Height(point)) <= tolerance + bulge && Clearance(point) >= -tolerance - bulge && Box.Meets(new Box(point, point))
        && (IsStraight || CellMap.Invert(mesh, Cell, point).Distance <= tolerance);

    /// <summary>Whether an edge of another face clearly passes through the inside of this one. Both must be straight.</summary>
    public bool IsPiercedBy(RimFace other)
    {
        for (int i = 0; i < 3; i++)
        {
            Point from = other.corners[i], to = other.corners[(i + 1) % 3];
            double start = Height(from), end = Height(to);
            if (Math.Min(start, end) < -Tolerance && Math.Max(start, end) > Tolerance
                && Clearance(from + start / (start - end) * (to - from)) > Tolerance)
                return true;
        }

        return false;
    }

    private double Height(Point point) => Normal.Dot(point - corners[0]);

    // This is the distance of a point's projection from the nearest edge's line, and negative outside the face.
    private double Clearance(Point point) =>
        Math.Min(inwards[0].Dot(point - corners[0]), Math.Min(inwards[1].Dot(point - corners[1]), inwards[2].Dot(point - corners[2])));
}
