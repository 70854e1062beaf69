using Stokesmith.Runtime;

namespace Stokesmith.Iterations.Time;

/// <summary>
/// Chooses the steps from their errors. A new length needs new factors, so it changes rarely. No step is held to the tolerance exactly,
/// since the error of the whole run is measured afterwards.
/// </summary>
internal sealed class StepControl
{
    // An error of the order 4 above the first share of the tolerance shortens the next step. Above the second the step is repeated.
    private const double Shortening = 1.5, Repeating = 30;

    // A step grows once it could have been so much longer for so many steps in turn. If it can double, it grows at once.
    private const double WorthGrowing = 1.4, AtOnce = 2, MostGrowth = 4;
    private const int CalmSteps = 5;

    // A shorter step aims this far below what would just do, so that it lasts.
    private const double Margin = 0.85, Retreat = 0.7;

    private double step, shortest, room = MostGrowth;
    private int calm;
    private bool isUniform;

    /// <summary>The length that the next step has if nothing limits it.</summary>
    public double Step => step;

    /// <summary>Whether errors do not count.</summary>
    public bool IsUniform => isUniform;

    /// <summary>Starts with a short step, from which the steps grow. Errors never make them shorter than that.</summary>
    public void Grade(double first)
    {
        step = shortest = first;
        isUniform = false;
        Forget();
    }

    /// <summary>Keeps one length, unless a limit or the iteration forbids it.</summary>
    public void Keep(double length)
    {
        step = shortest = length;
        isUniform = true;
        Forget();
    }

    /// <summary>Where the next step ends. The way to the stop is cut into equal steps.</summary>
    /// <param name="admits">Whether a step of some length may start now.</param>
    public double Next(double time, double stop, Func<double, bool> admits)
    {
        if (calm >= CalmSteps || (calm > 0 && room >= AtOnce))
        {
            double longer = room * step;
            while (longer >= WorthGrowing * step && !admits(longer / Margin))
                longer *= Margin;
            step = longer >= WorthGrowing * step ? longer : step;
            Forget();
        }

        while (!admits(step))
            Shorten(Retreat * step);
        double count = Math.Ceiling((stop - time) / step * (1 - 1e-9));
        return count <= 1 ? stop : double.IsFinite(count) ? time + (stop - time) / count : time + step;
    }

    /// <summary>Takes note of a step's error, and returns whether that step stands.</summary>
    /// <param name="excess">The error over its tolerance; null if it is unknown.</param>
    public bool Review(double length, double? excess)
    {
        if (isUniform || excess is not { } over)
            return true;
        double fitting = Margin * length / Math.Pow(over, 0.25);
        if (over > Shortening && step > shortest)
        {
            Shorten(Math.Max(shortest, Math.Max(Math.Min(fitting, Retreat * step), length / 4)));
            return over <= Repeating || step >= length;
        }

        if (fitting < WorthGrowing * step)
        {
            Forget();
            return true;
        }

        room = Math.Min(room, fitting / step);
        calm++;
        return true;
    }

    /// <summary>The iteration has failed on a step of this length.</summary>
    public void Fail(double length)
    {
        Shorten(length / 2);
        calm = -2 * CalmSteps;
    }

    public void Exchange(Archive archive)
    {
        archive.Keep(ref step);
        archive.Keep(ref shortest);
        archive.Keep(ref room);
        archive.Keep(ref calm);
        archive.Keep(ref isUniform);
    }

    private void Shorten(double length)
    {
        step = length;
        shortest = Math.Min(shortest, length);
        Forget();
    }

    private void Forget()
    {
        calm = Math.Min(calm, 0);
        room = MostGrowth;
    }
}
