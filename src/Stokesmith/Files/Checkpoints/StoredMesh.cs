using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;

namespace Stokesmith.Files.Checkpoints;

/// <summary>
/// A mesh with its root in a checkpoint. The root is stored and not made again, since another release's mesher may make another.
/// Only the user's parametric curves come from the case.
/// </summary>
internal static class StoredMesh
{
    private enum CurveKind : byte { Straight, Circle, Polynomial, Chord, Parametric }

    public static void Write(BinaryWriter writer, Mesh mesh)
    {
        var root = mesh.Root;
        writer.Write(root.Corners);
        WriteCells(writer, root);
        var tags = root.RootTags.ToList();
        var groups = new GroupLists();
        writer.Write(tags.Count);
        foreach (var tag in tags)
        {
            writer.WriteArray<int>([tag.From, tag.To, groups.IndexOf(tag.Groups)]);
            WriteArc(writer, tag.Arc);
        }

        writer.WriteArray<int>(PerCell(root, cell => groups.IndexOf(root.Regions(cell))));
        groups.Write(writer);
        writer.Write(mesh != root);
        if (mesh == root)
            return;
        WriteCells(writer, mesh);
        writer.WriteArray<int>(PerCell(mesh, mesh.RootCell));
        writer.WritePoints(PerCorner(mesh, mesh.RootCorners));
    }

    /// <param name="ofCase">A first mesh of the same domain, which lends its parametric curves.</param>
    public static Mesh Read(BinaryReader reader, Mesh ofCase)
    {
        Curve[] curves = [.. ofCase.RootTags.Select(tag => Underlying(tag.Arc?.Curve)).OfType<ParametricCurve>().Distinct()];
        var corners = reader.ReadInt32();
        var vertices = reader.ReadPoints();
        var cells = reader.ReadArray<int>();
        var edges =
            Enumerable.Range(0, reader.ReadInt32()).Select(_ => (Numbers: reader.ReadArray<int>(), Arc: ReadArc(reader, curves))).ToList();
        var regions = reader.ReadArray<int>();
        var groups = GroupLists.Read(reader);
        var tags = edges.Select(edge => new EdgeTag(edge.Numbers[0], edge.Numbers[1], groups[edge.Numbers[2]], edge.Arc));
        var root = new Mesh(vertices, corners, cells, tags, Array.ConvertAll(regions, index => groups[index]));
        return reader.ReadBoolean()
            ? new Mesh(root, reader.ReadPoints(), reader.ReadArray<int>(), reader.ReadArray<int>(), reader.ReadPoints())
            : root;
    }

    private static void WriteCells(BinaryWriter writer, Mesh mesh)
    {
        writer.WritePoints(mesh.Vertices);
        writer.WriteArray<int>(PerCorner(mesh, mesh.CellVertices));
    }

    private static int[] PerCell(Mesh mesh, Func<int, int> ofCell)
    {
        var all = new int[mesh.CellCount];
        for (int cell = 0; cell < all.Length; cell++)
            all[cell] = ofCell(cell);
        return all;
    }

    private static T[] PerCorner<T>(Mesh mesh, Func<int, ReadOnlySpan<T>> ofCell)
    {
        var all = new T[mesh.CellCount * mesh.Corners];
        for (int cell = 0; cell < mesh.CellCount; cell++)
            ofCell(cell).CopyTo(all.AsSpan(cell * mesh.Corners));
        return all;
    }

    private static void WriteArc(BinaryWriter writer, Arc? arc)
    {
        (CurveKind shape, Point[] points) = arc?.Curve switch
        {
            null => (CurveKind.Straight, []),
            Circle circle => (CurveKind.Circle, [circle.Center, new(circle.Radius, 0)]),
            PolynomialCurve curve => (CurveKind.Polynomial, [.. curve.Nodes]),
            ChordCurve over => (CurveKind.Chord, [over.From, over.To]),
            _ => (CurveKind.Parametric, Samples(arc)),
        };
        writer.Write((byte)shape);
        if (arc is null)
            return;
        writer.WriteArray<double>([arc.From, arc.To]);
        writer.WritePoints(points);
        if (arc.Curve is ChordCurve chord)
            WriteArc(writer, chord.Arc);
    }

    private static Arc? ReadArc(BinaryReader reader, Curve[] curves)
    {
        if ((CurveKind)reader.ReadByte() is var shape && shape == CurveKind.Straight)
            return null;
        var ends = reader.ReadArray<double>();
        var points = reader.ReadPoints();
        bool Fits(Curve curve) =>
            Samples(new Arc(curve, ends[0], ends[1])).Zip(points)
                .All(pair => (pair.First - pair.Second).Length <= 1e-12 * points.Max(point => point.Length));
        var curve = shape switch
        {
            CurveKind.Circle => new Circle(points[0], points[1].X),
            CurveKind.Polynomial => new PolynomialCurve(points),
            CurveKind.Chord => new ChordCurve(ReadArc(reader, curves)!, points[0], points[1]),
            _ => Array.Find(curves, Fits) ?? throw new InvalidDataException($"no curve of the case passes through {points[1]}"),
        };
        return new Arc(curve, ends[0], ends[1]);
    }

    private static Curve? Underlying(Curve? curve) => curve is ChordCurve chord ? Underlying(chord.Arc.Curve) : curve;

    private static Point[] Samples(Arc arc) => [arc.At(0), arc.At(0.5), arc.At(1)];

    /// <summary>The lists of groups that edges and cells share, each stored once.</summary>
    private sealed class GroupLists
    {
        private readonly Dictionary<IReadOnlyList<Group>, int> indices = new(ReferenceEqualityComparer.Instance);
        private readonly List<IReadOnlyList<Group>> lists = [];

        public static IReadOnlyList<Group>[] Read(BinaryReader reader)
        {
            Group ReadGroup() => new(reader.ReadBoolean() ? reader.ReadString() : null, reader.ReadBoolean() ? reader.ReadInt32() : null);
            return [.. Enumerable.Range(0, reader.ReadInt32())
                .Select(_ => Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadGroup()).ToArray())];
        }

        public int IndexOf(IReadOnlyList<Group> groups)
        {
            if (indices.TryAdd(groups, lists.Count))
                lists.Add(groups);
            return indices[groups];
        }

        public void Write(BinaryWriter writer)
        {
            writer.Write(indices.Count);
            foreach (var groups in lists)
            {
                writer.Write(groups.Count);
                foreach (var (name, number) in groups)
                {
                    writer.Write(name is not null);
                    if (name is not null)
                        writer.Write(name);
                    writer.Write(number is not null);
                    if (number is not null)
                        writer.Write(number.Value);
                }
            }
        }
    }
}
