using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Inlets;

/// <summary>
/// The developed flow through parallel ducts: −div(η∇w) + σw = G on each section, with the one pressure gradient G at which ∫w is a given
/// rate. That is the least of a convex energy, which primal-dual Newton steps find. A state holds the spaces' nodes one after the other.
/// </summary>
internal sealed class DuctEquations
{
    private const int MostSteps = 150, MostHalvings = 30;

    // Below this share of the largest speed, a step is too small for the energy to judge it.
    private const double SmallStep = 1e-7;

    private readonly Fluid fluid;
    private readonly DuctCell[] cells;
    private readonly Dictionary<int, double> held = [];
    private readonly SparseMatrix matrix;
    private readonly ViscousTangent[][] tangents;

    // ∫φ for the function φ of each node.
    private readonly double[] measures;

    public DuctEquations(Fluid fluid, DuctSpace[] spaces)
    {
        this.fluid = fluid;
        List<DuctCell> all = [];
        List<double> coordinates = [];
        foreach (var space in spaces)
        {
            int offset = coordinates.Count / 3;
            all.AddRange(space.Cells.Select(cell => cell with { Nodes = Array.ConvertAll(cell.Nodes, node => offset + node) }));
            foreach (var (node, speed) in space.Held)
                held[offset + node] = speed;
            foreach (var position in space.Positions)
                coordinates.AddRange([position.X, position.Y, position.Z]);
        }

        cells = [.. all];
        measures = new double[coordinates.Count / 3];
        tangents = Array.ConvertAll(cells, cell => new ViscousTangent[fluid.Law is null ? 0 : cell.Weights.Length]);
        var starts = new int[cells.Length + 1];
        foreach (var (c, cell) in cells.Index())
        {
            starts[c + 1] = starts[c] + cell.Nodes.Length;
            Test(cell, cell.Weights, measures);
        }

        int[] nodes = [.. cells.SelectMany(cell => cell.Nodes)];
        matrix = new SparseMatrix(new SparsePattern([.. Enumerable.Range(0, measures.Length + 1)], starts, nodes, [.. coordinates]));
    }

    /// <summary>The function with these values at a cell's nodes, laid out as a column of its shapes.</summary>
    public static double[] Sample(DuctCell cell, double[] speeds)
    {
        double[] local = Array.ConvertAll(cell.Nodes, node => speeds[node]), samples = new double[cell.Shapes.Length / local.Length];
        for (int row = 0; row < samples.Length; row++)
            samples[row] = Vectors.Dot(local, cell.Shapes.AsSpan(row * local.Length));
        return samples;
    }

    /// <summary>Turns a guess into the solution, and returns what the iteration may have left, as a share of the largest speed.</summary>
    /// <exception cref="SolverException">The equations are singular.</exception>
    public double Solve(double[] speeds, double rate, double tolerance)
    {
        foreach (var (node, speed) in held)
            speeds[node] = speed;
        using var solver = new DirectSolver(matrix, symmetric: true) { Level = DirectSolver.Care.Double };
        double[] step = new double[speeds.Length], driven = new double[speeds.Length], load = Free([.. measures]);
        double gradient = 0, taken = 0, size = double.PositiveInfinity;
        for (int count = 0; count < MostSteps; count++)
        {
            Linearise(speeds, taken);
            solver.Factorise();
            solver.Solve(Imbalance(speeds, gradient), step);
            solver.Solve(load, driven);
            double rise = (rate - Vectors.Dot(measures, speeds) - Vectors.Dot(measures, step)) / Vectors.Dot(measures, driven);
            Vectors.AddScaled(step, rise, driven);
            gradient += rise;
            double before = size;
            size = Vectors.MaxAbs(step) / Math.Max(Vectors.MaxAbs(speeds), double.Epsilon);
            taken = fluid.Law is null || size < SmallStep ? 1 : Damping(speeds, step, gradient);
            Vectors.AddScaled(speeds, taken, step);
            if (fluid.Law is null)
                return 0;
            if (size <= tolerance || (size < SmallStep && size >= before))
                break;
        }

        return size;
    }

