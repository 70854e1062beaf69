using static System.FormattableString;
using static System.Math;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Integrals, means, extrema and points of separation.</summary>
internal static class FieldCases
{
    /// <summary>A row of vortices in a stream, u = (c + sin πx·cos πy, −cos πx·sin πy), whose peaks are equal or nearly so.</summary>
    public static void Vortices(CaseDraft draft)
    {
        int length = draft.Pick(1, 2, 3);
        double drift = draft.Between(0.05, 0.9), viscosity = draft.Spread(0.2, 2), tilt = draft.Pick(0, draft.Spread(1e-4, 0.1));
        draft.Rectangle(0, 0, length, 1);
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        draft.Add($$"""
            fluid.viscosity = {{viscosity}}
            flow.force = "exact"
            boundary.all = { where = "true", velocity = "exact" }
            exact = { velocity = ["{{drift}} + sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)"], pressure = "sin(2*pi*x)*sin(pi*y)" }
            """);

        // In each unit square the flow runs back where |sin πx·cos πy| > c, on one side of y = ½.
        double edge = Asin(drift) / PI, reversed = Integrate(x => Acos(Min(1, drift / Sin(PI * x))) / PI, edge, 1 - edge);
        double strongest = Largest(x => 2 * PI * Abs(Sin(PI * x)) * (1 + tilt * x), 0, length), cut = draft.Between(0.1, 0.9);
        var (keys, answer, tightest) = draft.Pick(
            ("integral = \"dissipation\"", viscosity * PI * PI * length, 1e-6),
            ("mean = \"speed^2 + pressure^2\"", drift * drift + 0.75, 1e-6),
            ("mean = \"abs(vorticity)\"", 8 / PI, 1e-5),
            ("integral = \"velocity_x < 0\"", length * reversed, 1e-5),
            (Invariant($"integral = \"if(x < {cut}, vorticity, 0)\""), 4 * (1 - Cos(PI * cut)) / PI, 1e-6),
            (Invariant($"max = \"abs(vorticity)*(1 + {tilt}*x)\""), strongest, 1e-4),
            ("min = \"velocity_y\"", -1, 1e-5),
            ("min = \"pressure\"", -1, 1e-3),
            ("max = \"shear_rate\"", 2 * PI, 1e-4));
        draft.Ask($"{keys}", answer, tightest);
    }

    /// <summary>A channel or a pipe whose wall has the shear μg with g = c + sin(kx + φ). Its bubbles are short if c is near 1.</summary>
    public static void Bubbles(CaseDraft draft)
    {
        bool isRound = draft.Chance(0.4);
        double k = draft.Between(3.3, 6), phase = draft.Between(0, 6);
        double c = draft.Pick(draft.Between(-0.8, 0.8), 1 - draft.Spread(1e-3, 0.1));
        double viscosity = draft.Spread(0.5, 2), tilt = draft.Spread(1e-4, 0.1);
        double G(double x) => c + Sin(k * x + phase);
        string wall = isRound ? "top" : "bottom";
        string velocity = isRound ? "\"(1 - y^2)*(3*y^2 - 1)*g/4\", \"y*(1 - y^2)^2*slope/8\"" : "\"y*g + 2*y^2\", \"-y^2*slope/2\"";
        draft.Rectangle(0, 0, 2, 1);
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        draft.Add($$"""
            parameters = { g = "{{c}} + sin({{k}}*x + {{phase}})", slope = "{{k}}*cos({{k}}*x + {{phase}})" }
            fluid.viscosity = {{viscosity}}
            flow.force = "exact"
            boundary.left.velocity = "exact"
            boundary.right.velocity = "exact"
            {{(isRound ? "domain.axis = \"x\"" : "boundary.top.velocity = \"exact\"")}}
            exact = { velocity = [{{velocity}}], pressure = "x*y^2" }
            """);

        double[] Zeros(double angle) =>
            [.. Enumerable.Range(-1, 6).Select(n => (angle + Tau * n - phase) / k).Where(x => x is > 0 and < 2)];
        double[] leaving = Zeros(PI + Asin(c)), meeting = Zeros(-Asin(c)), ends = [.. leaving.Concat(meeting).Append(0).Append(2).Order()];
        double Along(Func<double, double> integrand) => ends.Zip(ends.Skip(1), (from, to) => Integrate(integrand, from, to)).Sum();
        double near = draft.Between(0, 2), level = isRound ? 1 : 0;
        switch (draft.Whole(0, isRound ? 3 : 5))
        {
            case 0 or 1:
                var (key, zeros) = draft.Pick(("separation", leaving), ("reattachment", meeting));
                double nearest = zeros.MinBy(x => Abs(x - near));
                draft.Ask($"{key} = \"{wall}\", near = [{near}, {level}], direction = [1, 0]", nearest, 1e-5, size: 1);
                break;
            case 2:
                double largest = viscosity * Largest(x => Abs(G(x)) * (1 + tilt * x), 0, 2);
                draft.Ask($"max = \"wall_shear*(1 + {tilt}*x)\", over = \"{wall}\"", largest, 1e-5);
                break;
            case 3:
                draft.Ask($"integral = \"wall_shear\", over = \"{wall}\"", (isRound ? Tau : 1) * viscosity * Along(x => Abs(G(x))), 1e-5);
                break;
            case 4:
                draft.Ask($"integral = \"velocity_x < 0\"", Along(x => Max(0, -G(x) / 2)), 1e-4);
                break;
            default:
                draft.Ask($"max = \"if(velocity_x < 0, x, 0)\"", G(2) < 0 ? 2 : meeting.Max(), 1e-3, size: 1);
                break;
        }
    }

