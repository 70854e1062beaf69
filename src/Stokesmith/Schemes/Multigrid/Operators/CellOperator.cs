using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Multigrid.Operators;

/// <summary>The Jacobian on a <see cref="DegreeSpace"/>, applied batch by batch without a matrix.</summary>
internal sealed unsafe class CellOperator<T> : IDisposable where T : unmanaged, INumber<T>
{
    // A task is a multiple of a batch. It is large enough that most of its nodes are its own, and leaves small meshes several tasks.
    private const int CellsPerTask = 256;

    private readonly DegreeSpace space;
    private readonly OrderedSum sum;
    private readonly T[] buffer;
    private readonly Workspaces<CellBatch<T>> batches;
    private CellRemainder?[] remainders = [];

    public CellOperator(DegreeSpace space, MeshGeometry geometry, Quadrature rule)
    {
        this.space = space;
        Coefficients = new PointCoefficients<T>(space.Cells.AsMemory(0, space.OwnCount), geometry, rule);
        var taskStarts = new int[Tasks + 1];
        for (int task = 0; task < taskStarts.Length; task++)
            taskStarts[task] = Math.Min(task * CellsPerTask, space.OwnCount) * space.NodesPerCell;
        sum = new OrderedSum(space.Size, space.Places, taskStarts, space.VelocitySize, space.Components);
        buffer = new T[sum.BufferSize];
        batches = new(() => new CellBatch<T>(Coefficients, space.Space));
    }

    public PointCoefficients<T> Coefficients { get; }

    /// <summary>For each held cell, in this space's degree.</summary>
    public CellRemainder?[] Remainders => remainders;

    private static int Width { [MethodImpl(Compile.Inline)] get => 64 / sizeof(T); }

    private int Tasks => (space.OwnCount + CellsPerTask - 1) / CellsPerTask;

    public void Linearise(LinearisedFlow flow)
    {
        Coefficients.Sample(flow);
        remainders = CellRemainder.Lower(flow.Remainders, flow.Scheme.Space, space.Space);
    }

    /// <summary>y = A·x or Aᵀ·x.</summary>
    public void Multiply(T[] x, T[] y, bool transposed)
    {
        batches.For(Tasks, (work, task) => Multiply(work, task, x, transposed));
        sum.Finish(buffer, y);
        space.Sum(y);
        space.Constrain(y);
    }

    public void Dispose() => Coefficients.Dispose();

    [MethodImpl(Compile.Hot)]
    private void Multiply(CellBatch<T> work, int task, T[] x, bool transposed)
    {
        int perCell = space.NodesPerCell;
        fixed (T* source = x, target = buffer)
        fixed (int* places = space.Places, targets = sum.Targets)
        {
            for (int first = task * CellsPerTask, end = Math.Min(space.OwnCount, first + CellsPerTask); first < end; first += Width)
            {
                int count = Math.Min(Width, end - first);
                Gather(source, places + (nint)first * perCell, count, work.Input);
                work.Multiply(first / Width, transposed);
                for (int lane = 0; lane < count; lane++)
                {
                    if (remainders[first + lane] is { } remainder)
                        AddRemainder(remainder, work, lane, transposed);
                }

                Scatter(work.Output, targets + (nint)first * perCell, count, target);
            }
        }
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void Gather(T* x, int* places, int cells, T* input)
    {
        int n = space.VelocityNodes, perCell = space.NodesPerCell;
        bool hasThree = space.Components > 2;
        for (int lane = 0; lane < cells; lane++)
        {
            T* line = input + lane;
            for (int i = 0; i < n; i++, line += 3 * Width)
            {
                T* node = x + *places++;
                line[0] = node[0];
                line[Width] = node[1];
                if (hasThree)
                    line[2 * Width] = node[2];
            }

            for (int i = n; i < perCell; i++, line += Width)
                *line = x[*places++];
        }
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void Scatter(T* output, int* targets, int cells, T* y)
    {
        int n = space.VelocityNodes, perCell = space.NodesPerCell;
        bool hasThree = space.Components > 2;
        for (int lane = 0; lane < cells; lane++)
        {
            T* line = output + lane;
            for (int i = 0; i < n; i++, line += 3 * Width)
            {
                T* node = y + *targets++;
                node[0] += line[0];
                node[1] += line[Width];
                if (hasThree)
                    node[2] += line[2 * Width];
            }

            for (int i = n; i < perCell; i++, line += Width)
                y[*targets++] += *line;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddRemainder(CellRemainder remainder, CellBatch<T> work, int lane, bool transposed)
    {
        var (from, to) = transposed ? (remainder.Rows, remainder.Columns) : (remainder.Columns, remainder.Rows);
        Span<double> x = stackalloc double[from.Length], y = stackalloc double[to.Length];
        for (int j = 0; j < from.Length; j++)
            x[j] = double.CreateTruncating(work.Input[work.LineOf(from[j], space.Components) * Width + lane]);
        remainder.Multiply(x, y, transposed);
        for (int i = 0; i < to.Length; i++)
            work.Output[work.LineOf(to[i], space.Components) * Width + lane] += T.CreateTruncating(y[i]);
    }
}
