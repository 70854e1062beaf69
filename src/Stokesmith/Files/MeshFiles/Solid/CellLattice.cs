using Stokesmith.Geometry;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Files.MeshFiles.Solid;

/// <summary>
/// The nodes of a solid cell of higher order, by their place in its lattice. A tetrahedron between the cell's corners finds all its
/// own nodes there, so it follows the curved cell to the same order.
/// </summary>
/// <remarks>
/// Unless a cell is a parallelepiped, its lattice is twisted even where the cell is straight, and that alone can fold a tetrahedron.
/// An untwisted node lies as far from its place in the straight tetrahedron as it does from its place in the straight cell.
/// </remarks>
internal sealed class CellLattice(RawMesh raw)
{
    // Deviations below these shares of an edge's length, or of the coordinates' size, count as rounding.
    private const double Straight = 1e-8, Rounding = 2e-15;

    private readonly Point[] positions = new Point[RawShape.MostNodes];
    private readonly List<int[]> keptFaces = [];
    private RawElement loaded;
    private ElementKind kind = ElementKind.Tetrahedron;
    private int order;
    private bool untwists;

    /// <summary>Whether any node of a cell differs from where its corners alone would put it.</summary>
    public bool IsCurved(in RawElement cell)
    {
        var shape = cell.Shape;
        var nodes = raw.NodesOf(cell);
        var origin = raw.Nodes[nodes[0]];
        double allowed = Straight * (raw.Center(cell) - origin).Length + Rounding * origin.Length;
        for (int i = shape.Corners; i < nodes.Length; i++)
        {
            if ((raw.Nodes[nodes[i]] - Multilinear(raw.Corners(cell), shape.Lattice[i] / shape.Order)).Length > allowed)
                return true;
        }

        return false;
    }

    public void Load(in RawElement cell)
    {
        loaded = cell;
        untwists = false;
        kind = cell.Shape.Kind;
        order = cell.Shape.Order;
        var nodes = raw.NodesOf(cell);
        for (int i = 0; i < nodes.Length; i++)
            At(cell.Shape.Lattice[i]) = raw.Nodes[nodes[i]];
        if (nodes.Length == cell.Shape.Lattice.Length)
            return;

        // An incomplete cell has nodes only on its edges. Its faces follow from those, and each layer inside it from the faces.
        foreach (int[] face in kind.Faces)
        {
            var origin = kind.Corners[face[0]];
            Fill(order * origin, kind.Corners[face[1]] - origin, kind.Corners[face[^1]] - origin, order, face.Length);
        }

        int corners = kind.Corners.Length;
        for (int layer = 1; layer < order; layer++)
            Fill(new(0, 0, layer), Point.Unit(0), Point.Unit(1), HasApex(corners) ? order - layer : order, BaseCorners(corners));
    }

    /// <summary>Untwists the loaded cell, but leaves the nodes of these faces on them, unless they are flat.</summary>
    public void Untwist(IEnumerable<int[]> trueFaces)
    {
        untwists = true;
        keptFaces.Clear();
        keptFaces.AddRange(trueFaces.Where(face => !IsFlat(face)));
    }

    /// <summary>The nodes of a tetrahedron of the loaded cell, as <see cref="CellNodes"/> lists them; null if it is straight.</summary>
    /// <param name="corners">As <see cref="SolidSplitter"/> gives them. Only the first may be the centre.</param>
    /// <param name="vertices">Their positions.</param>
    public Point[]? NodesOf(ReadOnlySpan<int> corners, ReadOnlySpan<Point> vertices)
    {
        Span<Point> nodes = stackalloc Point[CellNodes.Count(order)];
        Span<int> weights = stackalloc int[4];
        bool isCurved = false;
        for (int k = 0, node = 0; k <= order; k++)
        {
            for (int j = 0; j + k <= order; j++)
            {
                for (int i = 0; i + j + k <= order; i++)
                {
                    ((ReadOnlySpan<int>)[order - i - j - k, i, j, k]).CopyTo(weights);
                    nodes[node++] = Node(corners, vertices, weights, ref isCurved);
                }
            }
        }

        return isCurved ? nodes.ToArray() : null;
    }

    private static bool HasApex(int corners) => corners <= 5;

    private static int BaseCorners(int corners) => HasApex(corners) ? corners - 1 : corners / 2;

