using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>Evaluates a <see cref="DataBatch"/> at a fixed number of points at a time. Each thread needs its own.</summary>
/// <param name="lanes">The vectorised formulas, or null to evaluate point by point.</param>
internal sealed class DataSampler(DataBatch fields, int points, TapeLanes? lanes)
{
    private readonly double[] values = new double[fields.Count * points];

    /// <summary>The value of each field at a point of the last <see cref="Evaluate"/>.</summary>
    public ReadOnlySpan<double> this[int point] => values.AsSpan(point * fields.Count, fields.Count);

    /// <exception cref="InputException">A value is not finite.</exception>
    public void Evaluate(Point[] positions)
    {
        if (lanes is not null && TryAllAtOnce(lanes, positions))
            return;
        for (int q = 0; q < points; q++)
            fields.Evaluate(positions[q], values.AsSpan(q * fields.Count, fields.Count));
    }

    private bool TryAllAtOnce(TapeLanes lanes, Point[] positions)
    {
        Span<double> x = lanes.Input(0), y = lanes.Input(1), z = lanes.Input(2);
        for (int q = 0; q < x.Length; q++)
            (x[q], y[q], z[q]) = positions[Math.Min(q, points - 1)];
        lanes.Run();
        bool finite = true;
        for (int field = 0, count = fields.Count; field < count; field++)
        {
            var output = lanes.Output(field);
            for (int q = 0; q < points; q++)
                finite &= double.IsFinite(values[q * count + field] = output[q]);
        }

        return finite;
    }
}
