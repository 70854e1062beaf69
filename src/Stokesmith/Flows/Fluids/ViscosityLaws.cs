using Stokesmith.Flows.Checks;
using Stokesmith.Formulas;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Fluids;

/// <summary>η = η∞ + (η₀ − η∞)(1 + (λs)^a)^((n − 1)/a).</summary>
internal sealed record CarreauLaw(double ZeroShear, double InfiniteShear, double Time, double Index, double Yasuda = 2) : ViscosityLaw
{
    public override (double Viscosity, double Slope) At(double rate)
    {
        double w = Yasuda == 2 ? Time * rate * Time * rate : Math.Pow(Time * rate, Yasuda);
        double part = (ZeroShear - InfiniteShear) * Math.Pow(1 + w, (Index - 1) / Yasuda);
        return (InfiniteShear + part, (Index - 1) * part * w / ((1 + w) * rate));
    }

    public override IEnumerable<Fault> Faults() => new Ranges("fluid.viscosity")
        .Positive("zero_shear", ZeroShear).NotNegative("infinite_shear", InfiniteShear).NotNegative("time", Time).Positive("yasuda", Yasuda)
        .Require("index", Index <= 1 || InfiniteShear <= ZeroShear,
            "above 1, the viscosity turns negative unless infinite_shear ≤ zero_shear")
        .Faults;
}

/// <summary>η = K·s^(n − 1), kept between <paramref name="Min"/> and <paramref name="Max"/>.</summary>
internal sealed record PowerLaw(double Consistency, double Index, double Min = 0, double Max = double.PositiveInfinity) : ViscosityLaw
{
    public override (double Viscosity, double Slope) At(double rate)
    {
        double free = Consistency * Math.Pow(rate, Index - 1);
        return free <= Min ? (Min, 0) : free >= Max ? (Max, 0) : (free, (Index - 1) * free / rate);
    }

    public override IEnumerable<Fault> Faults() => new Ranges("fluid.viscosity")
        .Positive("consistency", Consistency).Positive("index", Index).NotNegative("min", Min)
        .Require("max", Max >= Min && Max > 0, "must be positive and at least min").Faults;
}

/// <summary>η = K·s^(n − 1) + τ(1 − exp(−ms))/s, with Papanastasiou's time m.</summary>
internal sealed record HerschelBulkleyLaw(double YieldStress, double Consistency, double Index, double Regularisation) : ViscosityLaw
{
    public override (double Viscosity, double Slope) At(double rate)
    {
        double m = Regularisation, z = m * rate, power = Index == 1 ? Consistency : Consistency * Math.Pow(rate, Index - 1);

        // g = (1 − exp(−z))/z and g′, by their series where the difference cancels.
        double g = z < 1e-3 ? 1 - z / 2 * (1 - z / 3 * (1 - z / 4)) : (1 - Math.Exp(-z)) / z;
        double slope = z < 1e-3 ? -0.5 + z / 3 - z * z / 8 : (Math.Exp(-z) - g) / z;
        return (power + YieldStress * m * g, (Index - 1) * power / rate + YieldStress * m * m * slope);
    }

    public override IEnumerable<Fault> Faults() => new Ranges("fluid.viscosity")
        .NotNegative("yield_stress", YieldStress).Positive("consistency", Consistency).Positive("index", Index)
        .Positive("regularisation", Regularisation).Faults;
}

/// <summary>η as a formula of the rate.</summary>
internal sealed record FormulaLaw(Formula Formula) : ViscosityLaw
{
    private readonly FormulaBatch withSlope = new(Formula, Formula.Derivative(0));

    public override (double Viscosity, double Slope) At(double rate)
    {
        Span<double> values = stackalloc double[2];
        withSlope.Evaluate(rate, 0, values);
        return (values[0], double.IsFinite(values[1]) ? values[1] : 0);
    }

    // Which rates matter is known only with the flow.
    public override IEnumerable<Fault> Faults() => new Ranges("fluid.viscosity")
        .Require("formula", Enumerable.Range(-30, 61).Any(power => At(Math.Pow(10, power)).Viscosity > 0),
            "must be positive, but is so at no rate s")
        .Faults;
}
