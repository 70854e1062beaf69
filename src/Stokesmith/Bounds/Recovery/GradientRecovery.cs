using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Recovery;

/// <summary>A state's velocity, its gradient and the pressure's gradient at a point; or the factors on those of a test function.</summary>
internal readonly record struct StateSample(Point Value = default, PlaneTensor Gradient = default, Point PressureGradient = default);

/// <summary>
/// The L² projection G of a gradient onto the velocity's space without boundary conditions. Each row of G is kept as the velocity of a
/// state, so that one loop over the cells serves every integral.
/// </summary>
internal sealed class GradientRecovery(PrimalScheme scheme) : IDisposable
{
    private readonly Quadrature exact = Quadrature.OnCell(scheme.Mesh.Reference, 2 * scheme.Degree);
    private readonly CondensedSystem?[] masses = new CondensedSystem?[2];

    /// <summary>A function of the position and of several states there.</summary>
    public delegate T StateIntegrand<out T>(Point position, ReadOnlySpan<StateSample> states);

    /// <summary>
    /// c, with min |v − v_h|₁ ≤ c·|v|₂ over the velocity's space: h/(2π) on a grid of rectangles, and Kobayashi's constant on triangles.
    /// </summary>
    public static double InterpolationConstant(Mesh mesh) => Enumerable.Range(0, mesh.CellCount).Max(cell =>
        mesh.Reference == ReferenceCell.Square
            ? mesh.Size(cell) / (2 * Math.PI)
            : Kobayashi(mesh.Corner(cell, 0), mesh.Corner(cell, 1), mesh.Corner(cell, 2)));

    /// <summary>K² = A²B²C²/(16S²) − (A² + B² + C²)/30 − (S²/5)(1/A² + 1/B² + 1/C²), with the sides A, B, C and the area S.</summary>
    public static double Kobayashi(Point first, Point second, Point third)
    {
        double a = (second - first).Dot(second - first), b = (third - second).Dot(third - second), c = (first - third).Dot(first - third);
        double area = Math.Pow(0.5 * (second - first).Cross(third - first), 2);
        return Math.Sqrt(a * b * c / (16 * area) - (a + b + c) / 30 - area / 5 * (1 / a + 1 / b + 1 / c));
    }

    /// <summary>The two rows of the projection of a tensor field.</summary>
    public double[][] Project(Func<int, double[]> testedRow) => [Unweigh(testedRow(0), false), Unweigh(testedRow(1), false)];

    /// <summary>The two rows of G.</summary>
    public double[][] Recover(double[] state) => Project(row => Test([state], (_, at) => new(at[0].Gradient.Row(row))));

    /// <summary>The velocity field whose products with the shape functions are these.</summary>
    /// <param name="vanishes">Whether field and shape functions vanish on the boundary.</param>
    public double[] Unweigh(double[] tested, bool vanishes)
    {
        var mass = masses[vanishes ? 1 : 0] ??= Mass(vanishes);
        var field = new double[tested.Length];
        for (int axis = 0; axis < 2; axis++)
            mass.Solve([.. scheme.Space.Part(tested, axis)]).CopyTo(scheme.Space.Part(field, axis));
        return field;
    }

    /// <summary>For each shape function (v, q): ∫ Value·v + Gradient : ∇v + PressureGradient·∇q.</summary>
    public double[] Test(
        double[][] states, StateIntegrand<StateSample> factors, Quadrature? rule = null) => scheme.System.AssembleVector(() =>
    {
        var sampler = new Sampler(scheme, rule ?? exact, states);
        return (cell, local) => sampler.Test(cell, factors, local);
    });

    /// <summary>The integrals of up to four functions on each cell, as the entries of a tensor.</summary>
    public PlaneTensor[] Integrate(double[][] states, StateIntegrand<PlaneTensor> integrand, Quadrature rule)
    {
        var integrals = new PlaneTensor[scheme.Mesh.CellCount];
        Workers.For(integrals.Length, () => new Sampler(scheme, rule, states), (sampler, cell) =>
            integrals[cell] = sampler.Integrate(cell, integrand));
        return integrals;
    }

