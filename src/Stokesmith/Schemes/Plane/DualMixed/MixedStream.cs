using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// The stream function at the vertices. Every cell conserves mass, so adding up the fluxes through edges gives it without a solve.
/// </summary>
internal static class MixedStream
{
    /// <summary>Linear, and zero where <see cref="StreamFunction"/> is; null if a hole is a source or a sink.</summary>
    public static (Space Space, double[] Values)? Of(FlowProblem problem, DualMixedField field)
    {
        var mesh = field.Mesh;
        var space = new Space(field.Mesh, Element.Lagrange(ReferenceCell.Triangle, 1));
        if (problem.AsPlaneSteady() is not { } plane || StreamLoop.Trace(plane.Problem, field, space) is not { } loops)
            return null;
        var values = new double[space.Size];
        Array.Fill(values, double.NaN);
        var open = new Queue<(int Cell, int KnownCorner)>();
        var reached = new bool[mesh.CellCount];
        var starts = loops.Where(loop => loop.IsOuter).Select(loop => loop.Values.MinBy(pair => Math.Abs(pair.Value)).Key).ToHashSet();
        foreach (int edge in mesh.BoundaryFacets)
        {
            int cell = mesh.FacetCells(edge).First, corner = mesh.SideOf(cell, edge), node = space.CellUnknowns(cell)[corner];
            if (!starts.Contains(node))
                continue;
            values[node] = 0;
            reached[cell] = true;
            open.Enqueue((cell, corner));
        }

        while (open.TryDequeue(out var next))
        {
            var nodes = space.CellUnknowns(next.Cell);
            for (int i = 0; i < 3; i++)
            {
                int side = (next.KnownCorner + i) % 3, end = (side + 1) % 3;
                Point from = mesh.Corner(next.Cell, side), to = mesh.Corner(next.Cell, end);
                if (double.IsNaN(values[nodes[end]]))
                    values[nodes[end]] = values[nodes[side]] + field.Velocity(next.Cell, Point.Midpoint(from, to)).Cross(to - from);
                if (mesh.Neighbour(next.Cell, side) is >= 0 and var other && !reached[other])
                {
                    reached[other] = true;
                    open.Enqueue((other, mesh.SideOf(other, mesh.CellEdges(next.Cell)[side])));
                }
            }
        }

        return (space, values);
    }
}
