using Stokesmith.Flows.Fluids;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>The force under which a given velocity and pressure solve the equations, from their symbolic derivatives.</summary>
internal static class ExactForce
{
    private const string Key = "flow.force";

    /// <summary>f = ρ(u·∇)u − div(viscous stress) + σu + ∇p.</summary>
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

        Formula[] first = [gradient[0, 0], gradient[0, 1], gradient[1, 0], gradient[1, 1]];
        Formula[] sources =
            [.. first, .. first.Select(g => g.Derivative(0)), .. first.Select(g => g.Derivative(1)), Inviscid(0), Inviscid(1)];
        var batch = new FormulaBatch(sources);

        Point Force(Point position)
        {
            Span<double> v = stackalloc double[14];
            batch.Evaluate(position.X, position.Y, v);
            var viscous = fluid.StressDivergence(Tensor.Read(v, 2), Tensor.Read(v[4..], 2), Tensor.Read(v[8..], 2), 1);
            return new Point(v[12], v[13]) - viscous;
        }

        return VectorData.Of(Force, Key, sources);
    }
}
