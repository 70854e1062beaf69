using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Outputs.Fields;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Goals;

/// <summary>
/// How much a residual at each place changes a quantity J: the z with A(δ, z) = J′(δ) for all δ, where A is the Jacobian.
/// </summary>
internal static class DualProblem
{
    /// <summary>Solves for J = Σ terms − R(v). The result includes v, which makes it smooth up to the boundary.</summary>
    public static double[] Solve(Enrichment enrichment, Functional functional)
    {
        var scheme = enrichment.Scheme;
        var field = enrichment.Solution.Field;
        var derivative = new double[scheme.Unknowns];
        var local = new double[scheme.Space.LocalSize];
        double speed = scheme.TypicalSpeed(field.State);
        foreach (var term in functional.Terms)
        {
            Differentiate(term, field, speed > 0 ? speed : 1, local);
            Add(scheme, term.Cell, local, derivative);
            for (int rate = 0; rate < term.ByPressures.Length; rate++)
                derivative[scheme.Space.Size + rate] += term.ByPressures[rate];
        }

        var kernel = scheme.JacobianKernel(field.State, Stage.Steady(), Linearisation.Newton);
        var matrix = new double[local.Length * local.Length];
        var tested = functional.TestedCells(scheme.Space);
        foreach (var (cell, test) in tested)
        {
            Array.Clear(matrix);
            Array.Clear(local);
            kernel(cell, matrix);
            Dense.MultiplyAdd(new(test, 1, local.Length), new(matrix, local.Length, local.Length), new(local, 1, local.Length), -1);
            scheme.Space.Add(cell, local, derivative);
        }

        for (int rate = 0; rate < scheme.Rates.Count; rate++)
        {
            var column = scheme.Rates.ColumnKernel(rate, field.State, Stage.Steady());
            foreach (var (cell, test) in tested)
            {
                Array.Clear(local);
                column(cell, local);
                derivative[scheme.Space.Size + rate] -= Vectors.Dot(local, test);
            }
        }

        double[] dual = Solve(enrichment, derivative);
        foreach (var (unknown, value) in functional.Test)
            dual[unknown] += value;
        return dual;
    }

    /// <summary>Solves for a multiple of a sum over parts, each of which has a row with its derivative by its cell's unknowns.</summary>
    public static double[] Solve(Enrichment enrichment, FluidPart[] parts, double[] rows, double factor)
    {
        var scheme = enrichment.Scheme;
        double[] derivative = new double[scheme.Unknowns], local = new double[scheme.Space.LocalSize];
        for (int part = 0; part < parts.Length; part++)
        {
            for (int i = 0; i < local.Length; i++)
                local[i] = factor * rows[part * local.Length + i];
            Add(scheme, parts[part].Cell, local, derivative);
        }

        return Solve(enrichment, derivative);
    }

    /// <summary>Solves for a quantity that has this derivative by each unknown; those by found pressures may be left out if zero.</summary>
    public static double[] Solve(Enrichment enrichment, double[] derivative)
    {
        var scheme = enrichment.Scheme;
        Array.Resize(ref derivative, scheme.Unknowns);
        for (int rate = 0; rate < scheme.Rates.Count; rate++)
        {
            if (scheme.Space.Lift?.PairAt(rate) is >= 0 and var pair)
                derivative[scheme.Space.Size + rate] += scheme.Gauge.ByJump(scheme.Space.Pressure(derivative), pair);
        }

        scheme.Gauge.Balance(scheme.Space.Pressure(derivative));
        double[] dual = scheme.SolveTransposed(derivative);
        scheme.Gauge.RemoveMeans(dual);
        return dual;
    }

    // A cell's pressure also holds the jumps across periodic boundaries, of which the found ones are unknowns.
    private static void Add(PrimalScheme scheme, int cell, double[] local, double[] derivative)
    {
        var space = scheme.Space;
        space.Add(cell, local, derivative);
        for (int rate = 0; rate < scheme.Rates.Count; rate++)
        {
            if (space.Lift?.PairAt(rate) is >= 0 and var pair && space.Lift.Of(pair, cell) is { IsEmpty: false } lift)
                derivative[space.Size + rate] += Vectors.Dot(lift, local.AsSpan(space.LocalPressureOffset));
        }
    }

    // A term is linear in the flow unless the viscosity varies, so central differences serve.
    private static void Differentiate(PointTerm term, PrimalField field, double speed, double[] derivative)
    {
        var flow = field.Sample(term.Cell, term.Reference);
        double rate = 1e-4 * Math.Sqrt(flow.Gradient.NormSquared) + 1e-8 * speed / field.Mesh.Size(term.Cell);
        double pressure = 1 + Math.Abs(flow.Pressure);
        double Moved(Point velocity, Tensor gradient) => term.Value(flow with { Velocity = velocity, Gradient = gradient });
        var u = flow.Velocity;
        var g = flow.Gradient;
        double ByVelocity(Point step) => (Moved(u + step, g) - Moved(u - step, g)) / (2 * speed);
        double ByGradient(Tensor step) => (Moved(u, g + step) - Moved(u, g - step)) / (2 * rate);
        var frame = field.Space.Frame;
        Point byVelocity = default;
        Tensor byGradient = default;
        for (int a = 0; a < frame.TensorSize; a++)
        {
            byVelocity += ByVelocity(speed * Point.Unit(a)) * Point.Unit(a);
            for (int axis = 0; axis < (frame.IsRound ? 3 : frame.Dimension); axis++)
            {
                var unit = Tensor.Outer(Point.Unit(a), Point.Unit(axis));
                byGradient += ByGradient(rate * unit) * unit;
            }
        }

        double byPressure = (term.Value(flow with { Pressure = flow.Pressure + pressure }) - term.Value(flow)) / pressure;
        Array.Clear(derivative);
        new FlowSlopes(byVelocity, byGradient, byPressure).AddTo(derivative, field, term.Cell, term.Reference);
    }
}
