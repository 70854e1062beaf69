using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Solid;

/// <summary>A solid's surface mesh as SVG, with a colour for each boundary. The near walls are left out, so that one looks in.</summary>
internal sealed class SkinFigure
{
    /// <summary>How far the first view is turned from the cut's normal, to the left and upwards, in radians.</summary>
    public const double Yaw = -0.45, Pitch = 0.35;

    private const double Width = 680, Height = 480, Margin = 16, ArrowLength = 26;

    private readonly Mesh mesh;
    private readonly Skin skin;
    private readonly Tensor view;
    private readonly Box seen = Box.Empty;
    private readonly double scale;
    private readonly List<(double Depth, Markup Shape)> shapes = [];

    private SkinFigure(Mesh mesh, Skin skin, CutPlane facing)
    {
        this.mesh = mesh;
        this.skin = skin;
        Point right = Point.Unit(facing.Right), up = Point.Unit(facing.Up), near = Point.VectorProduct(right, up);
        var level = Math.Cos(Yaw) * near + Math.Sin(Yaw) * right;
        view = Tensor.FromRows(
            Math.Cos(Yaw) * right - Math.Sin(Yaw) * near,
            Math.Sin(Pitch) * level - Math.Cos(Pitch) * up,
            Math.Cos(Pitch) * level + Math.Sin(Pitch) * up);
        foreach (int face in mesh.BoundaryFacets)
        {
            foreach (var point in Rim(face))
                seen = seen.With(view * point);
        }

        scale = Math.Min(Width / seen.Extent.X, Height / seen.Extent.Y);
    }

    /// <summary>Seen from its thinnest side, or else along z.</summary>
    public static Markup Of(Mesh mesh, string title)
    {
        var (lower, upper) = mesh.BoundingBox();
        var extent = upper - lower;
        int axis = 2 * Math.Min(extent.X, extent.Y) >= extent.Z ? 2 : extent.Y <= extent.X ? 1 : 0;
        return Of(mesh, new Skin(mesh), new CutPlane(axis, 0), title);
    }

    public static Markup Of(Mesh mesh, Skin skin, CutPlane facing, string title) => new SkinFigure(mesh, skin, facing).Draw(title);

    // The third coordinate grows towards the eye.
    private Point Place(Point point) => scale * (view * point - seen.Lower) + new Point(Margin, Margin);

    private Point[] Rim(int face)
    {
        int cell = mesh.FacetCells(face).First, faces = mesh.BoundaryFacets.Count;
        int steps = !mesh.IsCurved(cell) || faces > 8000 ? 1 : faces > 1000 ? 2 : 5;
        int[] corners = mesh.Reference.Facet(mesh.SideOf(cell, face));
        var rim = new Point[3 * steps];
        for (int i = 0; i < rim.Length; i++)
        {
            Point from = mesh.Reference.Vertices[corners[i / steps]], to = mesh.Reference.Vertices[corners[(i / steps + 1) % 3]];
            rim[i] = i % steps == 0 ? mesh.Corner(cell, corners[i / steps]) : mesh.Position(cell, from + i % steps * (to - from) / steps);
        }

        return rim;
    }

    private Markup Draw(string title)
    {
        foreach (int face in mesh.BoundaryFacets)
            AddFace(face);
        for (int i = 0; i < skin.Creases.Count; i += 2)
        {
            Point from = Place(skin.Creases[i]), to = Place(skin.Creases[i + 1]);
            var path = new SvgPath();
            path.Add([new(from.X, from.Y), new(to.X, to.Y)]);
            shapes.Add((Math.Max(from.Z, to.Z) + 1, $"""<path d="{path.Data}" fill="none" stroke-opacity="1" stroke-width=".9"/>"""));
        }

        double width = Math.Max(320, scale * seen.Extent.X + 2 * Margin), bottom = scale * seen.Extent.Y + Margin;
        var legend = new Legend(Margin + 4 * ArrowLength, bottom + 16, width - Margin - 4 * ArrowLength);
        for (int part = 0; part < Math.Min(skin.Names.Length, Skin.MostNamesShown); part++)
            legend.Add($"""<path d="M-10 -6h20v12h-20z" fill="#{Convert.ToHexStringLower(skin.Tint(part))}"/>""", skin.Label(part));
        if (skin.Names.Length > Skin.MostNamesShown)
            legend.Add(new Markup(), $"and {skin.Names.Length - Skin.MostNamesShown} more");
        double weight = Math.Clamp(20 / Math.Sqrt(shapes.Count), 0.1, 0.5);
        return Svg.Document(width, Math.Max(legend.Bottom + 8, bottom + 3.2 * ArrowLength), title, $"""
            <g stroke="#1c2430" stroke-opacity=".6" stroke-width="{weight}" stroke-linejoin="round" stroke-linecap="round">
            {shapes.OrderBy(shape => shape.Depth).Select(shape => shape.Shape)}</g>
            {Arrows(new Point(Margin + 1.5 * ArrowLength, bottom + 1.7 * ArrowLength))}{legend.Content}
            """);
    }

    // Faces are painted in the order of their farthest points.
    private void AddFace(int face)
    {
        var rim = Rim(face);
        Point normal = default;
        double depth = double.PositiveInfinity;
        var path = new SvgPath();
        path.MoveTo(Place(rim[0]));
        for (int i = 1; i <= rim.Length; i++)
        {
            var point = rim[i % rim.Length];
            normal += Point.VectorProduct(rim[i - 1] - rim[0], point - rim[0]);
            depth = Math.Min(depth, Place(point).Z);
            path.LineTo(Place(point));
        }

        var inwards = view * -normal / normal.Length;
        if (!(inwards.Z > 0))
            return;
        double light = 0.76 + 0.24 * Math.Max(0, inwards.Dot(new Point(-0.3, -0.5, 0.81)));
        string colour = Convert.ToHexStringLower(Array.ConvertAll(skin.Tint(skin.PartOf(face)), channel => (byte)(light * channel)));
        shapes.Add((depth, $"""<path d="{path.Data}" fill="#{colour}"/>"""));
    }

    private Markup Arrows(Point origin)
    {
        var arrows = new Markup();
        for (int axis = 0; axis < 3; axis++)
        {
            Point along = ArrowLength * (view * Point.Unit(axis)), label = origin + (1 + 8 / double.Hypot(along.X, along.Y)) * along;
            arrows.Add($"""<path d="M{origin.X} {origin.Y}l{along.X} {along.Y}" stroke="currentColor"/>""");
            arrows.Add($"""<text x="{label.X}" y="{label.Y + 4}" text-anchor="middle">{CutPlane.Name(axis)}</text>""");
        }

        return arrows;
    }
}
