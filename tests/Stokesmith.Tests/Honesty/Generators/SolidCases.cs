using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Flows in boxes and cylinders that vary in all three directions, or that have curved walls.</summary>
internal static class SolidCases
{
    /// <summary>Ethier and Steinman's flow in a box, with any scheme.</summary>
    public static void Box(CaseDraft draft)
    {
        draft.IsSolid = true;
        double a = draft.Between(0.4, 1), d = draft.Between(0.8, 2), viscosity = draft.Spread(0.1, 3), length = draft.Between(0.6, 1.4);
        var (scheme, degree) = draft.Pick(("taylor-hood", 0), ("taylor-hood", 0), ("taylor-hood", 2), ("mini", 1), ("stabilized", 1),
            ("stabilized", 2));
        string Component(char x, char y, char z) => $"-a*(exp(a*{x})*sin(a*{y} + d*{z}) + exp(a*{z})*cos(a*{x} + d*{y}))";
        draft.Add($$"""
            parameters.a = {{a}}
            parameters.d = {{d}}
            parameters.u = "{{Component('x', 'y', 'z')}}"
            parameters.v = "{{Component('y', 'z', 'x')}}"
            parameters.w = "{{Component('z', 'x', 'y')}}"
            domain.box = [0, 0, 0, {{length}}, 1, 1]
            fluid.viscosity = {{viscosity}}
            flow.force = ["{{viscosity}}*d^2*u", "{{viscosity}}*d^2*v", "{{viscosity}}*d^2*w"]
            exact.velocity = ["u", "v", "w"]
            method.scheme = "{{scheme}}"
            """);
        foreach (string side in (string[])["left", "right", "bottom", "top", "back", "front"])
            draft.Add($"boundary.{side}.velocity = \"exact\"");
        if (degree > 0)
            draft.Add($"method.degree = {degree}");
        draft.Bricks(draft.Whole(2, 4), draft.Whole(2, 3), draft.Whole(2, 3));

        double Entry(double x, double y, double z) =>
            -a * (Math.Exp(a * x) * Math.Sin(a * y + d * z) + Math.Exp(a * z) * Math.Cos(a * x + d * y));
        Point Velocity(Point p) => new(Entry(p.X, p.Y, p.Z), Entry(p.Y, p.Z, p.X), Entry(p.Z, p.X, p.Y));
        double Pressure(Point p) => -Velocity(p).Dot(Velocity(p)) / 2;
        Point Draw() => new(CaseDraft.Typed(length * draft.Between(0.1, 0.9)), draft.Between(0.1, 0.9), draft.Between(0.1, 0.9));
        Point at = Draw(), other = Draw();
        double tightest = degree == 1 ? 2e-2 : 1e-3;
        switch (draft.Whole(0, 3))
        {
            case 0:
                draft.AskVelocity(degree == 1 ? 0.15 : 3e-3, degree == 1 ? 0.3 : 0.1);
                break;
            case 1:
                draft.Ask($"velocity = {Text(at)}, direction = [0, 0, 1]", Velocity(at).Z, tightest / 10, size: a);
                break;
            case 2:
                draft.Ask($"pressure_difference = [{Text(at)}, {Text(other)}]", Pressure(at) - Pressure(other), tightest,
                    size: a * (a + viscosity));
                break;
            default:
                // The shear stress on the side y = 0 is μ(∂u/∂y + ∂v/∂x).
                double Shear(double x, double z) => -a * viscosity * (a * Math.Exp(a * x) * Math.Cos(d * z)
                    - d * Math.Exp(a * z) * Math.Sin(a * x) + d * Math.Cos(a * z + d * x) + a * Math.Exp(a * x) * Math.Cos(d * z));
                var (points, weights) = Gauss.Rule(12);
                double force = points.Zip(weights, (x, dx) => points.Zip(weights, (z, dz) => dx * dz * Shear(length * x, z)).Sum()).Sum();
                draft.Ask($"force = \"bottom\", direction = [1, 0, 0]", length * force, tightest, a * d * viscosity);
                break;
        }
    }

