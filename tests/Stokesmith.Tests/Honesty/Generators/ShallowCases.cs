namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Flows with a depth. The answers solve the averaged equations, which is what the reported errors refer to.</summary>
internal static class ShallowCases
{
    /// <summary>A straight duct, in which u = (G/σ)(1 − cosh(y/δ)/cosh(w/2δ)) with σ = 12μ/h² and δ = h/√12.</summary>
    public static void Duct(CaseDraft draft)
    {
        double width = draft.Pick(1, 1, 1e-4), length = draft.Pick(1, 2, 4) * width, depth = width * draft.Spread(0.02, 2);
        double viscosity = draft.Pick(1, 1e-3), layer = depth / Math.Sqrt(12), x = width / (2 * layer);
        double gradient = draft.Spread(0.3, 3) * viscosity * viscosity / (width * width * width);
        double darcy = gradient * layer * layer / viscosity, rate = darcy * width * depth * (1 - Math.Tanh(x) / x);
        double shear = gradient * layer * Math.Tanh(x) * length * depth;
        bool hasRate = draft.Chance(0.4);
        draft.Rectangle(0, -width / 2, length, width / 2);
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        draft.Add($$"""
            domain.depth = {{depth}}
            fluid.viscosity = {{viscosity}}
            boundary.left = { type = "outlet", {{(hasRate ? "flow_rate" : "pressure")}} = {{(hasRate ? -rate : gradient * length)}} }
            boundary.right.type = "outlet"
            """);
        switch (draft.Whole(0, 4))
        {
            case 0:
                draft.Ask($"force = \"top\", direction = [1, 0]", shear, 1e-3);
                break;
            case 1:
                // The pressure falls linearly, so it has no moment about the point a third of the way along.
                double size = gradient * length * length * length * depth;
                draft.Ask($"torque = \"top\", about = [{length / 3}, 0]", -shear * width / 2, 1e-4, size);
                break;
            case 2:
                double speed = darcy * (1 - Math.Cosh(0.7 * x) / Math.Cosh(x));
                draft.Ask($"velocity = [{0.4 * length}, {0.35 * width}], direction = [1, 0]", speed, 1e-3);
                break;
            default:
                draft.Ask($"{(hasRate ? "mean_pressure" : "flux")} = \"left\"", hasRate ? gradient * length : -rate, 1e-4);
                break;
        }
    }

    /// <summary>
    /// A round port in a Hele-Shaw cell of radius 1. There u = q/r, and p + σq·ln r + (6/5)ρq²/2r² is constant.
    /// </summary>
    public static void Port(CaseDraft draft)
    {
        double radius = draft.Between(0.15, 0.6), depth = draft.Spread(0.05, 0.5), q = draft.Spread(0.1, 2), density = draft.Spread(0.1, 5);
        double reaction = draft.Pick(0, 0, draft.Spread(10, 1000)), drag = 12 / (depth * depth) + reaction;
        draft.Size(draft.Between(0.2, 0.5));
        RateCases.AnyScheme(draft);
        draft.Add($$"""
            domain.circle = { center = [0, 0], radius = 1 }
            domain.name = "rim"
            domain.holes = [{ name = "port", circle = { center = [0, 0], radius = {{radius}} } }]
            domain.depth = {{depth}}
            fluid = { viscosity = 1, density = {{density}} }
            flow.reaction = {{reaction}}
            boundary.rim.type = "outlet"
            """);
        if (draft.Chance(0.6))
            draft.Add($"boundary.port = {{ type = \"outlet\", flow_rate = {-2 * Math.PI * q * depth} }}");
        else
            draft.Add($"boundary.port.velocity = [\"{q}*x/{radius}^2\", \"{q}*y/{radius}^2\"]");

        // The rim's condition μ∂u/∂r = p makes the pressure there −q.
        double Pressure(double r) => -q - drag * q * Math.Log(r) + 0.6 * density * q * q * (1 - 1 / (r * r));
        if (draft.Chance(0.6))
            draft.Ask($"mean_pressure = \"port\"", Pressure(radius), 1e-4, drag * q);
        else
            draft.Ask($"pressure = [0.48, 0.64]", Pressure(0.8), 1e-4, drag * q);
    }
}
