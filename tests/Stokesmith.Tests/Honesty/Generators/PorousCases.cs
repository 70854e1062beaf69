using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Jumps of the reaction, on mesh lines, beside them and across cells.</summary>
internal static class PorousCases
{
    /// <summary>Developed flow in the channel (0, L) × (0, 1) over a bed of permeability K and depth h.</summary>
    public static void Bed(CaseDraft draft)
    {
        double length = draft.Pick(1, 2), viscosity = draft.Pick(1, 1, 0.1, 20), permeability = draft.Spread(1e-8, 1e-2), depth;
        if (draft.Chance(0.7))
        {
            int rows = draft.Pick(4, 5, 8, 10);
            draft.Grid(0, 0, length, 1, draft.Whole(2, 8), rows);
            depth = Math.Round((double)draft.Whole(1, rows - 2) / rows + draft.Pick(0, 0, 1, -1) * draft.Spread(1e-4, 0.04), 6);
        }
        else
        {
            draft.Rectangle(0, 0, length, 1);
            depth = draft.Between(0.1, 0.7);
        }

        draft.EitherEquations();
        draft.Add($$"""
            fluid.viscosity = {{viscosity}}
            flow.reaction = "if(y {{draft.Pick("<", "<=")}} {{depth}}, {{viscosity}}/{{permeability}}, 0)"
            boundary.left = { type = "outlet", pressure = {{viscosity * length}} }
            boundary.right.type = "outlet"
            """);

        var (slip, flux) = OverBed(permeability, depth);
        double free = 1 - depth;
        double s = draft.Between(0.2, 0.8), speed = free * free * s * (1 - s) / 2 + slip * (1 - s);
        switch (draft.Whole(0, 3))
        {
            case 0:
                draft.Ask($"velocity = [{0.375 * length}, {depth + s * free}], direction = [1, 0]", speed, 1e-3);
                break;
            case 1:
                draft.Ask($"force = \"top\", direction = [1, 0]", viscosity * length * (free / 2 + slip / free), 1e-3);
                break;
            default:
                draft.Ask($"flux = \"right\"", flux, 1e-3);
                break;
        }
    }

    /// <summary>The same flow in a channel that is turned and scaled, so that no mesh line follows the interface.</summary>
    public static void TiltedBed(CaseDraft draft)
    {
        double angle = draft.Between(0.05, 3), width = draft.Pick(1, 1, 1e-3, 50), depth = draft.Between(0.1, 0.7);
        double permeability = draft.Spread(1e-7, 1e-2);
        draft.Add($$"""
            parameters = { W = {{width}}, c = "W*cos({{angle}})", s = "W*sin({{angle}})" }
            domain.polygon = [[0, 0], ["c", "s"], ["c - s", "s + c"], ["-s", "c"]]
            domain.names = ["floor", "out", "roof", "in"]
            fluid.viscosity = 1
            flow.equations = "stokes"
            flow.reaction = "if(c*y - s*x < {{depth}}*W^2, 1/({{permeability}}*W^2), 0)"
            boundary = { in = { type = "outlet", pressure = "1/W^2" }, out = { type = "outlet" } }
            """);
        if (draft.Chance(0.5))
            draft.Size(width * draft.Between(0.1, 0.4));
        draft.Ask($"flux = \"out\"", OverBed(permeability, depth).Flux, 2e-3);
    }

    /// <summary>Uniform flow between slip walls loses the pressure U·∫σ dx in a screen.</summary>
    public static void Screen(CaseDraft draft)
    {
        double length = draft.Pick(2, 3, 5), at = CaseDraft.Typed(length * draft.Between(0.3, 0.7)), width = draft.Spread(0.01, 0.5);
        double speed = draft.Spread(0.2, 2), loss = draft.Spread(0.1, 100);
        string z = Invariant($"((x - {at})/{width})");
        var (shape, integral) = draft.Pick(
            ($"if(abs({z}) < 0.5, 1, 0)", 1), ($"if(abs({z}) <= 0.5, 1, 0)", 1), ($"max(0, 1 - abs({z}))", 1),
            ($"exp(-(6*{z})^2)", Math.Sqrt(Math.PI) / 6));
        draft.Rectangle(0, 0, length, 1);
        draft.EitherEquations();
        draft.Add($$"""
            fluid.viscosity = {{draft.Spread(0.02, 1)}}
            flow.reaction = "{{loss}}/{{width}}*{{shape}}"
            boundary.left.velocity = [{{speed}}, 0]
            boundary.right.type = "outlet"
            boundary.top.type = "slip"
            boundary.bottom.type = "slip"
            """);
        var keys = draft.Pick<FormattableString>(
            $"mean_pressure = \"left\"", $"pressure_difference = [[0.05, 0.4], [{length - 0.05}, 0.7]]");
        draft.Ask(keys, speed * loss * integral, 1e-3);
    }

    // With −u″ + u/K = 1 below and −u″ = 1 above, the slip U at the interface makes the two slopes equal there:
    // (U − K)·coth(h/δ)/δ + K/(δ·sinh(h/δ)) = H/2 − U/H, where δ = √K and H = 1 − h.
    private static (double Slip, double Flux) OverBed(double permeability, double depth)
    {
        double layer = Math.Sqrt(permeability), free = 1 - depth, half = Math.Tanh(depth / (2 * layer));
        double slip = (free / 2 + layer * half) / (1 / (layer * Math.Tanh(depth / layer)) + 1 / free);
        return (slip, free * free * free / 12 + slip * free / 2 + permeability * depth + (slip - 2 * permeability) * layer * half);
    }
}
