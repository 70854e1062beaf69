using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Motions;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// Settles the problem's free rigid motions m: a state has cᵀu = (m, u) = 0 for each, and the equations hold up to a force λc, which takes
/// up what the discretisation leaves of the net drive.
/// </summary>
/// <remarks>
/// The Jacobian A is singular, or on a curved wall nearly so. The solvers get A + ggᵀ instead, with a spring g in one cell for each
/// motion, and a border takes the springs out again: (A + ggᵀ)x − gμ + cλ = r with gᵀx − μ = 0 and cᵀx = 0.
/// </remarks>
internal sealed class MotionGauge
{
    private readonly FlowSpace space;
    private readonly BorderedSystem bordered;

    // For each motion: its interpolant M that meets the boundary's conditions, its c, and its spring on the unknowns of one cell.
    private readonly double[][] shapes, momenta;
    private readonly List<(int Cell, double[] Row)> springs = [];

    // The border's columns, and (cᵀM)⁻¹.
    private readonly double[][] columns;
    private readonly double[] inverse;

    /// <param name="sparse">Solves with the matrix that has the springs.</param>
    public MotionGauge(PrimalScheme scheme, SparseSolve sparse)
    {
        space = scheme.Space;
        var mesh = scheme.Mesh;
        var parts = new Connectivity(mesh);
        int PartAt(Point inside) => parts.PartCount == 1 ? 0 : parts.PartOfCell(new CellLocator(mesh).Find(inside)!.Value.Cell);
        List<double[]> allShapes = [], allMomenta = [];
        foreach (var ofPart in scheme.Problem.FreeMotions.GroupBy(motion => motion.Inside))
        {
            int part = PartAt(ofPart.Key);
            bool IsInPart(int cell) => parts.PartOfCell(cell) == part;
            allShapes.AddRange(ofPart.Select(motion => Interpolate(scheme, motion, IsInPart)));
            allMomenta.AddRange(ofPart.Select(motion => Momentum(scheme, motion, IsInPart)));
            PlaceSprings(scheme, [.. ofPart], [.. Enumerable.Range(0, mesh.CellCount).Where(IsInPart)]);
        }

        shapes = [.. allShapes];
        momenta = [.. allMomenta];
        int count = shapes.Length;
        inverse = [.. momenta.SelectMany(momentum => shapes.Select(shape => Vectors.Dot(momentum, shape)))];
        if (!Dense.Invert(inverse, count))
            throw new SolverException("the mesh is too coarse to hold the rigid motions that its boundary leaves free; use a finer one");

        columns = [.. springs.Select(spring => Spread(spring, -1)), .. momenta];
        double[] diagonal = [.. Enumerable.Repeat(-1.0, count), .. new double[count]];
        bordered = new BorderedSystem(sparse, [.. springs.Select(spring => Spread(spring, 1)), .. momenta], diagonal);
    }

    public bool HasSpring(int cell) => springs.Exists(spring => spring.Cell == cell);

    public void AddSprings(int cell, Span<double> matrix)
    {
        foreach (var (anchor, row) in springs)
        {
            for (int i = 0; anchor == cell && i < row.Length; i++)
                Vectors.AddScaled(matrix.Slice(i * row.Length, row.Length), row[i], row);
        }
    }

    /// <summary>Takes as much of each motion out of a state as leaves it no momentum in any.</summary>
    public void Remove(double[] state) => Project(state, momenta, shapes, transposed: false);

    /// <summary>The transpose of that: takes forces λc out of a residual, so that it does no work in any motion.</summary>
    public void Balance(double[] residual) => Project(residual, shapes, momenta, transposed: true);

    /// <summary>Forgets the border's responses, because the matrix has changed or is freed.</summary>
    public void Renew() => bordered.Renew(columns);

    /// <summary>The solution without momentum. What follows the space's unknowns in the right side is passed on.</summary>
    public double[] Solve(double[] rightSide, bool transposed, Accuracy accuracy)
    {
        double[] x = bordered.Solve([.. rightSide.AsSpan(0, space.Size), .. new double[columns.Length]], transposed, accuracy);
        return [.. x.AsSpan(0, space.Size), .. rightSide.AsSpan(space.Size)];
    }

