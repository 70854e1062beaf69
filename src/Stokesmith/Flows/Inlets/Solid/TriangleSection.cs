using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Inlets.Solid;

/// <summary>A flat piece of a solid's inlet as a plane mesh of curved triangles of a high degree.</summary>
internal sealed class TriangleSection(FlowProblem problem, FlatFaces faces, Mesh mesh) : IDuctSection
{
    public int CellCount => mesh.CellCount;

    // The finer the faces of the first mesh are, the lower is the degree that they need, and that can be afforded.
    private int Degree => faces.Mesh.CellCount switch { <= 500 => 7, <= 3000 => 5, _ => 3 };

    public static IDuctSection Of(FlowProblem problem, InletPiece piece)
    {
        var faces = new FlatFaces(piece);
        return new TriangleSection(problem, faces, faces.Mesh);
    }

    public (DuctSpace Lower, DuctSpace Higher) Discretise()
    {
        var geometry = new MeshGeometry(mesh, Degree);
        return (Discretise(geometry, Degree - 1), Discretise(geometry, Degree));
    }

    // Two bisections halve a cell's edges.
    public IDuctSection Refine(bool[] marked)
    {
        byte[] depths = Array.ConvertAll(marked, isMarked => (byte)(isMarked ? 2 : 0));
        return new TriangleSection(problem, faces, Refiners.For(mesh.Reference, RefinementKind.Bisection).Refine(mesh, depths).Mesh);
    }

    private DuctSpace Discretise(MeshGeometry geometry, int degree)
    {
        var element = Element.Lagrange(mesh.Reference, degree);
        var space = new Space(mesh, element);
        var positions = new Point[space.Size];
        CellPoints map = new(geometry, Quadrature.OnCell(mesh.Reference, 2 * Degree + 2)), nodes = new(geometry, element.NodeRule);
        var shapes = new CellValues(element, map);
        List<DuctCell> cells = [];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            map.MoveTo(cell);
            nodes.MoveTo(cell);
            shapes.UpdateGradients();
            int[] unknowns = [.. space.CellUnknowns(cell)];
            for (int i = 0; i < unknowns.Length; i++)
                positions[unknowns[i]] = faces.ToSolid(nodes.Positions[i]);
            BoundarySide side = faces.Piece.Sides[mesh.RootCell(cell)];
            var reaction = problem.Reaction.In(side.Mesh, side.Cell);
            double[] reactions = Array.ConvertAll(map.Positions, position => reaction.At(faces.ToSolid(position)));
            cells.Add(new DuctCell(unknowns, [.. map.Weights], [.. shapes.ByPoint], reactions) { Viscosities = Viscosities(map) });
        }

        Dictionary<int, double> held = [];
        foreach (int edge in mesh.BoundaryFacets)
        {
            if (faces.RimOf(mesh.RootFacet(edge)) is not { Resists: true } rim)
                continue;
            if (rim.Beyond.SlipLength is { } length)
            {
                cells.Add(Friction(geometry, space, edge, length));
                continue;
            }

            // Where two walls meet, the slower one wins, as a wall at rest does in the flow itself.
            foreach (var (node, position) in space.BoundaryNodes(edge))
            {
                double speed = faces.Piece.SpeedOf(rim, faces.ToSolid(position));
                held[node] = double.MinMagnitude(speed, held.GetValueOrDefault(node, speed));
            }
        }

        return new DuctSpace(positions, cells, held, values => new SectionFunction(faces, geometry, space, values).At);
    }

    private DuctCell Friction(MeshGeometry geometry, Space space, int edge, double slipLength)
    {
        int cell = mesh.FacetCells(edge).First;
        var map = new CellPoints(geometry, Quadrature.OnSide(mesh.Reference, mesh.SideOf(cell, edge), 2 * Degree + 2));
        map.MoveTo(cell);
        var friction = DuctCell.OfFriction([.. space.CellUnknowns(cell)], map.Weights, space.Element.Tabulate(map.Rule).Values, slipLength);
        return friction with { Viscosities = Viscosities(map) };
    }

    private double[]? Viscosities(CellPoints map)
    {
        int cell = faces.Piece.Sides[mesh.RootCell(map.Cell)].Cell;
        return problem.Fluid.Field is { } viscosity
            ? Array.ConvertAll(map.Positions, at => viscosity.At(problem.Mesh, cell, faces.ToSolid(at)))
            : null;
    }
}
