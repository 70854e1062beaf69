using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Iterations.Time;
using Stokesmith.Schemes.Primal;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>
/// (ρu̇ + ρ(u·∇)u + (σ + κρ div u)u, v) + (μ∇u − pI, ∇v) − (q, div u) for all stages of a step, with one cell in each lane of a register.
/// It is the <see cref="GalerkinForm"/> of a uniform viscosity, and a test holds it to that. Each thread needs its own.
/// </summary>
/// <remarks>A line is one number for each lane. Nodes and points have a line for each stage and component, in that order.</remarks>
internal sealed unsafe class PlainBatch
{
    public const int Width = 8;

    // A map has these lines for each point: the rows of the inverse Jacobian, the weight over the rule's, the reaction and the curvature.
    private const int WeightLine = 9, ReactionLine = 10, CurvatureLine = 11, MapLines = 12;

    private const int PressureHeight = Radau.Stages * Width;

    private readonly PrimalScheme scheme;
    private readonly Momentum momentum;
    private readonly Frame frame;
    private readonly CellPoints map;
    private readonly Tabulation velocityTable, pressureTable;
    private readonly int n, m, points, samples, height;

    // The pointers lead into this pinned array, which only has to stay alive.
    private readonly double[] memory;
    private readonly double* nodal, nodalRates, nodalPressures, sampled, sampledRates, sampledPressures;

    public PlainBatch(PrimalScheme scheme)
    {
        this.scheme = scheme;
        momentum = new Momentum(scheme.Problem, Stage.Steady());
        frame = scheme.Space.Frame;
        map = new CellPoints(scheme.Geometry, Quadrature.OnCell(scheme.Mesh.Reference, GalerkinForm.QuadratureDegree(scheme)));
        velocityTable = scheme.VelocityElement.Tabulate(map.Rule);
        pressureTable = scheme.PressureElement.Tabulate(map.Rule);
        n = velocityTable.Count;
        m = pressureTable.Count;
        points = map.Count;
        samples = (1 + frame.Dimension) * points;
        height = frame.Components * PressureHeight;
        memory = GC.AllocateArray<double>(Width + (2 * n + samples + points) * height + (m + points) * PressureHeight, pinned: true);
        nodal = (double*)(((nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(memory)) + 63) & ~63);
        nodalRates = nodal + n * height;
        sampled = nodalRates + n * height;
        sampledRates = sampled + samples * height;
        nodalPressures = sampledRates + points * height;
        sampledPressures = nodalPressures + m * PressureHeight;
    }

    /// <summary>Whether the scheme's form has no other terms on a cell.</summary>
    public static bool Serves(PrimalScheme scheme, int cell) =>
        scheme.Problem is { Fluid.IsUniform: true, QuadraticDrag: null } && !scheme.HasRemainder(cell)
        && Enumerable.Range(0, scheme.Space.Lift?.PairCount ?? 0).All(pair => scheme.Space.Lift!.Of(pair, cell).IsEmpty);

    /// <summary>The map of up to <see cref="Width"/> cells. It is that of one point if all have the same.</summary>
    public double[] Map(ReadOnlySpan<int> cells)
    {
        bool varies = frame.IsRound || scheme.Problem.Reaction.VariesInCells;
        foreach (int cell in cells)
            varies |= scheme.Geometry.IsCurved(cell);
        var lines = new double[(varies ? points : 1) * MapLines * Width];
        for (int lane = 0; lane < cells.Length; lane++)
        {
            map.MoveTo(cells[lane]);
            var reaction = scheme.Problem.Reaction.In(scheme.Mesh, cells[lane]);
            for (int q = 0; q < (varies ? points : 1); q++)
            {
                var own = lines.AsSpan(q * MapLines * Width + lane);
                for (int entry = 0; entry < WeightLine; entry++)
                    own[entry * Width] = entry / 3 < frame.Dimension ? map.Inverses[q].Row(entry / 3)[entry % 3] : 0;
                own[WeightLine * Width] = map.Weights[q] / map.Rule.Weights[q];
                own[ReactionLine * Width] = reaction.At(map.Positions[q]);
                own[CurvatureLine * Width] = frame.IsRound ? map.Curvatures[q] : 0;
            }
        }

        return lines;
    }

