namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>MINI and the stabilized scheme on Stokes flows with proven quantities, which Taylor–Hood solves exactly.</summary>
internal static class LowOrderCases
{
    public static void Proven(CaseDraft draft)
    {
        double length = draft.Pick(2, 3, 6), viscosity = draft.Spread(0.1, 10);
        draft.Add($"method.scheme = \"{draft.Pick("mini", "stabilized")}\"");
        draft.Add($"flow.equations = \"stokes\"");
        draft.Add($"fluid.viscosity = {viscosity}");
        draft.Add($"boundary.right.type = \"outlet\"");
        switch (draft.Whole(0, 3))
        {
            case 0:
                draft.Rectangle(0, 0, length, 1);
                draft.Add($"boundary.left.velocity = [\"6*y*(1 - y)\", 0]");
                draft.Ask($"flux = \"right\"", 1, 3e-3);
                break;
            case 1:
                draft.Rectangle(0, 0, length, 1);
                draft.Add($"boundary.left = {{ type = \"outlet\", pressure = 1 }}");
                draft.Ask($"flux = \"right\"", 1 / (12 * viscosity * length), 1e-2);
                break;
            default:
                Body(draft, length, viscosity);
                break;
        }
    }

    // The body's outline moves with Poiseuille's flow, which a force f helps to drive. The load on it is then ∫div σ = −f·area.
    private static void Body(CaseDraft draft, double length, double viscosity)
    {
        double x = draft.Between(0.4, 1), y = draft.Between(0.2, 0.4), width = draft.Between(0.2, 0.6), height = draft.Between(0.2, 0.4);
        double force = CaseDraft.Typed(viscosity * draft.Between(4, 20));
        draft.Add($$"""
            domain.rectangle = [0, 0, {{length}}, 1]
            domain.holes = [{ name = "body", polygon = [[{{x}}, {{y}}], [{{x + width}}, {{y}}], [{{x + width / 4}}, {{y + height}}]] }]
            flow.force = [{{force}}, 0]
            boundary.left.velocity = ["6*y*(1 - y)", 0]
            boundary.body.velocity = ["6*y*(1 - y)", 0]
            """);
        if (draft.Chance(0.5))
            draft.Size(draft.Between(0.15, 0.4));
        draft.Ask($"force = \"body\", direction = [1, 0]", -force * width * height / 2, 1e-2, size: 5 * viscosity);
    }
}
