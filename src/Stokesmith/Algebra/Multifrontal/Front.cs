namespace Stokesmith.Algebra.Multifrontal;

/// <summary>
/// One dense block of the elimination, as the pattern predicts it: the unknowns that it eliminates, then its border,
/// which are the later unknowns coupled to them.
/// </summary>
internal sealed class Front(int index, int firstNode, int endNode, int firstUnknown, int pivots, Front[] children)
{
    /// <summary>Its place in the tree's postorder.</summary>
    public int Index { get; } = index;

    /// <summary>The front's own nodes are those of <see cref="AssemblyTree.Nodes"/> from here up to <see cref="EndNode"/>.</summary>
    public int FirstNode { get; } = firstNode;

    public int EndNode { get; } = endNode;

    /// <summary>The front's own unknowns are the next <see cref="Pivots"/> of <see cref="AssemblyTree.Unknowns"/> from here on.</summary>
    public int FirstUnknown { get; } = firstUnknown;

    public int Pivots { get; } = pivots;

    public Front[] Children { get; } = children;

    /// <summary>The fronts from this index to its own form its subtree.</summary>
    public int FirstDescendant { get; } = children.Length > 0 ? children[0].FirstDescendant : index;

    public Front? Parent { get; set; }

    /// <summary>The border's nodes, as ascending places in <see cref="AssemblyTree.Nodes"/>.</summary>
    public int[] BorderNodes { get; set; } = [];

    /// <summary>For each unknown of the border, its place among the parent's unknowns; ascending.</summary>
    public int[] InParent { get; set; } = [];

    public int Border { get; set; }

    /// <summary>The operations that eliminate some pivots from a dense block.</summary>
    public static double Flops(double pivots, double rest) => pivots * (2 * pivots * pivots / 3 + 2 * pivots * rest + 2 * rest * rest);
}
