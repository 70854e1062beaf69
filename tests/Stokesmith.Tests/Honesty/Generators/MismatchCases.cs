namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>An outflow that is typed a little too large or small. The corrected problem has the flux of the inflow.</summary>
internal static class MismatchCases
{
    /// <summary>Radial Stokes flow between walls at ±α: u_r = (cos 2θ − cos 2α)/r and p = 2μ·cos 2θ/r².</summary>
    public static void Diffuser(CaseDraft draft)
    {
        double slope = draft.Between(0.15, 0.7), end = draft.Pick(2, 3, 4), viscosity = draft.Spread(0.1, 10);
        double mismatch = draft.Spread(1e-7, 8e-4) * draft.Pick(1, -1), wall = (1 - slope * slope) / (1 + slope * slope);
        draft.Add($$"""
            parameters = { k = {{slope}}, rr = "x^2 + y^2", g = "((x^2 - y^2)/rr - (1 - k^2)/(1 + k^2))/rr", typed = {{1 + mismatch}} }
            domain.polygon = [[1, "-k"], [{{end}}, "-{{end}}*k"], [{{end}}, "{{end}}*k"], [1, "k"]]
            domain.names = ["wall", "out", "wall", "in"]
            fluid.viscosity = {{viscosity}}
            flow.equations = "stokes"
            boundary.in.velocity = ["g*x", "g*y"]
            boundary.out.velocity = ["typed*g*x", "typed*g*y"]
            """);
        if (draft.Chance(0.5))
            draft.Size(slope * draft.Between(0.4, 1));
        double x = draft.Between(1.1, 1.4), far = end - 0.25;
        if (draft.Chance(0.5))
            draft.Ask($"velocity = [{x}, 0], direction = [1, 0]", (1 - wall) / x, 1e-6);
        else
            draft.Ask($"pressure_difference = [[{x}, 0], [{far}, 0]]", 2 * viscosity * (1 / (x * x) - 1 / (far * far)), 1e-6);
    }
}
