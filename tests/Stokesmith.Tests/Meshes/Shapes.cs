using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Tests.Meshes;

/// <summary>Outlines for the mesh tests.</summary>
internal static class Shapes
{
    public static Outline Box(double x0, double y0, double x1, double y1) => Outline.Rectangle(new(x0, y0), new(x1, y1));

    public static Outline Disc(double x, double y, double radius, string name = "disc") => Outline.Circle(new(x, y), radius, name);

    public static Outline Polygon(params Point[] points) => Outline.Polygon(points, [.. points.Select(_ => "wall")]);

    public static Outline Chain(params (Func<double, Point> Position, double From, double To)[] curves) =>
        Outline.Curves([.. curves.Select(curve => ("curve", new Arc(new ParametricCurve(curve.Position), curve.From, curve.To)))]);

    public static Point Polar(double radius, double angle) => radius * new Point(Math.Cos(angle), Math.Sin(angle));

    public static Mesh CylinderChannel(double unit = 1, double shift = 0) => DomainMesher.Generate(
        Box(shift, shift, shift + 2.2 * unit, shift + 0.41 * unit), [Disc(shift + 0.2 * unit, shift + 0.2 * unit, 0.05 * unit)], null);

    /// <summary>
    /// Random points of the unit square, in an order that is untangled by reversing the path between any two sides that cross.
    /// </summary>
    public static Point[] RandomPolygon(Random random, int count)
    {
        static bool Separates(Point a, Point b, Point p, Point q) => (b - a).Cross(p - a) * (b - a).Cross(q - a) < 0;
        Point[] p = [.. Enumerable.Range(0, count).Select(_ => new Point(random.NextDouble(), random.NextDouble()))];
        for (bool tangled = true; tangled;)
        {
            tangled = false;
            for (int i = 0; i < count; i++)
            {
                for (int j = i + 2; j < count; j++)
                {
                    if (!Separates(p[i], p[i + 1], p[j], p[(j + 1) % count]) || !Separates(p[j], p[(j + 1) % count], p[i], p[i + 1]))
                        continue;
                    Array.Reverse(p, i + 1, j - i);
                    tangled = true;
                }
            }
        }

        return p;
    }

    /// <summary>r = radius·(1 + Σ aₖ cos(kθ + φₖ)) with Σ aₖ ≤ 0.6, and its area.</summary>
    public static (Outline Outline, double Area) RandomBlob(Random random, Point center, double radius)
    {
        var waves =
            Enumerable.Range(2, 6).Select(k => (Number: k, Height: 0.1 * random.NextDouble(), Phase: 7 * random.NextDouble())).ToArray();
        Point At(double t) => center + Polar(radius * (1 + waves.Sum(wave => wave.Height * Math.Cos(wave.Number * t + wave.Phase))), t);
        double area = Math.PI * radius * radius * (1 + 0.5 * waves.Sum(wave => wave.Height * wave.Height));
        return (Chain((At, 0, random.Next(2) == 0 ? Math.Tau : -Math.Tau)), area);
    }
}
