namespace Stokesmith.Meshes.Refining;

/// <summary>A rule for cutting cells. The finer mesh is conforming, has the same root, and keeps the numbers of the vertices.</summary>
internal interface IRefiner
{
    /// <summary>Whether it can leave a cell whole. If not, it cuts all cells and halves all edges, whatever is asked.</summary>
    bool IsLocal { get; }

    /// <summary>Whether a depth counts bisections, each of which halves a cell's measure. If not, any depth halves all its edges.</summary>
    bool Bisects { get; }

    /// <summary>Cuts the cells whose depth is not zero, and others as conformity needs.</summary>
    Refinement Refine(Mesh mesh, ReadOnlySpan<byte> depths);
}

/// <summary>A refiner that can also take cuts back, though none of the root mesh. Every local refiner is one.</summary>
internal interface ICoarsener : IRefiner
{
    /// <summary>The coarsest mesh in which the place of each cell is bisected at least as often as it was, plus its change.</summary>
    Refinement Rebuild(Mesh mesh, ReadOnlySpan<sbyte> depthChanges);
}
