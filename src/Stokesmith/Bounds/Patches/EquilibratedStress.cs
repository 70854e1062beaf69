using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// The difference d = S − τ between a stress S in equilibrium and the computed one. It is the sum over the vertices of the smallest
/// fields of RT_k that cancel the hat function's share ψ_a of the momentum residual and of the jumps of τn.
/// </summary>
internal sealed class EquilibratedStress
{
    private readonly PatchMesh patches;
    private readonly Residuals residuals;
    private readonly Modes modes;
    private readonly StressBasis basis;
    private readonly PlaneTensor[] field;

    public EquilibratedStress(PatchMesh patches, Residuals residuals)
    {
        this.patches = patches;
        this.residuals = residuals;
        modes = patches.Modes;
        basis = StressBasis.Of(patches.Modes.Degree);
        field = new PlaneTensor[patches.Mesh.CellCount * modes.High];
        patches.Fans.ForEach(() => new StressWork(Solver(PatchGoal.Stress), patches.Fans.Largest, modes), Build);
    }

    public ReadOnlySpan<PlaneTensor> this[int cell] => field.AsSpan(cell * modes.High, modes.High);

    /// <summary>‖d‖ on each cell.</summary>
    public double[] Norms() =>
        patches.PerCell(cell => Math.Sqrt(2 * patches.Mesh.Measure(cell) * TensorFields.Dot(this[cell], this[cell])));

    /// <summary>‖dev d‖ on each cell.</summary>
    public double[] DeviatorNorms() =>
        patches.PerCell(cell => Math.Sqrt(2 * patches.Mesh.Measure(cell) * TensorFields.DeviatorDot(this[cell], this[cell])));

    /// <summary>Lessens ‖dev d‖ on each patch in turn, by a field without divergence.</summary>
    public void Sweep() =>
        patches.Fans.ForEach(() => Solver(PatchGoal.Deviator), (solver, vertex) =>
            solver.Minimise(vertex, field, modes.High, isLocal: false));

    /// <summary>
    /// Bounds ((r + div d, v) − Σ ∫j·v)/|v|₁ for the residual r of degree k and the jumps j of (τ + d)n: what the linear solver and
    /// rounding leave of the equilibrium. On each cell v is split into its mean and the rest, which costs the Poincaré or trace constant.
    /// </summary>
    public double Imbalance()
    {
        var mesh = patches.Mesh;
        var edges = EdgeDefects.Of(modes.Degree);
        double[] x = new double[mesh.CellCount], y = new double[mesh.CellCount];
        double varying = Vectors.Norm(patches.PerCell(cell =>
        {
            Span<Point> left = stackalloc Point[modes.Own];
            residuals.Momentum(cell)[..modes.Own].CopyTo(left);
            modes.AddDivergence(this[cell], mesh.Jacobian(cell).InPlane.Inverse, left);
            var jumps = edges.OfStress(patches, residuals, this, cell);
            (x[cell], y[cell]) = 2 * mesh.Measure(cell) * Modes.FirstIntegral * left[0] - jumps.Integral;
            double sum = 0;
            foreach (var mode in left[1..])
                sum += mode.Dot(mode);
            return mesh.Size(cell) / Math.PI * Math.Sqrt(2 * mesh.Measure(cell) * sum) + patches.TraceConstant(cell) * jumps.Size;
        }));
        return varying + double.Hypot(patches.DualNorm(x), patches.DualNorm(y));
    }

    private PatchSolver Solver(PatchGoal goal) => new(patches.Fans, basis.Curls, goal, patches.IsGiven);