    // The weights are the node's barycentric coordinates times the order.
    private Point Node(ReadOnlySpan<int> corners, ReadOnlySpan<Point> vertices, ReadOnlySpan<int> weights, ref bool isCurved)
    {
        Point straight = default, place = default;
        double size = 0;
        for (int a = 0; a < 4; a++)
        {
            straight += (double)weights[a] / order * vertices[a];
            place += corners[a] == SolidSplitter.Centre ? default : weights[a] * kind.Corners[corners[a]];

            // Only the edge or face that holds the node sets the size, so that all cells around it judge it alike.
            for (int b = 0; b < a && weights[a] > 0; b++)
                size = Math.Max(size, weights[b] > 0 ? (vertices[a] - vertices[b]).Length : 0);
        }

        if (size == 0)
            return vertices[weights.IndexOf(order)];
        var offset = corners[0] == SolidSplitter.Centre && weights[0] > 0
            ? Bulge(default, [kind.Corners[corners[1]], kind.Corners[corners[2]], kind.Corners[corners[3]]], weights[1..], order)
            : At(place) - (untwists && !IsOnKeptFace(place) ? Multilinear(raw.Corners(loaded), place / order) : straight);
        if (offset.Length <= Straight * size + Rounding * straight.Length)
            return straight;
        isCurved = true;
        return straight + offset;
    }

    private bool IsOnKeptFace(Point place)
    {
        foreach (int[] face in keptFaces)
        {
            var origin = kind.Corners[face[0]];
            if (Point.VectorProduct(kind.Corners[face[1]] - origin, kind.Corners[face[^1]] - origin).Dot(place - order * origin) == 0)
                return true;
        }

        return false;
    }

    private bool IsFlat(int[] quadrilateral)
    {
        var first = kind.Corners[quadrilateral[0]];
        Point u = kind.Corners[quadrilateral[1]] - first, v = kind.Corners[quadrilateral[3]] - first;
        Point Known(int i, int j) => At(order * first + i * u + j * v);
        Point origin = Known(0, 0), diagonal = Known(order, order) - origin;
        var normal = Point.VectorProduct(diagonal, Known(0, order) - Known(order, 0));
        double allowed = (Straight * diagonal.Length + Rounding * origin.Length) * normal.Length;
        for (int node = 0; node < (order + 1) * (order + 1); node++)
        {
            if (Math.Abs(normal.Dot(Known(node % (order + 1), node / (order + 1)) - origin)) > allowed)
                return false;
        }

        return true;
    }

    private ref Point At(Point place) => ref positions[(int)(place.X + (order + 1) * (place.Y + (order + 1) * place.Z))];

    // This sets the nodes inside a triangle or a quadrilateral of the lattice, whose sides have n steps, from those on its sides.
    private void Fill(Point origin, Point u, Point v, int n, int corners)
    {
        Point Known(int i, int j) => At(origin + i * u + j * v);
        for (int j = 1; j < n; j++)
        {
            for (int i = 1; i < (corners == 3 ? n - j : n); i++)
            {
                double s = (double)i / n, t = (double)j / n;

                // Coons's patch is the sum of the interpolants between opposite sides, less the bilinear one between the corners.
                At(origin + i * u + j * v) = corners == 3
                    ? (1 - s - t) * Known(0, 0) + s * Known(n, 0) + t * Known(0, n) + Bulge(origin, [default, u, v], [n - i - j, i, j], n)
                    : (1 - s) * (Known(0, j) - (1 - t) * Known(0, 0) - t * Known(0, n)) + (1 - t) * Known(i, 0)
                        + s * (Known(n, j) - (1 - t) * Known(n, 0) - t * Known(n, n)) + t * Known(i, n);
            }
        }
    }

    // The offset that a triangle's curved edges give a point is Σ ½ λ_a d_ab(λ_b)/(1 − λ_b) over all ordered pairs of corners, where
    // d_ab is the offset of the edge from a to b. That is exact for edges of the second and third degree.
    private Point Bulge(Point origin, ReadOnlySpan<Point> corners, ReadOnlySpan<int> weights, int n)
    {
        Point sum = default;
        for (int a = 0; a < 3; a++)
        {
            for (int b = 0; b < 3; b++)
            {
                if (a == b || weights[a] == 0)
                    continue;
                Point from = At(origin + n * corners[a]), to = At(origin + n * corners[b]);
                var offset = At(origin + (n - weights[b]) * corners[a] + weights[b] * corners[b]) - from - weights[b] * (to - from) / n;
                sum += 0.5 * weights[a] / (n - weights[b]) * offset;
            }
        }

        return sum;
    }

    // A cell is swept from its base to its top, which may be one point.
    private Point Multilinear(ReadOnlySpan<int> corners, Point reference)
    {
        int count = BaseCorners(corners.Length);
        double up = reference.Z;
        return HasApex(corners.Length)
            ? (1 - up) * OnPolygon(corners[..count], reference / (1 - up)) + up * raw.Nodes[corners[^1]]
            : (1 - up) * OnPolygon(corners[..count], reference) + up * OnPolygon(corners[count..], reference);
    }

    private Point OnPolygon(ReadOnlySpan<int> corners, Point reference)
    {
        Point origin = raw.Nodes[corners[0]], first = raw.Nodes[corners[1]] - origin, second = raw.Nodes[corners[^1]] - origin;
        var twist = corners.Length == 4 ? raw.Nodes[corners[2]] - origin - first - second : default;
        return origin + reference.X * first + reference.Y * second + reference.X * reference.Y * twist;
    }
}
