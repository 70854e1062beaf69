using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Axisymmetric flows: pipes, annuli with swirl, and spheres.</summary>
internal static class RoundCases
{
    /// <summary>A pipe of radius 1 whose inflow or driving force has a narrow or rough feature, or that is porous.</summary>
    public static void Pipe(CaseDraft draft)
    {
        double viscosity = draft.Spread(0.1, 10), length = draft.Pick(1, 2);
        draft.Rectangle(0, 0, length, 1);
        draft.Add($"domain.axis = \"x\"\nfluid.viscosity = {viscosity}\nflow.equations = \"stokes\"\nboundary.right.type = \"outlet\"");
        if (draft.Chance(0.3))
        {
            PorousPipe(draft, viscosity, length);
            return;
        }

        var profile = Profile.Draw(draft, "y");
        double size = Profile.Integrate(r => Math.Tau * r * Math.Abs(profile.At(r)), 0, 1, profile.Breaks);
        if (draft.Chance(0.4))
        {
            draft.Add($"boundary.left.velocity = [\"{profile.Formula}\", 0]");
            draft.Ask($"flux = \"right\"", profile.Integrate(r => Math.Tau * r), 1e-4, size);
            return;
        }

        // Green's functions of -(r u')'/r: for the flux it is Poiseuille's profile, and for the speed on the axis it is -ln r.
        draft.Add($"boundary.left.type = \"outlet\"\nflow.force = [\"{profile.Formula}\", 0]");
        if (draft.Chance(0.5))
        {
            double flux = profile.Integrate(r => Math.Tau * r * (1 - r * r) / 4) / viscosity;
            draft.Ask($"flux = \"right\"", flux, 1e-4, size / (8 * viscosity));
            return;
        }

        double speed = profile.Integrate(r => r > 0 ? -r * Math.Log(r) : 0) / viscosity;
        draft.Ask($"velocity = [{draft.Between(0.2, 0.8)}, 0], direction = [1, 0]", speed, 1e-4, size / (4 * Math.PI * viscosity));
    }

    public static void Law(CaseDraft draft)
    {
        draft.IsRound = true;
        draft.Pick<Action<CaseDraft>>(LawCases.Power, LawCases.Carreau, LawCases.Yield)(draft);
    }

    /// <summary>A rod turns in a cup between slip walls, or it turns and slides in an open pipe. </summary>
    public static void Annulus(CaseDraft draft)
    {
        double outer = draft.Pick(1, 1, 1e-3, 20), inner = CaseDraft.Typed(outer * draft.Spread(0.05, 0.8)), height = outer - inner;
        double omega = draft.Spread(0.1, 10), viscosity = draft.Spread(0.01, 10), gap = outer * outer - inner * inner;
        double r = CaseDraft.Typed(inner + height * draft.Between(0.05, 0.7)), z = CaseDraft.Typed(height * draft.Between(0.2, 0.8));
        draft.Rectangle(inner, 0, outer, height);
        bool slides = draft.Chance(0.4);
        string ends = slides ? "outlet" : "slip";
        draft.Add($$"""
            domain.axis = "y"
            fluid.viscosity = {{viscosity}}
            fluid.density = {{(slides ? 0 : draft.Between(0, 10) * viscosity / (omega * outer * outer))}}
            boundary.left.velocity = [0, {{(slides ? 1 : 0)}}, "{{omega}}*x"]
            boundary.top.type = "{{ends}}"
            boundary.bottom.type = "{{ends}}"
            """);
        double b = omega * inner * inner * outer * outer / gap, logarithm = Math.Log(outer / inner);
        double choice = draft.Between(0, 1);
        if (choice < 0.4)
            draft.Ask($"torque = \"left\"", -4 * Math.PI * viscosity * b * height, 1e-6);
        else if (choice < 0.7)
            draft.Ask($"velocity = [{r}, {z}], direction = [0, 0, 1]", b * (1 / r - r / (outer * outer)), 1e-5);
        else if (slides)
            draft.Ask($"flux = \"top\"", Math.PI * (gap / (2 * logarithm) - inner * inner), 1e-6);
        else
            draft.Ask($"torque = \"right\"", 4 * Math.PI * viscosity * b * height, 1e-6);
    }

