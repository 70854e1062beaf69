using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>The force under which a given velocity and pressure solve the equations, from their symbolic derivatives.</summary>
internal static class ExactForce
{
    private const string Key = "flow.force";

    /// <summary>Returns f = ρ(u·∇)u − div S + σu + ∇p. A test holds it to the momentum equation that the schemes use.</summary>
    /// <param name="frame">Only its axis counts.</param>
    public static VectorData Derive(ExactSolution exact, Fluid fluid, Equations equations, Reaction reaction, Frame frame = default)
    {
        if (exact is not { Velocity: { X.Formula: { } ux, Y.Formula: { } uy, Z.Formula: not null }, Pressure.Formula: { } p })
            throw new InputException("force = \"exact\" needs exact.velocity and exact.pressure as formulas", Key);
        if (reaction is not { Regions.Count: 0, Elsewhere.Formula: { } sigma })
            throw new InputException("force = \"exact\" needs the reaction as one formula, not by region", Key);

        Formula[] u = exact.Velocity.Z is { IsZero: false, Formula: { } swirl } ? [ux, uy, swirl] : [ux, uy];
        double density = equations == Equations.Stokes ? 0 : fluid.Density;
        Formula[][] derivatives = Array.ConvertAll(u, Derivatives);
        Formula Inviscid(int i) =>
            density * (ux * derivatives[i][0] + uy * derivatives[i][1]) + sigma * u[i] + (i < 2 ? p.Derivative(i) : 0);
        if (fluid.Law is null && !frame.IsRound)
        {
            ScalarData Component(int i) => new(Inviscid(i) - fluid.Viscosity * (derivatives[i][2] + derivatives[i][4]), Key);
            return new VectorData(Component(0), Component(1));
        }

        // The batch holds each component's derivatives, then the Cartesian force without its viscous part, then a round flow's velocity.
        // Nothing in it is divided by the radius, so the axis is no singularity of these formulas.
        int count = u.Length;
        Formula[] sources =
            [.. derivatives.SelectMany(each => each), .. Enumerable.Range(0, count).Select(Inviscid), .. frame.IsRound ? u : []];
        var batch = new FormulaBatch(sources);
        var axes = frame with { Components = count };
        Point Force(Point position)
        {
            Span<double> v = stackalloc double[sources.Length];
            batch.Evaluate(position.X, position.Y, v);
            Span<Jet> jets = stackalloc Jet[3];
            for (int i = 0; i < count; i++)
                jets[i] = new(0, v[5 * i], v[5 * i + 1], v[5 * i + 2], v[5 * i + 3], v[5 * i + 4]);

            var velocity = axes.IsRound ? axes.Read(v, 6 * count, 1) : default;
            double curvature = axes.Curvature(position, cellGirth: 0);
            var gradient = axes.Gradient(velocity, Tensor.FromRows(jets[0].Gradient, jets[1].Gradient, jets[2].Gradient), curvature);
            var turning = density * velocity.Z * (gradient * Point.Unit(2));
            return axes.Read(v, 5 * count, 1) + turning - fluid.StressDivergence(axes, curvature, gradient, jets[..count], 1);
        }

        return VectorData.Of(Force, Key, sources, count);
    }

    // They come in the order of a jet.
    private static Formula[] Derivatives(Formula f)
    {
        Formula x = f.Derivative(0), y = f.Derivative(1);
        return [x, y, x.Derivative(0), x.Derivative(1), y.Derivative(1)];
    }
}
