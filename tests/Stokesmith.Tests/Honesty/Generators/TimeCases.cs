using System.Numerics;
using System.Runtime.CompilerServices;
using static System.FormattableString;
using static System.Math;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Flows in time. Each has a history in closed form, from which a statistic is drawn.</summary>
internal static class TimeCases
{
    private const double Tightest = 1e-5;

    /// <summary>A wall or a pressure gradient that starts at once, in a gap of width 1, as a series of sines.</summary>
    public static void StartUp(CaseDraft draft)
    {
        double viscosity = draft.Spread(0.02, 2), density = draft.Pick(1, 3), nu = viscosity / density, y = draft.Between(0.15, 0.9);
        double end = CaseDraft.Typed(draft.Spread(0.02, 0.6) / nu, 2);
        double Series(double t, Func<double, double> term) =>
            Enumerable.Range(1, 300).Sum(n => term(n * PI) * Exp(-n * n * PI * PI * nu * t));
        static double Sign(double k) => Round(Cos(k));
        draft.Grid(0, 0, 1, 1, 3, draft.Whole(2, 5));
        draft.Add($"fluid = {{ viscosity = {viscosity}, density = {density} }}\ntime.end = {end}");
        if (draft.Chance(0.5))
        {
            draft.Add($"boundary.right.periodic = 'left'\nboundary.top.velocity = [1, 0]");
            if (draft.Chance(0.25))
            {
                // The mean from the start holds the impulse of the jump.
                double mean = viscosity * (1 + (1.0 / 3 - Series(end, k => 2 / (k * k))) / (nu * end));
                draft.Ask($"force = 'top', direction = [-1, 0], over_time = 'mean'", mean, Tightest);
            }
            else if (draft.Chance(0.5))
            {
                Ask(draft, $"force = 'top', direction = [-1, 0]", t => viscosity * (1 + Series(t, _ => 2)), end / 4, end);
            }
            else
            {
                Ask(draft, $"velocity = [0.4, {y}], direction = [1, 0]", t => y + Series(t, k => 2 * Sign(k) / k * Sin(k * y)), end / 4,
                    end);
            }

            return;
        }

        draft.Add($"{draft.Pick("boundary.right = { periodic = 'left', pressure_drop = 1 }",
            "boundary.right.periodic = 'left'\nflow.force = [1, 0]",
            "boundary.left = { type = 'inlet', pressure = 1 }\nboundary.right.type = 'outlet'")}");
        if (draft.Chance(0.5))
            Ask(draft, $"flux = 'right'", t => (1.0 / 12 - Series(t, k => 4 * (1 - Sign(k)) / Pow(k, 4))) / viscosity, end / 8, end);
        else
            Ask(draft, $"force = 'top', direction = [1, 0]", t => 0.5 - Series(t, k => 2 * (1 - Sign(k)) / (k * k)), end / 8, end);
    }

    /// <summary>A manufactured flow whose strength is a narrow pulse, a ramp with a kink, a rectified wave or a beat.</summary>
    public static void Pulse(CaseDraft draft)
    {
        double at = draft.Between(0.3, 0.8), width = draft.Spread(0.005, 0.1), rate = draft.Between(4, 12), k = draft.Between(0.5, 2);
        var (text, strength, kinks) = draft.Pick<(string, Func<double, double>, double[])>(
            (Invariant($"exp(-((t - {at})/{width})^2)"), t => Exp(-Pow((t - at) / width, 2)), [at - 4 * width, at, at + 4 * width]),
            (Invariant($"min(t/{at}, 1)*cos(2*t)"), t => Min(t / at, 1) * Cos(2 * t), [at]),
            (Invariant($"max(0, sin({rate}*t))*exp(-t)"), t => Max(0, Sin(rate * t)) * Exp(-t), [PI / rate, 2 * PI / rate, 3 * PI / rate]),
            (Invariant($"sin({rate}*t) + cos(3*t)/2"), t => Sin(rate * t) + Cos(3 * t) / 2, []));
        double viscosity = draft.Spread(0.02, 1), x = draft.Between(0.2, 0.8), y = draft.Between(0.2, 0.8);
        int cells = draft.Whole(2, 3);
        draft.Grid(0, 0, 1, 1, cells, cells);
        draft.EitherEquations();
        draft.Add($$"""
            parameters.a = "{{text}}"
            fluid.viscosity = {{viscosity}}
            exact.velocity = ["a*exp({{k}}*x)*cos({{k}}*y + 1)*y", "-a*exp({{k}}*x)*(y*sin({{k}}*y + 1) + cos({{k}}*y + 1)/{{k}})"]
            exact.pressure = "a*sin(2*x + y)"
            flow.force = "exact"
            boundary.all = { where = "true", velocity = "exact" }
            time = { end = 1, initial = "exact" }
            """);
        if (draft.Chance(0.5))
            Ask(draft, $"velocity = [{x}, {y}], direction = [1, 0]", t => strength(t) * Exp(k * x) * Cos(k * y + 1) * y, 0, 1, kinks,
                size: 0.2);
        else
            Ask(draft, $"pressure_difference = [[{x}, {y}], [0.1, 0.1]]", t => strength(t) * (Sin(2 * x + y) - Sin(0.3)), 0, 1, kinks,
                size: 0.2);
    }

    /// <summary>Taylor and Green's vortices in a uniform stream, which a fixed point sees as a fading oscillation.</summary>
    public static void Vortices(CaseDraft draft)
    {
        double nu = draft.Spread(0.02, 0.3), u = draft.Between(0.5, 2), v = draft.Between(-1, 1), end = draft.Between(1, 4);
        double x = draft.Between(0.5, 5.5), y = draft.Between(0.5, 5.5);
        int cells = draft.Whole(3, 5);
        draft.Grid(0, 0, Tau, Tau, cells, cells);
        draft.Add($$"""
            parameters = { X = "x - {{u}}*t", Y = "y - {{v}}*t", E = "exp(-2*{{nu}}*t)" }
            fluid.viscosity = {{nu}}
            boundary.right.periodic = "left"
            boundary.top.periodic = "bottom"
            time = { end = {{end}}, initial = ["{{u}} - E*cos(X)*sin(Y)", "{{v}} + E*sin(X)*cos(Y)"] }
            """);
        double Pressure(double t) => -Exp(-4 * nu * t) * (Cos(2 * (x - u * t)) + Cos(2 * (y - v * t))) / 4;
        double Speed(double t) => v + Exp(-2 * nu * t) * Sin(x - u * t) * Cos(y - v * t);
        if (draft.Chance(0.5))
            Ask(draft, $"velocity = [{x}, {y}], direction = [0, 1]", Speed, 0, end, size: 1, tightest: 3e-4);
        else
            Ask(draft, $"pressure = [{x}, {y}]", Pressure, 0, end, size: 0.5, tightest: 1e-3);
    }

    /// <summary>
    /// The periodic state of a channel or a pipe under a mean and an oscillating pressure gradient, or under the rate that these give.
    /// </summary>
    public static void Womersley(CaseDraft draft)
    {
        bool isRound = draft.Chance(0.5), hasRate = draft.Chance(0.35);
        double omega = Pow(draft.Between(1, 9), 2), mean = draft.Pick(0, 0.2), y = draft.Between(0.1, 0.9), period = Tau / omega;
        Complex k = Complex.Sqrt(new(0, omega)), inertial = 1 / new Complex(0, omega);
        Complex Profile(double r) => isRound ? BesselI(0, k * r) : Complex.Cosh(k * r);
        Complex meanProfile = isRound ? 2 * BesselI(1, k) / k : Complex.Sinh(k) / k;
        Complex flux = (isRound ? PI : 1) * inertial * (1 - meanProfile / Profile(1)), speed = inertial * (1 - Profile(y) / Profile(1));
        double meanFlux = mean * (isRound ? PI / 8 : 1.0 / 3);
        double Wave(Complex amplitude, double t) => (amplitude * Complex.Exp(new(0, omega * t))).Real;
        draft.Grid(0, 0, 0.5, 1, 2, draft.Whole(3, 6));
        draft.Add($"fluid.viscosity = 1\ntime.end = 'periodic'\n{(isRound ? "domain.axis = 'x'" : "boundary.bottom.type = 'slip'")}");
        draft.Add($"boundary.left = {{ type = 'outlet', pressure = '{(hasRate ? 0 : 0.5)}*({mean} + cos({omega}*t))' }}");
        draft.Add($"boundary.right.type = 'outlet'\nflow.equations = 'stokes'");
        if (hasRate)
        {
            draft.Add($"boundary.right.flow_rate = '{meanFlux} + {flux.Real}*cos({omega}*t) - {flux.Imaginary}*sin({omega}*t)'");
            Ask(draft, $"mean_pressure = 'right'", t => -0.5 * (mean + Cos(omega * t)), 0, period, isPeriod: true);
        }
        else if (draft.Chance(0.5))
        {
            Ask(draft, $"flux = 'right'", t => meanFlux + Wave(flux, t), 0, period, isPeriod: true);
        }
        else
        {
            double steady = mean * (1 - y * y) / (isRound ? 4 : 2);
            Ask(draft, $"velocity = [0.2, {y}], direction = [1, 0]", t => steady + Wave(speed, t), 0, period, isPeriod: true);
        }
    }

    private static Complex BesselI(int order, Complex z)
    {
        Complex term = order == 0 ? 1 : z / 2, sum = term;
        for (int m = 1; m < 60; m++)
            sum += term *= z * z / (4.0 * m * (m + order));
        return sum;
    }

    /// <param name="from">The earliest time from which a window may start.</param>
    /// <param name="kinks">Times at which the history is not smooth, or around which it is narrow.</param>
    /// <param name="size">The least that a tolerance refers to.</param>
    private static void Ask(
        CaseDraft draft, FormattableString keys, Func<double, double> history, double from, double end, double[] kinks = null,
            double size = 0,
        double tightest = Tightest, bool isPeriod = false)
    {
        string statistic = draft.Pick("end", "max", "min", "mean", "amplitude"), window = "";
        if (!isPeriod && (from > 0 || draft.Chance(0.4)))
        {
            from = draft.Between(from, end / 2);
            window = Invariant($", during = [{from}, {end}]");
        }

        double[] ends = [from, .. (kinks ?? []).Where(time => time > from && time < end), end];
        var pieces = ends.Zip(ends.Skip(1)).ToList();
        double highest = pieces.Max(piece => Largest(history, piece.First, piece.Second));
        double lowest = -pieces.Max(piece => Largest(t => -history(t), piece.First, piece.Second));
        double answer = statistic switch
        {
            "end" => history(end),
            "max" => highest,
            "min" => lowest,
            "amplitude" => (highest - lowest) / 2,
            _ => pieces.Sum(piece =>
                (piece.Second - piece.First) * ExactQuantity.Integrate((s, rest) => history(rest * piece.First + s * piece.Second)))
                / (end - from),
        };
        var all = FormattableStringFactory.Create("{0}, over_time = '{1}'{2}", Invariant(keys), statistic, window);
        draft.Ask(all, answer, tightest, Max(size, Max(Abs(highest), Abs(lowest))));
    }

    // Each round looks more closely around the best sample of the one before.
    private static double Largest(Func<double, double> function, double from, double to)
    {
        const int Samples = 100, Rounds = 5;
        double best = from;
        for (int round = 0; round < Rounds; round++)
        {
            double step = (to - from) / Samples, start = from;
            best = Enumerable.Range(0, Samples + 1).Select(i => start + i * step).MaxBy(function);
            (from, to) = (Max(from, best - step), Min(to, best + step));
        }

        return function(best);
    }
}
