using Stokesmith.Algebra;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Stabilized;

/// <summary>The scheme of Araya, Poza and Valentin on continuous P_k/P_l; <see cref="StabilizedForm"/> has its equations.</summary>
internal sealed class StabilizedScheme : PrimalScheme
{
    public StabilizedScheme(FlowProblem problem, Mesh mesh, int degree, int pressureDegree, LinearSolverFactory? solvers = null)
        : base(
            problem, mesh, Element.Lagrange(mesh.Reference, degree), Element.Lagrange(mesh.Reference, pressureDegree), solvers,
            BodyForce.UsualDegree)
    {
        using var phase = PhaseClock.Time("assembly");
        int tested = Math.Max(problem.HasConvection ? 2 * degree - 1 : degree, pressureDegree - 1);
        int exact = Math.Max(2 * tested + (problem.Frame.IsRound ? 1 : 0), GalerkinForm.QuadratureDegree(this));
        Forces = new StabilizedForce(this, tested, exact);
        InverseConstants = InverseInequality.Constants(Geometry, VelocityElement, problem.Frame.IsRound ? Forces.Rule : null);
    }

    public StabilizedForce Forces { get; }

    /// <summary>The constant m of the <see cref="InverseInequality"/> on each cell.</summary>
    public double[] InverseConstants { get; }

    public override int Rate => Math.Min(Degree, PressureElement.Degree + 1);

    /// <summary>
    /// Extrapolates the pressure, which grows with the blend. It enters the Jacobian here, and a stale one misleads Newton's method.
    /// </summary>
    public override double[] Predict(Iterate before, Iterate last, double blend)
    {
        var state = (double[])last.State.Clone();
        for (int i = Space.PressureUnknown(0); i < state.Length; i++)
            state[i] += (blend - last.Blend) / (last.Blend - before.Blend) * (state[i] - before.State[i]);
        return state;
    }

    protected override ICellForm CreateForm(Stage stage) => new StabilizedForm(this, stage);

    protected override ReadOnlySpan<double> CellLoad(int cell, in Stage stage) => [];
}