    // A walk round the fan, in which each cell passes its surplus on to the next, gives some field that cancels the residual. The patch
    // problem then makes that field as small as it can be.
    private void Build(StressWork work, int vertex)
    {
        var fan = patches.Fans[vertex];
        var ends = patches.Fans.Ends(vertex);
        bool givenFirst = ends is { } start && patches.IsGiven[start.First], givenLast = ends is { } end && patches.IsGiven[end.Last];
        Point total = default;
        for (int s = 0; s < fan.Length; s++)
        {
            int before = s > 0 ? fan[s - 1] : ends is null ? fan[^1] : -1;
            total += work.Surplus[s] =
                Cancel(fan[s], before, s == fan.Length - 1 && ends is not null, work.Reference.AsSpan(s * modes.High, modes.High));
        }

        // Where the velocity is given, the surplus leaves. Elsewhere the discrete momentum equation makes it zero.
        var passed = givenFirst && !givenLast ? -total : default;
        work.Local.AsSpan(0, fan.Length * modes.High).Clear();
        for (int s = 0; s < fan.Length; s++)
        {
            var reference = work.Reference.AsSpan(s * modes.High, modes.High);
            var next = s < fan.Length - 1 || givenLast ? passed + work.Surplus[s] : default;
            for (int g = 0; g <= modes.Degree; g++)
            {
                TensorFields.Add(reference, -passed, basis.WithFlux(fan[s] % 3, g));
                TensorFields.Add(reference, next, basis.WithFlux((fan[s] + 2) % 3, g));
            }

            // Piola's map takes each row from the reference cell to the cell.
            var jacobian = patches.Mesh.Jacobian(fan[s] / 3).InPlane;
            var scale = 1 / jacobian.Determinant * PlaneTensor.Identity;
            TensorFields.Add(work.Local.AsSpan(s * modes.High), scale, reference, jacobian.Transposed);
            passed = next;
        }

        work.Solver.Minimise(vertex, work.Local, modes.High, isLocal: true);
        for (int s = 0; s < fan.Length; s++)
            TensorFields.Add(field.AsSpan(fan[s] / 3 * modes.High), 1, work.Local.AsSpan(s * modes.High, modes.High));
    }

    // Writes the reference field that cancels the jump on the cell's first spoke, the traction on its second if that ends the fan,
    // and the residual but for its mean. Returns the flux that must still leave the cell.
    private Point Cancel(int slot, int before, bool isLast, Span<PlaneTensor> reference)
    {
        int cell = slot / 3, corner = slot % 3, k = modes.Degree;
        double area = 2 * patches.Mesh.Measure(cell);
        Span<Point> share = stackalloc Point[modes.Own];
        Modes.Accumulate(residuals.Momentum(cell), modes.TimesHat[corner], share);
        reference.Clear();
        for (int m = 1; m < share.Length; m++)
            TensorFields.Add(reference, -area * share[m], basis.WithDivergence(m));
        var surplus = -area * Modes.FirstIntegral * share[0];
        bool givenFirst = before < 0 && patches.IsGiven[patches.Mesh.CellEdges(cell)[corner]];
        for (int g = 0; g <= k && !givenFirst; g++)
        {
            var other = before < 0 ? default : residuals.Traction(before / 3, (before + 2) % 3)[k - g];
            var flux = -modes.SidePoints[k - g] * (residuals.Traction(cell, corner)[g] + other);
            TensorFields.Add(reference, flux, basis.WithFlux(corner, g));
            surplus -= modes.SideWeights[g] * flux;
        }

        for (int g = 0, side = (corner + 2) % 3; g <= k && isLast && !patches.IsGiven[patches.Mesh.CellEdges(cell)[side]]; g++)
        {
            var flux = -modes.SidePoints[g] * residuals.Traction(cell, side)[g];
            TensorFields.Add(reference, flux, basis.WithFlux(side, g));
            surplus -= modes.SideWeights[g] * flux;
        }

        return surplus;
    }

    private sealed class StressWork(PatchSolver solver, int cells, Modes modes)
    {
        public PatchSolver Solver => solver;

        public PlaneTensor[] Reference { get; } = new PlaneTensor[cells * modes.High];

        public PlaneTensor[] Local { get; } = new PlaneTensor[cells * modes.High];

        public Point[] Surplus { get; } = new Point[cells];
    }
}
