using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid.Operators;

/// <summary>
/// The <see cref="MomentumTangent"/>s at a rule's points on some cells, in batches of as many cells as a cache line has
/// numbers. Each number of a tangent is such a line. A batch holds its inverse Jacobians, once or for each point, and then for each point
/// the viscosity, the weight, the drag, and the <see cref="TangentParts"/> that are present.
/// </summary>
/// <remarks>
/// Derivatives are taken with respect to x/h for the cell's size h, and the weights are multiplied in, so that single precision has the
/// range for tiny cells. In a round frame the third column of a gradient is treated as a third derivative, with κ as its inverse Jacobian.
/// </remarks>
internal sealed unsafe class PointCoefficients<T>(ReadOnlyMemory<int> cells, MeshGeometry geometry, Quadrature rule) : IDisposable
    where T : unmanaged, INumber<T>
{
    private NativeBlock? block;
    private long[] starts = [];

    /// <summary>The cells of a batch.</summary>
    public static int Width => 64 / sizeof(T);

    public int Batches { get; } = (cells.Length + Width - 1) / Width;

    public Quadrature Rule => rule;

    public Frame Frame => geometry.Frame;

    public TangentParts Parts { get; private set; }

    public bool HasSymmetricStress { get; private set; }

    /// <summary>The lines of one point.</summary>
    public int Lines { get; private set; }

    /// <summary>A batch's first line.</summary>
    public T* Start(int batch) => (T*)block!.Start + starts[batch] * Width;

    /// <summary>Whether a batch has an inverse Jacobian for each point.</summary>
    public bool IsCurved(int batch) => starts[batch + 1] - starts[batch] > 9 + Lines * rule.Count;

    public void Sample(LinearisedFlow flow)
    {
        Parts = flow.Parts;
        HasSymmetricStress = flow.Scheme.Problem.Fluid.HasSymmetricStress;
        Lines = 3 + Count(TangentParts.Advection, 3) + Count(TangentParts.Response, 9) + Count(TangentParts.Compression, 3)
            + Count(TangentParts.Law, 18);
        starts = new long[Batches + 1];
        for (int batch = 0; batch < Batches; batch++)
        {
            bool isCurved = Frame.IsRound;
            foreach (int cell in CellsOf(batch))
                isCurved |= geometry.IsCurved(cell);
            starts[batch + 1] = starts[batch] + 9 * (isCurved ? rule.Count : 1) + Lines * rule.Count;
        }

        long bytes = 64 * (starts[^1] + 1);
        bool fits = block?.Bytes >= bytes;
        if (!fits)
            Dispose();
        MemoryBudget.Require(fits ? 0 : bytes, "the matrix-free operator", flow.Scheme.Unknowns);
        block ??= new NativeBlock(bytes);
        Workers.For(Batches, () => flow.Sampler(geometry, rule), Fill, 16);
    }

    public void Dispose()
    {
        block?.Dispose();
        block = null;
    }

    [MethodImpl(Compile.Inline)]
    private static T* Put(T* line, double value)
    {
        *line = T.CreateTruncating(value);
        return line + Width;
    }

    [MethodImpl(Compile.Inline)]
    private static T* Put(T* line, double scale, Point vector) =>
        Put(Put(Put(line, scale * vector.X), scale * vector.Y), scale * vector.Z);

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static T* Put(T* line, double scale, in Tensor tensor) =>
        Put(Put(Put(line, scale, tensor.Row(0)), scale, tensor.Row(1)), scale, tensor.Row(2));

    private int Count(TangentParts part, int lines) => (Parts & part) != 0 ? lines : 0;

    private ReadOnlySpan<int> CellsOf(int batch) => cells.Span.Slice(batch * Width, Math.Min(Width, cells.Length - batch * Width));

    [MethodImpl(Compile.Hot)]
    private void Fill(PointTangents sampler, int batch)
    {
        var own = CellsOf(batch);
        if (own.Length < Width)
            new Span<T>(Start(batch), (int)(starts[batch + 1] - starts[batch]) * Width).Clear();
        var map = sampler.Map;
        var parts = Parts;
        for (int lane = 0; lane < own.Length; lane++)
        {
            var tangents = sampler.On(own[lane]);
            double h = 1 / Math.Sqrt(map.Inverses[0].Row(0).Dot(map.Inverses[0].Row(0))), perH = 1 / h;
            T* line = Start(batch) + lane;
            for (int q = 0, count = IsCurved(batch) ? tangents.Length : 1; q < count; q++)
            {
                var inverse = map.Inverses[q];
                line = Put(line, h, Frame.Dimension > 2 ? inverse : inverse with { ZZ = Frame.IsRound ? map.Curvatures[q] : 0 });
            }

            for (int q = 0; q < tangents.Length; q++)
            {
                ref readonly var tangent = ref tangents[q];
                double weight = map.Weights[q], once = weight * perH, twice = once * perH;
                line = Put(Put(Put(line, twice * tangent.Viscosity), -once), weight * tangent.Drag);
                if ((parts & TangentParts.Advection) != 0)
                    line = Put(line, once, tangent.Advection);
                if ((parts & TangentParts.Response) != 0)
                    line = Put(line, weight, tangent.Response);
                if ((parts & TangentParts.Compression) != 0)
                    line = Put(line, once, tangent.Compression);
                if ((parts & TangentParts.Law) != 0)
                {
                    // Only their product counts, so the dual is scaled to the size 1.
                    double size = Math.Sqrt(tangent.Dual.NormSquared);
                    line = Put(Put(line, twice * size, tangent.Softening), size > 0 ? 1 / size : 0, tangent.Dual);
                }
            }
        }
    }
}
