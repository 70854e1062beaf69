using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Fluids;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>The force under which a given velocity and pressure solve the equations, from their symbolic derivatives.</summary>
internal static class ExactForce
{
    private const string Key = "flow.force";

    /// <summary>Returns f = ρ(u·∇)u − div S + σu + ∇p. A test holds it to the momentum equation that the schemes use.</summary>
    public static VectorData Derive(ExactSolution exact, Fluid fluid, Equations equations, Reaction reaction)
    {
        if (exact is not { Velocity: { X.Formula: { } ux, Y.Formula: { } uy }, Pressure.Formula: { } p })
            throw new InputException("force = \"exact\" needs exact.velocity and exact.pressure as formulas", Key);
        if (reaction is not { Regions.Count: 0, Elsewhere.Formula: { } sigma })
            throw new InputException("force = \"exact\" needs the reaction as one formula, not by region", Key);

        Formula[] u = [ux, uy];
        Formula[,] gradient = { { ux.Derivative(0), ux.Derivative(1) }, { uy.Derivative(0), uy.Derivative(1) } };
        double density = equations == Equations.Stokes ? 0 : fluid.Density;
        Formula Inviscid(int i) => density * (ux * gradient[i, 0] + uy * gradient[i, 1]) + sigma * u[i] + p.Derivative(i);
        if (fluid.Law is null)
        {
            ScalarData Component(int i) =>
                new(Inviscid(i) - fluid.Viscosity * (gradient[i, 0].Derivative(0) + gradient[i, 1].Derivative(1)), Key);
            return new VectorData(Component(0), Component(1));
        }

        // The batch holds each component's derivatives in the order of a jet, and then the force without its viscous part.
        Formula[] Derivatives(int i) =>
            [gradient[i, 0], gradient[i, 1], gradient[i, 0].Derivative(0), gradient[i, 0].Derivative(1), gradient[i, 1].Derivative(1)];
        Formula[] sources = [.. Derivatives(0), .. Derivatives(1), Inviscid(0), Inviscid(1)];
        var batch = new FormulaBatch(sources);

        Point Force(Point position)
        {
            Span<double> v = stackalloc double[12];
            batch.Evaluate(position.X, position.Y, v);
            ReadOnlySpan<Jet> velocity = [new(0, v[0], v[1], v[2], v[3], v[4]), new(0, v[5], v[6], v[7], v[8], v[9])];
            var slopes = Tensor.FromRows(velocity[0].Gradient, velocity[1].Gradient);
            return new Point(v[10], v[11]) - fluid.StressDivergence(slopes, velocity, 1);
        }

        return VectorData.Of(Force, Key, sources);
    }
}
