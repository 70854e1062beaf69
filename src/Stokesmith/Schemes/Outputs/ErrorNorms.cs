using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Solid;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Outputs;

/// <summary>Integrates the difference between a computed flow and the exact one.</summary>
internal sealed class ErrorNorms
{
    // The integrands: |∇e|², |e|², σ|e|², (p − p_h)², p − p_h and 1.
    private const int Gradient = 0, Velocity = 1, Reactive = 2, PressureSquare = 3, Pressure = 4, Area = 5, Count = 6;

    // A cell with more than this share of an error may hold a singularity, and is integrated more carefully.
    private const double Prominent = 2e-3;

    private readonly FlowProblem problem;
    private readonly FlowField flow;
    private readonly ExactFlow exact;
    private readonly ClosedParts enclosures;
    private readonly double[] pressureShifts;
    private readonly bool hasReaction;

    private ErrorNorms(FlowProblem problem, ExactSolution solution, FlowField flow)
    {
        this.problem = problem;
        this.flow = flow;
        enclosures = new ClosedParts(problem, flow.Mesh, despiteRates: true);
        hasReaction = !problem.Reaction.IsZero;
        exact = new ExactFlow(solution, flow.Mesh.Diameter(), flow.Mesh.Dimension);

        // A rough mean is taken out first, so that a large constant does not drown the error's square.
        pressureShifts = new double[enclosures.Count + 1];
        var areas = new double[pressureShifts.Length];
        for (int cell = 0; cell < flow.Mesh.CellCount && solution.Pressure is { } pressure; cell++)
        {
            int part = enclosures.Of(cell) + 1;
            if (part > 0 && flow.Mesh.Measure(cell) > 1.5 * areas[part])
            {
                var sample = flow.Sample(cell, new Point(0.3, 0.3));
                areas[part] = flow.Mesh.Measure(cell);
                pressureShifts[part] = pressure.At(sample.Position) - sample.Pressure;
            }
        }
    }

    public static TrueError Measure(FlowProblem problem, ExactSolution exact, FlowField flow)
    {
        using var phase = PhaseClock.Time("true error");
        var parts = new ErrorNorms(problem, exact, flow).IntegrateParts();
        double gradient = parts.Sum(part => part[Gradient]), velocity = parts.Sum(part => part[Velocity]);
        if (exact.Pressure is null)
            return new TrueError(Math.Sqrt(gradient), Math.Sqrt(velocity), null);

        double ofMeans = parts.Skip(1).Sum(part => part[Pressure] * part[Pressure] / part[Area]);
        double pressure = Math.Max(0, parts.Sum(part => part[PressureSquare]) - ofMeans), viscosity = problem.Fluid.Viscosity;
        double energy = viscosity * gradient + parts.Sum(part => part[Reactive]) + pressure / viscosity;
        return new TrueError(Math.Sqrt(gradient), Math.Sqrt(velocity), Math.Sqrt(pressure))
        {
            Others = new Dictionary<string, double> { ["energy"] = Math.Sqrt(energy) },
        };
    }

    // The sums over the parts with an outlet, then over each enclosure.
    private double[][] IntegrateParts()
    {
        var mesh = flow.Mesh;
        int? polynomial = mesh.HasCurves || exact.PolynomialDegree > 10 ? null : exact.PolynomialDegree;
        int degree = polynomial is { } known ? 2 * Math.Max(known, flow.HighestDegree) : Math.Max(9, 2 * flow.Degree + 4);
        degree += problem.Frame.IsRound ? 1 : 0;
        var cells = new double[mesh.CellCount * Count];
        Integrate(Quadrature.OnCell(mesh.Reference, degree), [.. Enumerable.Range(0, mesh.CellCount)], cells);
        if (polynomial is null)
            RefineProminentCells(cells, degree);

        var parts = Array.ConvertAll(pressureShifts, _ => new double[Count]);
        for (int i = 0; i < cells.Length; i++)
            parts[enclosures.Of(i / Count) + 1][i % Count] += cells[i];
        return parts;
    }

