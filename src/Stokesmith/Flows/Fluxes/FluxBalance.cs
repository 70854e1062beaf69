using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Fluxes;

/// <summary>
/// What enters a part of the domain without an outlet must leave it. The given velocities are integrated as they are written, not
/// interpolated, so that only a real mismatch counts. A small one is corrected, and a larger one is a fault.
/// </summary>
internal static class FluxBalance
{
    // Constants typed with three or four digits leave a mismatch of up to this fraction of the flux that passes.
    private const double Typing = 1e-3;

    // The rounding of a mesh file leaves up to the first fraction of ∫|u| as net flux, and that of the formulas the second.
    private const double FileRounding = 1e-6, Rounding = 1e-10;

    // Far from the origin, rounding adds this fraction of the distance from it, taken relative to the domain's size.
    private const double CoordinateRounding = 1e-13;

    /// <summary>The problem with its flow rates, and with its small mismatches corrected, each with a warning.</summary>
    public static FlowProblem Correct(FlowProblem problem, List<Fault> faults, List<string> warnings)
    {
        var parts = new Connectivity(problem.Mesh);
        var all = BoundarySide.All(problem, problem.Mesh);
        try
        {
            problem = RateBalance.Settle(problem, faults, warnings);
            foreach (var sides in all.GroupBy(side => parts.PartOfCell(side.Cell)))
            {
                if (sides.Any(side => side.Condition.IsOpen)
                    || Mismatch.Of([.. sides], problem.Frame) is not { } mismatch)
                    continue;
                problem = problem with { HasFluxMismatch = true };
                string enclosure = parts.PartCount > 1 ? $"the enclosed part at {sides.First().Place}" : "an enclosed domain";
                string cause = mismatch.Cause(enclosure, problem.Depth ?? 1);
                if (Math.Abs(mismatch.Net) > mismatch.Noise + mismatch.Explained)
                {
                    faults.Add(new Fault($"{cause}; balance them, or make one boundary type = \"outlet\"", ProblemBuilder.AllBoundaries));
                    continue;
                }

                // A condition that also holds in another part cannot be changed for this one.
                var correction = mismatch.Correction();
                if (correction is not null
                    && all.All(side => parts.PartOfCell(side.Cell) == sides.Key || !correction.Boundaries.Contains(side.Condition.Name)))
                {
                    problem = problem with { Boundaries = [.. problem.Boundaries.Select(correction.ApplyTo)] };
                    warnings.Add($"{cause}; to balance them, {correction.Description}; "
                        + "values and errors are those of this corrected flow");
                }
                else if (Math.Abs(mismatch.Net) > mismatch.Noise)
                {
                    warnings.Add($"{cause}; a uniform source takes this up, which no reported error includes and which may keep "
                        + "the errors from falling; balance them exactly");
                }
            }
        }
        catch (InputException exception)
        {
            faults.AddRange(exception.Faults);
        }

        return problem;
    }

    /// <param name="Net">The outward flux.</param>
    /// <param name="Noise">A flux that is no reason to speak.</param>
    /// <param name="Explained">The flux that typed constants, and polygons that stand for curves, account for.</param>
    private sealed record Mismatch(BoundarySide[] Moving, List<FluxPoint> Points, double Net, double Noise, double Explained)
    {
        /// <summary>The mismatch of a closed part with these sides; null if they are balanced up to rounding.</summary>
        public static Mismatch? Of(BoundarySide[] sides, Frame frame)
        {
            var moving = Array.FindAll(sides, side => !side.Condition.Velocity.IsZero);
            if (moving.Length == 0)
                return null;
            var quadrature = IGivenFluxes.Through(moving, frame);
            double net = 0, speed = 0, diameter = sides[0].Mesh.Diameter(), rounding = quadrature.Uncertainty;
            foreach (var point in quadrature.Points)
            {
                net += point.Flux;
                speed += point.Speed;
                rounding += point.Speed * (Rounding + CoordinateRounding * point.Position.Length / diameter);
            }

            if (Math.Abs(net) <= rounding)
                return null;
            var defectOf = quadrature.ChordDefects(sides);
            double explained = quadrature.Points.GroupBy(point => point.Side.Facet)
                .Sum(points => (Typing / 2 + defectOf(points.First().Side)) * points.Sum(point => Math.Abs(point.Flux)));
            return new Mismatch(moving, quadrature.Points, net, FileRounding * speed, explained + quadrature.Uncertainty);
        }

        public FluxCorrection? Correction() => Math.Abs(Net) <= Explained ? FluxCorrection.Find(Moving, Points) : null;

        public string Cause(string enclosure, double depth)
        {
            var each = Points.GroupBy(point => point.Side.Condition.Name, point => point.Flux)
                .OrderBy(fluxes => fluxes.Key, StringComparer.Ordinal)
                .Select(fluxes => Invariant($"{fluxes.Key} {(Math.Abs(fluxes.Sum()) > Noise ? depth * fluxes.Sum() : 0):G6}"));
            return Invariant($"the given velocities carry a net flux of {depth * Math.Abs(Net):G6} {(Net < 0 ? "into" : "out of")} ")
                + $"{enclosure} (outward fluxes: {string.Join(", ", each)})";
        }
    }
}
