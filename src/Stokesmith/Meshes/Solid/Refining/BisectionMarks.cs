namespace Stokesmith.Meshes.Solid.Refining;

/// <summary>
/// How a tetrahedron is to be bisected, after Arnold, Mukherjee and Pouly. Its corners, numbered 0 to 3, are called A to D here, and AB is
/// the edge to cut. Each face has a marked edge, at which it is cut first; that of the faces ABC and ABD is AB.
/// </summary>
/// <remarks>A child is its parent with the midpoint of AB in place of B (child 0) or of A (child 1), so it keeps the orientation.</remarks>
/// <param name="ApexA">The corner of the face ACD that lies opposite its marked edge.</param>
/// <param name="ApexB">The same for the face BCD.</param>
/// <param name="IsFlagged">Whether its parent's marked edges lay in one plane too. Breaking that run keeps the shapes finite.</param>
internal readonly record struct BisectionMarks(byte A, byte B, byte C, byte D, byte ApexA, byte ApexB, bool IsFlagged)
{
    /// <summary>In a first mesh each face marks its longest edge, and the cell is cut at its own longest.</summary>
    public static BisectionMarks OfRoot(Mesh root, int cell)
    {
        Span<long> ranks = stackalloc long[16];
        var edges = root.Reference.Entities(1);
        byte a = 0, b = 1;
        for (int i = 0; i < edges.Length; i++)
        {
            int from = edges[i][0], to = edges[i][1];
            ranks[4 * from + to] = ranks[4 * to + from] = Rank(root, root.CellEdges(cell)[i]);
            if (ranks[4 * from + to] > ranks[4 * a + b])
            {
                a = (byte)from;
                b = (byte)to;
            }
        }

        byte c = 0;
        while (c == a || c == b)
            c++;
        byte d = (byte)(6 - a - b - c);
        return new BisectionMarks(a, b, c, d, Apex(ranks, a, c, d), Apex(ranks, b, c, d), IsFlagged: false);
    }

    /// <summary>
    /// Orders the edges of a first mesh strictly: by their lengths to seven digits, and then by their numbers. Paired edges have one rank.
    /// </summary>
    public static long Rank(Mesh root, int edge)
    {
        int number = root.GluedNumber(1, edge);
        long length = BitConverter.DoubleToInt64Bits(root.EdgeLength(root.Periodicity?.Representative(1, number) ?? edge));
        return (length + (1L << 28)) >> 29 << 29 | (uint)number;
    }

    /// <summary>
    /// A child is cut at the marked edge of the face that it inherits whole. Its other faces mark the edge opposite the midpoint, except
    /// that the face between the children of a flagged parent marks the edge from the midpoint to the corner that both will cut at.
    /// </summary>
    public BisectionMarks Child(int child)
    {
        byte kept = child == 0 ? A : B, midpoint = child == 0 ? B : A, apex = child == 0 ? ApexA : ApexB;
        byte from = apex == kept ? C : kept, to = apex == D ? C : D;
        bool isPlanar = ApexA == ApexB;
        return new BisectionMarks(from, to, apex, midpoint, midpoint, isPlanar && IsFlagged ? apex : midpoint, isPlanar && !IsFlagged);
    }

    private static byte Apex(ReadOnlySpan<long> ranks, byte p, byte q, byte r)
    {
        long oppositeP = ranks[4 * q + r], oppositeQ = ranks[4 * p + r], oppositeR = ranks[4 * p + q];
        return oppositeP > oppositeQ && oppositeP > oppositeR ? p : oppositeQ > oppositeR ? q : r;
    }
}
