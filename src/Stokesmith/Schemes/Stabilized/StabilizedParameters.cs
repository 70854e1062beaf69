using Stokesmith.Elements.Values;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Schemes.Stabilized;

/// <summary>
/// A parameter on one cell, with its derivatives by the momentum ρa, the viscosity and the reaction on the active branch.
/// </summary>
internal readonly record struct Parameter(double Value, double ByMomentum, double ByViscosity, double ByReaction = 0);

/// <summary>What the stabilization's parameters depend on.</summary>
/// <param name="Size">The longest edge h.</param>
/// <param name="InverseConstant">The constant m of the inverse inequality.</param>
/// <param name="Momentum">ρa, with a the largest speed at a node.</param>
internal readonly record struct StabilizedParameters(
    double Size, double InverseConstant, double Viscosity, double Reaction, double Momentum)
{
    /// <summary>τ = h² / (max(σh², cμ/m) + max(cμ/m, gρah)). The paper prints (c, g) = (2, ½), but its tables need c = 4.</summary>
    public Parameter Tau(TauVariant variant)
    {
        var (c, g) = variant == TauVariant.Printed ? (2, 0.5) : (4, 2.0);
        double viscous = c * Viscosity / InverseConstant, reactive = Reaction * Size * Size, convective = g * Momentum * Size;
        double sum = Math.Max(reactive, viscous) + Math.Max(viscous, convective), tau = Size * Size / sum;
        int viscousBranches = (viscous >= reactive ? 1 : 0) + (viscous >= convective ? 1 : 0);
        return new(
            tau, convective > viscous ? -tau / sum * g * Size : 0, -tau / sum * viscousBranches * c / InverseConstant,
            reactive > viscous ? -tau * tau : 0);
    }

    /// <summary>δ = ρah·min(1, mρah/(4μ)).</summary>
    public Parameter Delta()
    {
        double peclet = InverseConstant * Momentum * Size / (4 * Viscosity), full = Momentum * Size;
        return peclet >= 1 ? new(full, Size, 0) : new(full * peclet, 2 * Size * peclet, -full * peclet / Viscosity);
    }

    /// <summary>The node with the largest speed, and that speed, among n nodes whose components come one after the other.</summary>
    public static (int Node, double Speed) Fastest(Frame frame, ReadOnlySpan<double> velocity, int n)
    {
        var node = 0;
        var largest = 0.0;
        for (int i = 0; i < n; i++)
        {
            var value = frame.Read(velocity, i, n);
            double square = value.Dot(value);
            if (square > largest)
            {
                node = i;
                largest = square;
            }
        }

        return (node, Math.Sqrt(largest));
    }
}