    /// <summary>Writes the cells' local residuals, one after the other, into each stage's target from a place on.</summary>
    /// <param name="unknowns">Those of the cells, one after the other.</param>
    public void Find(ReadOnlySpan<int> unknowns, double[] lines, double[][] states, double[][] rates, double[][] targets, int first)
    {
        for (int stage = 0; stage < Radau.Stages; stage++)
            Gather(unknowns, stage, states[stage], rates[stage]);
        fixed (double* shapes = velocityTable.ByPoint, pressureShapes = pressureTable.Values, maps = lines)
        {
            Multiply(height, samples, n, nodal, shapes, 1, n, sampled);
            Multiply(height, points, n, nodalRates, shapes, 1, n, sampledRates);
            Multiply(PressureHeight, points, m, nodalPressures, pressureShapes, 1, m, sampledPressures);
            AtPoints(maps, lines.Length > MapLines * Width ? MapLines * Width : 0);
            Multiply(height, n, samples, sampled, shapes, n, 1, nodal);
            Multiply(PressureHeight, m, points, sampledPressures, pressureShapes, m, 1, nodalPressures);
        }

        for (int stage = 0; stage < Radau.Stages; stage++)
            Spread(stage, targets[stage].AsSpan(first, unknowns.Length));
        GC.KeepAlive(memory);
    }

    private static void Multiply(int rows, int columns, int depth, double* a, double* table, int down, int across, double* c) =>
        new Product<double>(rows, columns, depth, 1, a, rows, table, down, across, c, rows) { Overwrite = true }.Run();

    [MethodImpl(Compile.Inline)]
    private static LaneVector Load(double* line, int step, bool hasThird) =>
        new(Vector512.Load(line), Vector512.Load(line + step), hasThird ? Vector512.Load(line + 2 * step) : default);

    [MethodImpl(Compile.Inline)]
    private static void Store(LaneVector vector, double* line, int step, bool hasThird)
    {
        vector.X.Store(line);
        vector.Y.Store(line + step);
        if (hasThird)
            vector.Z.Store(line + 2 * step);
    }

