using System.Numerics;
using Stokesmith.Algebra.Distributed;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// The unknowns of a space on the cells that one rank holds, numbered in the space's own order. An unknown belongs to the lowest rank
/// that owns one of its cells. For a process that is alone the numbers are those of the space, and nothing is stored or copied.
/// </summary>
internal sealed class SpaceShare : IDisposable
{
    private readonly ProductSpace space;

    // One bit for each unknown of the space that is held, and how many are held before each word; null for a process that is alone.
    private readonly ulong[]? held;
    private readonly int[] heldBefore = [];

    public SpaceShare(ProductSpace space)
    {
        this.space = space;
        var cells = space.Mesh.Share;
        if (cells.IsWhole)
        {
            Overlap = new Overlap(space.Size);
            Offsets = space.Offsets;
            return;
        }

        held = new ulong[space.Size / 64 + 1];
        var unknowns = new int[space.LocalSize];
        foreach (int cell in cells.Held)
        {
            space.CellUnknowns(cell, unknowns);
            foreach (int unknown in unknowns)
                held[unknown >> 6] |= 1UL << unknown;
        }

        heldBefore = new int[held.Length];
        for (int word = 1; word < held.Length; word++)
            heldBefore[word] = heldBefore[word - 1] + BitOperations.PopCount(held[word - 1]);
        Offsets = Array.ConvertAll(space.Offsets, CountBefore);

        // The own cells come first and claim their unknowns. The ghost cells of lower ranks then take theirs back.
        var places = new int[Offsets[^1]];
        var owned = new bool[places.Length];
        foreach (int cell in cells.Held)
        {
            space.CellUnknowns(cell, unknowns);
            foreach (int unknown in unknowns)
            {
                int local = CountBefore(unknown);
                places[local] = unknown;
                owned[local] = cells.Owns(cell) || owned[local] && cells.OwnerOf(cell) > cells.Team.Rank;
            }
        }

        Overlap = new Overlap(places, owned, space.Size);
    }

    public Overlap Overlap { get; }

    public int Size => Overlap.Size;

    /// <summary>Where each field starts in a local vector, and then its length.</summary>
    public int[] Offsets { get; }

    /// <summary>The local number of one of the space's unknowns, or −1 if it is not held.</summary>
    public int Local(int unknown) => held is null ? unknown : (held[unknown >> 6] >> unknown & 1) == 0 ? -1 : CountBefore(unknown);

    /// <summary>The local numbers of a held cell's unknowns.</summary>
    public void CellUnknowns(int cell, Span<int> unknowns)
    {
        space.CellUnknowns(cell, unknowns);
        for (int i = 0; held is not null && i < space.LocalSize; i++)
            unknowns[i] = CountBefore(unknowns[i]);
    }

    /// <summary>The same constraints for local vectors.</summary>
    public Constraints Restrict(Constraints constraints) => held is null ? constraints : constraints.Renumbered(Size, Local);

    /// <inheritdoc cref="Overlap.Take"/>
    public double[] Take(double[] whole) => Overlap.Take(whole);

    /// <inheritdoc cref="Overlap.Collect"/>
    public double[] Collect(double[] local) => Overlap.Collect(local);

    /// <inheritdoc cref="Overlap.Sum"/>
    public void Sum(double[] local) => Overlap.Sum(local);

    public double Dot(double[] x, double[] y) => Overlap.Dot(x, y);

    /// <inheritdoc cref="Overlap.Dots"/>
    public void Dots(IReadOnlyList<double[]> basis, int count, double[] y, Span<double> results) => Overlap.Dots(basis, count, y, results);

    /// <inheritdoc cref="Overlap.Dispose"/>
    public void Dispose() => Overlap.Dispose();

    private int CountBefore(int unknown) =>
        heldBefore[unknown >> 6] + BitOperations.PopCount(held![unknown >> 6] & ((1UL << unknown) - 1));
}