    private static double[] Interpolate(PrimalScheme scheme, RigidMotion motion, Func<int, bool> isInPart)
    {
        var shape = new double[scheme.Space.Size];
        scheme.Space.VelocityNodes.ForEachNode((cell, i, node) =>
        {
            if (isInPart(cell))
                scheme.Space.SetVelocity(shape, node, motion.At(scheme.Geometry.Map(cell, scheme.VelocityElement.Nodes[i]).Position));
        });
        scheme.Boundary.Clear(shape);
        return shape;
    }

    // It is scaled as a spring across the whole domain would be, which keeps the border's entries near 1 in all units.
    private static double[] Momentum(PrimalScheme scheme, RigidMotion motion, Func<int, bool> isInPart)
    {
        var mesh = scheme.Mesh;
        int degree = scheme.VelocityElement.HighestDegree + 2 + (mesh.HasCurves ? scheme.Degree : 0);
        double scale = Math.Sqrt(scheme.Problem.Fluid.Viscosity) * scheme.NormPerSpeed / scheme.Volume;
        return scheme.System.AssembleVector(() =>
        {
            var map = new CellPoints(scheme.Geometry, Quadrature.OnCell(mesh.Reference, degree));
            double[] values = scheme.VelocityElement.Tabulate(map.Rule).Values;
            int n = scheme.VelocityElement.Count;
            return (cell, row) =>
            {
                map.MoveTo(cell);
                for (int q = 0; q < map.Count && isInPart(cell); q++)
                {
                    var weighted = scale * map.Weights[q] * motion.At(map.Positions[q]);
                    for (int a = 0; a < scheme.Space.Frame.Components; a++)
                        Vectors.AddScaled(row.Slice(a * n, n), weighted[a], values.AsSpan(q * n));
                }
            };
        });
    }

    // Each spring goes to the cell in which it holds its motion best. The motions that are left are changed so that it does not feel
    // them, and so no combination escapes all springs.
    private void PlaceSprings(PrimalScheme scheme, List<RigidMotion> motions, int[] cells)
    {
        var mesh = scheme.Mesh;
        Point Centre(int cell) => mesh.Corner(cell, 0) + mesh.Jacobian(cell) * mesh.Reference.Centroid;
        while (motions is [var held, .. var others])
        {
            int cell = cells.MaxBy(each => mesh.Measure(each) * Math.Pow(held.At(Centre(each)).Length, 2 * mesh.Dimension));
            var velocity = held.At(Centre(cell));
            double viscosity = scheme.Problem.Fluid.Field?.In(mesh, cell) ?? scheme.Problem.Fluid.Viscosity;
            double weight = Math.Sqrt(viscosity) * scheme.NormPerSpeed / mesh.Reference.VertexCount;
            var row = new double[space.LocalSize];
            for (int vertex = 0; vertex < mesh.Reference.VertexCount; vertex++)
                space.Frame.Write(weight / velocity.Length * velocity, row, vertex, scheme.VelocityElement.Count);
            springs.Add((cell, row));
            motions = others.ConvertAll(other => other.Plus(-other.At(Centre(cell)).Dot(velocity) / velocity.Dot(velocity), held));
        }
    }

    private double[] Spread((int Cell, double[] Row) spring, double sign)
    {
        var whole = new double[space.Size];
        space.Add(spring.Cell, Array.ConvertAll(spring.Row, entry => sign * entry), whole);
        return whole;
    }

    private void Project(double[] vector, double[][] tests, double[][] directions, bool transposed)
    {
        double[] defects = Array.ConvertAll(tests, test => Vectors.Dot(test, vector));
        for (int i = 0, count = tests.Length; i < count; i++)
        {
            double amount = 0;
            for (int j = 0; j < count; j++)
                amount += inverse[transposed ? j * count + i : i * count + j] * defects[j];
            Vectors.AddScaled(vector.AsSpan(0, space.Size), -amount, directions[i]);
        }
    }
}