    /// <summary>Developed flow with a layer: between plates, in a porous medium, or of a power law. It dissipates the work Δp·Q.</summary>
    public static void Duct(CaseDraft draft)
    {
        double length = draft.Pick(1, 2), gradient = draft.Spread(0.5, 5), depth = 1, rate, middle, shear;
        draft.Rectangle(0, -0.5, length, 0.5);
        draft.Stokes();
        if (draft.Chance(0.35))
        {
            double index = draft.Between(0.4, 1.6);
            shear = gradient / 2;
            middle = index / (index + 1) * Pow(shear, 1 / index) / 2;
            rate = middle * (index + 1) / (2 * index + 1);
            draft.Add($"fluid.viscosity = {{ law = \"power\", consistency = 1, index = {index} }}");
        }
        else
        {
            bool isShallow = draft.Chance(0.5);
            double reaction = draft.Pick(isShallow ? 0 : 10, draft.Spread(10, 1e4));
            depth = isShallow ? draft.Spread(0.03, 1) : 1;
            double drag = reaction + (isShallow ? 12 / (depth * depth) : 0), x = Sqrt(drag) / 2;
            shear = gradient * Tanh(x) / Sqrt(drag);
            middle = gradient / drag * (1 - 1 / Cosh(x));
            rate = gradient / drag * (1 - Tanh(x) / x);
            draft.Add($"fluid.viscosity = 1\nflow.reaction = {reaction}{(isShallow ? Invariant($"\ndomain.depth = {depth}") : "")}");
            RateCases.AnyScheme(draft);
        }

        draft.Add($"boundary = {{ left = {{ type = \"outlet\", pressure = {gradient * length} }}, right.type = \"outlet\" }}");
        var (keys, answer, tightest) = draft.Pick(
            ("integral = \"dissipation\"", gradient * length * rate * depth, 1e-5),
            ("max = \"speed\"", middle, 1e-4),
            ("max = \"wall_shear\", over = \"top\"", shear, 3e-3),
            ("mean = \"wall_shear\", over = \"top\"", shear, 1e-3));
        draft.Ask($"{keys}", answer, tightest);
    }

    /// <summary>A power m of the wall shear up to a re-entrant corner, where it goes like r^(λ − 1) and may be barely integrable.</summary>
    public static void Corner(CaseDraft draft)
    {
        var (flow, angle, _) = CornerCases.Domain(draft, "wall", "wall", 200, 350);
        const double H = 1e-5;
        double shear = Abs(flow.RadialSpeed(1, H - angle / 2) - flow.RadialSpeed(1, -H - angle / 2)) / (2 * H);
        double power = draft.Pick(1, draft.Between(0.5, 1.7)), answer = Pow(shear, power) / (1 + power * (flow.Exponent.Real - 1));
        draft.Ask($"integral = \"wall_shear^{power}\", over = \"lower\"", answer, 3e-3, uncertainty: 1e-8 * answer);
    }

    /// <summary>The stream u = sin(ay)·sin(πz) along a box, with the wall y = 0.</summary>
    public static void Solid(CaseDraft draft)
    {
        double a = draft.Between(1.7, 3), level = draft.Between(0.5, 0.9), viscosity = draft.Spread(0.5, 2);
        draft.IsSolid = true;
        draft.Bricks(2, draft.Whole(2, 3), draft.Whole(2, 3));
        draft.Add($$"""
            domain.box = [0, 0, 0, 1, 1, 1]
            fluid.viscosity = {{viscosity}}
            flow = { equations = "stokes", force = "exact" }
            boundary = { left.velocity = "exact", right.velocity = "exact", top.velocity = "exact" }
            exact = { velocity = ["sin({{a}}*y)*sin(pi*z)", 0, 0], pressure = "x*z" }
            """);
        double sines = 0.5 - Sin(2 * a) / (4 * a), edge = Asin(level) / a;
        double core = Integrate(y => 1 - 2 * Asin(Min(1, level / Sin(a * y))) / PI, edge, Min(1, PI / a - edge));
        var (keys, answer, tightest) = draft.Pick(
            ("integral = \"dissipation\"", viscosity * (a * a * (1 - sines) + PI * PI * sines) / 2, 1e-3),
            (Invariant($"integral = \"speed > {level}\""), core, 1e-2),
            ("max = \"speed*(1 + x - x^2)\"", 1.25, 3e-3),
            ("max = \"wall_shear\", over = \"bottom\"", viscosity * a, 2e-2),
            ("mean = \"vorticity\", over = \"bottom\"", 2 * a / PI, 1e-2));
        draft.Ask($"{keys}", answer, tightest);
    }

    private static double Integrate(Func<double, double> integrand, double from, double to) =>
        (to - from) * ExactQuantity.Integrate((s, rest) => integrand(rest * from + s * to));

    // Each of many short stretches is narrowed by thirds, so that the highest of several peaks is found.
    private static double Largest(Func<double, double> function, double from, double to) => Enumerable.Range(0, 100).Max(i =>
    {
        double low = from + (to - from) * i / 100, high = from + (to - from) * (i + 1) / 100;
        while (high - low > 1e-13)
        {
            double third = (high - low) / 3;
            (low, high) = function(low + third) < function(high - third) ? (low + third, high) : (low, high - third);
        }

        return function(low);
    });
}
