using System.Numerics;
using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Inlets, slip lengths, tractions and damped backflow.</summary>
internal static class BoundaryCases
{
    public static void Rate(CaseDraft draft) => Duct(draft, hasRate: true);

    public static void Pressure(CaseDraft draft) => Duct(draft, hasRate: false);

    /// <summary>A cylinder of radius 1 turns at the rate 1 in one of radius R with the slip length b, which gives u = Ar + B/r.</summary>
    public static void Couette(CaseDraft draft)
    {
        double radius = draft.Between(1.4, 3), slip = draft.Spread(1e-3, 10), viscosity = draft.Spread(0.3, 5);
        double b = 1 / (1 - 1 / (radius * radius) + 2 * slip / Math.Pow(radius, 3));
        double at = CaseDraft.Typed(1 + (radius - 1) * draft.Between(0.2, 1));
        draft.Add($$"""
            domain.circle = { center = [0, 0], radius = {{radius}} }
            domain.name = "outer"
            domain.holes = [{ name = "inner", circle = { center = [0, 0], radius = 1 } }]
            fluid.viscosity = {{viscosity}}
            boundary.inner.velocity = ["-y", "x"]
            boundary.outer = { type = "slip", slip_length = {{slip}} }
            """);
        draft.Size((radius - 1) * draft.Between(0.4, 0.9));
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        if (draft.Chance(0.4))
            draft.Ask($"velocity = [{at}, 0], direction = [0, 1]", (1 - b) * at + b / at, 1e-3, size: 1);
        else
            draft.Ask($"torque = \"outer\", about = [0, 0]", 4 * Math.PI * viscosity * b, 1e-4);
    }

    /// <summary>
    /// A wedge between a wall at θ = 0 and a side without stress at θ = ω. Its flow is 2(u + iv) = φ − z·conj(φ′) − conj(ψ), with
    /// φ = Az^λ and ψ = (conj(A) − λA)z^λ. The side is free if A(e^(2iλω) + 1) + λ·conj(A)(e^(2iω) − 1) = 0.
    /// </summary>
    public static void Corner(CaseDraft draft)
    {
        double angle = double.DegreesToRadians(draft.Whole(60, 300) + 0.5), low = 0, high = 0.5 * Math.PI / angle;
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Math.Cos(middle * angle) > middle * Math.Abs(Math.Sin(angle)) ? (middle, high) : (low, middle);
        }

