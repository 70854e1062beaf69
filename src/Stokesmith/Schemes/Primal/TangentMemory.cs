using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The viscous tangents of the last primal-dual step, at the quadrature points of each cell or facet. Only the entries that a velocity
/// with so many components has are stored. Threads may work on different places at once.
/// </summary>
internal sealed class TangentMemory(int places, int components)
{
    // A tangent is stored as its viscosity, its sensitivity, its gradient and its dual.
    private readonly int dualStart = 2 + components * components, width = 2 + 2 * components * components;
    private double[]?[]? numbers;

    /// <summary>Gives the tangents that were kept for this place, or zeros if none were.</summary>
    public void Recall(int place, Span<ViscousTangent> tangents)
    {
        double[] all = At(place, tangents.Length);
        for (int q = 0; q < tangents.Length; q++)
        {
            var own = all.AsSpan(q * width);
            tangents[q] = new(own[0], own[1], Tensor.Read(own[2..], components), Tensor.Read(own[dualStart..], components));
        }
    }

    public void Keep(int place, ReadOnlySpan<ViscousTangent> tangents)
    {
        double[] all = At(place, tangents.Length);
        for (int q = 0; q < tangents.Length; q++)
        {
            var own = all.AsSpan(q * width);
            own[0] = tangents[q].Viscosity;
            own[1] = tangents[q].Sensitivity;
            tangents[q].Gradient.Write(own[2..], components);
            tangents[q].Dual.Write(own[dualStart..], components);
        }
    }

    public void Clear() => numbers = null;

    private double[] At(int place, int points) =>
        (numbers ?? LazyInitializer.EnsureInitialized(ref numbers, Create))[place] ??= new double[points * width];

    private double[]?[] Create() => new double[]?[places];
}
