using Stokesmith.Geometry;
using static Stokesmith.Arguments;

namespace Stokesmith;

// Functions of time have methods of their own, since (x, y, t) and (x, y, z) are one type of delegate.
public sealed partial class Simulation
{
    /// <summary>
    /// Follows the flow in time from t = 0, where it is at rest unless <c>time.initial</c> is set. Formulas may then use <c>t</c>.
    /// </summary>
    /// <param name="end">The last time.</param>
    public Simulation Until(double end) => Set(Call(), "time.end", end);

    /// <summary>Follows the flow in time until it repeats itself. Quantities are then taken over one period.</summary>
    public Simulation UntilPeriodic() => Set(Call(), "time.end", "periodic");

    /// <summary>Gives a velocity that changes in time on a boundary, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="velocity">A pure function of x, y and t, which several threads call at once.</param>
    public Simulation WithVelocityInTime(string boundary, Func<double, double, double, (double X, double Y)> velocity) =>
        Condition(Call(boundary), boundary, ("velocity", InTime(Given(velocity))));

    /// <summary>Gives a velocity that changes in time on a boundary of a solid, in place of any earlier condition.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="velocity">A pure function of x, y, z and t, which several threads call at once.</param>
    public Simulation WithVelocityInTime(string boundary, Func<double, double, double, double, (double X, double Y, double Z)> velocity) =>
        Condition(Call(boundary), boundary, ("velocity", InTime(Given(velocity))));

    /// <summary>Sets any scalar field of a case file that may change in time to a function.</summary>
    /// <param name="key">A dotted key such as <c>boundary.left.pressure</c>.</param>
    /// <param name="field">A pure function of x, y and t, which several threads call at once.</param>
    public Simulation WithInTime(string key, Func<double, double, double, double> field)
    {
        ArgumentNullException.ThrowIfNull(field);
        return Set(Call(key), key, (Point at, double t) => field(at.X, at.Y, t));
    }

    /// <summary>Sets any vector field of a case file that may change in time to a function.</summary>
    /// <param name="key">A dotted key such as <c>flow.force</c>.</param>
    /// <param name="field">A pure function of x, y and t, which several threads call at once.</param>
    public Simulation WithInTime(string key, Func<double, double, double, (double X, double Y)> field) =>
        Set(Call(key), key, InTime(Given(field)));

    /// <summary>Sets any vector field of an axisymmetric case that may change in time to a function with swirl.</summary>
    /// <param name="key">A dotted key such as <c>boundary.rotor.velocity</c>.</param>
    /// <param name="field">A pure function of x, y and t, which several threads call at once.</param>
    public Simulation WithInTime(string key, Func<double, double, double, (double X, double Y, double Z)> field)
    {
        ArgumentNullException.ThrowIfNull(field);
        return Set(Call(key), key, List(
            (Point at, double t) => field(at.X, at.Y, t).X,
            (Point at, double t) => field(at.X, at.Y, t).Y,
            (Point at, double t) => field(at.X, at.Y, t).Z));
    }

    /// <summary>Sets any scalar field of a solid case that may change in time to a function.</summary>
    /// <param name="key">A dotted key such as <c>boundary.left.pressure</c>.</param>
    /// <param name="field">A pure function of x, y, z and t, which several threads call at once.</param>
    public Simulation WithInTime(string key, Func<double, double, double, double, double> field) => Set(Call(key), key, Given(field));

    /// <summary>Sets any vector field of a solid case that may change in time to a function.</summary>
    /// <param name="key">A dotted key such as <c>flow.force</c>.</param>
    /// <param name="field">A pure function of x, y, z and t, which several threads call at once.</param>
    public Simulation WithInTime(string key, Func<double, double, double, double, (double X, double Y, double Z)> field) =>
        Set(Call(key), key, InTime(Given(field)));

    private static object[] InTime(Func<double, double, double, (double X, double Y)> field) =>
        [(Point at, double t) => field(at.X, at.Y, t).X, (Point at, double t) => field(at.X, at.Y, t).Y];

    private static object[] InTime(Func<double, double, double, double, (double X, double Y, double Z)> field) =>
    [
        (double x, double y, double z, double t) => field(x, y, z, t).X,
        (double x, double y, double z, double t) => field(x, y, z, t).Y,
        (double x, double y, double z, double t) => field(x, y, z, t).Z,
    ];
}
