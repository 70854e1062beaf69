using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Inlets.Solid;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Inlets;

/// <summary>
/// A developed profile that has no closed form. The <see cref="DuctEquations"/> are solved with two high degrees, on sections that are
/// refined until the two agree. The higher one is taken, and their difference is its error.
/// </summary>
internal sealed class ComputedProfile(FlowProblem problem, List<InletPiece> pieces, Inflow inflow)
{
    private const int MostRounds = 50;

    // Cutting a triangle adds about so many cells, with those that keep the mesh conforming.
    private const int CellsPerMark = 6;

    // A cell is cut if its squared difference of slopes exceeds this share of the largest.
    private const double Marking = 0.01;

    // An iteration has failed if it leaves more than this share of the speed.
    private const double Unconverged = 1e-3;

    // The difference that is aimed at, as a share of the speed, and the most cells that are spent on it. These steer only the cost,
    // since what remains enters every error.
    private (double Difference, int Cells) Aim =>
        problem.Mesh.Dimension == 2 ? (1e-12, 400 * pieces.Count) : problem.Fluid.Law is null ? (1e-8, 1000) : (1e-6, 400);

    /// <summary>The velocity, and the root mean square of its error.</summary>
    /// <exception cref="InputException">No profile was found.</exception>
    public static (VectorData Velocity, double Error) Of(FlowProblem problem, List<InletPiece> pieces, Inflow inflow, string key)
    {
        // Each rank finds the same digits by itself.
        using var alone = Team.Use(null);
        var profile = new ComputedProfile(problem, pieces, inflow);
        double speed = profile.TypicalSpeed();
        if (speed == 0)
            return (VectorData.Zero, 0);
        double width = problem.Mesh.Dimension == 2 ? profile.MeanMeasure() : Math.Sqrt(profile.MeanMeasure()), rate = 4 * speed / width;
        var fluid = problem.Fluid.Law is { } law ? Fluid.Of(law, problem.Fluid.Density, rate) : problem.Fluid;
        try
        {
            var (functions, error) = profile.Refine(fluid);
            return (InletVelocities.Smooth(position => profile.Velocity(functions, position), problem.Mesh.Dimension, key), error);
        }
        catch (SolverException failure)
        {
            string? defect = fluid.Law is null ? null : LawChecks.Defect(fluid.Law, fluid.RestRate, 10 * rate);
            throw new InputException($"no developed profile was found: {defect ?? failure.Message}; {InletVelocities.Remedy}", key);
        }
    }

    // For each cell of a section: ∫|∇(higher − lower)|², and with them ∫(higher − lower)² over all.
    private static (double[] Slopes, double Squares) Compare(DuctSpace lower, double[] low, DuctSpace higher, double[] high, int cells)
    {
        var slopes = new double[cells];
        double squares = 0;
        for (int cell = 0; cell < cells; cell++)
        {
            double[] weights = higher.Cells[cell].Weights, difference = DuctEquations.Sample(higher.Cells[cell], high);
            Vectors.AddScaled(difference, -1, DuctEquations.Sample(lower.Cells[cell], low));
            for (int q = 0; q < weights.Length; q++)
                squares += weights[q] * difference[q] * difference[q];
            for (int row = weights.Length; row < difference.Length; row++)
                slopes[cell] += weights[row % weights.Length] * difference[row] * difference[row];
        }

        return (slopes, squares);
    }

    private double MeanMeasure() => pieces.Average(piece => piece.Sides.Sum(side => side.Mesh.FacetMeasure(side.Facet)));

    private double TypicalSpeed() => (
        from piece in pieces
        from rim in piece.Rims
        from vertex in rim.Vertices
        select Math.Abs(piece.SpeedOf(rim, piece.Mesh.Vertices[vertex]))).Append(Math.Abs(inflow.Rate / inflow.Area)).Max();

    private Point Velocity(Func<Point, DuctSample>[] functions, Point position)
    {
        Point velocity = default;
        double nearest = double.PositiveInfinity;
        for (int i = 0; i < functions.Length; i++)
        {
            if (functions[i](position) is var (speed, distance) && distance < nearest)
            {
                nearest = distance;
                velocity = speed * pieces[i].Inward;
            }
        }

        return velocity;
    }

    private (Func<Point, DuctSample>[] Functions, double Error) Refine(Fluid fluid)
    {
        Func<FlowProblem, InletPiece, IDuctSection> create = problem.Mesh.Dimension == 2 ? LineSection.Of : TriangleSection.Of;
        IDuctSection[] sections = [.. pieces.Select(piece => create(problem, piece))];
        Func<Point, DuctSample>[]? known = null;
        double difference = 1;
        for (int round = 1; ; round++)
        {
            var spaces = Array.ConvertAll(sections, section => section.Discretise());
            double tolerance = Math.Max(1e-4 * difference, 0.1 * Aim.Difference);
            var low = Solve(fluid, [.. spaces.Select(pair => pair.Lower)], known, tolerance);
            var high = Solve(fluid, [.. spaces.Select(pair => pair.Higher)], low.Functions, tolerance);
            var parts = spaces
                .Select((pair, i) => Compare(pair.Lower, low.Speeds[i], pair.Higher, high.Speeds[i], sections[i].CellCount)).ToList();
            double peak = high.Speeds.Max(speeds => Vectors.MaxAbs(speeds));
            difference = Math.Sqrt(parts.Sum(part => part.Squares) / inflow.Area) / peak + high.Left;
            known = high.Functions;
            int room = (Aim.Cells - sections.Sum(section => section.CellCount)) / CellsPerMark;
            if (difference <= Aim.Difference || round == MostRounds || room < 0.01 * Aim.Cells)
                return (known, Math.Max(difference, 1e-15) * peak);

            double[] worst = [.. parts.SelectMany(part => part.Slopes).OrderDescending()];
            double least = Math.Max(Marking * worst[0], worst[Math.Min(room, worst.Length - 1)]);
            sections = [.. sections.Select((section, i) => section.Refine(Array.ConvertAll(parts[i].Slopes, slope => slope >= least)))];
        }
    }

    // A law starts from the last profile, or at first from the Newtonian one.
    private DuctSolution Solve(Fluid fluid, DuctSpace[] spaces, Func<Point, DuctSample>[]? guess, double tolerance)
    {
        double[] state = fluid.Law is null || guess is null
            ? new double[spaces.Sum(space => space.Positions.Length)]
            : [.. spaces.SelectMany((space, i) => space.Positions.Select(position => guess[i](position).Speed))];
        if (fluid.Law is not null && guess is null)
            new DuctEquations(new Fluid(fluid.Viscosity), spaces).Solve(state, inflow.Rate, tolerance);
        double left = new DuctEquations(fluid, spaces).Solve(state, inflow.Rate, tolerance);
        if (!(left <= Unconverged))
            throw new SolverException("its iteration does not converge");

        var speeds = new double[spaces.Length][];
        for (int i = 0, first = 0; i < spaces.Length; first += speeds[i++].Length)
            speeds[i] = state[first..(first + spaces[i].Positions.Length)];
        return new DuctSolution(speeds, [.. spaces.Select((space, i) => space.Interpolant(speeds[i]))], left);
    }

    /// <param name="Speeds">At the nodes of each section.</param>
    /// <param name="Left">What the iteration may have left, as a share of the largest speed.</param>
    private sealed record DuctSolution(double[][] Speeds, Func<Point, DuctSample>[] Functions, double Left);
}
