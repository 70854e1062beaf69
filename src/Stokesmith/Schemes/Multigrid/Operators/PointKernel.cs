using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Schemes.Multigrid.Operators;

/// <summary>Applies the <see cref="PointCoefficients{T}"/> of a batch at all its points, with one cell in each lane.</summary>
[SkipLocalsInit]
internal static unsafe class PointKernel<TSimd, TVector, T>
    where TSimd : struct, ISimd<TVector, T> where TVector : struct where T : unmanaged, INumber<T>
{
    private static int Width { [MethodImpl(Compile.Inline)] get => 64 / sizeof(T); }

    /// <summary>Replaces the samples of a trial function by what multiplies the same samples of a test function.</summary>
    /// <param name="velocities">The values at all points, then each of three reference derivatives; three lines for each.</param>
    /// <param name="pressures">One line for each point.</param>
    /// <param name="transposed">Whether the samples are those of a test function, so that the result is for trial functions.</param>
    [MethodImpl(Compile.Hot)]
    public static void Run(PointCoefficients<T> coefficients, int batch, T* velocities, T* pressures, bool transposed)
    {
        int points = coefficients.Rule.Count, slope = 3 * Width * points, mapStep = coefficients.IsCurved(batch) ? 9 * Width : 0;
        int lineStep = coefficients.Lines * Width;
        var parts = coefficients.Parts;
        bool isSymmetric = coefficients.HasSymmetricStress;
        long toNext = coefficients.Start(batch + 1) - coefficients.Start(batch);
        T* maps = coefficients.Start(batch), lines = maps + 9 * Width + mapStep * (points - 1);
        for (int q = 0; q < points; q++, maps += mapStep, lines += lineStep, velocities += 3 * Width, pressures += Width)
        {
            // The next batch's lines arrive while the matrix products run, which leave the memory idle.
            Cache.FetchFar(lines + toNext, sizeof(T) * lineStep);
            for (int lane = 0; lane < Width; lane += TSimd.Lanes)
            {
                T* sample = velocities + lane, map = maps + lane, line = lines + lane;
                var u = Load(sample);

                // These are the rows of the gradient, and then those of the flux.
                var gx = Slopes(sample + slope, slope, map);
                var gy = Slopes(sample + slope + Width, slope, map);
                var gz = Slopes(sample + slope + 2 * Width, slope, map);
                TVector viscosity = TSimd.Load(line), weight = TSimd.Load(line + Width);
                Triple fx = Scale(viscosity, gx), fy = Scale(viscosity, gy), fz = Scale(viscosity, gz);
                if (isSymmetric)
                {
                    fx = AddScaled(fx, viscosity, new(gx.X, gy.X, gz.X));
                    fy = AddScaled(fy, viscosity, new(gx.Y, gy.Y, gz.Y));
                    fz = AddScaled(fz, viscosity, new(gx.Z, gy.Z, gz.Z));
                }

                var divergence = TSimd.Add(TSimd.Add(gx.X, gy.Y), gz.Z);
                var isotropic = TSimd.Multiply(weight, TSimd.Load(pressures + lane));
                TSimd.Store(TSimd.Multiply(weight, divergence), pressures + lane);
                var source = Scale(TSimd.Load(line + 2 * Width), u);
                line += 3 * Width;
                if ((parts & TangentParts.Advection) != 0)
                {
                    var w = Load(line);
                    if (transposed)
                    {
                        fx = AddScaled(fx, u.X, w);
                        fy = AddScaled(fy, u.Y, w);
                        fz = AddScaled(fz, u.Z, w);
                    }
                    else
                    {
                        source = new(AddDot(source.X, gx, w), AddDot(source.Y, gy, w), AddDot(source.Z, gz, w));
                    }

                    line += 3 * Width;
                }

                if ((parts & TangentParts.Response) != 0)
                {
                    // The step from one column of the matrix to the next, and that within a column.
                    int across = transposed ? 3 * Width : Width, down = 4 * Width - across;
                    source = AddScaled(source, u.X, Load(line, down));
                    source = AddScaled(source, u.Y, Load(line + across, down));
                    source = AddScaled(source, u.Z, Load(line + 2 * across, down));
                    line += 9 * Width;
                }

                if ((parts & TangentParts.Compression) != 0)
                {
                    if (transposed)
                        isotropic = AddDot(isotropic, Load(line), u);
                    else
                        source = AddScaled(source, divergence, Load(line));
                    line += 3 * Width;
                }

                for (int term = 0; term < 2 && (parts & TangentParts.Law) != 0; term++)
                {
                    T* first = line + term * 9 * Width, second = line + (1 - term) * 9 * Width;
                    var product = AddDot(AddDot(default, gx, Load(first)), gy, Load(first + 3 * Width));
                    product = AddDot(product, gz, Load(first + 6 * Width));
                    fx = AddScaled(fx, product, Load(second));
                    fy = AddScaled(fy, product, Load(second + 3 * Width));
                    fz = AddScaled(fz, product, Load(second + 6 * Width));
                }

                TSimd.Store(source.X, sample);
                TSimd.Store(source.Y, sample + Width);
                TSimd.Store(source.Z, sample + 2 * Width);
                StoreFlux(new(TSimd.Add(fx.X, isotropic), fx.Y, fx.Z), sample + slope, slope, map);
                StoreFlux(new(fy.X, TSimd.Add(fy.Y, isotropic), fy.Z), sample + slope + Width, slope, map);
                StoreFlux(new(fz.X, fz.Y, TSimd.Add(fz.Z, isotropic)), sample + slope + 2 * Width, slope, map);
            }
        }
    }

    // ∇f = Σ ∂f/∂ξ_k ∇ξ_k, and the rows of the inverse Jacobian are the ∇ξ_k.
    [MethodImpl(Compile.Inline)]
    private static Triple Slopes(T* sample, int step, T* map) => AddScaled(
        AddScaled(Scale(TSimd.Load(sample), Load(map)), TSimd.Load(sample + step), Load(map + 3 * Width)),
        TSimd.Load(sample + 2 * step), Load(map + 6 * Width));

    [MethodImpl(Compile.Inline)]
    private static void StoreFlux(Triple row, T* sample, int step, T* map)
    {
        TSimd.Store(AddDot(default, row, Load(map)), sample);
        TSimd.Store(AddDot(default, row, Load(map + 3 * Width)), sample + step);
        TSimd.Store(AddDot(default, row, Load(map + 6 * Width)), sample + 2 * step);
    }

    [MethodImpl(Compile.Inline)]
    private static Triple Load(T* line) => new(TSimd.Load(line), TSimd.Load(line + Width), TSimd.Load(line + 2 * Width));

    [MethodImpl(Compile.Inline)]
    private static Triple Load(T* line, int step) => new(TSimd.Load(line), TSimd.Load(line + step), TSimd.Load(line + 2 * step));

    [MethodImpl(Compile.Inline)]
    private static Triple Scale(TVector s, Triple a) => new(TSimd.Multiply(s, a.X), TSimd.Multiply(s, a.Y), TSimd.Multiply(s, a.Z));

    [MethodImpl(Compile.Inline)]
    private static Triple AddScaled(Triple sum, TVector s, Triple a) =>
        new(TSimd.MultiplyAdd(s, a.X, sum.X), TSimd.MultiplyAdd(s, a.Y, sum.Y), TSimd.MultiplyAdd(s, a.Z, sum.Z));

    [MethodImpl(Compile.Inline)]
    private static TVector AddDot(TVector sum, Triple a, Triple b) =>
        TSimd.MultiplyAdd(a.Z, b.Z, TSimd.MultiplyAdd(a.Y, b.Y, TSimd.MultiplyAdd(a.X, b.X, sum)));

    /// <summary>One vector in each lane.</summary>
    [method: MethodImpl(Compile.Inline)]
    private readonly struct Triple(TVector x, TVector y, TVector z)
    {
        public readonly TVector X = x, Y = y, Z = z;
    }
}
