using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Walls and sections inside the fluid, and flows that nothing holds in a rigid motion.</summary>
internal static class InnerCases
{
    /// <summary>
    /// A plate of a mesh file parts a channel of the length 2 into two, each with Poiseuille's and Couette's flow under G = 1.
    /// </summary>
    public static void Wall(CaseDraft draft)
    {
        int rows = draft.Pick(4, 8), row = draft.Whole(1, rows - 1), columns = draft.Pick(4, 8);
        double lower = (double)row / rows, upper = 1 - lower, speed = draft.Pick(0, draft.Between(0.01, 0.1));
        string plate = speed == 0 && draft.Chance(0.5) ? "walls" : "plate";
        string file = Path.Join(AppContext.BaseDirectory, Invariant($"{plate}-{columns}-{rows}-{row}.msh"));
        File.WriteAllText(file, PlateMesh.Text(
            2, columns, rows, ("walls", point => point.Y == 0), ("walls", point => point.Y == 1), (plate, point => point.Y == lower),
            ("gate", point => point.X == 1 && point.Y <= lower)));
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        draft.Add($$"""
            domain.mesh = '{{file}}'
            fluid.viscosity = 1
            boundary.left = { type = "outlet", pressure = 2 }
            boundary.right.type = "outlet"
            {{(plate == "walls" ? "" : Invariant($"boundary.plate.velocity = [{speed}, 0]"))}}
            """);
        if (draft.Chance(0.5))
            draft.Ask($"flux = \"gate\", direction = [1, 0.5]", Math.Pow(lower, 3) / 12 + speed * lower / 2, 1e-3);
        else
            draft.Ask($"force = \"{plate}\", direction = [1, 0]", plate == "walls" ? 2 : 1 - 2 * speed / (lower * upper), 1e-3, 1);
    }

    /// <summary>
    /// The flux through any line is the difference of ψ = sin(ax)·sin(by) + y at its ends, and 2π times that of r²ψ in a round flow.
    /// </summary>
    public static void Flux(CaseDraft draft)
    {
        double a = draft.Between(1, 5), b = draft.Between(1, 5);
        bool isRound = !draft.IsSolid && draft.Chance(0.3), isRegion = draft.IsSolid || draft.Chance(0.4);
        double Stream(double x, double y) => (isRound ? Math.Tau * y * y : 1) * (Math.Sin(a * x) * Math.Sin(b * y) + y);
        string along = Invariant($"({b}*sin({a}*x)*cos({b}*y) + 1)"), across = Invariant($"-{a}*cos({a}*x)*sin({b}*y)");
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        draft.Size(draft.Between(0.15, 0.4));
        draft.Add($$"""
            domain.rectangle = [0, 0, 1, 1]
            fluid.viscosity = 1
            flow.force = "exact"
            exact.velocity = {{(isRound ? Invariant($"['y*{along} + 2*(sin({a}*x)*sin({b}*y) + y)', '{across}*y']") : $"['{along}', '{across}']")}}
            exact.pressure = "x*y"
            {{(isRound ? "domain.axis = \"x\"" : "boundary.bottom.velocity = \"exact\"")}}
            boundary.left.velocity = "exact"
            boundary.right.velocity = "exact"
            boundary.top.velocity = "exact"
            """);
        double x0 = draft.Between(0.1, 0.9), y0 = draft.Between(0.1, 0.4), x1 = draft.Between(0.1, 0.9), y1 = draft.Between(0.6, 0.9);
        if (isRegion)
        {
            draft.Add($"domain.regions = [{{ name = \"corner\", rectangle = [-1, {y0}, {x1}, 2] }}]");
            draft.Ask($"flux = \"corner\"", Stream(x1, 1) - Stream(0, y0), 1e-6, 1);
        }
        else
        {
            draft.Ask($"flux = [[{x0}, {y0}], [{x1}, {y1}]]", Stream(x1, y1) - Stream(x0, y0), 1e-6, 1);
        }
    }

    /// <summary>
    /// Between slip walls at r² = 1 and 1 + L the angular velocity is cos(π(r² − 1)/L) + c, where c = 4L/(π²(2 + L)) leaves no angular
    /// momentum. In the plane a wave with ψ = (r² − 1)³(1 + L − r²)³·xy is added, which has none either.
    /// </summary>
    public static void Rotation(CaseDraft draft)
    {
        double outer = draft.Between(1.5, 2.2), span = outer * outer - 1, shift = 4 * span / (Math.PI * Math.PI * (2 + span));
        double radius = draft.Between(1.05, outer - 0.05), speed = radius * (Math.Cos(Math.PI * (radius * radius - 1) / span) + shift);
        bool isRound = !draft.IsSolid && draft.Chance(0.3);
        draft.EitherEquations();
        draft.Size(draft.IsSolid ? 0.9 : draft.Between(0.3, 0.5));
        draft.Add($$"""
            fluid.viscosity = 1
            flow.force = "exact"
            exact.pressure = "x"
            parameters.s = "({{(isRound ? "" : "x^2 + ")}}y^2 - 1)/{{span}}"
            parameters.w = "cos(pi*s) + {{shift}}"
            parameters.f = "10*(s*(1 - s))^3"
            parameters.g = "60*(s*(1 - s))^2*(1 - 2*s)/{{span}}"
            boundary.all = { where = "true", type = "slip" }
            """);
        if (isRound)
        {
            draft.Add($"domain.rectangle = [0, 1, 1, {outer}]\ndomain.axis = \"x\"\nexact.velocity = [0, 0, \"y*w\"]");
            draft.Ask($"velocity = [0.3, {radius}], direction = [0, 0, 1]", speed, 1e-6, 1);
            return;
        }

        draft.Add($$"""
            domain.circle = { center = [0, 0], radius = {{outer}} }
            domain.holes = [{ name = "core", circle = { center = [0, 0], radius = 1 } }]
            exact.velocity = ["x*(f + g*y^2) - y*w", "x*w - y*(f + g*x^2)"]
            """);
        if (draft.Chance(0.3))
            draft.AskVelocity(1e-3);
        else
            draft.Ask($"velocity = [{radius}, 0], direction = [0, 1]", speed, 1e-6, 1);
    }

    /// <summary>Kolmogorov's flow in a periodic box, or its like in a slip channel or pipe. None has a mean velocity.</summary>
    public static void Translation(CaseDraft draft)
    {
        double height = draft.Between(0.05, 0.95);
        var (sides, profile, speed) = draft.Pick(
            ("boundary.top.periodic = 'bottom'", "sin(2*pi*y + 1)", Math.Sin(Math.Tau * height + 1)),
            ("boundary.top.type = 'slip'\nboundary.bottom.type = 'slip'", "y^2*(3 - 2*y) - 0.5", height * height * (3 - 2 * height) - 0.5),
            draft.IsSolid ? ("boundary.top.periodic = 'bottom'", "cos(2*pi*y)", Math.Cos(Math.Tau * height))
                : ("boundary.top.type = 'slip'\ndomain.axis = 'x'", "cos(pi*y^2)", Math.Cos(Math.PI * height * height)));
        draft.Rectangle(0, 0, 1, 1);
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        draft.Add($$"""
            fluid.viscosity = 1
            flow.force = "exact"
            exact.velocity = ["{{profile}}", 0]
            exact.pressure = "sin(2*pi*x)"
            boundary.right.periodic = "left"
            {{sides}}
            """);
        draft.Ask($"velocity = [0.3, {height}], direction = [1, 0]", speed, 1e-5, 1);
    }
}
