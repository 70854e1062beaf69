using System.Numerics;
using Stokesmith.Algebra;
using Stokesmith.Algebra.Aggregation;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Multigrid.Operators;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>
/// The bottom of the V-cycle: the Jacobian for a linear velocity and a linear pressure, assembled as a matrix. That pair is not stable, so
/// τ(w·∇u, w·∇v) − τ_p(∇p, ∇q) is added. The terms stand for the quadratic velocities that are missing, and change no answer.
/// </summary>
internal sealed unsafe class LinearLevel : IDisposable
{
    // 1/τ is the root of the squared rates of viscosity, convection and drag, each with one of these factors.
    // With them τ_p is about what eliminating the quadratic velocities would leave.
    private const double ViscousRate = 2, PressureViscousRate = 4, ConvectiveRate = 2, DragRate = 4;

    private readonly CondensedSystem system;
    private readonly int size;

    /// <param name="constraints">Those of the velocity. The scheme's pins are added to them, which lie at vertices.</param>
    public LinearLevel(DegreeSpace space, Constraints constraints, PrimalScheme scheme)
    {
        Space = space;
        size = space.Space.LocalSize;
        foreach (int pin in scheme.Gauge.Pins)
            constraints.Fixed[space.Space.PressureUnknown(pin)] = true;

        // PETSc's factors are spread over its ranks, and those of a plane mesh grow hardly faster than the mesh.
        bool isDistributed = scheme.Problem.Method.LinearSolver == LinearSolverKind.Petsc || !scheme.Mesh.Share.IsWhole;
        bool aggregates = space.Frame.Dimension > 2 && !isDistributed;
        ILinearSolver Aggregate(SparseMatrix matrix, bool _) => AggregationSolver.Create(matrix, UniformFlows(space.Space, constraints));
        var solvers = aggregates ? Aggregate : scheme.Solvers;
        system = new CondensedSystem(space.Space, constraints, symmetric: false, solvers, matrixFree: aggregates);
    }

    public DegreeSpace Space { get; }

    /// <param name="above">The level of degree 2, whose points serve here too.</param>
    public void Linearise(LinearisedFlow flow, DegreeLevel above)
    {
        // The matrix is assembled from own and ghost cells alike, so these are the tangents of both.
        bool hasGhosts = Space.OwnCount < Space.Cells.Length;
        using var coefficients = hasGhosts ? new PointCoefficients<float>(Space.Cells, above.Geometry, above.Rule) : null;
        coefficients?.Sample(flow);
        using var matrices = CellMatrices(coefficients ?? above.Operator.Coefficients);
        var remainders = CellRemainder.Lower(flow.Remainders, flow.Scheme.Space, Space.Space);
        var positions = new int[Space.Space.Mesh.CellCount];
        for (int i = 0; i < Space.Cells.Length; i++)
            positions[Space.Cells[i]] = i;
        var rule = Quadrature.OnCell(above.Geometry.Mesh.Reference, 2);
        system.Factorise(() =>
        {
            var sampler = flow.Sampler(above.Geometry, rule);
            var shapes = new CellValues(Space.Space.VelocityNodes.Element, sampler.Map);
            return (cell, matrix) =>
            {
                float* entries = (float*)matrices.Start + (long)positions[cell] * size * size;
                for (int i = 0; i < size * size; i++)
                    matrix[i] = entries[i];
                remainders[positions[cell]]?.AddTo(matrix, size);
                Stabilize(sampler.On(cell), shapes, matrix);
            };
        });
    }

    public void Solve(float[] residual, float[] x, bool transposed) =>
        Space.Take(system.Solve(Space.Collect(residual), transposed, refine: false), x);

    public void Dispose() => system.Dispose();

    // The matrix has each vertex's unknowns side by side, in the axes of its constraints.
    private static Matrix4x4[] UniformFlows(FlowSpace space, Constraints constraints)
    {
        var flows = new Matrix4x4[space.PressureNodes.Size];
        var state = new double[space.Size];
        for (int field = 0; field < space.Components.Length; field++)
        {
            Array.Clear(state);
            space.Part(state, field).Fill(1);
            constraints.Reflect(state);
            for (int unknown = 0; unknown < state.Length; unknown++)
                flows[unknown % flows.Length][field, unknown / flows.Length] = constraints.Fixed[unknown] ? 0 : (float)state[unknown];
        }

        return flows;
    }

    // Column j of the matrices of a batch is their product with unit vector j.
    private NativeBlock CellMatrices(PointCoefficients<float> coefficients)
    {
        int width = PointCoefficients<float>.Width;
        long bytes = sizeof(float) * (coefficients.Batches + 1L) * width * size * size;
        MemoryBudget.Require(bytes, "the coarsest level", Space.Space.Size);
        var block = new NativeBlock(bytes);
        Workers.For(coefficients.Batches, () => new CellBatch<float>(coefficients, Space.Space), (work, batch) =>
            FindColumns(work, batch, (float*)block.Start + (long)batch * width * size * size), 16);
        return block;
    }

    private void FindColumns(CellBatch<float> work, int batch, float* matrices)
    {
        int width = PointCoefficients<float>.Width, entries = size * size;
        for (int j = 0; j < size; j++)
        {
            var unit = new Span<float>(work.Input + work.LineOf(j, Space.Components) * width, width);
            unit.Fill(1);
            work.Multiply(batch, transposed: false);
            unit.Clear();
            for (int i = 0; i < size; i++)
            {
                float* line = work.Output + work.LineOf(i, Space.Components) * width, target = matrices + i * size + j;
                for (int lane = 0; lane < width; lane++)
                    target[lane * entries] = line[lane];
            }
        }
    }

    // The gradients of the shape functions measure the cell, so that a stretched one counts with its least height.
    private void Stabilize(MomentumTangent[] tangents, CellValues shapes, Span<double> matrix)
    {
        int n = shapes.Count, pressure = Space.Space.LocalPressureOffset;
        Span<Point> slopes = stackalloc Point[n];
        shapes.UpdateGradients();
        double viscosity = 0;
        foreach (ref readonly var tangent in tangents.AsSpan())
            viscosity += tangent.Viscosity / tangents.Length;
        for (int q = 0; q < tangents.Length; q++)
        {
            var w = tangents[q].Advection;
            double viscous = 0, convective = 0, drag = DragRate * Math.Abs(tangents[q].Drag), weight = shapes.Map.Weights[q];
            for (int i = 0; i < n; i++)
            {
                slopes[i] = shapes.Gradient(q, i);
                viscous += viscosity * slopes[i].Dot(slopes[i]);
                convective += Math.Abs(w.Dot(slopes[i]));
            }

            double tau = weight / new Point(ViscousRate * viscous, ConvectiveRate * convective, drag).Length;
            double pressureTau = weight / new Point(PressureViscousRate * viscous, ConvectiveRate * convective, drag).Length;
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < n; j++)
                {
                    double streamline = tau * w.Dot(slopes[i]) * w.Dot(slopes[j]);
                    for (int first = 0; first < pressure; first += n)
                        matrix[(first + i) * size + first + j] += streamline;
                    matrix[(pressure + i) * size + pressure + j] -= pressureTau * slopes[i].Dot(slopes[j]);
                }
            }
        }
    }
}