    [MethodImpl(Compile.Hot)]
    private void Gather(ReadOnlySpan<int> unknowns, int stage, double[] state, double[] rate)
    {
        int components = frame.Components, rows = height;
        for (int lane = 0, at = 0; at < unknowns.Length; lane++)
        {
            for (int a = 0; a < components; a++)
            {
                for (int line = (stage * components + a) * Width + lane, end = at + n; at < end; at++, line += rows)
                {
                    nodal[line] = state[unknowns[at]];
                    nodalRates[line] = rate[unknowns[at]];
                }
            }

            for (int line = stage * Width + lane, end = at + m; at < end; at++, line += PressureHeight)
                nodalPressures[line] = state[unknowns[at]];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Spread(int stage, Span<double> target)
    {
        int components = frame.Components, rows = height;
        for (int lane = 0, at = 0; at < target.Length; lane++)
        {
            for (int a = 0; a < components; a++)
            {
                for (int line = (stage * components + a) * Width + lane, end = at + n; at < end; at++, line += rows)
                    target[at] = nodal[line];
            }

            for (int line = stage * Width + lane, end = at + m; at < end; at++, line += PressureHeight)
                target[at] = nodalPressures[line];
        }
    }

    // Replaces the samples of the flow by what multiplies the same samples of a test function.
    [MethodImpl(Compile.Hot)]
    private void AtPoints(double* lines, int lineStep)
    {
        bool isSolid = frame.Dimension > 2, hasThird = frame.Components > 2, isRound = frame.IsRound, isAboutX = frame.Axis == Revolution.X;
        int slope = points * height, perStage = frame.Components * Width;
        Lanes density = Vector512.Create(momentum.Fluid.Density), viscosity = Vector512.Create(momentum.Fluid.Viscosity);
        Lanes inertia = Vector512.Create(momentum.Inertia), skew = Vector512.Create(momentum.Skew);
        double* sample = sampled, rate = sampledRates, pressure = sampledPressures;
        for (int q = 0; q < points; q++, lines += lineStep)
        {
            Lanes weight = map.Rule.Weights[q] * Vector512.Load(lines + WeightLine * Width);
            Lanes reaction = Vector512.Load(lines + ReactionLine * Width), curvature = Vector512.Load(lines + CurvatureLine * Width);
            LaneVector first = Load(lines, Width, true), second = Load(lines + 3 * Width, Width, true),
                third = Load(lines + 6 * Width, Width, true);
            for (int stage = 0; stage < Radau.Stages; stage++, sample += perStage, rate += perStage, pressure += Width)
            {
                // These are the columns of the gradient, and then those of the weighted flux.
                LaneVector u = Load(sample, Width, hasThird), alongFirst = Load(sample + slope, Width, hasThird);
                LaneVector alongSecond = Load(sample + 2 * slope, Width, hasThird),
                    alongThird = isSolid ? Load(sample + 3 * slope, Width, true) : default;
                var gx = LaneVector.Combine(new(first.X, second.X, third.X), alongFirst, alongSecond, alongThird);
                var gy = LaneVector.Combine(new(first.Y, second.Y, third.Y), alongFirst, alongSecond, alongThird);
                var gz = isRound ? curvature * u.Turned(isAboutX)
                    : LaneVector.Combine(new(first.Z, second.Z, third.Z), alongFirst, alongSecond, alongThird);
                Lanes divergence = gx.X + gy.Y + gz.Z, normal = weight * Vector512.Load(pressure), friction = weight * viscosity;
                LaneVector fx = new(friction * gx.X - normal, friction * gx.Y, friction * gx.Z);
                LaneVector fy = new(friction * gy.X, friction * gy.Y - normal, friction * gy.Z);
                LaneVector fz = new(friction * gz.X, friction * gz.Y, friction * gz.Z - normal);
                var source = weight * LaneVector.Combine(
                    new(density, inertia, reaction + skew * divergence), Load(rate, Width, hasThird), LaneVector.Combine(u, gx, gy, gz), u);
                Store(isRound ? source + -curvature * fz.Turned(isAboutX) : source, sample, Width, hasThird);
                Store(LaneVector.Combine(first, fx, fy, fz), sample + slope, Width, hasThird);
                Store(LaneVector.Combine(second, fx, fy, fz), sample + 2 * slope, Width, hasThird);
                if (isSolid)
                    Store(LaneVector.Combine(third, fx, fy, fz), sample + 3 * slope, Width, true);
                (-weight * divergence).Store(pressure);
            }
        }
    }

    /// <summary>One vector in each lane.</summary>
    [method: MethodImpl(Compile.Inline)]
    private readonly struct LaneVector(Lanes x, Lanes y, Lanes z)
    {
        public readonly Lanes X = x, Y = y, Z = z;

        [MethodImpl(Compile.Inline)]
        public static LaneVector operator *(Lanes factor, LaneVector a) => new(factor * a.X, factor * a.Y, factor * a.Z);

        [MethodImpl(Compile.Inline)]
        public static LaneVector operator +(LaneVector a, LaneVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

        /// <summary>The matrix with the columns a, b and c, times a vector.</summary>
        [MethodImpl(Compile.Inline)]
        public static LaneVector Combine(LaneVector by, LaneVector a, LaneVector b, LaneVector c) => by.X * a + by.Y * b + by.Z * c;

        /// <inheritdoc cref="Frame.Turn"/>
        [MethodImpl(Compile.Inline)]
        public LaneVector Turned(bool isAboutX) => new(isAboutX ? default : -Z, isAboutX ? -Z : default, isAboutX ? Y : X);
    }
}
