using Stokesmith.Elements.Shapes;
using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>A viscosity that varies with the place, by up to 10⁴ either way, and a quadratic drag.</summary>
internal static class CoefficientCases
{
    /// <summary>Developed flow in a channel or a pipe, in which the shear stress is G(y₀ − y) or −Gr/2 whatever the viscosity is.</summary>
    public static void Layers(CaseDraft draft)
    {
        double border = draft.Between(0.2, 0.8), contrast = Contrast(draft), gradient = Math.Min(1, contrast), length = draft.Pick(1, 2);
        bool isRound = !draft.IsSolid && draft.Chance(0.3), isSmooth = draft.Chance(0.25), isByRegion = !isSmooth && draft.Chance(0.4);
        double Viscosity(double y) => isSmooth ? Math.Pow(contrast, y) : y < border ? 1 : contrast;
        double Moment(int power, double end) => Integral(y => Math.Pow(y, power) / Viscosity(y), 0, Math.Min(end, border))
            + Integral(y => Math.Pow(y, power) / Viscosity(y), Math.Min(end, border), end);
        double neutral = Moment(1, 1) / Moment(0, 1);
        double Speed(double y) => gradient * (isRound ? (Moment(1, 1) - Moment(1, y)) / 2 : neutral * Moment(0, y) - Moment(1, y));
        double rate = gradient * (isRound ? Math.PI / 2 * Moment(3, 1) : Moment(2, 1) - neutral * Moment(1, 1));

        if (isByRegion)
        {
            draft.Add(
                $"domain.rectangle = [0, 0, {length}, 1]\ndomain.regions = [{{ name = \"upper\", rectangle = [-1, {border}, 3, 2] }}]");
            draft.Add($"fluid.viscosity = {{ upper = {contrast}, default = 1 }}");
            draft.Size(draft.Between(0.3, 0.5));
        }
        else
        {
            draft.Rectangle(0, 0, length, 1);
            draft.Add($"fluid.viscosity = \"{(isSmooth ? Invariant($"{contrast}^y") : Invariant($"if(y < {border}, 1, {contrast})"))}\"");
        }

        bool hasInlet = draft.Chance(0.3);
        string left = hasInlet ? "type = 'inlet', flow_rate" : "type = 'outlet', pressure";
        draft.Add($"boundary.left = {{ {left} = {(hasInlet ? rate : gradient * length)} }}");
        draft.Add($"boundary.right.type = \"outlet\"\nfluid.density = {gradient}\n{(isRound ? "domain.axis = \"x\"" : "")}");
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        double height = draft.Between(0.1, 0.9), fastest = Enumerable.Range(0, 20).Max(step => Speed(step / 20.0));
        switch (draft.Whole(0, 2))
        {
            case 0:
                draft.Ask($"force = \"top\", direction = [1, 0]", gradient * length * (isRound ? Math.PI : 1 - neutral), 1e-4, gradient);
                break;
            case 1:
                draft.Ask($"velocity = [{0.4 * length}, {height}], direction = [1, 0]", Speed(height), 1e-4, fastest);
                break;
            default:
                draft.Ask($"{(hasInlet ? "mean_pressure = \"left\"" : "flux = \"right\"")}", hasInlet ? gradient * length : rate, 1e-4);
                break;
        }
    }

    /// <summary>Between two cylinders the torque 2πηr³ω′ is the same at each radius. A jump by formula cuts through the cells.</summary>
    public static void Couette(CaseDraft draft)
    {
        double border = draft.Between(1.2, 1.8), contrast = Contrast(draft);
        double Compliance(double from, double to) => (1 / (from * from) - 1 / (to * to)) / 2;
        double torque = -2 * Math.PI / (Compliance(1, border) / contrast + Compliance(border, 2));
        draft.Size(draft.Between(0.4, 0.7));
        draft.Add($$"""
            domain.circle = { center = [0, 0], radius = 2 }
            domain.holes = [{ name = "rotor", circle = { center = [0, 0], radius = 1 } }]
            flow.equations = "stokes"
            boundary.rotor.velocity = ["-y", "x"]
            """);
        Disc(draft, border, contrast, isByRegion: draft.Chance(0.3));
        draft.Ask($"torque = \"rotor\", about = [0, 0]", torque, 1e-2);
        Economise(draft);
    }

    /// <summary>
    /// A disc of another viscosity in a straining flow, across whose rim the pressure jumps. With m = (η − 1)/(η + 1) and s = a²/r²,
    /// ψ = xy(1 − 2ms + ms²) and p = −4ms·cos 2θ outside, and ψ = xy(1 − m) and p = 0 inside.
    /// </summary>
    public static void Inclusion(CaseDraft draft)
    {
        double radius = draft.Between(0.3, 0.6), contrast = Contrast(draft), m = (contrast - 1) / (contrast + 1);
        draft.Size(draft.Between(0.3, 0.5));
        draft.Add($$"""
            domain.rectangle = [-1, -1, 1, 1]
            flow.equations = "stokes"
            parameters = { m = {{m}}, s = "{{radius}}^2/max(x^2 + y^2, 1e-9)", f = "1 - 2*m*s + m*s^2", g = "4*m*s^2*(1 - s)/{{radius}}^2" }
            boundary.all = { where = "true", velocity = ["x*(f + g*y^2)", "-y*(f + g*x^2)"] }
            """);

        // The true error of the velocity is dear to integrate across a jump inside the cells.
        bool isByRegion = draft.Chance(0.6);
        Disc(draft, radius, contrast, isByRegion);
        double x = draft.Between(0.7, 0.85), s = radius * radius / (x * x);
        switch (draft.Whole(0, isByRegion ? 2 : 1))
        {
            case 0:
                draft.Ask($"velocity = [{x}, 0], direction = [1, 0]", x * (1 - 2 * m * s + m * s * s), 1e-3);
                break;
            case 1:
                draft.Ask($"pressure_difference = [[{x}, 0], [0, {x}]]", -8 * m * s, 3e-3, 8 * s);
                break;
            default:
                draft.Add($"exact.velocity = ['x*if(s > 1, 1 - m, f + g*y^2)', '-y*if(s > 1, 1 - m, f + g*x^2)']");
                draft.AskVelocity(0.05, 0.2);
                break;
        }

        Economise(draft);
    }

    /// <summary>
    /// The layer at a wall under σU + βU² = G: u = U − (3k/2β)·sech²(κ(y + y₀)/2) with k = σ + 2βU and κ = √k, for the viscosity 1.
    /// </summary>
    public static void WallLayer(CaseDraft draft)
    {
        double beta = draft.Spread(1, draft.IsSolid ? 100 : 1e5), sigma = draft.Pick(0, draft.Spread(0.01, 10) * beta), k =
            sigma + 2 * beta;
        double depth = 1.5 * k / beta, half = Math.Sqrt(k) / 2, offset = Math.Acosh(Math.Sqrt(depth));
        draft.Rectangle(0, 0, 1, 1);
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        draft.Add($$"""
            fluid.viscosity = 1
            flow.reaction = {{sigma}}
            flow.quadratic_drag = {{beta}}
            exact.velocity = ["1 - {{depth}}*(1 - tanh({{half}}*y + {{offset}})^2)", 0]
            boundary.top.velocity = "exact"
            boundary.left = { type = "outlet", pressure = {{sigma + beta}} }
            boundary.right.type = "outlet"
            """);
        switch (draft.Whole(0, 2))
        {
            case 0:
                draft.Ask($"force = \"bottom\", direction = [1, 0]", 2 * half * Math.Tanh(offset), 1e-3);
                break;
            case 1:
                draft.Ask($"flux = \"right\"", 1 - depth / half * (Math.Tanh(half + offset) - Math.Tanh(offset)), 1e-4);
                break;
            default:
                draft.AskVelocity(0.02);
                break;
        }
    }

    /// <summary>
    /// A flow q/r from a port through a bed that ends at a circle, in the plane or between plates. The bed takes βq²(1/a − 1/c) of the
    /// pressure.
    /// </summary>
    public static void Bed(CaseDraft draft)
    {
        double port = draft.Between(0.3, 0.5), rim = draft.Between(0.6, 0.85), beta = draft.Spread(1, 1e3), q = draft.Spread(0.1, 2);
        double? depth = draft.Chance(0.4) ? draft.Spread(0.2, 1) : null;
        draft.Size(draft.Between(0.25, 0.4));
        draft.Add($$"""
            domain.circle = { center = [0, 0], radius = 1 }
            domain.name = "rim"
            domain.holes = [{ name = "port", circle = { center = [0, 0], radius = {{port}} } }]
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.rim.type = "outlet"
            boundary.port.velocity = ["{{q}}*x/{{port}}^2", "{{q}}*y/{{port}}^2"]
            {{(depth is null ? "" : Invariant($"domain.depth = {depth}"))}}
            """);
        string bed = Invariant($"domain.regions = [{{ name = 'bed', circle = {{ center = [0, 0], radius = {rim} }} }}]");
        if (draft.Chance(0.5))
            draft.Add($"{bed}\nflow.quadratic_drag.bed = {beta}");
        else
            draft.Add($"flow.quadratic_drag = 'if(x^2 + y^2 < {rim}^2, {beta}, 0)'");
        double lost = beta * q * q * (1 / port - 1 / rim) - 12 / (depth * depth ?? double.PositiveInfinity) * q * Math.Log(port);
        draft.Ask($"mean_pressure = \"port\"", lost - q, 1e-4, lost + q);
        Economise(draft);
    }

    private static double Contrast(CaseDraft draft) => draft.Pick(1e4, 1e-4, draft.Spread(2, 1e3), draft.Spread(1e-3, 0.5));

    // Cells that a curved jump cuts are dear, and the error falls only like their size.
    private static void Economise(CaseDraft draft) => draft.Rewrite(text => text.Replace("max_vertices = 2000", "max_vertices = 400"));

    private static void Disc(CaseDraft draft, double radius, double viscosity, bool isByRegion)
    {
        string value = isByRegion
            ? Invariant($"{{ core = {viscosity}, default = 1 }}")
            : Invariant($"'if(x^2 + y^2 < {radius}^2, {viscosity}, 1)'");
        draft.Add($"fluid.viscosity = {value}");
        if (isByRegion)
            draft.Add($"domain.regions = [{{ name = 'core', circle = {{ center = [0, 0], radius = {radius} }} }}]");
    }

    private static double Integral(Func<double, double> function, double from, double to)
    {
        var (points, weights) = Gauss.Rule(20);
        return (to - from) * points.Zip(weights, (point, weight) => weight * function(from + point * (to - from))).Sum();
    }
}
