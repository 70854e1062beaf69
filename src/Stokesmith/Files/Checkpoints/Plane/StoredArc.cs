using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.Checkpoints.Plane;

/// <summary>
/// The shape of an edge in a checkpoint. A curve of the user's formulas is stored as three of its points, by which it is found again
/// among the curves of the case.
/// </summary>
internal static class StoredArc
{
    private enum CurveKind : byte { Straight, Circle, Polynomial, Chord, Parametric }

    /// <summary>The curves of a first mesh that come from the user's formulas or functions.</summary>
    public static Curve[] ParametricCurves(Mesh mesh) =>
        [.. mesh.EdgeTags().Select(tag => Underlying(tag.Arc?.Curve)).OfType<ParametricCurve>().Distinct()];

    public static void Write(BinaryWriter writer, Arc? arc)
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
        writer.WritePoints(points, dimension: 2);
        if (arc.Curve is ChordCurve chord)
            Write(writer, chord.Arc);
    }

    public static Arc? Read(BinaryReader reader, Curve[] curves)
    {
        if ((CurveKind)reader.ReadByte() is var shape && shape == CurveKind.Straight)
            return null;
        var ends = reader.ReadArray<double>();
        var points = reader.ReadPoints(dimension: 2);
        bool Fits(Curve curve) =>
            Samples(new Arc(curve, ends[0], ends[1])).Zip(points)
                .All(pair => (pair.First - pair.Second).Length <= 1e-12 * points.Max(point => point.Length));
        var curve = shape switch
        {
            CurveKind.Circle => new Circle(points[0], points[1].X),
            CurveKind.Polynomial => new PolynomialCurve(points),
            CurveKind.Chord => new ChordCurve(Read(reader, curves)!, points[0], points[1]),
            _ => Array.Find(curves, Fits) ?? throw new InvalidDataException($"no curve of the case passes through {points[1]}"),
        };
        return new Arc(curve, ends[0], ends[1]);
    }

    private static Curve? Underlying(Curve? curve) => curve is ChordCurve chord ? Underlying(chord.Arc.Curve) : curve;

    private static Point[] Samples(Arc arc) => [arc.At(0), arc.At(0.5), arc.At(1)];
}