    /// <summary>Developed flow in a duct, open or porous, between outlets or periodic, under a pressure or a flow rate.</summary>
    public static void Duct(CaseDraft draft)
    {
        draft.IsSolid = true;
        double height = draft.Between(0.4, 1), length = draft.Between(0.4, 1), reaction = draft.Pick(0, 0, draft.Spread(10, 1000));
        draft.Add($"domain.box = [0, 0, 0, {length}, 1, {height}]\nfluid.viscosity = 1\nflow.reaction = {reaction}");
        draft.Add($"flow.equations = \"stokes\"");
        draft.Bricks(draft.Whole(2, 3), draft.Whole(3, 4), draft.Whole(2, 4));

        // Each wave sin(nπy) of the unit pressure gradient has the answer (4/nπk²)(1 − cosh(k(z − h/2))/cosh(kh/2)), with k² = n²π² + σ.
        double flux = 0, fastest = 0;
        for (int n = 99_999; n > 0; n -= 2)
        {
            double wave = n * Math.PI, k = Math.Sqrt(wave * wave + reaction), amplitude = 4 / (wave * k * k);
            flux += amplitude * 2 / wave * (height - 2 * Math.Tanh(k * height / 2) / k);
            fastest += amplitude * (n % 4 == 1 ? 1 : -1) * (1 - 1 / Math.Cosh(k * height / 2));
        }

        bool isPeriodic = draft.Chance(0.5), hasRate = draft.Chance(0.4);
        string ends = isPeriodic ? "boundary.right.periodic = 'left'" : "boundary.left.type = 'outlet'\nboundary.right.type = 'outlet'";
        string drive = hasRate ? "right.flow_rate" : isPeriodic ? "right.pressure_drop" : "left.pressure";
        draft.Add($"{ends}\nboundary.{drive} = {(hasRate ? flux : length)}");
        if (draft.Chance(0.35))
            draft.Ask($"velocity = [{length / 2}, 0.5, {height / 2}], direction = [1, 0, 0]", fastest, 1e-3);
        else if (hasRate)
            draft.Ask($"pressure_difference = [[0, 0.5, {height / 2}], [{length / 2}, 0.5, {height / 2}]]", length / 2, 1e-3);
        else
            draft.Ask($"flux = \"right\"", flux, 1e-4);
    }

    /// <summary>An elliptic pipe with its developed inflow, or a rod that turns and slides in a round one.</summary>
    public static void Pipe(CaseDraft draft)
    {
        draft.IsSolid = true;
        double length = draft.Between(0.6, 1.5), viscosity = draft.Spread(0.1, 10);
        draft.Add($"domain.extrude = [0, {length}]\nfluid.viscosity = {viscosity}\nflow.equations = \"stokes\"");
        draft.Add($"boundary.front.type = \"outlet\"");
        draft.Size(draft.Between(0.4, 0.8));
        if (draft.Chance(0.5))
        {
            double b = draft.Between(0.5, 1), gradient = 2 * viscosity * (1 + 1 / (b * b));
            draft.Add($"domain.curves = [{{ name = \"pipe\", x = \"cos(t)\", y = \"{b}*sin(t)\", t = [0, \"2*pi\"] }}]");
            draft.Add($"boundary.back.velocity = [0, 0, \"1 - x^2 - (y/{b})^2\"]");
            if (draft.Chance(0.5))
                draft.Ask($"mean_pressure = \"back\"", gradient * length, 1e-4);
            else
                draft.Ask($"force = \"pipe\", direction = [0, 0, 1]", Math.PI * b * gradient * length, 1e-4);
            return;
        }

        double radius = draft.Between(0.3, 0.6), logarithm = Math.Log(1 / radius), swirl = radius * radius / (1 - radius * radius);
        draft.Add($$"""
            domain.circle = { center = [0, 0], radius = 1 }
            domain.holes = [{ name = "rod", circle = { center = [0, 0], radius = {{radius}} } }]
            boundary.rod.velocity = ["-y", "x", 1]
            boundary.back.type = "outlet"
            """);
        double r = CaseDraft.Typed(radius + (1 - radius) * draft.Between(0.1, 0.7));
        switch (draft.Whole(0, 3))
        {
            case 0:
                draft.Ask($"torque = \"rod\", about = [0, 0, 0], direction = [0, 0, 1]", -4 * Math.PI * viscosity * swirl * length, 1e-4);
                break;
            case 1:
                draft.Ask($"force = \"rod\", direction = [0, 0, 1]", -Math.Tau * viscosity * length / logarithm, 1e-4);
                break;
            case 2:
                draft.Ask($"flux = \"front\"", Math.PI * ((1 - radius * radius) / (2 * logarithm) - radius * radius), 1e-4);
                break;
            default:
                draft.Ask($"velocity = [{r}, 0, {length / 2}], direction = [0, 1, 0]", swirl * (1 / r - r), 1e-3, radius);
                break;
        }
    }

