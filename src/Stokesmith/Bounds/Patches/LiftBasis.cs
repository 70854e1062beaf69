using System.Collections.Concurrent;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// Continuous vector fields of degree k + 1 on the reference triangle cut in three at its centroid, where those that vanish on the rim
/// reach every piecewise P_k divergence of zero mean. Each is given by its gradient in the orthonormal modes of the three pieces.
/// The map w = J·ŵ keeps the divergence, so one basis serves all cells.
/// </summary>
internal sealed class LiftBasis
{
    private static readonly ConcurrentDictionary<int, LiftBasis> Cache = new();
    private readonly Modes modes;
    private readonly Element element;
    private readonly List<Point> nodes;
    private readonly int[,] nodeOfPiece;
    private readonly double[] dx, dy;
    private readonly PlaneTensor[][] divergences, bubbles;
    private readonly Lazy<double[]> integration;

    private LiftBasis(Modes modes)
    {
        this.modes = modes;
        element = Element.Lagrange(ReferenceCell.Triangle, modes.Degree + 1);
        Count = 3 * modes.Own;
        nodes = [.. element.Nodes[..element.RimCount]];
        nodeOfPiece = new int[3, element.Count];
        for (int i = 0; i < nodeOfPiece.Length; i++)
            nodeOfPiece[i % 3, i / 3] = Number(OnPiece(i % 3, element.Nodes[i / 3]));
        var table = element.Tabulate(modes.Rule);
        Point Slope(int piece, int q, int i) => Map(piece).Inverse.Transposed * table.Jets[q * element.Count + i].Gradient;
        dx = Project(nodes.Count, modes.Own, (piece, q, i) => Slope(piece, q, i).X, nodeOfPiece);
        dy = Project(nodes.Count, modes.Own, (piece, q, i) => Slope(piece, q, i).Y, nodeOfPiece);
        var whole = new double[3][];
        for (int piece = 0; piece < 3; piece++)
            whole[piece] = modes.Table(Array.ConvertAll(modes.Rule.Points, point => OnPiece(piece, point)), modes.High);
        Restriction = Project(modes.High, modes.Own, (piece, q, i) => whole[piece][q * modes.High + i], null);
        Constant = Array.ConvertAll(Restriction[..Count], c => Modes.FirstIntegral * c);

        // The unknowns are two per inner node, and last a constant by which the divergence may miss its aim.
        var inverse = new RightInverse(Enumerable.Range(0, Count).Select(DivergenceRow));
        PlaneTensor[][] inner = [.. inverse.Kernel().Select(x => Field(x))], rim = new PlaneTensor[2 * element.RimCount][];
        for (int i = 0; i < rim.Length; i++)
            rim[i] = Field(inverse.Solve(m => -(i % 2 == 0 ? dx : dy)[i / 2 * Count + m]), i);
        divergences = [.. Enumerable.Range(1, modes.Own - 1).Select(mode => Field(inverse.Solve(m => Restriction[mode * Count + m])))];
        bubbles = [.. Enumerable.Range(0, 6).Select(i => Bubble(rim, i / 2, i % 2))];
        Free = [.. Enumerable.Range(0, 3).Select(corner => new PatchBasis(element, corner, inner, rim, Constant))];
        integration = new(Integration);
    }

    /// <summary>The number of modes of degree k on all three pieces.</summary>
    public int Count { get; }

    /// <summary>The number of modes of degree k + 1 on all three pieces, which the field's values need.</summary>
    public int ValueCount => 3 * modes.High;

    /// <summary>Each mode of the whole triangle, projected onto the modes of the pieces.</summary>
    public double[] Restriction { get; }

    /// <summary>The function 1 in the modes of the pieces.</summary>
    public double[] Constant { get; }

    /// <summary>For each corner, the fields of its patch problem, whose divergence is constant on the cell.</summary>
    public PatchBasis[] Free { get; }

    public static LiftBasis Of(int degree) => Cache.GetOrAdd(degree, k => new LiftBasis(Modes.Of(k)));

    /// <summary>
    /// The gradient of the field that vanishes on the rim and has this mode of the whole triangle as its divergence. The mode must not be
    /// the constant one.
    /// </summary>
    public PlaneTensor[] WithDivergence(int mode) => divergences[mode - 1];

    /// <summary>Adds the field that is 6s(1 − s)·amplitude along this side and zero on the others, and has a constant divergence.</summary>
    public void AddBubble(Span<PlaneTensor> field, int side, Point amplitude)
    {
        TensorFields.Add(field, amplitude.X, bubbles[2 * side]);
        TensorFields.Add(field, amplitude.Y, bubbles[2 * side + 1]);
    }

