using System.Security;
using System.Text;
using Stokesmith.Adaptivity;
using Stokesmith.Flows.Fields;

namespace Stokesmith.Files.Results;

/// <summary><c>solution.vtu</c>: cells of the element's own order and shape. Where cells disagree at a node, it gets their mean.</summary>
internal sealed class VtuFile
{
    private readonly Stream stream;
    private readonly Base64Block block;

    private VtuFile(Stream stream)
    {
        this.stream = stream;
        block = new Base64Block(stream);
    }

    public static void Write(Stream stream, FinalFlow flow, IReadOnlyList<PointField> pointFields) =>
        Write(stream, flow.Field, pointFields, [new("indicator", flow.Indicators), .. flow.CellData], time: null);

    /// <summary>The flow at one time. ParaView reads that time also when the frames are opened without their list.</summary>
    public static void WriteFrame(Stream stream, FlowField flow, IReadOnlyList<PointField> pointFields, double time) =>
        Write(stream, flow, pointFields, [], time);

    private static void Write(
        Stream stream, FlowField flow, IReadOnlyList<PointField> pointFields, KeyValuePair<string, double[]>[] cellData, double? time)
    {
        var file = new VtuFile(stream);
        var mesh = flow.Mesh;
        var nodes = new VtkNodes(mesh, Math.Max(1, flow.Degree));
        PointField[] fields = [PointField.Vector("position", (in FlowSample sample) => sample.Position, mesh.Dimension), .. pointFields];
        var values = PointField.AtNodes(flow, nodes, fields);
        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
        {
            for (int axis = 0; axis < mesh.Dimension; axis++)
                values[0][mesh.Dimension * vertex + axis] = mesh.Vertices[vertex][axis];
        }

        string byteOrder = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";
        file.Text("<?xml version=\"1.0\"?>\n");
        file.Text($"<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"{byteOrder}\" header_type=\"UInt64\">\n");
        file.Text("<UnstructuredGrid>\n");
        if (time is not null)
        {
            file.Text("<FieldData>\n<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">\n");
            file.Text($"{CsvWriter.Number(time)}\n</DataArray>\n</FieldData>\n");
        }

        file.Text($"<Piece NumberOfPoints=\"{nodes.Count}\" NumberOfCells=\"{mesh.CellCount}\">\n<Points>\n");
        file.Doubles(fields[0].Name, mesh.Dimension, values[0]);
        file.Text("</Points>\n<Cells>\n");
        file.Cells(nodes, mesh.CellCount);
        file.Text("</Cells>\n<PointData Vectors=\"velocity\" Scalars=\"pressure\">\n");
        for (int f = 1; f < fields.Length; f++)
            file.Doubles(fields[f].Name, fields[f].Components, values[f]);
        file.Text("</PointData>\n<CellData>\n");
        foreach (var (name, data) in cellData)
            file.Doubles(name, data.Length / mesh.CellCount, data);
        file.Text("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    private void Cells(VtkNodes nodes, int cells)
    {
        var numbers = new int[nodes.Reference.Length];
        Begin("connectivity", "Int32", 1, 4L * cells * numbers.Length);
        for (int cell = 0; cell < cells; cell++)
        {
            nodes.OfCell(cell, numbers);
            block.Add<int>(numbers);
        }

        End();
        Begin("offsets", "Int32", 1, 4L * cells);
        for (int cell = 1; cell <= cells; cell++)
            block.Add(cell * numbers.Length);
        End();
        Begin("types", "UInt8", 1, cells);
        for (int cell = 0; cell < cells; cell++)
            block.Add(nodes.CellType);
        End();
    }

    // VTK's vectors have three components.
    private void Doubles(string name, int components, double[] values)
    {
        int stored = components == 2 ? 3 : components;
        Begin(name, "Float64", stored, 8L * stored * (values.Length / components));
        if (components != 2)
            block.Add<double>(values);
        for (int i = 0; components == 2 && i < values.Length; i += 2)
            block.Add<double>([values[i], values[i + 1], 0]);
        End();
    }

    private void Begin(string name, string type, int components, long bytes)
    {
        string count = components == 1 ? "" : $" NumberOfComponents=\"{components}\"";
        Text($"<DataArray type=\"{type}\" Name=\"{SecurityElement.Escape(name)}\"{count} format=\"binary\">\n");
        block.Add(bytes);
    }

    private void End()
    {
        block.Flush();
        Text("\n</DataArray>\n");
    }

    private void Text(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
