using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>
/// The estimators of Gatica, González and Meddahi. With C = ‖σ_h − Ψ(t_h) + p_h·I‖² + ‖f + div σ_h‖² + ‖tr t_h‖² on a cell,
/// θ² = C + ‖ρ‖² + ‖div ρ‖², θ̃² = C + ‖u_h − φ̃‖² + h²ξ² + Σ B_e + J and θ̂² = C + ‖u_h − φ‖² + ‖t_h − ∇φ‖² + h²ξ² + Σ B_e.
/// </summary>
/// <param name="unitFree">Whether to mark by terms brought to one unit, and to let only those of t stand for the velocity's error.</param>
internal sealed class ThetaEstimator(EstimatorKind kind, bool unitFree = false) : IEstimator
{
    public Assessment Assess(Solution solution)
    {
        using var phase = PhaseClock.Time("estimate");
        var field = (DualMixedField)solution.Field;
        var mesh = solution.Mesh;
        var phi = new AveragedVelocity(field, solution.Problem.Method.VertexAverage);
        var norms = solution.Problem.Method.Variant as IThetaNorms ?? new TraceNorms();
        var terms = new Terms[mesh.CellCount];
        Workers.For(terms.Length, cell => terms[cell] = CellTerms(phi, norms, cell), 256);
        if (kind == EstimatorKind.Theta)
        {
            var sides = field.Data.Boundary.ToLookup(given => given.Side.Cell);
            Workers.For(terms.Length, () => new LocalProblem(phi), (local, cell) => terms[cell].Gradient += local.Solve(cell, sides[cell]));
        }
        else
        {
            var squareOn = norms.OnBoundary(solution.Problem, phi);
            foreach (var given in field.Data.Boundary)
                terms[given.Side.Cell].Boundary += squareOn(given);
        }

        return Summarise(solution, terms);
    }

    // ‖d‖² on a cell for a linear d.
    private static double Square(double area, Point a, Point b, Point c) =>
        area / 12 * (a.Dot(a) + b.Dot(b) + c.Dot(c) + (a + b + c).Dot(a + b + c));

    private Terms CellTerms(AveragedVelocity phi, IThetaNorms norms, int cell)
    {
        var field = phi.Field;
        var data = phi.Field.Data;
        ReadOnlySpan<Point> x = [field.Mesh.Corner(cell, 0), field.Mesh.Corner(cell, 1), field.Mesh.Corner(cell, 2)];
        var area = data.Space.Areas[cell];
        var centre = data.Space.Centroid(cell);
        var f = data.Forces[cell];
        var t = field.Gradients[cell];
        var u = field.Velocities[cell];
        var terms = new Terms
        {
            Stress = f.Dot(f) / 4 * Square(area, x[0] - centre, x[1] - centre, x[2] - centre),
            Oscillation = data.Oscillations[cell],
            Gradient = area * t.Trace * t.Trace,
            Velocity = kind == EstimatorKind.Theta ? 0 : Math.Pow(field.Mesh.Size(cell) * data.Multiplier(cell), 2),
        };
        if (kind == EstimatorKind.ThetaHat)
        {
            terms.Velocity += Square(area, u - phi.At(cell, 0), u - phi.At(cell, 1), u - phi.At(cell, 2));
            terms.Gradient += area * (t - phi.Gradient(cell)).NormSquared;
        }
        else if (kind == EstimatorKind.ThetaTilde)
        {
            ReadOnlySpan<Point> rise = [t * (x[0] - centre), t * (x[1] - centre), t * (x[2] - centre)];
            ReadOnlySpan<Point> d = [phi.At(cell, 0) - u - rise[0], phi.At(cell, 1) - u - rise[1], phi.At(cell, 2) - u - rise[2]];
            terms.Velocity += Square(area, rise[0], rise[1], rise[2]);
            terms.Gradient += norms.Jump(x, d, phi.Gradient(cell) - t);
        }

        return terms;
    }

    private Assessment Summarise(Solution solution, Terms[] terms)
    {
        var mesh = solution.Mesh;
        var fluid = solution.Problem.Fluid;
        var field = (DualMixedField)solution.Field;
        double[] indicators = Array.ConvertAll(terms, at =>
            Math.Sqrt(at.Stress + at.Oscillation + at.Velocity + at.Gradient + at.Boundary));
        var parts = new Dictionary<string, double>
        {
            ["constitutive"] = Math.Sqrt(terms.Sum(at => at.Stress)),
            ["oscillation"] = Math.Sqrt(terms.Sum(at => at.Oscillation)),
            ["velocity"] = Math.Sqrt(terms.Sum(at => at.Velocity)),
            ["gradient"] = Math.Sqrt(terms.Sum(at => at.Gradient)),
            ["boundary"] = Math.Sqrt(terms.Sum(at => at.Boundary)),
        };
        var assessment = new Assessment(new Estimate(kind, Vectors.Norm(indicators), parts), indicators)
        {
            Caveat = $"the tolerance was compared with the estimator {kind.Word()}, which is the total error only up to an unknown factor; "
                + "adapt.tolerance with estimator = \"auto\" checks the velocity's error itself",
            PublishedIndicators = indicators,
        };
        if (!unitFree)
            return assessment;

        // The oscillation counts in full for the stress in H(div), but moves the velocity only by h/π times as much.
        var lengthSquared = mesh.TotalMeasure() / 4;
        var marking = new double[terms.Length];
        var ofVelocity = new double[terms.Length];
        Workers.For(terms.Length, cell =>
        {
            var at = terms[cell];
            var compliance = Math.Pow(fluid.ViscosityAt(field.Gradients[cell]), -2);
            double common = at.Gradient + at.Boundary + compliance * at.Stress;
            double oscillation = lengthSquared * at.Oscillation / (fluid.Viscosity * fluid.Viscosity);
            marking[cell] = Math.Sqrt(common + at.Velocity / lengthSquared + oscillation);
            ofVelocity[cell] = Math.Sqrt(common + compliance * Math.Pow(mesh.Size(cell) / Math.PI, 2) * at.Oscillation);
        }, 1024);
        return assessment with { Indicators = marking, VelocityError = Vectors.Norm(ofVelocity) };
    }

    /// <summary>A cell's squares. <c>Gradient</c> holds what measures t_h against φ: ‖t_h − ∇φ‖², J or the norm of ρ.</summary>
    private struct Terms
    {
        public double Stress, Oscillation, Velocity, Gradient, Boundary;
    }
}
