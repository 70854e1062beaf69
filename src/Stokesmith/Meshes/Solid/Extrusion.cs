using Stokesmith.Geometry;
using Stokesmith.Meshes.Solid.Curved;

namespace Stokesmith.Meshes.Solid;

/// <summary>Makes a solid of a plane mesh, with its curves, groups, regions and periodic pairs, and with the ends back and front.</summary>
/// <remarks>
/// Each plane vertex carries a column of vertices. A triangle rises through its prism one corner at a time, and each step sweeps a
/// tetrahedron. The steps of all columns have one order, so that neighbouring prisms cut their common side alike. The columns need not
/// have the same heights: those at small triangles have more, which avoids needles. The upper half is the mirror image of the lower.
/// </remarks>
internal sealed class Extrusion
{
    // Layers are about twice as high as the plane cells are wide, since the flow in a prism changes least along it. A column's steps
    // are halved until they are at most three times as high as its cells are wide, but only so often, or a tiny hole would fill the memory.
    private const double LayerHeight = 2, MostStretch = 3;
    private const int MostParts = 16;

    private readonly Mesh plane;
    private readonly double[] levels;

    // For each plane vertex: its steps in each layer, and the first vertex of its column.
    private readonly int[] parts, bases;

    private readonly List<int> cells = [], origins = [];
    private readonly List<byte> raisedCorners = [];
    private readonly List<FacetTag> tags = [];
    private readonly Group[] back = [new("back")], front = [new("front")];

    private Extrusion(Mesh plane, double[] levels, int[] parts)
    {
        this.plane = plane;
        this.levels = levels;
        this.parts = parts;
        bases = new int[plane.VertexCount + 1];
        for (int vertex = 0; vertex < plane.VertexCount; vertex++)
            bases[vertex + 1] = bases[vertex] + parts[vertex] * Layers + 1;
    }

    private int Layers => levels.Length - 1;

    /// <param name="layers">The number of equal layers in every column; null suits each column to the cells around it.</param>
    /// <exception cref="InputException">It would have too many cells.</exception>
    public static Mesh Of(Mesh plane, double z0, double z1, int? layers = null) =>
        Of(plane, Levels(plane, z0, z1, layers), isGraded: layers is null);

    /// <param name="levels">Ascending heights at which every column has a vertex, so that faces lie in those planes.</param>
    /// <param name="isGraded">Whether the columns at small cells get more vertices between them.</param>
    /// <exception cref="InputException">It would have too many cells.</exception>
    public static Mesh Of(Mesh plane, double[] levels, bool isGraded = true)
    {
        double tallest = levels.Zip(levels.Skip(1), (below, above) => above - below).Max(), count = 0;
        int[] parts = Array.ConvertAll(Widths(plane), width => isGraded ? Parts(tallest / width) : 1);
        for (int cell = 0; cell < plane.CellCount; cell++)
        {
            foreach (int vertex in plane.CellVertices(cell))
                count += (plane.Reference.IsSimplex ? 1 : 1.5) * parts[vertex] * (levels.Length - 1);
        }

        CheckCount(count);
        return new Extrusion(plane, levels, parts).Build();
    }

    /// <summary>The heights of equal layers. Without a number, it is the even one that suits the plane mesh.</summary>
    /// <exception cref="InputException">They would give too many cells.</exception>
    public static double[] Levels(Mesh plane, double z0, double z1, int? layers = null)
    {
        double area = 0, width = 0;
        double[] widths = Widths(plane);
        for (int cell = 0; cell < plane.CellCount; cell++)
        {
            foreach (int vertex in plane.CellVertices(cell))
            {
                area += plane.Measure(cell);
                width += plane.Measure(cell) * widths[vertex];
            }
        }

        double count = layers ?? 2 * Math.Max(1, Math.Round(0.5 * Math.Abs(z1 - z0) / (LayerHeight * width / area)));
        CheckCount(3 * count * plane.CellCount);
        return BoxMesh.Lines(Math.Min(z0, z1), Math.Max(z0, z1), (int)count);
    }

    private static void CheckCount(double cells) => MeshLimits.CheckCellCount(
        cells, "domain.extrude", $"extruding the plane mesh gives", "make the solid shorter or the plane mesh coarser");