    public void Dispose() => Array.ForEach(masses, mass => mass?.Dispose());

    private CondensedSystem Mass(bool vanishes)
    {
        var space = scheme.Space.VelocityNodes;
        var n = scheme.VelocityElement.Count;
        var constraints = new Constraints(space.Size);
        if (vanishes)
            Array.Copy(scheme.Boundary.Constraints.Fixed, constraints.Fixed, space.Size);
        double[] shapes = space.Element.Tabulate(exact).Values, reference = new double[n * n];
        for (int at = 0; at < shapes.Length; at++)
            Vectors.AddScaled(reference.AsSpan(at % n * n, n), exact.Weights[at / n] * shapes[at], shapes.AsSpan(at / n * n));
        var system = new CondensedSystem(new ProductSpace(space), constraints, symmetric: true, scheme.Solvers);
        system.Factorise(() => (cell, matrix) => Vectors.AddScaled(matrix, scheme.Mesh.Jacobian(cell).Determinant, reference));
        return system;
    }

    private sealed class Sampler
    {
        private readonly FlowSpace space;
        private readonly CellPoints map;
        private readonly Tabulation velocity, pressure;
        private readonly FunctionValues[] velocities, pressures;
        private readonly double[][] states;
        private readonly double[] coefficients;
        private readonly StateSample[] samples;

        public Sampler(PrimalScheme scheme, Quadrature rule, double[][] states)
        {
            space = scheme.Space;
            map = new CellPoints(scheme.Geometry, rule);
            this.states = states;
            samples = new StateSample[states.Length];
            velocity = scheme.VelocityElement.Tabulate(rule);
            pressure = scheme.PressureElement.Tabulate(rule);
            velocities = Array.ConvertAll(states, _ => new FunctionValues(scheme.VelocityElement, map, space.Frame.Components));
            pressures = Array.ConvertAll(states, _ => new FunctionValues(scheme.PressureElement, map, 1));
            coefficients = new double[space.LocalSize];
        }

        public PlaneTensor Integrate(int cell, StateIntegrand<PlaneTensor> integrand)
        {
            MoveTo(cell);
            PlaneTensor sum = default;
            for (int q = 0; q < map.Count; q++)
                sum += map.Weights[q] * integrand(map.Positions[q], At(q));
            return sum;
        }

        public void Test(int cell, StateIntegrand<StateSample> factors, Span<double> local)
        {
            MoveTo(cell);
            var n = velocity.Count;
            var m = pressure.Count;
            for (int q = 0; q < map.Count; q++)
            {
                var (value, gradient, slope) = factors(map.Positions[q], At(q));
                var back = map.Weights[q] * map.Inverses[q].InPlane;
                value = map.Weights[q] * value;
                gradient = gradient * back.Transposed;
                slope = back * slope;
                for (int i = 0, at = q * n; i < n; i++, at++)
                {
                    ref readonly var shape = ref velocity.Jets[at];
                    local[i] += value.X * shape.Value + gradient.XX * shape.X + gradient.XY * shape.Y;
                    local[n + i] += value.Y * shape.Value + gradient.YX * shape.X + gradient.YY * shape.Y;
                }

                for (int i = 0; i < m; i++)
                    local[2 * n + i] += slope.X * pressure.Jets[q * m + i].X + slope.Y * pressure.Jets[q * m + i].Y;
            }
        }

        private void MoveTo(int cell)
        {
            map.MoveTo(cell);
            for (int s = 0; s < states.Length; s++)
            {
                space.Gather(cell, states[s], coefficients);
                velocities[s].Set(coefficients);
                pressures[s].Set(coefficients.AsSpan(space.LocalPressureOffset));
            }
        }

        private StateSample[] At(int q)
        {
            for (int s = 0; s < samples.Length; s++)
                samples[s] = new(velocities[s].Vector(q), velocities[s].VectorGradient(q).InPlane, pressures[s].ScalarGradient(q));
            return samples;
        }
    }
}
