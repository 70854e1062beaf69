using Stokesmith.Elements.Shapes;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// Across a periodic pair the pressure jumps by a constant P, which is its value on the first side less that on the second. So it is
/// p = p̃ + Σ Pₖχₖ with a periodic p̃, where χₖ is linear on each cell, jumps by 1 across pair k, and vanishes away from the pairs.
/// A state holds p̃ and the Pₖ, and whatever gathers a cell's pressure from it gets p.
/// </summary>
internal sealed class PressureLift
{
    // By pair and cell, χ at the pressure's nodes; null where it vanishes.
    private readonly double[]?[][] values;
    private readonly int[] slots;

    /// <param name="slots">For each pair, the place of its jump among the entries that follow the fields in a state.</param>
    public PressureLift(Space pressure, int[] slots)
    {
        this.slots = slots;
        var mesh = pressure.Mesh;
        var crossings = mesh.Periodicity!.Crossings();
        double[] hats = Element.Lagrange(mesh.Reference, 1).Tabulate(pressure.Element.NodeRule).Values;
        values = Array.ConvertAll(slots, _ => new double[]?[mesh.CellCount]);
        int corners = mesh.Reference.VertexCount, nodes = pressure.Element.Count;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int corner = 0; corner < corners; corner++)
            {
                int[] counts = crossings.GetValueOrDefault(mesh.CellVertices(cell)[corner], []);
                for (int pair = 0; pair < counts.Length; pair++)
                {
                    for (int i = 0; i < nodes && counts[pair] != 0; i++)
                        (values[pair][cell] ??= new double[nodes])[i] += counts[pair] * hats[i * corners + corner];
                }
            }
        }
    }

    public int PairCount => slots.Length;

    /// <summary>How many jumps are given. They come last in a state, and no solve changes them.</summary>
    public required int GivenCount { get; init; }

    public int SlotOf(int pair) => slots[pair];

    /// <summary>The pair whose jump is at this place, or −1.</summary>
    public int PairAt(int slot) => Array.IndexOf(slots, slot);

    /// <summary>A pair's χ at the pressure's nodes of a cell; empty where it vanishes.</summary>
    public ReadOnlySpan<double> Of(int pair, int cell) => values[pair][cell];

    /// <summary>Σ Pₖχₖ at one of a cell's nodes.</summary>
    /// <param name="jumps">The entries that follow the fields in a state.</param>
    public double At(int cell, int node, ReadOnlySpan<double> jumps)
    {
        double sum = 0;
        for (int pair = 0; pair < slots.Length; pair++)
            sum += values[pair][cell] is { } lift ? jumps[slots[pair]] * lift[node] : 0;
        return sum;
    }
}
