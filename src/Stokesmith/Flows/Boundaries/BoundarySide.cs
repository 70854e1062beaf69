using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Boundaries;

/// <summary>A boundary edge as a side of its cell, with its condition. It runs with the fluid on its left.</summary>
internal sealed record BoundarySide(Mesh Mesh, int Edge, int Cell, int Side, BoundaryCondition Condition)
{
    public int FirstVertex => Mesh.CellVertices(Cell)[Side];

    public int LastVertex => Mesh.CellVertices(Cell)[(Side + 1) % Mesh.Corners];

    public static BoundarySide Of(FlowProblem problem, Mesh mesh, int edge)
    {
        int cell = mesh.EdgeCells(edge).First;
        return new BoundarySide(mesh, edge, cell, mesh.SideOf(cell, edge), problem.ConditionOn(mesh, edge));
    }

    public static BoundarySide[] All(FlowProblem problem, Mesh mesh) => [.. mesh.BoundaryEdges.Select(edge => Of(problem, mesh, edge))];

    public bool IsIn(string boundary) => Mesh.EdgeGroups(Edge).Any(group => group.Matches(boundary));

    /// <summary>The cell's reference point at the fraction s of the way.</summary>
    public Point Reference(double s)
    {
        var corners = Mesh.ReferenceCorners(Mesh.Corners);
        return corners[Side] + s * (corners[(Side + 1) % Mesh.Corners] - corners[Side]);
    }

    /// <summary>The exact position there.</summary>
    public Point Position(double s) => Mesh.Tag(Edge)?.Arc is null
        ? Mesh.Vertices[FirstVertex] + s * (Mesh.Vertices[LastVertex] - Mesh.Vertices[FirstVertex])
        : Mesh.Position(Cell, Reference(s));

    /// <summary>The unit tangent at one of its ends.</summary>
    public Point Tangent(bool atEnd)
    {
        var chord = atEnd ? Position(1) - Position(1 - 1e-4) : Position(1e-4) - Position(0);
        return chord / chord.Length;
    }
}
