namespace Stokesmith.Formulas;

/// <summary>
/// Decides a condition at a point whose coordinates carry rounding. Two sides count as equal if moving the point by that rounding
/// changes their difference by as much as it is, so the rule is the same in any units and for any power of the coordinates.
/// </summary>
internal static class Condition
{
    // Mesh files often hold single precision. The share of the domain's size alone serves coordinates that should be zero.
    private const double OfCoordinate = 2.5e-7, OfDomain = 1e-10, OfOperands = 1e-14;

    // The point itself, then moved left, right, down and up.
    private const int Probes = 5;

    public static bool Holds(Tape tape, double x, double y, double lengthScale)
    {
        double dx = Rounding(x, lengthScale), dy = Rounding(y, lengthScale);
        ReadOnlySpan<double> xs = [x, x - dx, x + dx, x, x], ys = [y, y, y, y - dy, y + dy];
        var values = new double[Probes * (tape.Steps.Length + 1)];
        for (int i = 0; i < tape.Steps.Length; i++)
        {
            var step = tape.Steps[i];
            Span<double> result = Of(i), a = Of(step.A), b = Of(step.B), c = Of(step.C);
            for (int p = 0; p < Probes; p++)
            {
                result[p] = step.Operation switch
                {
                    Operation.Constant => step.Value,
                    Operation.X => xs[p],
                    Operation.Y => ys[p],
                    >= Operation.Less => Operations.Apply(step.Operation, AreEqual(a, b) ? b[0] : a[0], b[0], 0),
                    _ => Operations.Apply(step.Operation, a[p], b[p], c[p]),
                };
            }
        }

        return values[^Probes] is < 0 or > 0;

        Span<double> Of(int step) => values.AsSpan(Probes * (step + 1), Probes);
    }

    private static double Rounding(double coordinate, double lengthScale) =>
        OfDomain * lengthScale + OfCoordinate * Math.Min(Math.Abs(coordinate), lengthScale) + OfOperands * Math.Abs(coordinate);

    private static bool AreEqual(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double difference = a[0] - b[0], allowed = OfOperands * (Math.Abs(a[0]) + Math.Abs(b[0]));
        for (int p = 1; p < Probes; p += 2)
        {
            // The smaller change of the two directions, so that a jump nearby does not count.
            double change = double.MinNumber(Math.Abs(a[p] - b[p] - difference), Math.Abs(a[p + 1] - b[p + 1] - difference));
            allowed += double.IsFinite(change) ? change : 0;
        }

        return double.IsFinite(difference) && Math.Abs(difference) <= allowed;
    }
}
