using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// The vector fields that a patch problem may add on one of its cells, each given by its reference gradient in modes. They vanish on the
/// side opposite the patch's vertex. First come those that vanish on all sides, then two for each node: the vertex, the nodes of the
/// side that leaves it, and those of the side that arrives, both counted from the vertex.
/// </summary>
internal sealed class PatchBasis
{
    /// <summary>The number of pairs s ≤ t of a tensor's four components.</summary>
    public const int Pairs = 10;

    /// <param name="element">Its rim nodes carry the fields.</param>
    /// <param name="rim">Two fields for each rim node, which are the unit vectors there and vanish at the others.</param>
    /// <param name="constant">The modes of the function 1, if the flux out of each cell is prescribed.</param>
    public PatchBasis(Element element, int corner, IReadOnlyList<PlaneTensor[]> inner, IReadOnlyList<PlaneTensor[]> rim, double[]? constant)
    {
        Inner = inner.Count;
        PerSpoke = element.NodesPerEntity(1);
        ModeCount = rim[0].Length;
        List<int> nodes = [corner];
        for (int j = 1; j <= PerSpoke; j++)
            nodes.Add(element.EdgeNode(corner, j));
        for (int j = PerSpoke; j >= 1; j--)
            nodes.Add(element.EdgeNode((corner + 2) % 3, j));
        List<PlaneTensor[]> fields = [.. inner];
        nodes.ForEach(node => fields.AddRange(rim[2 * node], rim[2 * node + 1]));
        Count = fields.Count;
        Stride = Elimination.Stride(fields.Count);
        Gradients = new PlaneTensor[Count * ModeCount];
        for (int i = 0; i < Count; i++)
            fields[i].CopyTo(Gradients, i * ModeCount);
        Products = Multiply();
        if (constant is null)
            return;
        Fluxes = new double[Count];
        for (int at = 0; at < Gradients.Length; at++)
            Fluxes[at / ModeCount] += constant[at % ModeCount] * Gradients[at].Trace;
    }

    public int Count { get; }

    public int Inner { get; }

    /// <summary>The number of nodes inside a side.</summary>
    public int PerSpoke { get; }

    public int ModeCount { get; }

    /// <summary>The distance between the rows of a cell's matrix.</summary>
    public int Stride { get; }

    public PlaneTensor[] Gradients { get; }

    /// <summary>For each pair s ≤ t, the matrix ∫ G_i,s·G_j,t of the gradients' components, plus its transpose if s &lt; t.</summary>
    public double[] Products { get; }

    /// <summary>Each field's flux out of the reference cell; null if fluxes are free.</summary>
    public double[]? Fluxes { get; }

    /// <summary>The gradient of the field with these coefficients on scalar functions, whose derivatives are given in modes.</summary>
    public static PlaneTensor[] Gradient(Func<int, Point> coefficient, double[] dx, double[] dy, int modes)
    {
        var gradient = new PlaneTensor[modes];
        for (int i = 0; i < dx.Length / modes; i++)
        {
            var c = coefficient(i);
            for (int m = 0; m < modes && (c.X != 0 || c.Y != 0); m++)
                gradient[m] += PlaneTensor.Outer(c, new Point(dx[i * modes + m], dy[i * modes + m]));
        }

        return gradient;
    }

    private double[] Multiply()
    {
        var entries = MemoryMarshal.Cast<PlaneTensor, double>(Gradients.AsSpan());
        var components = new double[entries.Length];
        for (int at = 0; at < entries.Length; at++)
            components[at % 4 * Gradients.Length + at / 4] = entries[at];
        double Product(int i, int s, int j, int t) =>
            Vectors.Dot(components.AsSpan((s * Count + i) * ModeCount, ModeCount), components.AsSpan((t * Count + j) * ModeCount));

        var products = new double[Pairs * Count * Stride];
        for (int s = 0, row = 0; s < 4; s++)
        {
            for (int t = s; t < 4; t++)
            {
                for (int i = 0; i < Count; i++, row++)
                {
                    for (int j = i; j < Count; j++)
                        products[row * Stride + j] = Product(i, s, j, t) + (s == t ? 0 : Product(i, t, j, s));
                }
            }
        }

        return products;
    }
}
