using Stokesmith.Geometry;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// Says which unknowns a solve leaves alone. Where a vector is held only in some directions, its node has a reflection that turns those
/// directions into axes, and the mask <see cref="Fixed"/> applies to the reflected components.
/// </summary>
internal sealed class Constraints(int size)
{
    // Each node is filed under the first of its unknowns that is fixed.
    private readonly Dictionary<int, ReflectedNode> nodes = [];

    public bool[] Fixed { get; } = new bool[size];

    /// <summary>Holds some components of a node's vector, in axes whose first lies along <paramref name="direction"/>.</summary>
    /// <param name="unknowns">The vector's components, in ascending order.</param>
    /// <param name="direction">A unit vector.</param>
    /// <param name="mask">Bit a holds component a. So 1 leaves the node free across the direction, and ~1 only along it.</param>
    public void Hold(int[] unknowns, Point direction, int mask)
    {
        // Householder's reflection I − 2wwᵀ/|w|² with w = d ± e₁ swaps d with ∓e₁. The sign is chosen so that nothing cancels.
        var w = direction + Math.CopySign(1, direction.X) * Point.Unit(0);
        nodes[unknowns[int.TrailingZeroCount(mask)]] = new ReflectedNode(unknowns, w, 2 / w.Dot(w));
        for (int a = 0; a < unknowns.Length; a++)
            Fixed[unknowns[a]] |= (mask >> a & 1) != 0;
    }

    /// <summary>The constraints on some of the nodes.</summary>
    /// <param name="numberOf">An unknown's new number, or −1 if it is left out. It keeps the order.</param>
    public Constraints Renumbered(int newSize, Converter<int, int> numberOf)
    {
        var part = new Constraints(newSize);
        for (int unknown = 0; unknown < Fixed.Length; unknown++)
        {
            if (Fixed[unknown] && numberOf(unknown) is >= 0 and var number)
                part.Fixed[number] = true;
        }

        foreach (var (unknown, node) in nodes)
        {
            if (numberOf(unknown) is >= 0 and var number)
                part.nodes[number] = node with { Unknowns = Array.ConvertAll(node.Unknowns, numberOf) };
        }

        return part;
    }

    /// <summary>Changes a vector to the nodes' own axes, or back: the map is its own inverse and its own transpose.</summary>
    public void Reflect(Span<double> vector)
    {
        foreach (var node in nodes.Values)
            node.Reflect(vector, node.Unknowns, 1);
    }

    /// <summary>Removes the held components from the vectors at the nodes that have a reflection.</summary>
    public void ClearHeldDirections(Span<double> vector)
    {
        foreach (var node in nodes.Values)
        {
            node.Reflect(vector, node.Unknowns, 1);
            foreach (int unknown in node.Unknowns)
                vector[unknown] = Fixed[unknown] ? 0 : vector[unknown];
            node.Reflect(vector, node.Unknowns, 1);
        }
    }

    /// <summary>Changes a cell's matrix to the nodes' own axes, and gives each fixed unknown the row and column of the identity.</summary>
    /// <param name="unknowns">The global unknown of each row.</param>
    public void Apply(int[] unknowns, Span<double> matrix)
    {
        int n = unknowns.Length;
        for (int i = 0; i < n; i++)
        {
            if (!Fixed[unknowns[i]])
                continue;
            if (nodes.TryGetValue(unknowns[i], out var node))
                ReflectRowsAndColumns(node, unknowns, matrix);
            for (int j = 0; j < n; j++)
                matrix[i * n + j] = matrix[j * n + i] = 0;
            matrix[i * n + i] = 1;
        }
    }

    private static void ReflectRowsAndColumns(ReflectedNode node, int[] unknowns, Span<double> matrix)
    {
        int n = unknowns.Length;
        Span<int> places = stackalloc int[node.Unknowns.Length];
        for (int a = 0; a < places.Length; a++)
            places[a] = Array.IndexOf(unknowns, node.Unknowns[a]);
        for (int column = 0; column < n; column++)
            node.Reflect(matrix[column..], places, n);
        for (int row = 0; row < n; row++)
            node.Reflect(matrix[(row * n)..], places, 1);
    }

    /// <summary>A node with the reflection I − Scale·wwᵀ, where w is the normal of the mirror.</summary>
    private sealed record ReflectedNode(int[] Unknowns, Point Mirror, double Scale)
    {
        /// <summary>Reflects the vector whose component a is at places[a]·stride.</summary>
        public void Reflect(Span<double> values, ReadOnlySpan<int> places, int stride)
        {
            Point vector = default;
            for (int a = 0; a < places.Length; a++)
                vector += values[places[a] * stride] * Point.Unit(a);

            // The rows are formed first, so that a wall along an axis does not mix the components even by rounding.
            for (int a = 0; a < places.Length; a++)
                values[places[a] * stride] = (Point.Unit(a) - Scale * Mirror[a] * Mirror).Dot(vector);
        }
    }
}
