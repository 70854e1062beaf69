namespace Stokesmith.Bounds.Misfits;

/// <summary>A field M̃ without divergence whose boundary values are these misfits.</summary>
/// <param name="Energy">Bounds (|M̃|₁² + (σM̃, M̃)/ν)^½, and so the same of the flow that the misfits drive.</param>
/// <param name="Carried">Bounds the flux that it carries from cell to cell to the outlets.</param>
internal sealed record MisfitFlow(IReadOnlyList<EdgeMisfit> Edges, double Energy, double Carried)
{
    /// <summary>Bounds its flux through boundary edges of this total length.</summary>
    public double Flux(double length) => Carried + length * (Edges.Count == 0 ? 0 : Edges.Max(edge => edge.Size));

    /// <summary>Shares out <paramref name="amount"/> among the cells, in proportion to the misfit on their edges.</summary>
    public void AddShares(double[] shares, double amount)
    {
        double total = 0;
        foreach (var edge in Edges)
            total += edge.Size;
        foreach (var edge in Edges)
            shares[edge.Side.Cell] += amount * edge.Size / total;
    }
}
