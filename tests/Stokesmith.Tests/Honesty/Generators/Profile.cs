using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>A function on (0, 1) with a narrow or rough feature, both as a formula and as code of its own.</summary>
/// <param name="Breaks">Points between which the function is smooth and broad.</param>
internal sealed record Profile(string Formula, Func<double, double> At, double[] Breaks)
{
    /// <summary>A feature of height up to 1 on one of several backgrounds.</summary>
    /// <param name="s">The variable in the formula.</param>
    public static Profile Draw(CaseDraft draft, string s)
    {
        var background = Background(draft, s);
        var feature = Feature(draft, s);
        double height = draft.Spread(0.02, 3) * draft.Pick(1, 1, -0.25);
        return new(Invariant($"{background.Formula} + ({height})*{feature.Formula}"), y => background.At(y) + height * feature.At(y),
            feature.Breaks);
    }

    /// <summary>The integral of the function times a weight, which may have kinks at further points.</summary>
    public double Integrate(Func<double, double> weight, params double[] kinks) =>
        Integrate(y => At(y) * weight(y), 0, 1, [.. Breaks, .. kinks]);

    /// <summary>The integral of the function's modulus, roughly.</summary>
    public double Size => Integrate(y => Math.Abs(At(y)), 0, 1, Breaks);

    public static double Integrate(Func<double, double> function, double from, double to, params double[] breaks)
    {
        double[] ends = [from, .. breaks.Where(point => point > from && point < to).Order(), to];
        return ends.Zip(ends.Skip(1), (a, b) => (b - a) * ExactQuantity.Integrate((s, rest) => function(rest * a + s * b))).Sum();
    }

    private static Profile Background(CaseDraft draft, string s) => draft.Pick<Profile>(
        new("0", _ => 0, []),
        new($"4*{s}*(1 - {s})", y => 4 * y * (1 - y), []),
        new($"4*{s}*(1 - {s})", y => 4 * y * (1 - y), []),
        new($"sin(pi*{s})", y => Math.Sin(Math.PI * y), []),
        new($"12*{s}^2*(1 - {s})", y => 12 * y * y * (1 - y), []));

    private static Profile Feature(CaseDraft draft, string s)
    {
        double c = draft.Between(0.2, 0.8), w = draft.Spread(5e-4, 0.03), power = draft.Pick(0.5, 0.5, 0.6, 0.75, 1.5);
        double[] near = [c - 6 * w, c - w, c, c + w, c + 6 * w];
        string z = Invariant($"(({s} - {c})/{w})");
        double Z(double y) => (y - c) / w;
        return draft.Pick<Profile>(
            new($"exp(-{z}^2)", y => Math.Exp(-Z(y) * Z(y)), near),
            new($"exp(-{z}^2)", y => Math.Exp(-Z(y) * Z(y)), near),
            new($"if(abs({z}) < 1, 1, 0)", y => Math.Abs(Z(y)) < 1 ? 1 : 0, near),
            new($"max(0, 1 - abs({z}))", y => Math.Max(0, 1 - Math.Abs(Z(y))), near),
            new($"4*{s}*(1 - {s})/(1 + {z}^2)", y => 4 * y * (1 - y) / (1 + Z(y) * Z(y)), near),
            new($"{s}*(1 - {s})*(1 + tanh({z}))", y => y * (1 - y) * (1 + Math.Tanh(Z(y))), near),
            new(Invariant($"if({s} > {c}, 1 - {s}, 0)"), y => y > c ? 1 - y : 0, [c]),
            new(Invariant($"abs({s}*(1 - {s}))^{power}"), y => Math.Pow(Math.Abs(y * (1 - y)), power), []),
            new(Invariant($"{s}*(1 - {s})*abs({s} - {c})^{power}"), y => y * (1 - y) * Math.Pow(Math.Abs(y - c), power), [c]));
    }
}