    private static int Parts(double stretch)
    {
        int parts = 1;
        while (parts < MostParts && stretch > MostStretch * parts)
            parts *= 2;
        return parts;
    }

    // The mean length of the edges at each vertex, and at its periodic images.
    private static double[] Widths(Mesh plane)
    {
        double[] sums = new double[plane.GluedCount(0)], counts = new double[sums.Length];
        for (int edge = 0; edge < plane.EdgeCount; edge++)
        {
            foreach (int vertex in plane.FacetVertices(edge))
            {
                sums[plane.GluedNumber(0, vertex)] += plane.EdgeLength(edge);
                counts[plane.GluedNumber(0, vertex)]++;
            }
        }

        return [.. Enumerable.Range(0, plane.VertexCount).Select(vertex => plane.GluedNumber(0, vertex)).Select(i => sums[i] / counts[i])];
    }

    private Mesh Build()
    {
        var vertices = new Point[bases[^1]];
        for (int vertex = 0; vertex < plane.VertexCount; vertex++)
        {
            for (int step = 0; step <= parts[vertex] * Layers; step++)
            {
                var (layer, part) = Math.DivRem(step, parts[vertex]);
                double z = part == 0 ? levels[layer] : levels[layer] + (levels[layer + 1] - levels[layer]) * part / parts[vertex];
                vertices[bases[vertex] + step] = plane.Vertices[vertex] with { Z = z };
            }
        }

        for (int cell = 0; cell < plane.CellCount; cell++)
        {
            var corners = plane.CellVertices(cell);
            Sweep(cell, [corners[0], corners[1], corners[2]]);
            if (!plane.Reference.IsSimplex)
                Sweep(cell, [corners[0], corners[2], corners[3]]);
        }

        var mesh = new Mesh(vertices, ReferenceCell.Tetrahedron, [.. cells], tags, [.. origins.Select(plane.Regions)]);
        return plane.HasCurves ? mesh.WithShape(new ExtrudedMap(mesh, plane, [.. origins], [.. raisedCorners]), tags) : mesh;
    }

    private void Sweep(int cell, ReadOnlySpan<int> triangle)
    {
        // Side i lies between corner i and the next. The diagonal of a quadrilateral is no edge.
        var sides = new FacetTag?[3];
        for (int i = 0; i < 3; i++)
            sides[i] = plane.FindEdge(triangle[i], triangle[(i + 1) % 3]) is >= 0 and var edge ? plane.Tag(edge) : null;
        Span<int> at = [bases[triangle[0]], bases[triangle[1]], bases[triangle[2]]], taken = stackalloc int[3];
        tags.Add(new FaceTag(at[0], at[1], at[2], back));
        for (int layer = 0; layer < Layers; layer++)
        {
            taken.Clear();
            for (int left = parts[triangle[0]] + parts[triangle[1]] + parts[triangle[2]]; left > 0; left--)
            {
                int corner = NextToRise(triangle, taken, isMirrored: 2 * layer >= Layers), before = (corner + 2) % 3;
                cells.AddRange(at[0], at[1], at[2], at[corner] + 1);
                origins.Add(cell);
                raisedCorners.Add((byte)corner);
                AddSide(sides[corner], at[corner], at[(corner + 1) % 3]);
                AddSide(sides[before], at[corner], at[before]);
                at[corner]++;
                taken[corner]++;
            }
        }

        tags.Add(new FaceTag(at[0], at[1], at[2], front));
    }

    // The step whose middle is lowest comes first. Equal ones go by the vertices' glued numbers, so that periodic sides match.
    private int NextToRise(ReadOnlySpan<int> triangle, ReadOnlySpan<int> taken, bool isMirrored)
    {
        int best = 0;
        for (int i = 1; i < 3; i++)
        {
            int lead = (2 * taken[best] + 1) * parts[triangle[i]] - (2 * taken[i] + 1) * parts[triangle[best]];
            bool winsTie = plane.GluedNumber(0, triangle[i]) < plane.GluedNumber(0, triangle[best]) != isMirrored;
            if (lead > 0 || (lead == 0 && winsTie))
                best = i;
        }

        return best;
    }

    private void AddSide(FacetTag? edge, int rising, int other)
    {
        if (edge is not null)
            tags.Add(new FaceTag(rising, rising + 1, other, edge.Groups) { Bulges = edge.IsCurved, Period = edge.Period });
    }
}
