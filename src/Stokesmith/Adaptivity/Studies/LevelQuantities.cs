using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>The quantities of one solution with their errors: first those measured in the flow, then the formulas of these.</summary>
internal sealed class LevelQuantities
{
    private readonly int cells;
    private readonly Singularities singularities;
    private readonly Dictionary<string, Valued> byName = [];

    /// <param name="previous">The level before, against which estimates are checked.</param>
    public LevelQuantities(Solution solution, Assessment? assessment, LevelResult? previous, Singularities singularities)
        : this(solution.Problem, solution.Mesh.CellCount, singularities, solution.Problem.Measured.Select(quantity =>
            Measure(solution, quantity, assessment?.Quantities.GetValueOrDefault(quantity.Name), previous, singularities)))
    {
    }

    /// <param name="known">All quantities but the formulas that follow from them.</param>
    public LevelQuantities(FlowProblem problem, int cells, Singularities singularities, IEnumerable<Valued> known)
    {
        Problem = problem;
        this.cells = cells;
        this.singularities = singularities;
        foreach (var valued in known)
            byName[valued.Quantity.Name] = valued;
        foreach (var quantity in Problem.Quantities.OfType<DerivedQuantity>().Where(quantity => !byName.ContainsKey(quantity.Name)))
            byName[quantity.Name] = Derive(quantity);
        Results = [.. Problem.Quantities.Select(quantity => byName[quantity.Name].Result)];
    }

    /// <summary>In the order of the problem's quantities.</summary>
    public IReadOnlyList<QuantityResult> Results { get; }

    private FlowProblem Problem { get; }

    public Valued this[string name] => byName[name];

    /// <summary>
    /// The results with what a fault of the meshed boundary may change. No refinement lessens that, so it steers none.
    /// </summary>
    public IReadOnlyList<QuantityResult> Reported()
    {
        if (Problem.BoundaryFault is not { WidensErrors: true } fault || Problem.Time is not null)
            return Results;
        double share = Math.Min(1, TrustMargins.Reach.BoundaryLeverage * fault.Size);
        Valued Widened(Valued valued) => valued.Result is { Error: { } error } result
            ? valued with { Result = result with { Error = Math.Max(error, share * Math.Abs(result.Value)) } }
            : valued;
        var measured = byName.Values.Where(valued => valued.Quantity is not DerivedQuantity);
        return new LevelQuantities(Problem, cells, singularities, measured.Select(Widened)).Results;
    }

    /// <summary>Of those that have a tolerance.</summary>
    public List<QuantityEvidence> Evidence()
    {
        List<QuantityEvidence> controlled = [];
        var reported = Reported().ToDictionary(result => result.Name);
        foreach (var quantity in Problem.Quantities)
        {
            var (_, result, error) = byName[quantity.Name];
            if (quantity.AllowedError(result.Value) is not { } tolerance)
                continue;

            // A formula waits for an input that the flow lacks, or whose error is open, and is refined for that.
            var lacking = Problem.Behind(quantity).Select(input => byName[input.Name])
                .FirstOrDefault(input => double.IsNaN(input.Result.Value) || input.Error is { IsOpen: true });
            error = lacking?.Error ?? error;
            controlled.Add(new QuantityEvidence(result, tolerance, error?.Shares ?? [])
            {
                ReportedError = reported[quantity.Name].Error,
                IsRelative = quantity.IsToleranceRelative,
                Rounding = Math.Abs(Problem.FactorOf(quantity)) * error?.Rounding ?? 0,
                Foci = error?.Foci ?? [],
                WhyUndefined = singularities.WhyUndefined(quantity, Problem),
                IsOpen = lacking is not null,
                WhyNoValue = lacking is { Result.Value: double.NaN } ? lacking.Quantity.WhyNoValue : null,
                Inputs = quantity is DerivedQuantity derived && lacking is null ? [.. derived.Inputs.Select(InputEvidence)] : [],
            });
        }

        return controlled;
    }

