using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Multigrid.Operators;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>
/// For each held cell, the part A of the Jacobian that treats all components of the velocity alike, and the divergence B. The smoother
/// needs them only while it is built. Leaving out what couples the components makes its patches several times smaller.
/// </summary>
internal sealed unsafe class OseenMatrices : IDisposable
{
    private readonly DegreeSpace space;
    private readonly NativeBlock block;
    private readonly int n, m, width;

    /// <param name="remainders">Of the same degree.</param>
    public OseenMatrices(DegreeSpace space, MeshGeometry geometry, Quadrature rule, LinearisedFlow flow, CellRemainder?[] remainders)
    {
        this.space = space;
        n = space.VelocityNodes;
        m = space.NodesPerCell - n;
        width = space.Frame.Dimension * m;
        long bytes = sizeof(float) * (space.Cells.Length + 1L) * n * (n + width);
        MemoryBudget.Require(bytes, "the smoother", space.Space.Size);
        block = new NativeBlock(bytes);
        var create = () => new OseenWork(flow.Sampler(geometry, rule), space);
        Workers.For(space.Cells.Length, create, (work, cell) => Integrate(work, cell, remainders[cell]), 256);
    }

    /// <summary>The row of one of a cell's velocity nodes: that of A, and then that of Bᵀ for each axis in turn.</summary>
    [MethodImpl(Compile.Inline)]
    public float* Row(int cell, int node) => (float*)block.Start + ((long)cell * n + node) * (n + width);

    /// <summary>
    /// For each entry of a vector, the size of its equation's diagonal: D_i = Σ |A_ii| for a velocity, and Σ B_ji²/D_i for a pressure.
    /// The sums are over the cells, so that convection, which cancels between them, counts too.
    /// </summary>
    public double[] Diagonal()
    {
        var diagonal = new double[space.Size];
        for (int cell = 0; cell < space.OwnCount; cell++)
        {
            var places = space.PlacesOf(cell);
            for (int i = 0; i < n; i++)
            {
                for (int a = 0; a < space.Components; a++)
                    diagonal[places[i] + a] += Math.Abs(Row(cell, i)[i]);
            }
        }

        space.Sum(diagonal);
        var ofPressures = new double[space.Size];
        for (int cell = 0; cell < space.OwnCount; cell++)
        {
            var places = space.PlacesOf(cell);
            for (int i = 0; i < n; i++)
            {
                float* entry = Row(cell, i) + n;
                double inverse = 1 / diagonal[places[i]];
                for (int axis = 0; axis < space.Frame.Dimension; axis++)
                {
                    foreach (int place in places[n..])
                        ofPressures[place] += inverse * *entry * *entry++;
                }
            }
        }

        space.Sum(ofPressures);
        ofPressures.AsSpan(space.VelocitySize).CopyTo(diagonal.AsSpan(space.VelocitySize));
        return diagonal;
    }

    public void Dispose() => block.Dispose();

    private void Integrate(OseenWork work, int cell, CellRemainder? remainder)
    {
        var tangents = work.Sampler.On(space.Cells[cell]);
        var shapes = work.Shapes;
        var map = shapes.Map;
        var frame = space.Frame;
        int points = map.Count, samples = (1 + frame.Dimension) * points, length = n + width;
        shapes.UpdateGradients();
        for (int q = 0; q < points; q++)
        {
            double weight = map.Weights[q], viscosity = weight * tangents[q].Viscosity;
            var sources = work.Trials.AsSpan(q * n, n);
            shapes.SlopesAlong(weight * tangents[q].Advection, q, sources);
            if (tangents[q].Drag != 0)
                Vectors.AddScaled(sources, weight * tangents[q].Drag, shapes.Values.AsSpan(q * n));
            for (int axis = 0; axis < frame.Dimension; axis++)
                Vectors.SetScaled(work.Trials.AsSpan(((1 + axis) * points + q) * n, n), viscosity, shapes.Slopes(axis, q));
        }

        Dense.TransposeMultiply(new(shapes.ByPoint, samples, n), new(work.Trials, samples, n), new(work.Rows, n, n, length));
        for (int q = 0; q < points; q++)
            Vectors.SetScaled(work.Trials.AsSpan(q * m, m), -map.Weights[q], work.Pressures.AsSpan(q * m));
        for (int axis = 0; axis < frame.Dimension; axis++)
            Dense.TransposeMultiply(new(shapes.Slopes(axis), points, n), new(work.Trials, points, m), Divergence(work, axis));
        if (frame.IsRound)
        {
            for (int q = 0; q < points; q++)
                Vectors.Scale(work.Trials.AsSpan(q * m, m), map.Curvatures[q]);
            Dense.TransposeMultiplyAdd(new(shapes.Values, points, n), new(work.Trials, points, m), Divergence(work, frame.RadialIndex));
        }

        if (remainder is not null)
            AddMeanBlock(remainder, cell, work.Rows);
        float* target = Row(cell, 0);
        foreach (double entry in work.Rows)
            *target++ = (float)entry;
    }

    private MatrixSpan Divergence(OseenWork work, int axis) => new(work.Rows.AsSpan(n + axis * m), n, m, n + width);

    // Adds the pressure's share, and the mean of the blocks in which a free direction of the velocity acts on itself: tr(P_i·M_ij·P_j)
    // over the number of those directions. A slip wall's terms along its normal are large, and must not reach the other directions.
    private void AddMeanBlock(CellRemainder remainder, int cell, double[] rows)
    {
        int components = space.Components, at = 0;
        Span<Tensor> projectors = stackalloc Tensor[n];
        for (int i = 0; i < n; i++)
            projectors[i] = space.Projector(space.PlacesOf(cell)[i]);
        foreach (int row in remainder.Rows)
        {
            var (a, i) = Math.DivRem(row, n);
            foreach (int column in remainder.Columns)
            {
                var (b, j) = Math.DivRem(column, n);
                double value = remainder.Values[at++];
                if (a < components && b < components)
                {
                    double directions = Math.Max(1, Math.Min(projectors[i].Trace, projectors[j].Trace));
                    rows[i * (n + width) + j] += value * projectors[i].Row(a).Dot(projectors[j].Row(b)) / directions;
                }
                else if (a < space.Frame.Dimension)
                {
                    rows[i * (n + width) + n + a * m + j] += value;
                }
            }
        }
    }

    private sealed class OseenWork(PointTangents sampler, DegreeSpace space)
    {
        public PointTangents Sampler => sampler;

        public CellValues Shapes { get; } = new(space.Space.VelocityNodes.Element, sampler.Map);

        public double[] Pressures { get; } = space.Space.PressureNodes.Element.Tabulate(sampler.Map.Rule).Values;

        public double[] Trials { get; } = new double[(1 + space.Frame.Dimension) * sampler.Map.Count * space.VelocityNodes];

        public double[] Rows { get; } =
            new double[space.VelocityNodes * (space.VelocityNodes + space.Frame.Dimension * (space.NodesPerCell - space.VelocityNodes))];
    }
}
