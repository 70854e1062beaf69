using System.Runtime.CompilerServices;
using Stokesmith.Algebra;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// The scheme of Gatica, González and Meddahi: constants t, p and u on each triangle, Raviart–Thomas rows of σ and a number ξ, with
/// (Ψ(t) − σ − pI, r) = 0, (τ, t) + (q, tr t) + (u, div τ) − ξ∫tr τ = ∮τν·g and −(v, div σ) + η∫tr σ = (f, v).
/// Its solution comes exactly from a Crouzeix–Raviart field w with w_e = g_e on the boundary and t = ∇w + ξI, where
/// Σ |T|(Ψ(t) − pI) : ∇v = Σ |T|f_T·v(x_T) and tr t = 0. A state holds w and p.
/// </summary>
internal sealed class DualMixedScheme : Discretisation
{
    private const int Grain = CrouzeixRaviart.Grain;

    private readonly CrouzeixRaviart space;
    private readonly MixedData data;
    private readonly MixedLaw law;
    private readonly ReducedSystem system;
    private PlaneTangent[]? tangents;

    public DualMixedScheme(PlaneSteadyProblem plane, Mesh mesh, LinearSolverFactory? solvers = null)
        : base(plane.Problem, mesh, 1, solvers)
    {
        space = new CrouzeixRaviart(mesh);
        law = new MixedLaw(Problem.Fluid);
        data = new MixedData(Problem, space);
        system = new ReducedSystem(space, data.Tree, Solvers);
    }

    public override int Unknowns => 7 * Mesh.CellCount + 2 * Mesh.EdgeCount + data.Tree.PartCount;

    public override DualMixedField Field(double[] state) => new(data, law, state);

    public override double[] Rest() => WithBoundaryValues(new double[space.Size]);

    public override double[] Interpolate(FlowTransfer flow)
    {
        using var phase = PhaseClock.Time("transfer");
        var state = new double[space.Size];
        var samples = new (PlanePoint Velocity, PlaneTensor Gradient)[Mesh.CellCount];
        Workers.For(samples.Length, cell =>
        {
            var sample = flow(cell, ReferenceCell.Triangle.Centroid);
            samples[cell] = (sample.Velocity, sample.Gradient.InPlane);
            space.Pressures(state)[cell] = sample.Pressure;
        }, 256);
        Workers.For(Mesh.EdgeCount, edge =>
        {
            var (first, second) = Mesh.FacetCells(edge);
            var midpoint = Mesh.EdgeMidpoint(edge);
            Point From(int cell) => samples[cell].Velocity + samples[cell].Gradient * (midpoint - space.Centroid(cell));
            space.Velocities(state)[edge] = second < 0 ? default : Point.Midpoint(From(first), From(second));
        }, Grain);
        return WithBoundaryValues(state);
    }

    public override double[] Residual(double[] state, Stage stage)
    {
        double blend = SteadyBlend(stage);
        using var phase = PhaseClock.Time("assembly");
        var fluid = Problem.Fluid;
        var shift = law.ShiftAt(blend);
        var stresses = new PlaneTensor[Mesh.CellCount];
        var outflows = new double[Mesh.CellCount];
        Workers.For(stresses.Length, cell =>
        {
            var t = data.Gradient(cell, state);
            var viscous = fluid.ViscousStress(t, blend).InPlane - shift * t.Transposed;
            stresses[cell] = viscous - space.Pressures(state)[cell] * PlaneTensor.Identity;
            outflows[cell] = -space.Areas[cell] * t.Trace;
        }, Grain);
        double[] residual = space.Test(stresses);
        outflows.CopyTo(space.Pressures(residual));
        Workers.For(Mesh.EdgeCount, edge =>
        {
            var (first, second) = Mesh.FacetCells(edge);
            if (second < 0)
                return;
            var load = (space.Areas[first] * data.Forces[first] + space.Areas[second] * data.Forces[second]) / 3;
            space.Velocities(residual)[edge] -= load;
        }, Grain);
        return residual;
    }

