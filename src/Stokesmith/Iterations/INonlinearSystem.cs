namespace Stokesmith.Iterations;

/// <summary>
/// Discrete equations R(state, blend) = 0. At blend 0 they are linear (Stokes flow of a Newtonian fluid); at blend 1 they are the problem.
/// Every state meets the boundary values.
/// </summary>
internal interface INonlinearSystem
{
    bool IsLinear { get; }

    /// <summary>Whether the viscosity depends on the flow.</summary>
    bool HasLaw { get; }

    /// <summary>Whether the last factorisation is still there; an estimator may have freed it to make room.</summary>
    bool HasFactors { get; }

    /// <summary>
    /// Whether the linear solver iterates. A new Jacobian is then cheap, and a solve that is not refined leaves about a hundredth of its
    /// right side.
    /// </summary>
    bool IsIterative { get; }

    /// <summary>The boundary values, and zero elsewhere.</summary>
    double[] Rest();

    /// <summary>A blend that Newton's method is likely to reach straight from the solution at blend 0.</summary>
    double FirstBlend(double[] linearSolution);

    /// <summary>A start at this blend from the last two solutions of a continuation.</summary>
    double[] Predict(Iterate before, Iterate last, double blend);

    double[] Residual(double[] state, double blend);

    void Factorise(double[] state, double blend, Linearisation linearisation);

    /// <summary>The last factorised matrix's inverse times a residual.</summary>
    /// <param name="refine">Whether to check and refine the backward error, or to iterate to full accuracy.</param>
    double[] Solve(double[] residual, bool refine);

    /// <summary>The norm, free of units, in which the last solve reduced its residual. Only an iterative solver has one.</summary>
    double ResidualNorm(double[] residual);

    /// <summary>K·x, where xᵀKx is the squared H¹ seminorm of x's velocity.</summary>
    double[] Metric(double[] x);

    /// <summary>That seminorm on each cell.</summary>
    double[] CellNorms(double[] x);

    /// <summary>The seminorm that belongs to the state's typical velocity, against which an increment counts as small.</summary>
    double TypicalNorm(double[] state);
}
