using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;

namespace Stokesmith.Schemes.Multigrid.Operators;

/// <summary>
/// Multiplies the Jacobians of a batch of cells by local vectors, without forming them: one matrix product samples the vectors at the
/// rule's points, <see cref="PointKernel{TSimd, TVector, T}"/> applies the tangents, and a second product tests the result.
/// Each thread needs its own.
/// </summary>
internal sealed unsafe class CellBatch<T> where T : unmanaged, INumber<T>
{
    private readonly PointCoefficients<T> coefficients;
    private readonly int n, m, points, samples;

    // The pointers lead into this pinned array, which only has to stay alive.
    private readonly T[] memory;
    private readonly T* velocityTable, pressureTable, velocities, pressures;

    public CellBatch(PointCoefficients<T> coefficients, FlowSpace space)
    {
        this.coefficients = coefficients;
        Tabulation velocity = space.VelocityNodes.Element.Tabulate(coefficients.Rule);
        Tabulation pressure = space.PressureNodes.Element.Tabulate(coefficients.Rule);
        n = velocity.Count;
        m = pressure.Count;
        points = coefficients.Rule.Count;
        samples = (1 + space.Frame.Dimension) * points;
        int lines = 3 * n + m;
        memory = GC.AllocateArray<T>((1 + 2 * lines + 13 * points) * Width + samples * n + points * m, pinned: true);
        Input = (T*)(((nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(memory)) + 63) & ~63);
        Output = Input + lines * Width;
        velocities = Output + lines * Width;
        pressures = velocities + 12 * points * Width;
        velocityTable = pressures + points * Width;
        pressureTable = velocityTable + samples * n;
        for (int i = 0; i < samples * n; i++)
            velocityTable[i] = T.CreateTruncating(velocity.ByPoint[i]);
        for (int i = 0; i < points * m; i++)
            pressureTable[i] = T.CreateTruncating(pressure.Values[i]);
    }

    /// <summary>Three lines for each node of the velocity, even with two components, and then one for each of the pressure.</summary>
    public T* Input { get; }

    /// <summary>It is laid out as the <see cref="Input"/>.</summary>
    public T* Output { get; }

    /// <summary>The operations of the matrix products and of Newton's tangent for one cell.</summary>
    public double FlopsPerCell => 12.0 * n * samples + (4.0 * m + 160) * points;

    private static int Width { [MethodImpl(Compile.Inline)] get => 64 / sizeof(T); }

    /// <summary>The line of one of a cell's local unknowns, which come field after field.</summary>
    [MethodImpl(Compile.Inline)]
    public int LineOf(int unknown, int components) =>
        unknown < components * n ? unknown % n * 3 + unknown / n : unknown + (3 - components) * n;

    [MethodImpl(Compile.Hot)]
    public void Multiply(int batch, bool transposed)
    {
        int height = 3 * Width;
        Multiply(new Product<T>(height, samples, n, T.One, Input, height, velocityTable, 1, n, velocities, height));
        Multiply(new Product<T>(Width, points, m, T.One, Input + n * height, Width, pressureTable, 1, m, pressures, Width));
        if (coefficients.Frame.IsRound)
            Turn();
        if (Vector512.IsHardwareAccelerated)
            PointKernel<Simd512<T>, Vector512<T>, T>.Run(coefficients, batch, velocities, pressures, transposed);
        else if (Vector256.IsHardwareAccelerated)
            PointKernel<Simd256<T>, Vector256<T>, T>.Run(coefficients, batch, velocities, pressures, transposed);
        else
            PointKernel<Simd128<T>, Vector128<T>, T>.Run(coefficients, batch, velocities, pressures, transposed);
        if (coefficients.Frame.IsRound)
            TurnBack();
        Multiply(new Product<T>(height, n, samples, T.One, velocities, height, velocityTable, n, 1, Output, height));
        Multiply(new Product<T>(Width, m, points, T.One, pressures, Width, pressureTable, m, 1, Output + n * height, Width));
        GC.KeepAlive(memory);
    }

    [MethodImpl(Compile.Inline)]
    private static void Multiply(Product<T> product)
    {
        product.Overwrite = true;
        product.Run();
    }

    // In a round frame the third derivative is ∂u/∂θ = u_r·e_θ − u_θ·e_r.
    private void Turn()
    {
        int radial = coefficients.Frame.RadialIndex * Width, swirl = 2 * Width;
        for (T* value = velocities, turned = value + 9 * Width * points; turned < pressures; value += 3 * Width, turned += 3 * Width)
        {
            for (int lane = 0; lane < Width; lane++)
            {
                turned[Width - radial + lane] = T.Zero;
                turned[radial + lane] = -value[swirl + lane];
                turned[swirl + lane] = value[radial + lane];
            }
        }
    }

    // This is the transpose of the turn.
    private void TurnBack()
    {
        int radial = coefficients.Frame.RadialIndex * Width, swirl = 2 * Width;
        for (T* value = velocities, turned = value + 9 * Width * points; turned < pressures; value += 3 * Width, turned += 3 * Width)
        {
            for (int lane = 0; lane < Width; lane++)
            {
                value[swirl + lane] -= turned[radial + lane];
                value[radial + lane] += turned[swirl + lane];
            }
        }
    }
}
