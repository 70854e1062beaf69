namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Developed flow of a non-Newtonian fluid between two outlets.</summary>
internal static class LawCases
{
    public static void Power(CaseDraft draft)
    {
        double index = draft.Chance(0.5) ? draft.Between(0.25, 0.9) : draft.Between(1.1, 2.5), consistency = draft.Spread(0.3, 10);
        draft.Add($"fluid.viscosity = {{ law = \"power\", consistency = {consistency}, index = {index} }}");
        var flow = Channel(draft, rate => consistency * Math.Pow(rate, index), consistency * draft.Spread(0.5, 2));
        if (draft.Chance(0.65))
        {
            Ask(draft, flow);
            return;
        }

        draft.Add($"parameters.m = \"1 + 1/{index}\"");
        draft.Add($"exact.velocity = [\"({flow.Gradient}/{consistency})^(m - 1)*({flow.HalfWidth}^m - abs(y)^m)/m\", 0]");
        draft.AskVelocity(5e-3);
    }

    public static void Carreau(CaseDraft draft)
    {
        double index = draft.Chance(0.8) ? draft.Between(0.2, 0.9) : draft.Between(1.2, 1.8), time = draft.Spread(0.3, 300);
        double least = draft.Pick(0, draft.Spread(1e-3, 0.1)), yasuda = draft.Pick(2, 2, 0.64, 1.25);
        draft.Add($$"""
            fluid.viscosity.law = "carreau"
            fluid.viscosity.zero_shear = 1
            fluid.viscosity.infinite_shear = {{least}}
            fluid.viscosity.time = {{time}}
            fluid.viscosity.index = {{index}}
            fluid.viscosity.yasuda = {{yasuda}}
            """);
        double Stress(double rate) => (least + (1 - least) * Math.Pow(1 + Math.Pow(time * rate, yasuda), (index - 1) / yasuda)) * rate;
        Ask(draft, Channel(draft, Stress, Stress(draft.Spread(0.3, 5))));
    }

    /// <summary>Papanastasiou's regularisation, from just below the yield stress to three times it.</summary>
    public static void Yield(CaseDraft draft)
    {
        double yield = draft.Spread(1, 30), consistency = draft.Spread(0.2, 2), index = draft.Pick(1, 1, draft.Between(0.5, 0.9));
        double time = draft.Spread(30, 1e5), excess = draft.Chance(0.1) ? -draft.Spread(0.01, 0.2) : draft.Spread(0.01, 2);
        draft.Add($$"""
            fluid.viscosity.law = "herschel-bulkley"
            fluid.viscosity.yield_stress = {{yield}}
            fluid.viscosity.consistency = {{consistency}}
            fluid.viscosity.index = {{index}}
            fluid.viscosity.regularisation = {{time}}
            """);
        double Stress(double rate) => consistency * Math.Pow(rate, index) + yield * (1 - Math.Exp(-time * rate));
        Ask(draft, Channel(draft, Stress, yield * (1 + excess)), tightest: 3e-3);
    }

    /// <summary>The torque in a viscometer. With a yield stress, only a film at the inner cylinder may flow.</summary>
    public static void Viscometer(CaseDraft draft)
    {
        double radius = draft.Between(0.3, 0.8), index = draft.Between(0.3, 1.8), yield = draft.Pick(0, draft.Spread(0.5, 5));
        double time = draft.Spread(30, 3000), stress = yield > 0 ? yield * (1 + draft.Spread(0.05, 3)) : draft.Spread(0.5, 2);
        index = yield > 0 ? Math.Min(index, 1) : index;
        double Stress(double rate) => Math.Pow(rate, index) + yield * (1 - Math.Exp(-time * rate));
        draft.Add($$"""
            parameters.omega = {{new DevelopedFlow(Stress, stress, 1).Rotation(1 / radius)}}
            domain.circle = { center = [0, 0], radius = 1 }
            domain.holes = [{ name = "bob", circle = { center = [0, 0], radius = {{radius}} } }]
            flow.equations = "stokes"
            boundary.bob.velocity = ["-omega*y", "omega*x"]
            fluid.viscosity.law = "herschel-bulkley"
            fluid.viscosity.yield_stress = {{yield}}
            fluid.viscosity.consistency = 1
            fluid.viscosity.index = {{index}}
            fluid.viscosity.regularisation = {{time}}
            """);
        draft.Size(draft.Between(0.2, 0.5) + (draft.IsSolid ? 0.3 : 0));
        draft.Ask($"torque = \"bob\", about = [0, 0]", -2 * Math.PI * radius * radius * stress, 1e-3);
    }

    private static DevelopedFlow Channel(CaseDraft draft, Func<double, double> stress, double wallStress)
    {
        double half = draft.Pick(1, 0.5, 0.05), length = half * draft.Pick(1, 2, 4);
        double drop = CaseDraft.Typed((draft.IsRound ? 2 : 1) * wallStress * length / half);
        draft.Rectangle(0, draft.IsRound ? 0 : -half, length, half);
        if (draft.IsRound)
            draft.Add($"domain.axis = \"x\"");

        // Inertia does not change developed flow, but between two outlets it would let other flows exist too.
        draft.Add($"flow.equations = \"stokes\"");
        draft.Add($"boundary = {{ left = {{ type = \"outlet\", pressure = {drop} }}, right = {{ type = \"outlet\" }} }}");
        return new DevelopedFlow(stress, drop / length / (draft.IsRound ? 2 : 1), half);
    }

    private static void Ask(CaseDraft draft, DevelopedFlow flow, double tightest = 1e-4)
    {
        double x = CaseDraft.Typed(flow.HalfWidth * draft.Between(0.2, 0.9));
        double y = CaseDraft.Typed(flow.HalfWidth * draft.Pick(0, 0, draft.Between(0.1, 0.9)));
        if (draft.Chance(0.5))
            draft.Ask($"flux = \"right\"", draft.IsRound ? flow.PipeFlux : flow.Flux, tightest);
        else
            draft.Ask($"velocity = [{x}, {y}], direction = [1, 0]", flow.Speed(y), tightest);
    }
}