        double exponent = low;
        var turn = (1 - Complex.FromPolarCoordinates(1, 2 * angle)) / (1 + Complex.FromPolarCoordinates(1, 2 * exponent * angle));
        double phase = turn.Phase / 2;
        static string Component(string wave) => $"r^L*({wave}(L*a + P) - {wave}(P - L*a) + L*({wave}(-P - L*a) - {wave}((2 - L)*a - P)))";
        var corners = Enumerable.Range(0, 5).Select(i => Invariant($"[{Math.Cos(i * angle / 4)}, {Math.Sin(i * angle / 4)}]"));
        draft.Add($$"""
            parameters.L = {{exponent}}
            parameters.P = {{phase}}
            parameters.H = {{angle / 2}}
            parameters.r = "sqrt(x^2 + y^2)"
            parameters.a = "H + atan2(y*cos(H) - x*sin(H), x*cos(H) + y*sin(H))"
            domain.polygon = [[0, 0], {{string.Join(", ", corners)}}]
            domain.names = ["wall", "far", "far", "far", "far", "free"]
            fluid.viscosity = 1
            flow.equations = "stokes"
            exact.velocity = ["{{Component("cos")}}", "{{Component("sin")}}"]
            boundary.far.velocity = "exact"
            boundary.free = { type = "traction", traction = [0, 0] }
            """);
        draft.Size(draft.Between(0.2, 0.5));
        double r = draft.Between(0.2, 0.6), a = angle * draft.Between(0.3, 0.9);
        double speed = Math.Pow(r, exponent) * (Math.Cos(exponent * a + phase) - Math.Cos(phase - exponent * a)
            + exponent * (Math.Cos(phase + exponent * a) - Math.Cos((2 - exponent) * a - phase)));
        if (draft.Chance(0.4))
            draft.AskVelocity(0.02);
        else
            draft.Ask($"velocity = [{r * Math.Cos(a)}, {r * Math.Sin(a)}], direction = [1, 0]", speed, 1e-4, size: 1);
    }

    /// <summary>A rectangular duct, or a pipe of radius 1 with a slip length, under the pressure gradient 1.</summary>
    public static void Solid(CaseDraft draft)
    {
        draft.IsSolid = true;
        double length = draft.Between(0.5, 1), rate = 0;
        if (draft.Chance(0.5))
        {
            double height = draft.Between(0.4, 1);
            draft.Add($"domain.box = [0, 0, 0, 1, {height}, {length}]");
            draft.Bricks(draft.Whole(3, 4), draft.Whole(2, 4), 2);
            for (double wave = 99_999 * Math.PI; wave > 1; wave -= 2 * Math.PI)
                rate += 8 / Math.Pow(wave, 4) * (height - 2 * Math.Tanh(wave * height / 2) / wave);
        }
        else
        {
            double slip = draft.Pick(0, draft.Spread(0.01, 2), draft.Spread(0.01, 2));
            draft.Add($"domain.circle = {{ center = [0, 0], radius = 1 }}\ndomain.extrude = [0, {length}]");
            draft.Add($"boundary.boundary = {{ type = 'slip', slip_length = {slip} }}");
            draft.Size(draft.Between(0.5, 0.8));
            rate = Math.PI * (1 + 4 * slip) / 8;
        }

        bool hasRate = draft.Chance(0.6);
        draft.Add($"fluid.viscosity = 1\nflow.equations = 'stokes'\nboundary.front.type = 'outlet'");
        draft.Add($"boundary.back = {{ type = 'inlet', {(hasRate ? "flow_rate" : "pressure")} = {(hasRate ? rate : length)} }}");
        if (hasRate)
            draft.Ask($"mean_pressure = 'back'", length, 1e-3);
        else
            draft.Ask($"flux = 'front'", rate, 1e-4);
    }

    // A channel at any angle, or a pipe, whose walls lie 1 from its middle and have the shear stress τ.
    private static void Duct(CaseDraft draft, bool hasRate)
    {
        bool isRound = draft.Chance(0.3), isShallow = !isRound && draft.Chance(0.3);
        double length = draft.Pick(2, 3, 5), stress = draft.Spread(0.5, 2), slip = draft.Pick(0, draft.Spread(1e-3, 1));
        double angle = isRound ? 0 : draft.Between(0, 6.28), cos = Math.Cos(angle), sin = Math.Sin(angle), low = isRound ? 0 : -1;
        string At(double along, double across) => Invariant($"[{along * cos - across * sin}, {along * sin + across * cos}]");
        draft.Add($$"""
            domain.polygon = [{{At(0, low)}}, {{At(length, low)}}, {{At(length, 1)}}, {{At(0, 1)}}]
            domain.names = ["{{(isRound ? "axis" : "wall")}}", "out", "wall", "in"]
            fluid.density = 0.3
            boundary.wall = { type = "slip", slip_length = {{slip}} }
            {{(isRound ? "domain.axis = 'x'" : "")}}
            """);
        draft.Size(draft.Between(0.3, 0.7));
        draft.EitherEquations();
        RateCases.AnyScheme(draft);
        var (gradient, rate, speed, shear) = isShallow ? Shallow(draft, stress, slip) : WithLaw(draft, stress, slip, isRound);
        draft.Add($"boundary.in = {{ type = 'inlet', {(hasRate ? "flow_rate" : "pressure")} = {(hasRate ? rate : gradient * length)} }}");
        string across = Invariant($"({cos}*y - {sin}*x)");
        if (draft.Chance(0.4))
            draft.Add($"boundary.out = {{ type = 'traction', traction = ['{-sin}*{shear(across)}', '{cos}*{shear(across)}'] }}");
        else
            draft.Add($"boundary.out = {{ type = 'outlet', backflow = '{draft.Pick("free", "damped")}' }}");

        if (draft.Chance(0.3))
            draft.Ask($"velocity = {At(0.1 * length, 0.6)}, direction = {At(1, 0)}", speed, 1e-3);
        else if (!isShallow && draft.Chance(0.3))
            draft.Ask($"force = 'wall', direction = {At(1, 0)}", stress * length * (isRound ? 2 * Math.PI : 2), 1e-3);
        else if (hasRate)
            draft.Ask($"mean_pressure = 'in'", gradient * length, 1e-4);
        else
            draft.Ask($"flux = 'out'", rate, 1e-4);
    }

    private static Developed WithLaw(CaseDraft draft, double stress, double slip, bool isRound)
    {
        double index = draft.Between(0.35, 1.8), wall = Math.Pow(stress, 1 / index), power = 1 + 1 / index;
        draft.Add($"fluid.viscosity = {{ law = 'power', consistency = 1, index = {index} }}");
        double rate = isRound ? Math.PI * wall * (slip + 1 / (power + 2)) : 2 * wall * (slip + 1 / (power + 1));
        double speed = wall * (slip + (1 - Math.Pow(0.6, power)) / power);
        return new(isRound ? 2 * stress : stress, rate, speed, n => Invariant($"(-{stress}*{n})"));
    }

    // w = G/k² − A·cosh(kn), with k² = 12/h².
    private static Developed Shallow(CaseDraft draft, double stress, double slip)
    {
        double depth = draft.Spread(0.1, 2), k = Math.Sqrt(12) / depth, amplitude = stress / (k * Math.Sinh(k));
        double core = amplitude * Math.Cosh(k) + slip * stress;
        draft.Add($"fluid.viscosity = 1\ndomain.depth = {depth}");
        return new(k * k * core, 2 * depth * (core - stress / (k * k)), core - amplitude * Math.Cosh(0.6 * k),
            n => Invariant($"(-{amplitude * k}*sinh({k}*{n}))"));
    }

    /// <param name="Speed">At 0.6 from the middle.</param>
    /// <param name="Shear">The shear stress as a formula of the distance from the middle.</param>
    private sealed record Developed(double Gradient, double Rate, double Speed, Func<string, string> Shear);
}
