using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Solid;

/// <summary>
/// Between the nodes of a curved slip wall, v·n is small but not zero. So the weak form keeps the term −∫ t(u, p)·(v·n) of the
/// integration by parts, where t = 2η·n·∇u·n − p is the normal traction, and adds its mirror image −∫ t(v, q)·(u·n), which vanishes for
/// the true flow. These are Nitsche's terms, and the nodes do the work of his penalty. With them a constant pressure moves nothing, no
/// mass is lost, and all rates of convergence are kept. Each thread needs its own.
/// </summary>
internal sealed class SlipLeaks(FlowSpace space, Momentum momentum)
{
    // A row for each point, with an entry for each of the cell's unknowns: its v·n, and its t(v, q) at a frozen viscosity.
    private double[] leaks = [], tractions = [];
    private double[] trials = [];

    /// <summary>The traction t. At a crease v·n is not small, so there its viscous part could upset the form, and is left out.</summary>
    public static double Traction(Momentum momentum, SlipFace face, in FlowSample flow, Point normal) =>
        2 * Viscosity(momentum, face, flow.Gradient, momentum.Fluid.Local(flow)).Value * normal.Dot(flow.Gradient * normal) - flow.Pressure;

    /// <param name="shapes">On the face, with their gradients.</param>
    public void AddResidual(SlipFace face, CellValues shapes, FunctionValues velocity, ReadOnlySpan<double> state, Span<double> residual)
    {
        int size = space.LocalSize;
        Tabulate(face, shapes, velocity);
        for (int q = 0; q < shapes.Map.Count; q++)
        {
            ReadOnlySpan<double> leak = leaks.AsSpan(q * size, size), traction = tractions.AsSpan(q * size, size);
            Vectors.AddScaled(residual[..size], -shapes.Map.Weights[q] * Vectors.Dot(traction, state), leak);
            Vectors.AddScaled(residual[..size], -shapes.Map.Weights[q] * Vectors.Dot(leak, state), traction);
        }
    }

    /// <param name="isFrozen">Whether a law's viscosity is held fixed.</param>
    public void AddJacobian(SlipFace face, CellValues shapes, FunctionValues velocity, bool isFrozen, Span<double> matrix)
    {
        int size = space.LocalSize, points = shapes.Map.Count;
        Tabulate(face, shapes, velocity);
        foreach (var (tests, others) in (ReadOnlySpan<(double[], double[])>)[(leaks, tractions), (tractions, leaks)])
        {
            for (int q = 0; q < points; q++)
                Vectors.SetScaled(trials.AsSpan(q * size, size), -shapes.Map.Weights[q], others.AsSpan(q * size));
            Dense.TransposeMultiplyAdd(new(tests, points, size), new(trials, points, size), new(matrix, size, size));
        }

        if (!isFrozen && momentum.Fluid.Law is not null && face == SlipFace.Smooth)
            AddViscosityChange(shapes, velocity, matrix);
    }

    private static (double Value, double Sensitivity) Viscosity(Momentum momentum, SlipFace face, in Tensor gradient, double local) =>
        face == SlipFace.Smooth ? momentum.Fluid.Blended(gradient, momentum.Blend, local) : default;

    private void Tabulate(SlipFace face, CellValues shapes, FunctionValues velocity)
    {
        var map = shapes.Map;
        int size = space.LocalSize, n = shapes.Count;
        if (leaks.Length < map.Count * size)
        {
            leaks = new double[map.Count * size];
            tractions = new double[leaks.Length];
            trials = new double[leaks.Length];
        }

        Tabulation pressure = space.PressureNodes.Element.Tabulate(map.Rule);
        for (int q = 0; q < map.Count; q++)
        {
            var normal = map.Normal(q);
            double viscosity = Viscosity(momentum, face, velocity.VectorGradient(q), momentum.Fluid.Local(map, q)).Value;
            for (int a = 0; a < 3; a++)
            {
                Vectors.SetScaled(leaks.AsSpan(q * size + a * n, n), normal[a], shapes.Values.AsSpan(q * n));
                shapes.SlopesAlong(2 * viscosity * normal[a] * normal, q, tractions.AsSpan(q * size + a * n));
            }

            var ofPressure = tractions.AsSpan(q * size + space.LocalPressureOffset, pressure.Count);
            Vectors.SetScaled(ofPressure, -1, pressure.Values.AsSpan(q * pressure.Count));
        }
    }

    // Adds −∫ δη·(2n·∇u·n (v·n) + 2n·∇v·n (u·n)). The rows of the tractions are used up for these test functions.
    private void AddViscosityChange(CellValues shapes, FunctionValues velocity, Span<double> matrix)
    {
        var map = shapes.Map;
        int size = space.LocalSize, n = shapes.Count, velocities = space.LocalPressureOffset;
        for (int q = 0; q < map.Count; q++)
        {
            var normal = map.Normal(q);
            var gradient = velocity.VectorGradient(q);
            var (viscosity, sensitivity) = momentum.Fluid.Blended(gradient, momentum.Blend);
            var tests = tractions.AsSpan(q * size, velocities);
            Vectors.Scale(tests, velocity.Vector(q).Dot(normal) / viscosity);
            Vectors.AddScaled(tests, 2 * normal.Dot(gradient * normal), leaks.AsSpan(q * size));
            var slopes = -map.Weights[q] * sensitivity * momentum.Fluid.Deformation(gradient);
            for (int b = 0; b < 3; b++)
                shapes.SlopesAlong(slopes.Row(b), q, trials.AsSpan(q * size + b * n));
        }

        var target = new MatrixSpan(matrix, velocities, velocities, size);
        Dense.TransposeMultiplyAdd(new(tractions, map.Count, velocities, size), new(trials, map.Count, velocities, size), target);
    }
}
