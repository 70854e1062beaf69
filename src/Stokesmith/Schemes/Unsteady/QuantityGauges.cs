using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>Reads the quantities that have a history from one state after another, in their reported units.</summary>
internal sealed class QuantityGauges
{
    private readonly SchemeInTime shared;
    private readonly Singularities singularities;
    private readonly FlowProblem momentary;

    // A functional that is the same for all flows and times is made once, with the cells on which it tests the residual.
    private readonly (Functional Functional, Dictionary<int, double[]> Tests)?[] functionals;
    private readonly int[] testedCells;
    private readonly double[] history;

    public QuantityGauges(SchemeInTime shared, Singularities singularities)
    {
        this.shared = shared;
        this.singularities = singularities;
        var scheme = shared.Scheme;
        momentary = scheme.Problem.At(0);
        bool stressesVary = scheme.Problem.Boundaries.Any(on => on.Pressure.VariesInTime || on.Traction.VariesInTime);
        var rest = scheme.Field(new double[scheme.Unknowns]);
        functionals = new (Functional, Dictionary<int, double[]>)?[Quantities.Count];
        for (int i = 0; i < functionals.Length; i++)
        {
            if (Quantities[i] is not (LoadQuantity or FluxQuantity or MeanPressureQuantity or PressureQuantity or VelocityQuantity)
                || (stressesVary && Quantities[i] is LoadQuantity))
                continue;
            var functional = Functional.Of(Quantities[i], scheme, rest);
            functionals[i] = (functional, functional.TestedCells(scheme.Space).ToDictionary());
        }

        testedCells = [.. functionals.SelectMany(kept => kept?.Tests.Keys.ToArray() ?? []).Distinct().Order()];
        history = new double[scheme.Space.Size];
    }

    public IReadOnlyList<Quantity> Quantities => momentary.Quantities;

    /// <param name="rate">∂u/∂t, which a force needs since it comes from the residual.</param>
    /// <param name="wanted">Which of the quantities to read; the others are left at zero. A formula needs its inputs.</param>
    public double[] Read(double[] state, double[] rate, double time, Func<int, bool> wanted)
    {
        using var phase = PhaseClock.Time("quantities");
        var scheme = shared.Scheme;
        var values = new double[functionals.Length];
        var solution = new PrimalSolution(scheme, Iterate.At(state));
        scheme.Background = StageResiduals.Changing(shared.StageAt(time), rate, history);
        SubtractResiduals(solution, values, wanted);
        for (int i = 0; i < values.Length; i++)
        {
            if (!wanted(i) || Quantities[i] is DerivedQuantity)
                continue;
            values[i] += functionals[i] is var (functional, _)
                ? functional.Terms.Sum(term => term.Evaluate(solution.Field))
                : solution.Evaluate(Quantities[i], singularities).Value;
            values[i] *= momentary.FactorOf(Quantities[i]);
        }

        scheme.Background = null;
        for (int i = 0; i < values.Length; i++)
        {
            if (wanted(i) && Quantities[i] is DerivedQuantity derived)
                values[i] = momentary.FactorOf(derived) * derived.Formula.Evaluate([.. derived.Inputs.Select(Input)]);
        }

        return values;

        double Input(string name) =>
            Quantities.Zip(values).Where(pair => pair.First.Name == name).Sum(pair => pair.First.UnitSize * pair.Second);
    }

    // The forces on one body share their cells, whose residuals are found once.
    private void SubtractResiduals(PrimalSolution solution, double[] values, Func<int, bool> wanted)
    {
        if (!Enumerable.Range(0, values.Length).Any(i => wanted(i) && functionals[i]?.Tests.Count > 0))
            return;
        var kernel = solution.Scheme.ResidualKernel(solution.Field.State, Stage.Steady());
        var residual = new double[solution.Scheme.Space.LocalSize];
        foreach (int cell in testedCells)
        {
            Array.Clear(residual);
            kernel(cell, residual);
            for (int i = 0; i < values.Length; i++)
                values[i] -= wanted(i) && functionals[i]?.Tests.GetValueOrDefault(cell) is { } test ? Vectors.Dot(residual, test) : 0;
        }
    }
}
