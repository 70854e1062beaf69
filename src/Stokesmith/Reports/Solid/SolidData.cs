using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Viewing;

namespace Stokesmith.Reports.Solid;

/// <summary>
/// A solid's mesh and the values at its nodes, packed for solid-cells.js. A node is shared by many tetrahedra, so this takes far less
/// room than each cell's own polynomials would. What does not fit loses digits first, then degrees, and last cells.
/// </summary>
internal sealed class SolidData
{
    private const int MostBits = 18, FewestBits = 12, IndicatorBits = 11, CoordinateBits = 32;

    private readonly FlowField field;
    private readonly Mesh mesh;
    private readonly Skin skin;
    private readonly ShownCells shown;
    private readonly List<PointField> fields;

    public SolidData(RunResult result, Skin skin, int budget = Viewer.Budget)
    {
        field = result.Flow!.Field;
        mesh = field.Mesh;
        this.skin = skin;
        shown = new ShownCells(mesh, skin);
        fields = Fields(result.Problem.Fluid);
        Degree = Math.Max(1, field.Degree);
        while (Degree > 1 && Bytes(FewestBits) > budget)
            Degree--;
        for (bool thins = true; thins && Bytes(FewestBits) > budget;)
            thins = shown.Thin();
        while (Bits > FewestBits && Bytes(Bits) > budget)
            Bits--;
        if (HasBends)
            fields.Add(new PointField("bend", 3, Bend));
        Pack(result.Flow.Indicators);
    }

    /// <summary>The elements that hold the data.</summary>
    public Markup Blocks { get; } = new();

    public int Degree { get; }

    public int Bits { get; } = MostBits;

    public int CellCount => shown.Cells.Count;

    private bool HasBends => mesh.HasCurves && Degree > 1;

    private int VertexBits => BitWriter.Width((ulong)shown.Vertices.Count);

    // A viscosity is far from a polynomial, so the viewer works it out from the rate of deformation.
    private static List<PointField> Fields(Fluid fluid) =>
    [
        PointField.Vector("velocity", (in FlowSample flow) => flow.Velocity, 3),
        PointField.Scalar("pressure", (in FlowSample flow) => flow.Pressure),
        PointField.Vector("vorticity", (in FlowSample flow) => flow.Curl, 3),
        .. fluid.Law is null ? [] : (PointField[])[PointField.Scalar("rate", (in FlowSample flow) => fluid.RateOf(flow.Gradient))],
    ];

    // A curved cell's offset from the straight one, without what is only rounding.
    private void Bend(int cell, Point reference, in FlowSample flow, Span<double> components)
    {
        components[..3].Clear();
        if (!field.Geometry.IsCurved(cell))
            return;
        var offset = flow.Position - mesh.Corner(cell, 0) - mesh.Jacobian(cell) * reference;
        for (int axis = 0; axis < 3; axis++)
            components[axis] = Math.Abs(offset[axis]) > 1e-12 * (flow.Position.Length + offset.Length) ? offset[axis] : 0;
    }

    // No more than this is written.
    private long Bytes(int bits)
    {
        long nodes = Degree == 1 ? shown.Vertices.Count : new VtkNodes(mesh, Degree).Count, bent = 0;
        for (int cell = 0; cell < mesh.CellCount && HasBends; cell++)
            bent += field.Geometry.IsCurved(cell) ? (Degree + 1) * (Degree + 2) * (Degree + 3) / 6 : 0;
        long layout = 3L * CoordinateBits * (shown.Vertices.Count + skin.Creases.Count)
            + shown.Cells.Count * (4L * VertexBits + IndicatorBits + 1) + 48L * shown.Faces.Count;
        return (layout + nodes * (3 + fields.Sum(values => values.Components) * (bits + 1)) + 3 * bits * Math.Min(nodes, bent)) / 8;
    }

    private void Pack(double[] indicators)
    {
        var nodes = new VtkNodes(mesh, Degree);
        var order = NodesInOrder(nodes);
        Blocks.Add(Layout(nodes).ToBlock("mesh"));
        var values = new double[order.Count];
        foreach (var (written, atNodes) in fields.Zip(PointField.AtNodes(field, nodes, [.. fields])))
        {
            for (int component = 0; component < written.Components; component++)
            {
                for (int i = 0; i < values.Length; i++)
                    values[i] = atNodes[written.Components * order[i] + component];
                string name = written.Components == 1 ? written.Name : $"{written.Name}-{CutPlane.Name(component)}";
                Blocks.Add(NodeCoder.Encode(values, Bits).ToBlock(name));
            }
        }

        double largest = Math.Max(double.Epsilon, indicators.Max());
        var decades = new double[CellCount];
        for (int i = 0; i < decades.Length; i++)
            decades[i] = Math.Log10(Math.Max(1e-12 * largest, indicators[shown.Cells[i]]));
        Blocks.Add(NodeCoder.Encode(decades, IndicatorBits).ToBlock("indicator"));
    }

    // The vertices come first, and then the other nodes as the cells meet them, which the viewer can retrace.
    private List<int> NodesInOrder(VtkNodes nodes)
    {
        List<int> order = [.. shown.Vertices];
        var met = new bool[nodes.Count];
        var numbers = new int[nodes.Reference.Length];
        foreach (int cell in shown.Cells)
        {
            nodes.OfCell(cell, numbers);
            foreach (int node in numbers.AsSpan(4))
            {
                if (!met[node])
                    order.Add(node);
                met[node] = true;
            }
        }

        return order;
    }

    // The counts, the box, the reference nodes, the vertices, the creases, each cell's vertices, and the faces with their parts.
    private BitWriter Layout(VtkNodes nodes)
    {
        var output = new BitWriter();
        foreach (int count in (int[])[shown.Vertices.Count, skin.Creases.Count, CellCount, shown.Faces.Count, Degree])
            output.Write((ulong)count, 32);
        List<Point> points = [.. shown.Vertices.ConvertAll(vertex => mesh.Vertices[vertex]), .. skin.Creases];
        var (lower, upper) = mesh.BoundingBox();
        var box = points.Aggregate(new Box(lower, upper), (around, point) => around.With(point));
        for (int i = 0; i < 6; i++)
            output.Write((i < 3 ? box.Lower : box.Upper)[i % 3]);
        for (int i = 0; i < 3 * nodes.Reference.Length; i++)
            output.Write((ulong)Math.Round(Degree * nodes.Reference[i / 3][i % 3]), 8);
        foreach (var point in points)
        {
            for (int axis = 0; axis < 3; axis++)
                output.Write((ulong)Math.Round((point - box.Lower)[axis] / box.Extent[axis] * (uint.MaxValue - 1)), CoordinateBits);
        }

        var numbers = new int[mesh.VertexCount];
        for (int i = 0; i < shown.Vertices.Count; i++)
            numbers[shown.Vertices[i]] = i;
        for (int i = 0, bits = VertexBits; i < 4 * CellCount; i++)
            output.Write((ulong)numbers[shown.Corner(shown.Cells[i / 4], i % 4)], bits);
        foreach (int face in shown.Faces)
        {
            int cell = mesh.FacetCells(face).First;
            output.Write((ulong)(4 * shown.Cells.BinarySearch(cell) + mesh.SideOf(cell, face)), 28);
            output.Write((ulong)skin.PartOf(face), 20);
        }

        return output;
    }
}
