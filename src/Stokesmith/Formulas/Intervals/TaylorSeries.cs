namespace Stokesmith.Formulas.Intervals;

/// <summary>
/// Arithmetic on truncated power series in two variables with interval coefficients. The coefficient of xⁱyʲ has the index
/// n(n + 1)/2 + j, with n = i + j. All series in one call have the same length.
/// </summary>
internal static class TaylorSeries
{
    public const int MaxOrder = 12;

    public static int Length(int order) => (order + 1) * (order + 2) / 2;

    public static bool IsFinite(ReadOnlySpan<Interval> series)
    {
        foreach (var coefficient in series)
        {
            if (!coefficient.IsFinite)
                return false;
        }

        return true;
    }

    /// <summary>The product, which must not overlap a factor. Zero coefficients, the rule in practice, cost next to nothing.</summary>
    public static void Multiply(ReadOnlySpan<Interval> a, ReadOnlySpan<Interval> b, int order, Span<Interval> product)
    {
        product.Clear();
        for (int n = 0, p = 0; n <= order; n++)
        {
            for (int j = 0; j <= n; j++, p++)
            {
                if (a[p].IsZero)
                    continue;
                for (int m = 0, q = 0; m <= order - n; m++)
                {
                    for (int k = 0, r = Length(n + m - 1) + j; k <= m; k++, q++, r++)
                    {
                        if (!b[q].IsZero)
                            product[r] += a[p] * b[q];
                    }
                }
            }
        }
    }

    /// <summary>
    /// The series of a smooth function of one argument; <paramref name="exponent"/> serves <see cref="Operation.Power"/>.
    /// </summary>
    public static void Apply(Operation function, ReadOnlySpan<Interval> a, int order, Span<Interval> result, double exponent = 0)
    {
        // The composition is g(a) = Σ g_k(a₀)·(a − a₀)^k.
        Span<Interval> g = stackalloc Interval[MaxOrder + 1], work = stackalloc Interval[3 * a.Length];
        Span<Interval> rest = work[..a.Length], power = work.Slice(a.Length, a.Length), next = work[(2 * a.Length)..];
        Coefficients(function, a[0], exponent, g[..(order + 1)]);
        a[1..].CopyTo(rest[1..]);
        rest.CopyTo(power);
        result.Clear();
        result[0] = g[0];
        int last = order;
        while (last > 0 && g[last].IsZero)
            last--;
        for (int k = 1; k <= last; k++)
        {
            if (k > 1)
            {
                Multiply(power, rest, order, next);
                next.CopyTo(power);
            }

            for (int i = Length(k - 1); i < a.Length; i++)
            {
                if (!power[i].IsZero)
                    result[i] += g[k] * power[i];
            }
        }
    }

    /// <summary>The quotient, which must not overlap an operand.</summary>
    public static void Divide(ReadOnlySpan<Interval> a, ReadOnlySpan<Interval> b, int order, Span<Interval> quotient)
    {
        Span<Interval> reciprocal = stackalloc Interval[b.Length];
        Apply(Operation.Power, b, order, reciprocal, -1);
        Multiply(a, reciprocal, order, quotient);
    }

    /// <summary>g_k = g⁽ᵏ⁾(a)/k! for a smooth function g of one argument.</summary>
    public static void Coefficients(Operation function, Interval a, double exponent, Span<Interval> g)
    {
        switch (function)
        {
            case Operation.Exp:
                Harmonic(Interval.Exp(a), Interval.Exp(a), 1, g);
                break;
            case Operation.Sin:
                Harmonic(Interval.Sin(a), Interval.Cos(a), -1, g);
                break;
            case Operation.Cos:
                Harmonic(Interval.Cos(a), -Interval.Sin(a), -1, g);
                break;
            case Operation.Sinh:
                Harmonic(Interval.Sinh(a), Interval.Cosh(a), 1, g);
                break;
            case Operation.Cosh:
                Harmonic(Interval.Cosh(a), Interval.Sinh(a), 1, g);
                break;
            case Operation.Tan:
                Tangent(Interval.Tan(a), 1, g);
                break;
            case Operation.Tanh:
                Tangent(Interval.Tanh(a), -1, g);
                break;
            case Operation.Asin:
                Arcsine(a, Interval.Asin(a), 1, g);
                break;
            case Operation.Acos:
                Arcsine(a, Interval.Acos(a), -1, g);
                break;
            case Operation.Atan:
                Arctangent(a, g);
                break;
            case Operation.Log:
                Logarithm(a, g);
                break;
            default:
                Power(a, function == Operation.Sqrt ? 0.5 : exponent, g);
                break;
        }
    }

    // The coefficients follow from g″ = sign·g.
    private static void Harmonic(Interval value, Interval slope, int sign, Span<Interval> g)
    {
        for (int k = 0; k < g.Length; k++)
            g[k] = k == 0 ? value : k == 1 ? slope : g[k - 2] / (sign * k * (k - 1));
    }

    // The coefficients follow from g′ = 1 + sign·g².
    private static void Tangent(Interval value, int sign, Span<Interval> g)
    {
        g[0] = value;
        for (int k = 1; k < g.Length; k++)
        {
            Interval sum = k % 2 == 1 ? Interval.Square(g[k / 2]) : 0;
            for (int i = 0; i < k / 2; i++)
                sum += 2 * g[i] * g[k - 1 - i];
            g[k] = ((k == 1 ? 1 : 0) + sign * sum) / k;
        }
    }

    // The coefficients follow from (1 − a²)·g″ = a·g′.
    private static void Arcsine(Interval a, Interval value, int sign, Span<Interval> g)
    {
        var w = 1 - Interval.Square(a);
        g[0] = value;
        for (int k = 1; k < g.Length; k++)
            g[k] = k == 1
                ? sign / Interval.Sqrt(w)
                : ((2 * k - 3) * (k - 1) * a * g[k - 1] + (k - 2) * (k - 2) * g[k - 2]) / (k * (k - 1) * w);
    }

    // g_k = −Im (−1/(a − i))^k/k = −sin(kθ)/(k·(−r)^k), with r = √(1 + a²) and θ = π/2 − atan a.
    private static void Arctangent(Interval a, Span<Interval> g)
    {
        g[0] = Interval.Atan(a);
        Interval r = Interval.Sqrt(1 + Interval.Square(a)), theta = 0.5 * Interval.Pi - g[0];
        for (int k = 1; k < g.Length; k++)
            g[k] = -Interval.Sin(k * theta) / (k * Interval.Pow(-r, k));
    }

    private static void Logarithm(Interval a, Span<Interval> g)
    {
        for (int k = 0; k < g.Length; k++)
            g[k] = k == 0 ? Interval.Log(a) : Interval.Pow(-a, -k) / -k;
    }

    private static void Power(Interval a, Interval exponent, Span<Interval> g)
    {
        Interval binomial = 1;
        for (int k = 0; k < g.Length && !binomial.IsZero; k++)
        {
            g[k] = binomial * Interval.Pow(a, exponent - k);
            binomial = binomial * (exponent - k) / (k + 1);
        }
    }
}