    // Overwrites the integrals of the chosen cells.
    private void Integrate(Quadrature rule, int[] chosen, double[] cells)
    {
        // A point of a solid costs as much as one of the plane, and its cells have several times as many.
        int work = chosen.Length * (flow.Mesh.Dimension > 2 ? 1 + rule.Count / 16 : 1);
        var create = () => (flow.Probe(rule), exact.Sampler(rule.Count, work));
        double[] rows = flow.Mesh.Share.Map(chosen.Length, i => chosen[i], Count, create, (tools, i, sums) =>
        {
            var (probe, truths) = tools;
            probe.MoveTo(chosen[i]);
            truths.Evaluate(probe.Map.Positions);
            for (int q = 0; q < probe.Count; q++)
                Add(chosen[i], probe[q], ExactFlow.From(probe.Map.Positions[q], truths[q]), probe.Map.Weights[q], sums);
        });
        for (int i = 0; i < chosen.Length; i++)
            Array.Copy(rows, i * Count, cells, chosen[i] * Count, Count);
    }

    private void RefineProminentCells(double[] cells, int degree)
    {
        var totals = new double[Count];
        for (int i = 0; i < cells.Length; i++)
            totals[i % Count] += cells[i];
        var tolerances = new double[Count];
        Array.Fill(tolerances, double.PositiveInfinity);
        double speed = 0;
        for (int cell = 0; cell < flow.Mesh.CellCount; cell += 64)
            speed = Math.Max(speed, flow.Sample(cell, default).Velocity.Length);
        if (totals[Gradient] <= 1e-22 * Math.Pow(speed * ErrorModel.NormPerSpeed(flow.Mesh, problem.Frame), 2))
            return;
        tolerances[Gradient] = 1e-6 * totals[Gradient];
        tolerances[PressureSquare] = 1e-6 * (totals[PressureSquare] + Math.Pow(problem.Fluid.Viscosity, 2) * totals[Gradient]);
        bool IsProminent(int cell) => cells[cell * Count + Gradient] > Prominent * totals[Gradient]
            || cells[cell * Count + PressureSquare] > Prominent * totals[PressureSquare];
        int[] prominent = [.. Enumerable.Range(0, flow.Mesh.CellCount).Where(IsProminent)];
        if (flow.Mesh.Dimension > 2)
        {
            RefineTetrahedra(cells, prominent, degree, tolerances);
            return;
        }

        Workers.For(prominent.Length, i =>
        {
            int cell = prominent[i];
            AdaptiveQuadrature.Integrate(flow.Mesh.Reference, degree, (reference, values) =>
            {
                values.Clear();
                var sample = flow.Sample(cell, reference);
                double weight = flow.Geometry.Map(cell, reference).Jacobian.Determinant * problem.Frame.Girth(sample.Position);
                Add(cell, sample, exact.At(sample.Position), weight, values);
            }, tolerances).CopyTo(cells, cell * Count);
        }, 1);
    }

    // A second rule shows which of the cells hold a singularity. The rule for those is good to about a thousandth, hence the slack.
    private void RefineTetrahedra(double[] cells, int[] prominent, int degree, double[] tolerances)
    {
        const double Slack = 20;
        var first = (double[])cells.Clone();
        Integrate(Quadrature.OnCell(flow.Mesh.Reference, degree + 2), prominent, cells);
        bool Differs(int cell, int i) => Math.Abs(cells[cell * Count + i] - first[cell * Count + i]) > Slack * tolerances[i];
        if (Array.FindAll(prominent, cell => Differs(cell, Gradient) || Differs(cell, PressureSquare)) is [_, ..] singular)
            Integrate(EdgeRule.Instance, singular, cells);
    }

    private void Add(int cell, in FlowSample sample, in FlowSample truth, double weight, Span<double> sums)
    {
        var velocity = truth.Velocity - sample.Velocity;
        double square = weight * velocity.Dot(velocity);
        double pressure = truth.Pressure - sample.Pressure - pressureShifts[enclosures.Of(cell) + 1];
        var gradient = truth.Gradient - sample.Gradient;
        if (problem.Frame.IsRound)
            gradient = problem.Frame.Gradient(velocity, gradient, flow.Geometry.Curvature(cell, sample.Position));
        sums[Gradient] += weight * gradient.NormSquared;
        sums[Velocity] += square;
        sums[Reactive] += hasReaction ? problem.Reaction.In(flow.Mesh, cell).At(sample.Position) * square : 0;
        sums[PressureSquare] += weight * pressure * pressure;
        sums[Pressure] += weight * pressure;
        sums[Area] += weight;
    }
}