    /// <summary>Projects a field in the modes of the whole triangle onto those of the pieces.</summary>
    public void Restrict(ReadOnlySpan<PlaneTensor> field, Span<PlaneTensor> pieces)
    {
        for (int m = 0; m < Count; m++)
        {
            var sum = Vector256<double>.Zero;
            for (int i = 0; i < field.Length; i++)
                sum += Restriction[i * Count + m] * field[i].Lanes();
            pieces[m] = new PlaneTensor(sum[0], sum[1], sum[2], sum[3]);
        }
    }

    /// <summary>The modes of a field's values, from those of its gradient and its value at corner 0.</summary>
    public void Integrate(ReadOnlySpan<PlaneTensor> gradient, PlaneTensor jacobian, Point atCorner, Span<Point> values)
    {
        Span<Point> slopes = stackalloc Point[2 * Count];
        for (int m = 0; m < Count; m++)
        {
            slopes[m] = gradient[m] * new Point(jacobian.XX, jacobian.YX);
            slopes[Count + m] = gradient[m] * new Point(jacobian.XY, jacobian.YY);
        }
        values.Clear();
        values[0] = values[modes.High] = values[2 * modes.High] = Constant[0] * atCorner;
        Modes.Accumulate(slopes, integration.Value, values);
    }

    private static PlaneTensor Map(int piece)
    {
        var corners = ReferenceCell.Triangle.Vertices;
        return PlaneTensor.FromColumns(corners[(piece + 1) % 3] - corners[piece], ReferenceCell.Triangle.Centroid - corners[piece]);
    }

    private static Point OnPiece(int piece, Point reference) => ReferenceCell.Triangle.Vertices[piece] + Map(piece) * reference;

    private int Number(Point position)
    {
        if (nodes.FindIndex(node => (node - position).Length < 1e-9) is >= 0 and var known)
            return known;
        nodes.Add(position);
        return nodes.Count - 1;
    }

    // A piece has a third of the area, so its orthonormal modes are √3 times those of the reference triangle.
    private double[] Project(int functions, int perPiece, Func<int, int, int, double> value, int[,]? numbers)
    {
        var table = new double[functions * 3 * perPiece];
        for (int piece = 0; piece < 3; piece++)
        {
            double[] part = modes.Project(numbers?.GetLength(1) ?? functions, perPiece, (q, i) => value(piece, q, i) / Math.Sqrt(3));
            for (int i = 0; i < part.Length / perPiece; i++)
                Array.Copy(part, i * perPiece, table, (3 * (numbers?[piece, i] ?? i) + piece) * perPiece, perPiece);
        }

        return table;
    }

    private double[] DivergenceRow(int mode)
    {
        var row = new double[2 * (nodes.Count - element.RimCount) + 1];
        for (int j = 0; j < row.Length - 1; j++)
            row[j] = (j % 2 == 0 ? dx : dy)[(element.RimCount + j / 2) * Count + mode];
        row[^1] = Constant[mode];
        return row;
    }

    private PlaneTensor[] Field(double[] inner, int onRim = -2) => PatchBasis.Gradient(
        node => node - element.RimCount is >= 0 and var j ? new Point(inner[2 * j], inner[2 * j + 1])
            : node == onRim / 2 ? new Point(1 - onRim % 2, onRim % 2)
            : default,
        dx,
        dy,
        Count);

    private PlaneTensor[] Bubble(PlaneTensor[][] rim, int side, int axis)
    {
        var bubble = new PlaneTensor[Count];
        for (int j = 1; j < element.Degree; j++)
        {
            double s = element.Nodes[element.EdgeNode(0, j)].X;
            TensorFields.Add(bubble, 6 * s * (1 - s), rim[2 * element.EdgeNode(side, j) + axis]);
        }

        return bubble;
    }

    // A scalar that vanishes at node 0 has the slopes Gᵀx, so a right inverse of G gives back its nodal values x.
    private double[] Integration()
    {
        double[] Slopes(int node) => [.. dx.AsSpan(node * Count, Count), .. dy.AsSpan(node * Count, Count)];
        var inverse = new RightInverse(Enumerable.Range(1, nodes.Count - 1).Select(Slopes));
        double[] shapes = element.Tabulate(modes.Rule).Values, table = new double[2 * Count * ValueCount];
        double[] values = Project(nodes.Count, modes.High, (_, q, i) => shapes[q * element.Count + i], nodeOfPiece);
        for (int node = 1; node < nodes.Count; node++)
        {
            double[] weights = inverse.Solve(row => row == node - 1 ? 1 : 0);
            for (int m = 0; m < weights.Length; m++)
                Vectors.AddScaled(table.AsSpan(m * ValueCount, ValueCount), weights[m], values.AsSpan(node * ValueCount));
        }

        return table;
    }
}
