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

    // The number of first and second derivatives of one component.
    private const int Slopes = Jet.Width - 1;

    /// <summary>Returns f = ρ∂u/∂t + ρ(u·∇)u − div S + σu + β|u|u + ∇p. A test holds it to the schemes' equation.</summary>
    /// <param name="frame">Only its dimension and its axis count.</param>
    /// <param name="mass">The ρ of the first term.</param>
    public static VectorData Derive(
        ExactSolution exact, Fluid fluid, Equations equations, Reaction reaction, Frame frame = default, QuadraticDrag? drag = null,
        double mass = 0)
    {
        if (exact is not { Velocity: { X.Formula: { } ux, Y.Formula: { } uy, Z.Formula: { } uz }, Pressure.Formula: { } p })
            throw new InputException("force = \"exact\" needs exact.velocity and exact.pressure as formulas", Key);
        var viscosity = fluid.Field is null ? null : OneFormula(fluid.Field.Values, "viscosity");
        var sigma = OneFormula(reaction, "reaction");
        var beta = drag is null ? null : OneFormula(drag.Coefficient, "quadratic drag");

        // In a formula the root of |u|² is a feature wherever the fluid rests, and the cells there would be cut anew for each stage of
        // each step. The drag itself has a slope there, so in time it is added to the values, where no search for features sees it.
        Formula[] dragging = beta is not null && (ux.UsesTime || uy.UsesTime || uz.UsesTime) ? [ux, uy, uz, beta] : [];
        if (beta is not null && dragging.Length == 0)
            sigma += beta * Formula.Apply(Operation.Sqrt, ux * ux + uy * uy + uz * uz);

        bool isSolid = frame.Dimension == 3;
        Formula[] u = isSolid || !exact.Velocity.Z.IsZero ? [ux, uy, uz] : [ux, uy];
        double density = equations == Equations.Stokes ? 0 : fluid.Density;
        Formula[][] derivatives = Array.ConvertAll(u, Derivatives);
        Formula Inviscid(int i) => mass * u[i].Derivative(Variables.TimeSlot)
            + density * (ux * derivatives[i][0] + uy * derivatives[i][1] + uz * derivatives[i][5]) + sigma * u[i] + p.Derivative(i);
        if (fluid.IsUniform && !frame.IsRound && dragging.Length == 0)
        {
            ScalarData Component(int i) =>
                new(Inviscid(i) - fluid.Viscosity * (derivatives[i][2] + derivatives[i][4] + derivatives[i][8]), Key);
            return new VectorData(Component(0), Component(1), isSolid ? Component(2) : null);
        }

        // The batch holds each component's derivatives, then the Cartesian force without its viscous part, then a round flow's velocity,
        // then what the drag needs, and last a viscosity's field with its slopes. Nothing in it is divided by the radius, so the axis is
        // no singularity of these.
        int count = u.Length;
        Formula[] sources =
        [
            .. derivatives.SelectMany(each => each), .. Enumerable.Range(0, count).Select(Inviscid), .. frame.IsRound ? u : [],
            .. dragging,
            .. viscosity is null ? [] : (Formula[])[viscosity, viscosity.Derivative(0), viscosity.Derivative(1), viscosity.Derivative(2)],
        ];
        var batch = new FormulaBatch(sources);
        var axes = frame with { Components = count };
        int dragAt = (Slopes + (frame.IsRound ? 2 : 1)) * count;
        Point Force(Point position, double time)
        {
            Span<double> v = stackalloc double[sources.Length];
            batch.Evaluate(position.X, position.Y, position.Z, time, v);
            Span<Jet> jets = stackalloc Jet[3];
            for (int i = 0; i < count; i++)
            {
                var own = v[(Slopes * i)..];
                jets[i] = new(0, own[0], own[1], own[2], own[3], own[4], own[5], own[6], own[7], own[8]);
            }

            var velocity = axes.IsRound ? axes.Read(v, (Slopes + 1) * count, 1) : default;
            double curvature = axes.Curvature(position, cellGirth: 0);
            var gradient = axes.Gradient(velocity, Tensor.FromRows(jets[0].Gradient, jets[1].Gradient, jets[2].Gradient), curvature);
            var turning = axes.IsRound ? density * velocity.Z * (gradient * Point.Unit(2)) : default;
            var viscous = viscosity is null
                ? fluid.StressDivergence(axes, curvature, gradient, jets[..count], 1)
                : Fluid.StressDivergence(axes, curvature, gradient, jets[..count], v[^4], new Point(v[^3], v[^2], v[^1]));
            var force = axes.Read(v, Slopes * count, 1) + turning - viscous;
            if (dragging.Length == 0)
                return force;
            var dragged = new Point(v[dragAt], v[dragAt + 1], v[dragAt + 2]);
            return force + v[dragAt + 3] * dragged.Length * dragged;
        }

        return VectorData.Of(Force, Key, sources, count, Array.Exists(sources, source => source.UsesTime));
    }

    private static Formula OneFormula(RegionalData data, string what) => data is { Regions.Count: 0, Elsewhere.Formula: { } formula }
        ? formula
        : throw new InputException($"force = \"exact\" needs the {what} as one formula, not by region", Key);

    // They come in the order of a jet.
    private static Formula[] Derivatives(Formula f)
    {
        Formula x = f.Derivative(0), y = f.Derivative(1), z = f.Derivative(2);
        return [x, y, x.Derivative(0), x.Derivative(1), y.Derivative(1), z, x.Derivative(2), y.Derivative(2), z.Derivative(2)];
    }
}