    /// <summary>
    /// Two vortices in a drum on all of whose walls the fluid slips. The stream function y(1 − r²)(3 − r²)·cos(πz/L) leaves no shear
    /// stress on them, but a normal stress.
    /// </summary>
    public static void Slip(CaseDraft draft)
    {
        draft.IsSolid = true;
        double length = draft.Between(1, 2), viscosity = draft.Spread(0.5, 5), reaction = draft.Spread(3, 30);
        draft.EitherEquations();
        draft.Add($$"""
            parameters = { s = "x^2 + y^2", c = "cos(pi*z/{{length}})/3" }
            domain.curves = [{ name = "drum", x = "cos(t)", y = "sin(t)", t = [0, "2*pi"] }]
            domain.extrude = [0, {{length}}]
            fluid.viscosity = {{viscosity}}
            flow.reaction = {{reaction}}
            flow.force = "exact"
            exact.velocity = ["c*((1 - s)*(3 - s) + 4*y^2*(s - 2))", "-4*c*x*y*(s - 2)", 0]
            exact.pressure = "x*z"
            boundary = { drum.type = "slip", back.type = "slip", front.type = "slip" }
            """);
        draft.Size(draft.Between(0.5, 0.9));
        double angle = draft.Between(0.3, 2.8), z = CaseDraft.Typed(length * draft.Between(0, 0.4));
        switch (draft.Whole(0, 2))
        {
            case 0:
                draft.AskVelocity(1e-2);
                break;
            case 1:
                // On the wall the fluid moves along it with the speed −∂ψ/∂r.
                var tangent = new Point(-Math.Sin(angle), Math.Cos(angle));
                draft.Ask($"velocity = {Text(new(tangent.Y, -tangent.X, z))}, direction = {Text(tangent)}",
                    4 * Math.Sin(angle) * Math.Cos(Math.PI * z / length) / 3, 1e-3, size: 1);
                break;
            default:
                // The viscous normal stress goes with cos(πz/L), and so cancels.
                draft.Ask($"force = \"drum\", direction = [1, 0, 0]", Math.PI * length * length / 2, 1e-4);
                break;
        }
    }

    /// <summary>A power-law or Carreau fluid in a round pipe between two outlets.</summary>
    public static void PipeWithLaw(CaseDraft draft)
    {
        draft.IsSolid = true;
        double index = draft.Chance(0.7) ? draft.Between(0.4, 0.9) : draft.Between(1.2, 1.8), time = draft.Spread(0.5, 20);
        double length = draft.Between(0.5, 1), drop = draft.Spread(0.5, 2);
        bool isPower = draft.Chance(0.5);
        if (isPower)
            draft.Add($"fluid.viscosity = {{ law = 'power', consistency = 1, index = {index} }}");
        else
            draft.Add($"fluid.viscosity = {{ law = 'carreau', zero_shear = 1, infinite_shear = 0, time = {time}, index = {index} }}");
        draft.Add($$"""
            domain.circle = { center = [0, 0], radius = 1 }
            domain.extrude = [0, {{length}}]
            flow.equations = "stokes"
            boundary = { back = { type = "outlet", pressure = {{drop}} }, front = { type = "outlet" } }
            """);
        draft.Size(draft.Between(0.5, 0.8));
        double Stress(double rate) => isPower ? Math.Pow(rate, index) : rate * Math.Pow(1 + time * time * rate * rate, (index - 1) / 2);
        var flow = new DevelopedFlow(Stress, drop / length / 2, HalfWidth: 1);
        double r = draft.Pick(0, draft.Between(0.1, 0.8));
        if (draft.Chance(0.6))
            draft.Ask($"flux = \"front\"", flow.PipeFlux, 1e-3);
        else
            draft.Ask($"velocity = [{r}, 0, {length / 2}], direction = [0, 0, 1]", flow.Speed(r), 3e-3);
    }

    private static string Text(Point point) => Invariant($"[{point.X}, {point.Y}, {point.Z}]");
}
