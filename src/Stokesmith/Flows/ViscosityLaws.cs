using Stokesmith.Formulas;
using Stokesmith.Runtime;

namespace Stokesmith.Flows;

/// <summary>η = η∞ + (η₀ − η∞)(1 + (λs)^a)^((n − 1)/a).</summary>
internal sealed record CarreauLaw(double ZeroShear, double InfiniteShear, double Time, double Index, double Yasuda = 2) : ViscosityLaw
{
    public override (double Viscosity, double Slope) At(double rate)
    {
        double w = Math.Pow(Time * rate, Yasuda), part = (ZeroShear - InfiniteShear) * Math.Pow(1 + w, (Index - 1) / Yasuda);
        return (InfiniteShear + part, rate > 0 ? (Index - 1) * part * w / ((1 + w) * rate) : 0);
    }

    public override IEnumerable<Fault> Faults() => new Ranges("fluid.viscosity")
        .Positive("zero_shear", ZeroShear).NotNegative("infinite_shear", InfiniteShear).NotNegative("time", Time).Positive("yasuda", Yasuda)
        .Require("index", Index <= 1 || InfiniteShear <= ZeroShear, "above 1, the viscosity turns negative unless infinite_shear ≤ zero_shear")
        .Faults;
}

/// <summary>η = K·s^(n − 1), kept between <paramref name="Min"/> and <paramref name="Max"/>.</summary>
internal sealed record PowerLaw(double Consistency, double Index, double Min = 0, double Max = double.PositiveInfinity) : ViscosityLaw
{
    public override (double Viscosity, double Slope) At(double rate)
    {
        double free = Consistency * Math.Pow(rate, Index - 1);
        return free <= Min ? (Min, 0) : free >= Max ? (Max, 0) : (free, rate > 0 ? (Index - 1) * free / rate : 0);
    }

    public override IEnumerable<Fault> Faults() => new Ranges("fluid.viscosity")
        .Positive("consistency", Consistency).Positive("index", Index).NotNegative("min", Min)
        .Require("max", Max >= Min && Max > 0, "must be positive and at least min")
        .Require("max", Index >= 1 || double.IsFinite(Max), "is needed, since an index below 1 makes the viscosity infinite at rest")
        .Require("min", Index <= 1 || Min != 0, "must be positive, since an index above 1 makes the viscosity zero at rest")
        .Faults;
}

/// <summary>η = K·s^(n − 1) + τ(1 − exp(−ms))/s, with Papanastasiou's time m.</summary>
internal sealed record HerschelBulkleyLaw(double YieldStress, double Consistency, double Index, double Regularisation) : ViscosityLaw
{
    // Below this value of ms the power is constant, which keeps it finite at rest.
    private const double Rest = 1e-6;

    public override (double Viscosity, double Slope) At(double rate)
    {
        double m = Regularisation, z = m * rate, power = Consistency * Math.Pow(Math.Max(z, Rest) / m, Index - 1);

        // g = (1 − exp(−z))/z and g′, by their series where the difference cancels.
        double g = z < 1e-3 ? 1 - z / 2 * (1 - z / 3 * (1 - z / 4)) : (1 - Math.Exp(-z)) / z;
        double slope = z < 1e-3 ? -0.5 + z / 3 - z * z / 8 : (Math.Exp(-z) - g) / z;
        return (power + YieldStress * m * g, (z > Rest ? (Index - 1) * power / rate : 0) + YieldStress * m * m * slope);
    }

    public override IEnumerable<Fault> Faults() => new Ranges("fluid.viscosity")
        .NotNegative("yield_stress", YieldStress).Positive("consistency", Consistency).Positive("index", Index)
        .Positive("regularisation", Regularisation).Faults;
}

/// <summary>η as a formula of the rate.</summary>
internal sealed record FormulaLaw(Formula Formula) : ViscosityLaw
{
    // Stands in for rest where the formula is 0/0 there.
    private const double Rest = 1e-10;

    private readonly Formula derivative = Formula.Derivative(0);

    public override (double Viscosity, double Slope) At(double rate)
    {
        double viscosity = Formula.Evaluate(rate), slope = derivative.Evaluate(rate);
        return rate < Rest && !(viscosity > 0 && double.IsFinite(viscosity + slope)) ? (Formula.Evaluate(Rest), 0) : (viscosity, slope);
    }

    public override IEnumerable<Fault> Faults() =>
        from rate in (double[])[0, 1]
        let viscosity = At(rate).Viscosity
        where !(viscosity > 0 && double.IsFinite(viscosity))
        select new Fault(FormattableString.Invariant($"must be positive, but is {viscosity:G6} at s = {rate}"), "fluid.viscosity.formula");
}
