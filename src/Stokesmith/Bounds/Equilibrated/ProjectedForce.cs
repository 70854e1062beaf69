using Stokesmith.Bounds.Patches;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Bounds.Equilibrated;

/// <summary>The force f_h of degree k that has the load with which the flow was solved, and bounds of all that f − f_h can do.</summary>
internal sealed class ProjectedForce
{
    private readonly PatchMesh patches;
    private readonly ForceEnclosure enclosure;
    private readonly double[] deviations, loadErrors, missedX, missedY;
    private readonly VectorData force;

    public ProjectedForce(PatchMesh patches)
    {
        var scheme = patches.Scheme;
        var cells = patches.Mesh.CellCount;
        this.patches = patches;
        force = scheme.Problem.Force;
        enclosure = new ForceEnclosure(scheme.Problem, patches.Mesh, scheme.Degree);
        deviations = new double[cells];
        loadErrors = new double[cells];
        missedX = new double[cells];
        missedY = new double[cells];
        if (force.IsZero)
            return;
        Coefficients = new Point[cells * patches.Modes.High];
        double[] table = patches.Modes.Table(enclosure.Rule.Points, patches.Modes.High);
        Workers.For(cells, cell => Project(cell, table));
    }

    /// <summary>
    /// On each cell the modes of f_h, then those of f of degree k + 1, which only steer the patch problems. Null for no force.
    /// </summary>
    public Point[]? Coefficients { get; }

    /// <summary>Bounds (f − f_h, v)/|v|₁ for the cell means of f − f_h, after <see cref="Enclose"/>.</summary>
    public double MeanError { get; private set; }

    /// <summary>The part of the errors that comes from cells in which the force is not smooth.</summary>
    public double RoughError { get; private set; }

    /// <summary>The same for the rest of f − f_h, with |v|₁ taken on the cell: (h/π)·‖f − f_h‖.</summary>
    public double Oscillation(int cell) => patches.Mesh.Size(cell) / Math.PI * (deviations[cell] + enclosure.Errors[cell]);

    /// <summary>Bounds (f − f_h, v)/‖v‖ on the cell for v of degree k.</summary>
    public double LoadError(int cell) => loadErrors[cell] + enclosure.Errors[cell];

    /// <inheritdoc cref="ForceEnclosure.Enclose"/>
    public void Enclose(double harmless)
    {
        if (force.IsZero)
            return;
        enclosure.Enclose(harmless);
        double Unseen(Func<int, bool> counts) =>
            patches.DualNorm(patches.PerCell(cell => counts(cell) ? enclosure.Errors[cell] * Math.Sqrt(patches.Mesh.Measure(cell)) : 0));
        MeanError = double.Hypot(patches.DualNorm(missedX), patches.DualNorm(missedY)) + Unseen(_ => true);
        RoughError = enclosure.IsRough.Contains(true) ? Unseen(cell => enclosure.IsRough[cell]) : 0;
    }

    private void Project(int cell, double[] table)
    {
        var modes = patches.Modes;
        var rule = enclosure.Rule;
        var origin = patches.Mesh.Corner(cell, 0);
        var jacobian = patches.Mesh.Jacobian(cell).InPlane;
        Span<Point> values = stackalloc Point[rule.Count], weighted = stackalloc Point[rule.Count], loads = stackalloc Point[modes.Own];
        Span<Point> coefficients = Coefficients.AsSpan(cell * modes.High, modes.High), solved = stackalloc Point[modes.Own];
        for (int q = 0; q < rule.Count; q++)
            weighted[q] = rule.Weights[q] * (values[q] = force.At(origin + jacobian * rule.Points[q]));
        Modes.Accumulate(weighted, table, coefficients);
        var load = patches.Scheme.Force.Load(cell);
        for (int i = 0; i < loads.Length; i++)
            loads[i] = new Point(load[i], load[loads.Length + i]) / jacobian.Determinant;
        Modes.Accumulate(loads, modes.AtNodes, solved);

        (missedX[cell], missedY[cell]) = jacobian.Determinant * Modes.FirstIntegral * (coefficients[0] - solved[0]);
        double loadError = 0, deviation = 0;
        for (int m = 0; m < solved.Length; m++)
        {
            loadError = loadError + (coefficients[m] - solved[m]).Dot(coefficients[m] - solved[m]);
            coefficients[m] = solved[m];
        }
        for (int q = 0; q < rule.Count; q++)
        {
            var rest = values[q];
            for (int m = 0; m < solved.Length; m++)
                rest -= table[q * modes.High + m] * solved[m];
            deviation += rule.Weights[q] * rest.Dot(rest);
        }

        loadErrors[cell] = Math.Sqrt(jacobian.Determinant * loadError);
        deviations[cell] = Math.Sqrt(jacobian.Determinant * deviation);
    }
}