    public override void Factorise(double[] state, Stage stage, Linearisation linearisation)
    {
        double blend = SteadyBlend(stage);
        var fluid = Problem.Fluid;
        var shift = law.ShiftAt(blend);
        var cells = tangents ??= new PlaneTangent[Mesh.CellCount];
        using (PhaseClock.Time("assembly"))
        {
            Workers.For(cells.Length, cell =>
            {
                var tangent = cells[cell].Widened;
                Linearise(ref tangent, data.Gradient(cell, state), blend, linearisation);
                cells[cell] = new PlaneTangent(tangent.Viscosity, tangent.Sensitivity, tangent.Gradient.InPlane, tangent.Dual.InPlane);
            }, Grain);
        }

        system.Factorise((cell, change) =>
            fluid.Deformation(cells[cell].Widened.Change(fluid, change)).InPlane - shift * change.Transposed);
        HasFactors = true;
    }

    public override double[] Mass(double[] state, Stage stage, double[] x) => throw HasNoMass();

    public override double[] Solve(double[] residual, bool refine) => system.Solve(residual, refine);

    // Only increments are measured with it, and they vanish on the boundary.
    public override double[] Metric(double[] x)
    {
        var gradients = new PlaneTensor[Mesh.CellCount];
        Workers.For(gradients.Length, cell => gradients[cell] = space.Gradient(cell, x), Grain);
        return space.Test(gradients);
    }

    public override double[] CellNorms(double[] x)
    {
        var norms = new double[Mesh.CellCount];
        Workers.For(norms.Length, cell => norms[cell] = Math.Sqrt(space.Areas[cell] * space.Gradient(cell, x).NormSquared), Grain);
        return norms;
    }

    protected override double LargestSpeed(double[] state) => Vectors.MaxAbs(state.AsSpan(0, 2 * Mesh.EdgeCount));

    protected override double LargestPressure(double[] state) => Vectors.MaxAbs(space.Pressures(state));

    /// <summary>σ_h is in equilibrium, so its traction serves as it is. What it lacks is known from the data: ∇uᵀν = (∂g/∂s)^⊥.</summary>
    public override double Load(LoadQuantity quantity, Solution solution)
    {
        var field = (DualMixedField)solution.Field;
        return -data.Boundary.Where(given => given.Side.IsIn(quantity.Boundary)).Sum(given =>
        {
            var side = given.Side;
            var midpoint = Point.Midpoint(side.Position(0), side.Position(1));
            var missing = -law.Missing(field.Gradients[side.Cell]) * (given.At(1) - given.At(0)).Clockwise;
            return quantity.Motion(midpoint).Dot(field.Stress(side.Cell, midpoint) * space.EdgeNormals[side.Facet] + missing);
        });
    }

    public override TrueError MeasureError(ExactSolution exact, Solution solution) =>
        MixedErrors.Measure(exact, (DualMixedField)solution.Field);

    public override void Dispose()
    {
        system.Dispose();
        tangents = null;
        HasFactors = false;
    }

    private static double SteadyBlend(Stage stage) => stage.IsSteady ? stage.Blend : throw HasNoMass();

    private static NotSupportedException HasNoMass() => new("The dual-mixed scheme is for steady Stokes flow only, and has no mass.");

    private double[] WithBoundaryValues(double[] state)
    {
        foreach (var given in data.Boundary)
            space.Velocities(state)[given.Side.Facet] = data.Mean(given);
        return state;
    }

    /// <summary>A cell's <see cref="ViscousTangent"/>, stored without its zeros.</summary>
    private readonly record struct PlaneTangent(double Viscosity, double Sensitivity, PlaneTensor Gradient, PlaneTensor Dual)
    {
        public ViscousTangent Widened { [MethodImpl(Compile.Inline)] get => new(Viscosity, Sensitivity, Gradient, Dual); }
    }
}