    /// <summary>A sphere slides and turns in a concentric one of radius 1. There ψ = sin²θ·(Aρ⁴ + Bρ² + Cρ + D/ρ).</summary>
    public static void Spheres(CaseDraft draft)
    {
        double a = draft.Between(0.15, 0.7), viscosity = draft.Spread(0.1, 10), omega = draft.Pick(0, draft.Spread(0.5, 5));
        double[] conditions = [a * a * a * a, a * a, a, 1 / a, 4 * a * a * a, 2 * a, 1, -1 / (a * a), 1, 1, 1, 1, 4, 2, 1, -1];
        Dense.Invert(conditions, 4);
        double[] c = [.. Enumerable.Range(0, 4).Select(i => conditions[4 * i] * a * a / 2 + conditions[4 * i + 1] * a)];
        draft.Add($$"""
            domain.axis = "x"
            domain.curves = [
              { name = "axis", x = "t", y = 0, t = [-1, {{-a}}] },
              { name = "sphere", x = "{{a}}*cos(t)", y = "{{a}}*sin(t)", t = ["pi", 0] },
              { name = "axis", x = "t", y = 0, t = [{{a}}, 1] },
              { name = "shell", x = "cos(t)", y = "sin(t)", t = [0, "pi"] },
            ]
            fluid.viscosity = {{viscosity}}
            flow.equations = "stokes"
            boundary.sphere.velocity = [1, 0, "{{omega}}*y"]
            """);
        draft.Size(draft.Between(0.15, 0.5));
        double spin = omega * a * a * a / (1 - a * a * a), x = CaseDraft.Typed(a + (1 - a) * draft.Between(0.1, 0.6));
        double Pressure(double at) => viscosity * (20 * c[0] * at + 2 * c[2] / (at * at));
        switch (draft.Whole(omega > 0 ? 0 : 1, 4))
        {
            case 0:
                draft.Ask($"torque = \"sphere\"", -8 * Math.PI * viscosity * spin, 1e-5);
                break;
            case 1:
                draft.Ask($"force = \"sphere\", direction = [-1, 0]", 8 * Math.PI * viscosity * c[2], 1e-5);
                break;
            case 2:
                draft.Ask($"velocity = [{x}, 0], direction = [1, 0]", 2 * (c[0] * x * x + c[1] + c[2] / x + c[3] / (x * x * x)), 1e-4, 1);
                break;
            case 3:
                draft.Ask($"pressure_difference = [[{a}, 0], [{-x}, 0]]", Pressure(a) + Pressure(x), 1e-4);
                break;
            default:
                draft.Add($$"""
                    parameters.s = "sqrt(x^2 + y^2)"
                    parameters.f = "2*({{c[0]}}*s^2 + {{c[1]}} + {{c[2]}}/s + {{c[3]}}/s^3)"
                    parameters.g = "4*{{c[0]}}*s^2 + 2*{{c[1]}} + {{c[2]}}/s - {{c[3]}}/s^3"
                    exact.velocity = ["(f*x^2 + g*y^2)/s^2", "(f - g)*x*y/s^2", "{{spin}}*y*(1/s^3 - 1)"]
                    """);
                draft.AskVelocity(3e-3);
                break;
        }
    }

    public static void WithOtherMethod(CaseDraft draft)
    {
        draft.Pick<Action<CaseDraft>>(Pipe, Annulus, Spheres)(draft);
        var (scheme, degree) = draft.Pick(("mini", 1), ("stabilized", 1), ("stabilized", 2), ("taylor-hood", 2));
        draft.Add($"method.scheme = \"{scheme}\"\nmethod.degree = {degree}");
    }

    // With k = √(σ/μ), the speed is (G/σ)(1 − I₀(kr)/I₀(k)), and the flux is (πG/σ)(1 − 2I₁(k)/(k·I₀(k))).
    private static void PorousPipe(CaseDraft draft, double viscosity, double length)
    {
        double k = draft.Spread(2, 1000), reaction = viscosity * k * k, ratio = 0;
        draft.Add($"flow.reaction = {reaction}\nboundary.left = {{ type = \"outlet\", pressure = {reaction * length} }}");

        // This continued fraction gives I₁/I₀.
        for (int n = 2000; n > 0; n--)
            ratio = 1 / (2 * n / k + ratio);
        draft.Ask($"flux = \"right\"", Math.PI * (1 - 2 * ratio / k), 1e-5);
    }
}