    // Adds the samples' sum with each node's shapes to that node's entry. The samples may end after the values.
    private static void Test(DuctCell cell, double[] samples, double[] entries)
    {
        var local = new double[cell.Nodes.Length];
        for (int row = 0; row < samples.Length; row++)
            Vectors.AddScaled(local, samples[row], cell.Shapes.AsSpan(row * local.Length));
        for (int i = 0; i < local.Length; i++)
            entries[cell.Nodes[i]] += local[i];
    }

    // The flow is along the third axis, and the section lies in the first two.
    private static Tensor Gradient(double[] samples, int q, int points) =>
        Tensor.FromRows(default, default, new Point(samples[points + q], samples.Length > 2 * points ? samples[2 * points + q] : 0));

    // The step is halved while the energy rises at its end about as steeply as it fell at its start.
    private double Damping(double[] speeds, double[] step, double gradient)
    {
        double Descent(double fraction) => Vectors.Dot(step, Imbalance(LongVectors.Combine(speeds, fraction, step), gradient));
        double start = Math.Abs(Descent(0)), taken = 1;
        for (int halving = 0; halving < MostHalvings && !(Descent(taken) >= -0.7 * start); halving++)
            taken /= 2;
        return taken;
    }

    // (G − σw, v) − (η∇w, ∇v).
    private double[] Imbalance(double[] speeds, double gradient)
    {
        var imbalance = new double[speeds.Length];
        foreach (var cell in cells)
        {
            double[] samples = Sample(cell, speeds);
            for (int q = 0, points = cell.Weights.Length; q < points; q++)
            {
                double viscosity = cell.Viscosities?[q] ?? fluid.ViscosityAt(Gradient(samples, q, points));
                samples[q] = cell.Weights[q] * (gradient - cell.Reactions[q] * samples[q]);
                for (int at = points + q; at < samples.Length; at += points)
                    samples[at] *= -cell.Weights[q] * viscosity;
            }

            Test(cell, samples, imbalance);
        }

        return Free(imbalance);
    }

    private double[] Free(double[] entries)
    {
        foreach (int node in held.Keys)
            entries[node] = 0;
        return entries;
    }

    /// <param name="taken">The fraction of the last step that led here; zero before the first.</param>
    private void Linearise(double[] speeds, double taken)
    {
        matrix.Clear();
        double[] trials = new double[cells.Max(cell => cell.Shapes.Length)];
        double[] local = new double[cells.Max(cell => cell.Nodes.Length * cell.Nodes.Length)];
        foreach (var (c, cell) in cells.Index())
        {
            int n = cell.Nodes.Length, points = cell.Weights.Length, rows = cell.Blocks * points;
            double[] samples = Sample(cell, speeds);
            Array.Clear(trials);
            for (int q = 0; q < points; q++)
            {
                Vectors.SetScaled(trials.AsSpan(q * n, n), cell.Weights[q] * cell.Reactions[q], cell.Shapes.AsSpan(q * n));
                var tangent = cell.Viscosities is { } viscosities
                    ? ViscousTangent.Newtonian(viscosities[q], default)
                    : ViscousTangent.Exact(fluid, Gradient(samples, q, points), 1);
                if (fluid.Law is not null)
                    tangent = tangents[c][q] = taken > 0 ? tangent.After(tangents[c][q], fluid, taken) : tangent.Cautious(fluid);
                for (int b = 1; b < cell.Blocks; b++)
                {
                    var response = cell.Weights[q] * tangent.Change(fluid, Tensor.FromRows(default, default, Point.Unit(b - 1))).Row(2);
                    var slopes = cell.Shapes.AsSpan((b * points + q) * n);
                    for (int a = 1; a < cell.Blocks; a++)
                        Vectors.AddScaled(trials.AsSpan((a * points + q) * n, n), response[a - 1], slopes);
                }
            }

            Dense.TransposeMultiply(new(cell.Shapes, rows, n), new(trials, rows, n), new(local, n, n));
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < n && held.ContainsKey(cell.Nodes[i]); j++)
                    local[i * n + j] = local[j * n + i] = i == j ? 1 : 0;
            }

            matrix.AddCell(c, local);
        }
    }
}