    private QuantityEvidence InputEvidence(string name)
    {
        var (quantity, result, error) = byName[name];
        return new QuantityEvidence(result, 0, []) { Rounding = Math.Abs(Problem.FactorOf(quantity)) * error?.Rounding ?? 0 };
    }

    private static Valued Measure(
        Solution solution, Quantity quantity, QuantityError? error, LevelResult? previous, Singularities singularities)
    {
        var (value, position) = error is QuantityBound bound ? (bound.Centre, null) : solution.Evaluate(quantity, singularities);
        double factor = solution.Problem.FactorOf(quantity);
        if (!double.IsFinite(value) && quantity.WhyNoValue is not null)
            return new(quantity, new QuantityResult(quantity.Name, double.NaN) { Unit = quantity.Unit?.Text }, error);
        if (!double.IsFinite(factor * value))
            throw new SolverException(Level.Overflow);
        double? scaledError = error is { IsOpen: false } ? Math.Abs(factor) * error.Error : null;
        if (scaledError is { } estimated)
            scaledError = Math.Max(estimated, LeastCredibleError(solution, quantity.Name, factor * value, previous));
        var result = new QuantityResult(quantity.Name, factor * value, scaledError, Proven: error is QuantityBound, position);
        return new(quantity, result with { Unit = quantity.Unit?.Text, Dimension = solution.Mesh.Dimension }, error);
    }

    // Under a law both degrees can lock a yield surface on the same mesh line, and then agree far better than either is right.
    private static double LeastCredibleError(Solution solution, string name, double value, LevelResult? previous)
    {
        int degree = solution.Scheme.Degree;
        if (solution.Problem.Fluid.Law is null || previous is not { Continuation: 1 } || previous.Degree != degree)
            return 0;
        double before = previous.Quantities.FirstOrDefault(earlier => earlier.Name == name)?.Value ?? value;
        return double.IsNaN(before) ? 0 : Math.Abs(value - before) / Math.Pow(TrustMargins.ThinLayers.FastestFallPerDegree, degree);
    }

    private Valued Derive(DerivedQuantity quantity)
    {
        Valued[] inputs = [.. quantity.Inputs.Select(name => byName[name])];
        double[] values = Array.ConvertAll(inputs, input => input.Quantity.UnitSize * input.Result.Value);
        double factor = Problem.FactorOf(quantity);
        var result = new QuantityResult(quantity.Name, factor * quantity.Formula.Evaluate(values)) { Unit = quantity.Unit?.Text };
        if (Array.Exists(inputs, input => input.Result.Error is null))
            return new(quantity, result, null);

        double[] errors = Array.ConvertAll(inputs, input => input.Quantity.UnitSize * input.Result.Error!.Value);
        double error = quantity.Error(values, errors);
        if (double.IsFinite(error))
            result = result with { Error = Math.Abs(factor) * error, Proven = Array.TrueForAll(inputs, input => input.Result.Proven) };
        return new(quantity, result, Causes(quantity, inputs, values, errors));
    }

    // Each input adds its own shares, weighted with what its error does to the formula. Where slopes say nothing, all count alike.
    private QuantityError Causes(DerivedQuantity quantity, Valued[] inputs, double[] values, double[] errors)
    {
        double[] effects = [.. quantity.Slopes(values).Zip(errors, (slope, error) => Math.Abs(slope) * error)];
        if (!double.IsNormal(effects.Sum()))
            Array.Fill(effects, 1);
        var causes = new QuantityError(0, new double[cells]);
        var roundings = new double[inputs.Length];
        for (int i = 0; i < inputs.Length; i++)
        {
            var (input, _, error) = inputs[i];
            causes = causes.Plus(effects[i], error!.Shares) with { Foci = [.. causes.Foci, .. error.Foci] };
            roundings[i] = input.UnitSize * Math.Abs(Problem.FactorOf(input)) * error.Rounding;
        }

        return causes with { Rounding = quantity.Error(values, roundings) is var least && double.IsFinite(least) ? least : 0 };
    }

    /// <param name="Error">Before scaling; it says where the error comes from.</param>
    public sealed record Valued(Quantity Quantity, QuantityResult Result, QuantityError? Error);
}
