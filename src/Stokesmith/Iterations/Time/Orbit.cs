namespace Stokesmith.Iterations.Time;

/// <summary>One turn of an <see cref="Orbit"/>.</summary>
/// <param name="Miss">How far its end lies from its start.</param>
/// <param name="Reach">How far it leads away from its end.</param>
/// <param name="Blur">How much of the miss the interpolation between the steps may have made.</param>
internal sealed record Turn(double From, double To, double Miss, double Reach, double Blur)
{
    public double Length => To - From;
}

/// <summary>
/// A path that stands for a solution's, such as a few of its projections. Its returns show the period of the whole solution.
/// </summary>
internal sealed class Orbit(Signal[] coordinates)
{
    // A return comes at least this much nearer than the path has been in between.
    private const double Nearness = 0.3;

    // A period may hold up to this many near returns, or periods of the forcing.
    private const int MostLoops = 4;

    // A later return is the period only if it is this much nearer than an earlier one, and that one misses by more than a trifle.
    private const double Nearer = 30, Trifle = 1e-3;

    private readonly IReadOnlyList<double> times = coordinates[0].Times;

    /// <summary>How far from its place at a time the path has been since an earlier one.</summary>
    public double Reach(double from, double to)
    {
        double[] end = Place(to);
        double reach = 0;
        for (int i = coordinates[0].IndexFrom(from); i < times.Count && times[i] <= to; i++)
            reach = Math.Max(reach, Distance(end, i));
        return reach;
    }

    /// <summary>The turn that ends at a time; null if the path has not returned.</summary>
    /// <param name="period">That of the forcing, of which a turn is then a multiple; null if there is none.</param>
    public Turn? TurnTo(double time, double? period)
    {
        double[] end = Place(time);
        double start = coordinates[0].BreakBefore(double.NegativeInfinity);
        var starts = period is { } length
            ? Enumerable.Range(1, MostLoops).Select(count => time - count * length).Where(from => from >= start + length / 2)
            : Returns(time, end).Take(MostLoops);
        List<Turn> turns = [.. starts.Select(from => new Turn(from, time, Distance(end, Place(from)), Reach(from, time), Blur(from)))];
        return turns.Find(turn => turn.Miss <= Math.Max(Nearer * turns.Min(other => other.Miss), Trifle * turn.Reach));
    }

    private static double Distance(double[] a, double[] b)
    {
        double square = 0;
        for (int axis = 0; axis < a.Length; axis++)
            square += (a[axis] - b[axis]) * (a[axis] - b[axis]);
        return Math.Sqrt(square / a.Length);
    }

    private double[] Place(double time) => Array.ConvertAll(coordinates, coordinate => coordinate.At(time));

    private double Distance(double[] place, int step) => Distance(place, Array.ConvertAll(coordinates, each => each.Values[step]));

    private IEnumerable<double> Returns(double time, double[] end)
    {
        int last = Math.Min(coordinates[0].IndexFrom(time), times.Count - 1);
        double reach = 0, later = 0, here = 0;
        for (int i = last - 1; i >= 0; i--)
        {
            double earlier = Distance(end, i);
            if (i + 2 < last && here < later && here <= earlier)
            {
                double from = Signal.Summit(t => -Distance(end, Place(t)), times[i], times[i + 2]);
                if (Distance(end, Place(from)) < Nearness * reach)
                    yield return from;
            }

            reach = Math.Max(reach, earlier);
            (later, here) = (here, earlier);
        }
    }

    // On equal steps, a polynomial through eight points errs by at most about a thousandth of the eighth difference.
    private double Blur(double time)
    {
        ReadOnlySpan<double> binomials = [1, -8, 28, -56, 70, -56, 28, -8, 1];
        int nearest = coordinates[0].IndexFrom(time * (1 - 1e-12)), first = Math.Min(nearest - 4, times.Count - binomials.Length);
        if (first < 0 || times[nearest] <= time * (1 + 1e-12))
            return 0;
        var differences = new double[coordinates.Length];
        for (int axis = 0; axis < differences.Length; axis++)
        {
            for (int i = 0; i < binomials.Length; i++)
                differences[axis] += binomials[i] * coordinates[axis].Values[first + i];
        }

        return 1.1e-3 * Distance(differences, new double[differences.Length]);
    }
}
