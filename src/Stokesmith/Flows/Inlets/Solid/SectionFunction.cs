using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Inlets.Solid;

/// <summary>Evaluates a function of a <see cref="TriangleSection"/> at positions in the solid.</summary>
internal sealed class SectionFunction
{
    private const int Boxes = 48, MostMoves = 20, MostNewtonSteps = 8;

    // Newton's method converges quadratically, so a step of this size in the reference cell leaves only rounding.
    private const double LastStep = 1e-7;

    // A point may lie so far outside its reference cell, where the cell's polynomials still hold.
    private const double Rounding = 1e-9, Farthest = 0.05;

    private readonly FlatFaces faces;
    private readonly MeshGeometry geometry;
    private readonly Space space;
    private readonly double[] values;
    private readonly Mesh mesh;
    private readonly Box bounds;
    private readonly Tensor[] inverses;

    // For each box of a grid over the section, the cells that come near it.
    private readonly List<int>?[] grid = new List<int>?[Boxes * Boxes];

    public SectionFunction(FlatFaces faces, MeshGeometry geometry, Space space, double[] values)
    {
        this.faces = faces;
        this.geometry = geometry;
        this.space = space;
        this.values = values;
        mesh = space.Mesh;
        bounds = Box.Around(mesh.Vertices);
        inverses = new Tensor[mesh.CellCount];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            inverses[cell] = mesh.Jacobian(cell).Inverse;
            var box = mesh.CornerBox(cell).Widened((geometry.IsCurved(cell) ? 0.3 : Farthest) * mesh.Size(cell));
            for (int i = Slot(box.Lower, 0); i <= Slot(box.Upper, 0); i++)
            {
                for (int j = Slot(box.Lower, 1); j <= Slot(box.Upper, 1); j++)
                    (grid[i * Boxes + j] ??= []).Add(cell);
            }
        }
    }

    public DuctSample At(Point position)
    {
        var place = faces.ToPlane(position);
        if (grid[Slot(place, 0) * Boxes + Slot(place, 1)] is not { } near)
            return new DuctSample(0, double.MaxValue);
        int cell = near[0];
        double best = double.NegativeInfinity;
        for (int i = 0; i < near.Count && best < 0; i++)
        {
            if (Nearest(Straight(near[i], place)).Clearance is var clearance && clearance > best)
            {
                best = clearance;
                cell = near[i];
            }
        }

        // A point of a straight-sided cell may lie in a neighbour of the curved one.
        var reference = Invert(cell, place);
        for (int move = 0; move < MostMoves && Across(cell, reference) is >= 0 and var next; move++)
        {
            cell = next;
            reference = Invert(cell, place);
        }

        double outside = Math.Max(0, -Nearest(reference).Clearance);
        if (outside > Farthest)
            reference = Inside(reference);
        Span<Jet> shapes = stackalloc Jet[space.Element.Count];
        space.Element.Evaluate(reference, shapes);
        double speed = 0;
        for (int i = 0; i < shapes.Length; i++)
            speed += shapes[i].Value * values[space.CellUnknowns(cell)[i]];
        return new DuctSample(speed, outside * mesh.Size(cell) + (position - faces.ToSolid(place)).Length);
    }

    private static Point Inside(Point reference)
    {
        var positive = new Point(Math.Max(0, reference.X), Math.Max(0, reference.Y));
        return positive / Math.Max(1, positive.X + positive.Y);
    }

    private int Slot(Point place, int axis) => (int)Math.Clamp(Boxes * (place - bounds.Lower)[axis] / bounds.Extent[axis], 0, Boxes - 1);

    private (int Side, double Clearance) Nearest(Point reference)
    {
        (int Side, double Clearance) nearest = (0, double.PositiveInfinity);
        for (int side = 0; side < 3; side++)
        {
            if (mesh.Reference.Clearance(side, reference) is var clearance && clearance < nearest.Clearance)
                nearest = (side, clearance);
        }

        return nearest;
    }

    // A neighbour beyond whose side the point lies, or −1.
    private int Across(int cell, Point reference)
    {
        for (int side = 0; side < 3; side++)
        {
            if (mesh.Reference.Clearance(side, reference) < -Rounding && mesh.Neighbour(cell, side) is >= 0 and var next)
                return next;
        }

        return -1;
    }

    private Point Straight(int cell, Point place) => inverses[cell] * (place - mesh.Corner(cell, 0));

    // Each step starts in or near the cell, since its polynomial map means nothing far outside.
    private Point Invert(int cell, Point place)
    {
        var reference = Straight(cell, place);
        for (int step = 0; step < MostNewtonSteps && geometry.IsCurved(cell); step++)
        {
            var start = Nearest(reference).Clearance < -Farthest ? Inside(reference) : reference;
            var (there, jacobian) = geometry.Map(cell, start);
            var previous = reference;
            reference = start + jacobian.Inverse * (place - there);
            if ((reference - previous).Length <= LastStep)
                break;
        }

        return reference;
    }
}
