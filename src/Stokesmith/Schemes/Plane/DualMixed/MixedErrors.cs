using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// The L² errors of t, u and p, that of σ in H(div), e(σ)² = ‖σ − σ_h‖² + ‖f − f_T‖², and the total, which also holds ξ².
/// </summary>
internal static class MixedErrors
{
    // The integrands are the squares of the four errors, then p − p_h and tr(σ − σ_h).
    private const int Gradient = 0, Velocity = 1, Pressure = 2, Stress = 3, PressureMean = 4, StressTrace = 5, Count = 6;

    public static TrueError Measure(ExactSolution solution, DualMixedField field)
    {
        using var phase = PhaseClock.Time("true error");
        var data = field.Data;
        var mesh = field.Mesh;
        var p = solution.Pressure ?? ScalarData.Zero;
        var exact = new ExactFlow(solution, mesh.Diameter());

        // A rough mean is taken out first, so that a large constant does not drown the squares.
        double[] shifts = data.Quadrature.PressureMeans(data.Tree, cell => data.Space.Areas[cell] * p.At(data.Space.Centroid(cell)));

        void Errors(int cell, Point position, Span<double> values)
        {
            var truth = exact.At(position);
            var velocity = truth.Velocity - field.Velocities[cell];
            double pressure = truth.Pressure - shifts[data.Tree.Parts[cell]], miss = pressure - field.Pressures[cell];
            var stress = field.Law.Stress(truth.Gradient.InPlane) - pressure * PlaneTensor.Identity - field.Stress(cell, position);
            values[Gradient] = (truth.Gradient.InPlane - field.Gradients[cell]).NormSquared;
            values[Velocity] = velocity.Dot(velocity);
            values[Pressure] = miss * miss;
            values[PressureMean] = miss;
            values[Stress] = stress.NormSquared;
            values[StressTrace] = stress.Trace;
        }

        double[] cells = data.Quadrature.Integrate(mesh, Count, Errors, Rounding(field));
        double[] sums = CellIntegrals.Sums(cells, Count);
        double[] means = data.Quadrature.PressureMeans(data.Tree, cell => cells[cell * Count + PressureMean]);
        if (solution.Pressure is null)
            return new TrueError(Math.Sqrt(sums[Gradient]), Math.Sqrt(sums[Velocity]), null);

        // Taking the remaining mean m out of p adds mI to σ.
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            double m = means[data.Tree.Parts[cell]], area = data.Space.Areas[cell];
            sums[Pressure] -= m * m * area;
            sums[Stress] += 2 * m * (cells[cell * Count + StressTrace] + m * area) + data.Oscillations[cell];
        }

        double[] norms = [.. sums.Take(PressureMean).Select(square => Math.Sqrt(Math.Max(0, square)))];
        double total = Math.Sqrt(norms.Concat(data.Multipliers).Sum(x => x * x));
        return new TrueError(norms[Gradient], norms[Velocity], norms[Pressure])
        {
            Others = new Dictionary<string, double> { ["stress"] = norms[Stress], ["total"] = total },
        };
    }

    private static double[] Rounding(DualMixedField field)
    {
        const double Square = 1e-20;
        double speed = field.Velocities.Average(u => u.Dot(u));
        double rate = field.Gradients.Average(t => t.NormSquared) + speed / field.Data.Space.Areas.Sum();
        double stress = field.Pressures.Average(p => p * p) + Math.Pow(field.Law.Fluid.Viscosity, 2) * rate;
        return [Square * rate, Square * speed, Square * stress, Square * stress];
    }
}
