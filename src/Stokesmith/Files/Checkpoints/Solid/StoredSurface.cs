using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;

namespace Stokesmith.Files.Checkpoints.Solid;

/// <summary>A sphere, a cylinder, a plane or no surface in a checkpoint.</summary>
internal static class StoredSurface
{
    private enum SurfaceKind : byte { None, Sphere, Cylinder, Flat }

    public static void Write(BinaryWriter writer, Surface? surface)
    {
        (SurfaceKind kind, Point[] points) = surface switch
        {
            null => (SurfaceKind.None, []),
            SphereSurface sphere => (SurfaceKind.Sphere, [sphere.Center]),
            CylinderSurface cylinder => (SurfaceKind.Cylinder, [cylinder.Through, cylinder.Direction]),
            FlatSurface flat => (SurfaceKind.Flat, (Point[])[flat.Through, flat.Normal]),
            _ => throw new NotSupportedException($"A checkpoint has no form for a {surface.GetType().Name}."),
        };
        writer.Write((byte)kind);
        if (surface is not null)
            writer.WritePoints(points, dimension: 3);
        if (surface is RoundSurface round)
            writer.Write(round.Radius);
    }

    public static Surface? Read(BinaryReader reader)
    {
        var kind = (SurfaceKind)reader.ReadByte();
        var points = kind == SurfaceKind.None ? [] : reader.ReadPoints(dimension: 3);
        return kind switch
        {
            SurfaceKind.None => null,
            SurfaceKind.Sphere => new SphereSurface(points[0], reader.ReadDouble()),
            SurfaceKind.Cylinder => new CylinderSurface(points[0], points[1], reader.ReadDouble()),
            SurfaceKind.Flat => new FlatSurface(points[0], points[1]),
            _ => throw new InvalidDataException("it has a kind of surface that this version does not know"),
        };
    }
}
