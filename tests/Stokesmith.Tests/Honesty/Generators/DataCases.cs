using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Peaks, steps and roots in the data of the channel (0, L) × (0, 1).</summary>
internal static class DataCases
{
    /// <summary>What flows in flows out.</summary>
    public static void Inflow(CaseDraft draft)
    {
        Channel(draft);
        var profile = Profile.Draw(draft, "y");
        draft.EitherEquations();
        draft.Add($"boundary.left.velocity = [\"{profile.Formula}\", 0]");
        draft.Ask($"flux = \"right\"", profile.Integrate(_ => 1), 1e-4, profile.Size);
    }

    /// <summary>Under a force f(y) along the channel, −μu″ = f, whose Green's function is min(y, η)(1 − max(y, η))/μ.</summary>
    public static void LayeredForce(CaseDraft draft)
    {
        var (length, viscosity) = Channel(draft);
        var profile = Profile.Draw(draft, "y");
        draft.EitherEquations();
        draft.Add($"flow.force = [\"{profile.Formula}\", 0]");
        draft.Add($"boundary.left.type = \"outlet\"");
        double at = draft.Between(0.1, 0.9), size = profile.Size;
        switch (draft.Whole(0, 2))
        {
            case 0:
                draft.Ask($"flux = \"right\"", profile.Integrate(y => y * (1 - y) / 2) / viscosity, 1e-4, size / (10 * viscosity));
                break;
            case 1:
                draft.Ask($"force = \"bottom\", direction = [1, 0]", length * profile.Integrate(y => 1 - y), 1e-5, length * size / 2);
                break;
            default:
                double speed = profile.Integrate(y => Math.Min(y, at) * (1 - Math.Max(y, at)), at) / viscosity;
                draft.Ask($"velocity = [{length * 0.375}, {at}], direction = [1, 0]", speed, 1e-4, size / (10 * viscosity));
                break;
        }
    }

    /// <summary>By reciprocity the flux is ∫f·w, where w = y(1 − y)/(2μL) is the flow under a unit drop of pressure.</summary>
    public static void SpotOfForce(CaseDraft draft)
    {
        var (length, viscosity) = Channel(draft);
        double x = length * draft.Between(0.3, 0.7), y = draft.Between(0.3, 0.7), radius = draft.Spread(1e-3, 0.04);
        double background = draft.Pick(0, 1, 1), height = CaseDraft.Typed(draft.Spread(1e-3, 1) / radius, 2);
        bool isDisc = draft.Chance(0.4);
        string distance = Invariant($"((x - {x})^2 + (y - {y})^2)/{radius}^2");
        draft.Stokes();
        draft.Add($"parameters.spot = \"{height}*{(isDisc ? $"if({distance} < 1, 1, 0)" : $"exp(-{distance})")}\"");
        draft.Add($"flow.force = [\"{background}*y + spot\", \"{draft.Pick(0, 1)}*spot\"]");
        draft.Add($"boundary.left.type = \"outlet\"");

        // The spot's second moment across the channel is r²/4 of its mass for a disc, and r²/2 for a Gaussian.
        double spot = height * Math.PI * radius * radius * (y * (1 - y) - radius * radius / (isDisc ? 4 : 2));
        draft.Ask($"flux = \"right\"", (background * length / 12 + spot) / (2 * viscosity * length), 1e-4);
    }

    /// <summary>By the same reciprocity, a pressure P(y) at the left outlet drives the flux ∫P·w.</summary>
    public static void OutletPressure(CaseDraft draft)
    {
        var (length, viscosity) = Channel(draft);
        var profile = Profile.Draw(draft, "y");
        double level = draft.Pick(0, 1, 5), resistance = 2 * viscosity * length;
        draft.Stokes();
        draft.Add($"boundary.left = {{ type = \"outlet\", pressure = \"{level} + {profile.Formula}\" }}");
        double flux = (level / 6 + profile.Integrate(y => y * (1 - y))) / resistance;
        draft.Ask($"flux = \"right\"", flux, 1e-5, (level + profile.Size) / (6 * resistance));
    }

    private static (double Length, double Viscosity) Channel(CaseDraft draft)
    {
        double length = draft.Pick(1, 2, 3, 5), viscosity = draft.Spread(0.3, 10);
        draft.Rectangle(0, 0, length, 1);
        draft.Add($"fluid.viscosity = {viscosity}");
        draft.Add($"boundary.right.type = \"outlet\"");
        return (length, viscosity);
    }
}
