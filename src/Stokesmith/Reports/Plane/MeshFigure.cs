using System.Runtime.InteropServices;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Plane;

/// <summary>A mesh as SVG, with a colour for each named boundary.</summary>
internal static class MeshFigure
{
    private const int MostNames = 60;

    public static Markup Of(Mesh mesh, string title)
    {
        var (area, xLabel, yLabel) = PlotArea.OfDomain(mesh, top: 16);
        var edges = new SvgPath();
        var named = new Dictionary<string, SvgPath>();
        var points = new List<Point>();
        double length = 0;
        for (int edge = 0; edge < mesh.EdgeCount; edge++)
        {
            points.Clear();
            Follow(mesh, edge, area, points);
            length += (points[^1] - points[0]).Length;
            string name = mesh.FacetGroups(edge) is { Count: > 0 } groups ? string.Join(", ", groups.Select(group => group.Label)) : "";
            (name == "" ? edges : CollectionsMarshal.GetValueRefOrAddDefault(named, name, out _) ??= new SvgPath())
                .Add(CollectionsMarshal.AsSpan(points));
        }

        double width = Math.Max(320, area.Right + 20);
        var legend = new Legend(area.Left, area.Bottom + 46, width - area.Left);
        var boundaries = new Markup();
        var colour = 0;
        foreach (string name in named.Keys.Order(StringComparer.Ordinal))
        {
            Markup stroke = $"""fill="none" stroke="{Svg.Colour(colour++)}" stroke-width="2.4" stroke-linecap="round" """;
            boundaries.Add($"""<path class="boundary" d="{named[name].Data}" {stroke}><title>{name}</title></path>""");
            if (colour <= MostNames)
                legend.Add($"""<path d="M-10 0h20" {stroke}/>""", name);
        }

        if (colour > MostNames)
            legend.Add(new Markup(), $"and {colour - MostNames} more");

        // Finer meshes get finer lines, so that the ink covers about a quarter at most.
        double weight = Math.Clamp(0.25 * area.Width * area.Height / length, 0.1, 0.5);
        return Svg.Document(width, legend.Bottom + 8, title, $"""
            <path d="{Outline(mesh, area)}" fill-opacity=".04" fill-rule="evenodd" stroke="currentColor" stroke-linejoin="round"/>
            <path class="edges" d="{edges.Data}" fill="none" stroke="currentColor" stroke-opacity=".75" stroke-width="{weight}"/>
            {boundaries}{area.Axes(xLabel, yLabel, gap: 6)}{legend.Content}
            """);
    }

    /// <summary>The path of the domain's boundary loops.</summary>
    public static Markup Outline(Mesh mesh, PlotArea area)
    {
        var path = new SvgPath();
        foreach (int[] loop in mesh.Root.BoundaryLoops())
        {
            var points = new List<Point>();
            foreach (int edge in loop)
                Follow(mesh.Root, edge, area, points);
            path.Add(CollectionsMarshal.AsSpan(points));
        }

        return path.Data;
    }

    // Adds the points of an edge, which runs with its first cell on the left.
    private static void Follow(Mesh mesh, int edge, PlotArea area, List<Point> points)
    {
        int cell = mesh.FacetCells(edge).First, side = mesh.SideOf(cell, edge), next = mesh.Reference.Facet(side)[1];
        Point from = area.Place(mesh.Corner(cell, side)), to = area.Place(mesh.Corner(cell, next));
        points.Add(from);
        for (int i = 1, steps = mesh.IsCurved(cell) ? (int)Math.Ceiling((to - from).Length / 2) : 1; i < steps; i++)
            points.Add(area.Place(mesh.Position(cell, mesh.Reference.OnEdge(side, (double)i / steps))));
        points.Add(to);
    }
}
