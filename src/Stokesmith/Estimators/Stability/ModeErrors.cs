using System.Numerics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Systems;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Goals;
using Stokesmith.Flows;
using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stability;

namespace Stokesmith.Estimators.Stability;

/// <summary>A mode of the enriched flow, with the error of its complex rate.</summary>
internal sealed record ModeEstimate(Complex Rate, double Error, Func<Eigenmode> Shape)
{
    /// <summary>Each cell's part of the error, in proportion; null if the error comes from the change of the rate alone.</summary>
    public double[]? Shares { get; init; }

    /// <summary>The part of the error that no refinement removes.</summary>
    public double Rounding { get; init; }

    public double Growth => Rate.Real;
}

/// <summary>
/// The errors of a steady flow's modes. Each is found twice: for that flow, and one degree higher for its <see cref="Enrichment"/>.
/// With the adjoint mode y and yᴴMx = 1, a cell's part of the change λ̃ − λ is η_K = (y − Iy)ᴴ(J + λM)(x − Ix) on that cell, plus its
/// part of the change of the quantity −yᴴJ(u)x, through which the steady flow's own error acts.
/// </summary>
internal sealed class ModeErrors : IDisposable
{
    // The Jacobian's derivative along a mode is a difference over this share of the flow's speed.
    private const double Nudge = 1e-6;

    private readonly Enrichment enrichment;
    private readonly Singularities singularities;
    private PrimalShares? shares;
    private double[]? factors;

    private ModeErrors(Disturbances given, Enrichment enrichment, Singularities singularities)
    {
        this.enrichment = enrichment;
        this.singularities = singularities;
        Given = given;
        Enriched = new Disturbances(enrichment.Solution);
        var better = enrichment.Solution.Field;
        FlowChanges = FlowDifference.Between(given.Flow.Field, better, 2 * better.HighestDegree).Gradients;
        IsResolved = FlowChange.Relative(given.Flow, better, FlowChanges, singularities) <= TrustMargins.Enriched.ResolvedChange;
    }

    public Disturbances Given { get; }

    public Disturbances Enriched { get; }

    /// <summary>How far the enriched flow is from the given one on each cell.</summary>
    public double[] FlowChanges { get; }

    /// <summary>Whether the two flows are near enough for any error to be believed.</summary>
    public bool IsResolved { get; }

    /// <summary>Null if there is no enriched flow.</summary>
    public static ModeErrors? Of(Disturbances given, Singularities singularities) =>
        Enrichment.Of(given.Flow) is { } enrichment ? new(given, enrichment, singularities) : null;

    /// <summary>
    /// Finds the mode that is like this one at both degrees. With the factors F of <see cref="Saturation"/>, its error is
    /// s·((|λ̃ − λ|² + Σ |η_K|²)^½ + |Σ (F_K − 1)η_K|). The sum of squares keeps a lucky cancellation from making it look small.
    /// </summary>
    /// <param name="isGiven">Whether <paramref name="like"/> is a converged mode of the given flow.</param>
    public ModeEstimate Estimate(Eigenmode like, double typicalRate, bool isGiven = false)
    {
        Eigenmode mode, adjoint, given = like;
        using (var resolvent = Resolvent.Near(Enriched, like.Rate, typicalRate))
        {
            mode = resolvent.Follow(like);
            adjoint = resolvent.Follow(mode, adjoint: true);
        }

        if (!isGiven)
        {
            using var resolvent = Resolvent.Near(Given, mode.Rate, typicalRate);
            given = resolvent.Follow(mode);
        }

        var (left, condition) = Normalised(adjoint, mode);
        var parts = Parts(mode, left);
        factors ??= Saturation.Factors(enrichment.Solution.Field, singularities);
        Complex tail = 0;
        double squares = 0;
        var sizes = new double[parts.Length];
        for (int cell = 0; cell < parts.Length; cell++)
        {
            tail += (factors[cell] - 1) * parts[cell];
            squares += Math.Pow(parts[cell].Magnitude, 2);
            sizes[cell] = factors[cell] * parts[cell].Magnitude;
        }

        double rounding = ModeMargins.Noise * condition * (mode.Rate.Magnitude + typicalRate) + mode.Uncertainty + given.Uncertainty;
        double error = ModeMargins.Safety * (double.Hypot((mode.Rate - given.Rate).Magnitude, Math.Sqrt(squares)) + tail.Magnitude);
        return double.IsFinite(error + rounding)
            ? new ModeEstimate(mode.Rate, error + rounding, () => mode) { Shares = sizes, Rounding = rounding }
            : throw new SolverException("a mode is too sensitive to be computed");
    }

    public void Dispose() => enrichment.Dispose();

    // This scales y so that yᴴMx = 1. The product of their norms is then the factor by which the rate magnifies any change.
    private (double[][] Left, double Condition) Normalised(Eigenmode adjoint, Eigenmode mode)
    {
        double[] x = [.. mode.Real.State, .. mode.Imaginary.State], massive = Enriched.Mass.Multiply(x);
        double[] real = adjoint.Real.State, imaginary = adjoint.Imaginary.State, y = [.. real, .. imaginary];
        double turned = Vectors.Dot(real, massive.AsSpan(real.Length)) - Vectors.Dot(imaginary, massive);
        var factor = 1 / new Complex(Vectors.Dot(y, massive), -turned);
        double[][] left = [new double[real.Length], new double[real.Length]];
        Vectors.SetCombined(left[0], factor.Real, real, -factor.Imaginary, imaginary);
        Vectors.SetCombined(left[1], factor.Imaginary, real, factor.Real, imaginary);
        return (left, Math.Sqrt(Vectors.Dot(x, massive) * Vectors.Dot(y, Enriched.Mass.Multiply(y))) * factor.Magnitude);
    }

