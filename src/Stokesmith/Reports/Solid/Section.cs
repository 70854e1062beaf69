using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Pictures;

namespace Stokesmith.Reports.Solid;

/// <summary>A point of a cell, with the flow there.</summary>
internal readonly record struct SectionPoint(Point Position, Point Reference, Point Velocity, double Pressure)
{
    public SectionPoint Towards(in SectionPoint other, double share) => new(
        Position + share * (other.Position - Position),
        Reference + share * (other.Reference - Reference),
        Velocity + share * (other.Velocity - Velocity),
        Pressure + share * (other.Pressure - Pressure));
}

/// <summary>
/// A plane's cut through a flow, as small triangles. Cells are split into tetrahedra so small that the shape and the flow are linear on
/// them for the eye, and these are cut. The viewer's solid-scene.js does the same.
/// </summary>
internal sealed class Section
{
    private const int MostSteps = 16;

    private readonly Mesh mesh;
    private readonly CutPlane cut;
    private readonly double level;

    /// <param name="spacing">How wide the small tetrahedra may be, in the units of the cut's figure.</param>
    public Section(FlowField field, CutPlane cut, double spacing)
    {
        mesh = field.Mesh;
        this.cut = cut;

        // The plane passes just beside the faces that lie in it, lest rounding decide on which side their points are.
        double rim = 1e-10 * mesh.Diameter() + 1e-14 * Math.Abs(cut.Position);
        level = Math.Max(mesh.BoundingBox().Lower[cut.Axis] + rim, cut.Position - rim);
        var area = cut.Area(mesh, top: 0).Area;
        var cutters = new Action<int>?[MostSteps + 1];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            double bulge = 0;
            foreach (double offset in field.Geometry.Offsets(cell))
                bulge = Math.Max(bulge, 2 * Math.Abs(offset));
            var box = mesh.CornerBox(cell);
            if (box.Lower[cut.Axis] - bulge >= level || box.Upper[cut.Axis] + bulge < level)
                continue;
            var extent = area.Place(cut.Flatten(box.Upper)) - area.Place(cut.Flatten(box.Lower));
            int steps = 1;
            while (steps < MostSteps && steps * spacing < Math.Max(extent.X, -extent.Y))
                steps *= 2;
            (cutters[steps] ??= Cutter(field, Lattice.Of(mesh.Reference, steps)))(cell);
        }
    }

    /// <summary>Three for each triangle.</summary>
    public List<SectionPoint> Corners { get; } = [];

    /// <summary>The cell of each triangle.</summary>
    public List<int> Cells { get; } = [];

    /// <summary>The ends of the lines along which the plane meets the boundary, two for each.</summary>
    public List<Point> Outline { get; } = [];

    public double Area { get; private set; }

    /// <summary>About so many places, each of which stands for the same area.</summary>
    public List<(int Cell, Point Reference)> EvenPlaces(int count)
    {
        var places = new List<(int, Point)>();
        double owed = 0;
        for (int i = 0; i < Cells.Count; i++)
        {
            var centre = (Corners[3 * i].Reference + Corners[3 * i + 1].Reference + Corners[3 * i + 2].Reference) / 3;
            for (owed += count * AreaOf(i) / Area; owed > 0.5; owed--)
                places.Add((Cells[i], centre));
        }

        return places;
    }

    private double AreaOf(int triangle)
    {
        var first = Corners[3 * triangle].Position;
        return 0.5 * Point.VectorProduct(Corners[3 * triangle + 1].Position - first, Corners[3 * triangle + 2].Position - first).Length;
    }

    private Action<int> Cutter(FlowField field, Lattice lattice)
    {
        var probe = field.Probe(lattice.Rule);
        var heights = new double[probe.Count];
        var polygon = new SectionPoint[4];
        int[] below = new int[4], above = new int[4];
        SectionPoint At(int q)
        {
            var flow = probe[q];
            return new(flow.Position, lattice.Rule.Points[q], flow.Velocity, flow.Pressure);
        }

        SectionPoint Crossing(int low, int high) => At(low).Towards(At(high), heights[low] / (heights[low] - heights[high]));
        return cell =>
        {
            probe.MoveTo(cell);
            for (int q = 0; q < heights.Length; q++)
                heights[q] = probe.Map.Positions[q][cut.Axis] - level;
            for (int first = 0; first < lattice.Simplices.Length; first += 4)
            {
                int lows = 0, highs = 0, count = 0;
                foreach (int q in lattice.Simplices.AsSpan(first, 4))
                {
                    if (heights[q] < 0)
                        below[lows++] = q;
                    else
                        above[highs++] = q;
                }

                // The second row runs backwards, so that four crossings go round their polygon.
                for (int i = 0; i < lows; i++)
                {
                    for (int j = 0; j < highs; j++)
                        polygon[count++] = Crossing(below[i], above[i == 0 ? j : highs - 1 - j]);
                }

                if (count > 0)
                    Add(cell, polygon.AsSpan(0, count));
            }
        };
    }

    private void Add(int cell, ReadOnlySpan<SectionPoint> polygon)
    {
        for (int i = 2; i < polygon.Length; i++)
        {
            Corners.AddRange(polygon[0], polygon[i - 1], polygon[i]);
            if (AreaOf(Cells.Count) is > 0 and var area)
            {
                Area += area;
                Cells.Add(cell);
            }
            else
            {
                Corners.RemoveRange(Corners.Count - 3, 3);
            }
        }

        for (int side = 0; side < mesh.Reference.FacetCount; side++)
        {
            for (int i = 0; i < polygon.Length && mesh.IsBoundary(mesh.CellFacets(cell)[side]); i++)
            {
                SectionPoint from = polygon[i], to = polygon[(i + 1) % polygon.Length];
                if (Math.Max(mesh.Reference.Clearance(side, from.Reference), mesh.Reference.Clearance(side, to.Reference)) < 1e-12)
                    Outline.AddRange(from.Position, to.Position);
            }
        }
    }
}
