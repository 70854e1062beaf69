using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>The sizes of a mesh's facets and of its domain, and whether its cells are sound.</summary>
internal static class MeshMeasures
{
    /// <summary>The longest edge of a facet, h_F.</summary>
    public static double FacetSize(this Mesh mesh, int facet)
    {
        var corners = mesh.FacetVertices(facet);
        double size = 0;
        for (int i = 1; i < corners.Length; i++)
        {
            for (int j = 0; j < i; j++)
                size = Math.Max(size, (mesh.Vertices[corners[i]] - mesh.Vertices[corners[j]]).Length);
        }

        return size;
    }

    /// <summary>The length or area of the straight facet.</summary>
    public static double FacetMeasure(this Mesh mesh, int facet)
    {
        var corners = mesh.FacetVertices(facet);
        var along = mesh.Vertices[corners[1]] - mesh.Vertices[corners[0]];
        return corners.Length == 2
            ? along.Length
            : 0.5 * Point.VectorProduct(along, mesh.Vertices[corners[2]] - mesh.Vertices[corners[0]]).Length;
    }

    /// <summary>The height of a straight simplex over its largest facet.</summary>
    public static double LeastHeight(this Mesh mesh, int cell)
    {
        double largest = 0;
        foreach (int facet in mesh.CellFacets(cell))
            largest = Math.Max(largest, mesh.FacetMeasure(facet));
        return mesh.Dimension * mesh.Measure(cell) / largest;
    }

    /// <summary>The mean of a facet's vertices.</summary>
    public static Point FacetCentre(this Mesh mesh, int facet)
    {
        Point sum = default;
        foreach (int vertex in mesh.FacetVertices(facet))
            sum += mesh.Vertices[vertex];
        return sum / mesh.Dimension;
    }

    /// <summary>The area or volume of the domain, following curved facets.</summary>
    public static double TotalMeasure(this Mesh mesh)
    {
        // Kahan's summation keeps the digits of many small cells.
        var root = mesh.Root;
        double total = 0, lost = 0;
        for (int cell = 0; cell < root.CellCount; cell++)
        {
            double term = root.Measure(cell) - lost, sum = total + term;
            lost = sum - total - term;
            total = sum;
        }

        foreach (int facet in root.BoundaryFacets)
            total += root.Curves?.MeasureBeyond(facet) ?? 0;
        return total;
    }

    /// <summary>The box around the domain; curved facets are sampled.</summary>
    public static (Point Lower, Point Upper) BoundingBox(this Mesh mesh)
    {
        var root = mesh.Root;
        var box = Box.Empty;
        foreach (int facet in root.BoundaryFacets)
        {
            foreach (int vertex in root.FacetVertices(facet))
                box = box.With(root.Vertices[vertex]);
            if (root.Curves is { } curves)
                box = box.With(curves.Bounds(facet));
        }

        return (box.Lower, box.Upper);
    }

    /// <summary>The diagonal of the bounding box.</summary>
    public static double Diameter(this Mesh mesh)
    {
        var (lower, upper) = mesh.BoundingBox();
        return (upper - lower).Length;
    }

    /// <summary>The smallest angle between two edges of a straight-sided cell, in degrees.</summary>
    public static double SmallestAngle(this Mesh mesh)
    {
        double smallest = Math.PI;
        var edges = mesh.Reference.Entities(1);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int i = 1; i < edges.Length; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    int at = edges[i].AsSpan().IndexOfAny(edges[j]);
                    if (at < 0)
                        continue;
                    int apex = edges[i][at];
                    Point a = mesh.Corner(cell, edges[i][1 - at]) - mesh.Corner(cell, apex);
                    Point b = mesh.Corner(cell, edges[j][0] == apex ? edges[j][1] : edges[j][0]) - mesh.Corner(cell, apex);
                    smallest = Math.Min(smallest, Math.Atan2(Point.VectorProduct(a, b).Length, a.Dot(b)));
                }
            }
        }

        return double.RadiansToDegrees(smallest);
    }

    /// <summary>The box around a cell's vertices.</summary>
    public static Box CornerBox(this Mesh mesh, int cell)
    {
        var box = Box.Empty;
        foreach (int vertex in mesh.CellVertices(cell))
            box = box.With(mesh.Vertices[vertex]);
        return box;
    }

    /// <summary>How many vertices the mesh has once all its edges are halved, which also puts one into each parallelogram.</summary>
    public static int VertexCountWhenHalved(this Mesh mesh) =>
        mesh.VertexCount + mesh.EdgeCount + (mesh.Reference.IsSimplex ? 0 : mesh.CellCount);

    /// <summary>The first cell that is flat or inside out, or whose curved map folds over at one of its sample points.</summary>
    public static int? FindInvertedCell(this Mesh mesh)
    {
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            if (!(mesh.Measure(cell) > 0) || (mesh.IsCurved(cell) && !(CellMap.Stretch(mesh, cell).Least > 0)))
                return cell;
        }

        return null;
    }
}