    private Complex[] Parts(Eigenmode mode, double[][] left)
    {
        var scheme = enrichment.Scheme;
        int cells = scheme.Mesh.CellCount;
        double[][] right = [mode.Real.State, mode.Imaginary.State], roughRight = Rough(right), roughLeft = Rough(left);
        double[] state = enrichment.Solution.Iterate.State;
        double step = Nudge * (scheme.TypicalSpeed(state) is > 0 and var speed ? speed : 1);
        double[][] states = scheme.IsLinear ? [state] : [state, .. right.Select(part => LongVectors.Combine(state, step, part))];
        var parts = new Complex[cells];
        var slopes = new double[cells][];
        Workers.For(cells, () => new ModeCell(Enriched, states), (work, cell) =>
        {
            work.MoveTo(cell);
            parts[cell] = work.Form(roughLeft, mode.Rate, roughRight);
            slopes[cell] = scheme.IsLinear ? [] : work.Slopes(left, step);
        });
        if (scheme.IsLinear)
            return parts;

        shares ??= new PrimalShares(Given.Flow, enrichment);
        for (int part = 0, size = scheme.Space.LocalSize; part < 2; part++)
        {
            var derivative = new double[scheme.Unknowns];
            for (int cell = 0; cell < cells; cell++)
                scheme.Space.Add(cell, slopes[cell].AsSpan(part * size, size), derivative);
            double[] ofFlow = shares.OfIntegral(DualProblem.Solve(enrichment, derivative), new CellParts(new double[cells], 0)).Parts;
            for (int cell = 0; cell < cells; cell++)
                parts[cell] += part == 0 ? ofFlow[cell] : new Complex(0, ofFlow[cell]);
        }

        return parts;
    }

    // This is x − Ix, with the interpolant of the given degree.
    private double[][] Rough(double[][] parts)
    {
        FlowSpace fine = enrichment.Scheme.Space, coarse = Given.Scheme.Space;
        return Array.ConvertAll(parts, x => LongVectors.Combine(x[..fine.Size], -1, fine.Interpolate(coarse, coarse.Interpolate(fine, x))));
    }

    /// <summary>One cell's Jacobians: about the flow u, and about u + εx for the real and the imaginary part of a mode.</summary>
    private sealed class ModeCell(Disturbances disturbances, double[][] states)
    {
        private readonly PrimalScheme scheme = disturbances.Scheme;
        private readonly int size = disturbances.Scheme.Space.LocalSize;
        private readonly CellKernel[] kernels =
            Array.ConvertAll(states, state => disturbances.Scheme.JacobianKernel(state, Stage.Steady(), Linearisation.Newton));

        private readonly double[][] matrices = Squares(states.Length + 1, disturbances.Scheme.Space.LocalSize);
        private readonly double[] local = new double[2 * disturbances.Scheme.Space.LocalSize];
        private readonly double[] rows = new double[2 * disturbances.Scheme.Space.LocalSize];
        private int cell;

        private double[] Mass => matrices[^1];

        public void MoveTo(int next)
        {
            cell = next;
            foreach (double[] matrix in matrices)
                Array.Clear(matrix);
            for (int i = 0; i < kernels.Length; i++)
                kernels[i](cell, matrices[i]);
            disturbances.Mass.AddCell(cell, 1, Mass);
        }

        /// <summary>yᴴ(J + λM)x.</summary>
        public Complex Form(double[][] y, Complex rate, double[][] x) => Form(y, matrices[0], x) + rate * Form(y, Mass, x);

        /// <summary>The derivatives of −yᴴJ(u)x by u, those of the real part first. By symmetry they are −yᴴ(J(u + εx) − J(u))/ε.</summary>
        public double[] Slopes(double[][] y, double step)
        {
            var slopes = new double[2 * size];
            Vectors.AddScaled(matrices[1], -1, matrices[0]);
            Vectors.AddScaled(matrices[2], -1, matrices[0]);
            Multiply(y, matrices[1]);
            Vectors.SetScaled(slopes.AsSpan(0, size), -1 / step, rows);
            Vectors.SetScaled(slopes.AsSpan(size), 1 / step, rows.AsSpan(size));
            Multiply(y, matrices[2]);
            Vectors.AddScaled(slopes.AsSpan(0, size), -1 / step, rows.AsSpan(size));
            Vectors.AddScaled(slopes.AsSpan(size), -1 / step, rows);
            return slopes;
        }

        private static double[][] Squares(int count, int side) => [.. Enumerable.Range(0, count).Select(_ => new double[side * side])];

        private Complex Form(double[][] y, double[] matrix, double[][] x)
        {
            Multiply(y, matrix);
            Gather(x);
            double imaginary = Vectors.Dot(rows.AsSpan(0, size), local.AsSpan(size)) - Vectors.Dot(rows.AsSpan(size), local);
            return new Complex(Vectors.Dot(rows, local), imaginary);
        }

        // The rows become both parts of y, each times the matrix.
        private void Multiply(double[][] y, double[] matrix)
        {
            Gather(y);
            Dense.Multiply(new(local, 2, size), new(matrix, size, size), new(rows, 2, size));
        }

        private void Gather(double[][] parts)
        {
            for (int part = 0; part < 2; part++)
                scheme.Space.Gather(cell, parts[part], local.AsSpan(part * size, size));
        }
    }
}
