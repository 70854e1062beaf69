using Stokesmith.Iterations;

namespace Stokesmith.Schemes;

/// <summary>A scheme's equations at one stage, as the iterations see them: they choose the blend, and know nothing of time.</summary>
internal sealed class StageEquations(Discretisation scheme, Stage stage) : INonlinearSystem
{
    public bool IsLinear => scheme.IsLinear;

    public bool HasLaw => scheme.HasLaw;

    public bool HasFactors => scheme.HasFactors;

    public bool IsIterative => scheme.IsIterative;

    public double[] Rest() => scheme.Rest();

    public double FirstBlend(double[] linearSolution) => scheme.FirstBlend(linearSolution);

    public double[] Predict(Iterate before, Iterate last, double blend) => scheme.Predict(before, last, blend);

    public double[] Residual(double[] state, double blend) => scheme.Residual(state, stage with { Blend = blend });

    public void Factorise(double[] state, double blend, Linearisation linearisation) =>
        scheme.Factorise(state, stage with { Blend = blend }, linearisation);

    public double[] Solve(double[] residual, bool refine) => scheme.Solve(residual, refine);

    public double ResidualNorm(double[] residual) => scheme.ResidualNorm(residual);

    public double[] Metric(double[] x) => scheme.Metric(x);

    public double[] CellNorms(double[] x) => scheme.CellNorms(x);

    public double TypicalNorm(double[] state) => scheme.TypicalNorm(state);
}
