using Stokesmith.Algebra.Kernels;
using Stokesmith.Iterations.Time;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>
/// The residuals of a step's stages. A run spends much of its time on them, so the cells that have nothing but the terms of a
/// <see cref="PlainBatch"/> go through that. All others go through the scheme's own form.
/// </summary>
internal sealed class StageResiduals
{
    private const int BatchesPerTask = 4, CellsPerTask = 64;

    private readonly PrimalScheme scheme;
    private readonly int size;

    // The plain cells come first, and of these the straight ones, so that few batches need a map for each point.
    private readonly int[] cells, unknowns;
    private readonly int plainCount;
    private readonly double[][] maps;
    private readonly Workspaces<PlainBatch> batches;

    // For each stage, the local residuals in the order of the cells. They are summed in that order, whichever threads found them.
    private readonly double[][] locals;
    private readonly double[][] histories;

    public StageResiduals(PrimalScheme scheme)
    {
        this.scheme = scheme;
        size = scheme.Space.LocalSize;
        var all = Enumerable.Range(0, scheme.Mesh.CellCount).ToLookup(cell => PlainBatch.Serves(scheme, cell));
        cells = [.. all[true].OrderBy(scheme.Geometry.IsCurved), .. all[false]];
        plainCount = all[true].Count();
        unknowns = new int[cells.Length * size];
        for (int i = 0; i < cells.Length; i++)
            scheme.Space.CellUnknowns(cells[i], unknowns.AsSpan(i * size, size));
        batches = new(() => new PlainBatch(scheme));
        maps = new double[(plainCount + PlainBatch.Width - 1) / PlainBatch.Width][];
        batches.For(maps.Length, (work, batch) => maps[batch] = work.Map(CellsOf(batch)));
        locals = [.. Enumerable.Range(0, Radau.Stages).Select(_ => new double[unknowns.Length])];
        histories = [.. locals.Select(_ => new double[plainCount < cells.Length ? scheme.Space.Size : 0])];
    }

    /// <summary>The stage at which a flow has this rate of change.</summary>
    /// <param name="history">Gets the h of that stage.</param>
    public static Stage Changing(Stage stage, double[] rate, double[] history)
    {
        Vectors.SetScaled(history, -1, rate);
        return stage with { History = history };
    }

    /// <summary>
    /// For each stage, what <see cref="PrimalScheme.Residual(double[], Stage)"/> gives a state that changes at this rate.
    /// </summary>
    public void Find(double[][] states, double[][] rates, Stage[] stages, double[][] residuals)
    {
        using var phase = PhaseClock.Time("residuals");
        batches.For((maps.Length + BatchesPerTask - 1) / BatchesPerTask, (work, task) =>
        {
            for (int batch = task * BatchesPerTask; batch < Math.Min(maps.Length, (task + 1) * BatchesPerTask); batch++)
            {
                int first = batch * PlainBatch.Width * size;
                work.Find(unknowns.AsSpan(first, CellsOf(batch).Length * size), maps[batch], states, rates, locals, first);
            }
        });
        for (int stage = 0; stage < stages.Length && plainCount < cells.Length; stage++)
        {
            double[] state = states[stage], target = locals[stage];
            var changing = Changing(stages[stage], rates[stage], histories[stage]);
            Array.Clear(target, plainCount * size, target.Length - plainCount * size);
            Workers.For(cells.Length - plainCount, () => scheme.ResidualKernel(state, changing), (kernel, i) =>
                kernel(cells[plainCount + i], target.AsSpan((plainCount + i) * size, size)), CellsPerTask);
        }

        Workers.For(stages.Length, stage => Sum(locals[stage], states[stage], stages[stage], residuals[stage]), grain: 1);
    }

    private ReadOnlySpan<int> CellsOf(int batch) =>
        cells.AsSpan(batch * PlainBatch.Width, Math.Min(PlainBatch.Width, plainCount - batch * PlainBatch.Width));

    private void Sum(double[] local, double[] state, Stage stage, double[] residual)
    {
        for (int i = 0; i < plainCount && !scheme.Problem.Force.IsZero; i++)
            Vectors.AddScaled(local.AsSpan(i * size, scheme.Space.LocalPressureOffset), -1, scheme.Force.Load(cells[i], stage));
        Array.Clear(residual);
        for (int at = 0; at < unknowns.Length; at++)
            residual[unknowns[at]] += local[at];
        scheme.Rates.WriteDefects(state, residual, stage.Time);
        scheme.Gauge.Balance(scheme.Space.Pressure(residual));
    }
}
