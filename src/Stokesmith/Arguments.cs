using System.Runtime.CompilerServices;
using Stokesmith.Files.Cases;

namespace Stokesmith;

/// <summary>Turns the arguments of public methods into the values of a <see cref="Files.Cases.CodeSetting"/>.</summary>
internal static class Arguments
{
    /// <summary>How messages name the calling method, with the name or key that it was given.</summary>
    public static string Call(string? subject = null, [CallerMemberName] string method = "") =>
        subject is null ? $"{method}(…)" : $"{method}(\"{subject}\")";

    public static T Given<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    public static object[] List(params object[] items) => items;

    public static (string, object)[] Table(params (string, object)[] members) => members;

    public static object[] Pair((double X, double Y) point) => [point.X, point.Y];

    public static object[] Triple((double X, double Y, double Z) point) => [point.X, point.Y, point.Z];

    public static object[] Components(Func<double, double, double, (double X, double Y, double Z)> field) =>
    [
        (double x, double y, double z) => field(x, y, z).X,
        (double x, double y, double z) => field(x, y, z).Y,
        (double x, double y, double z) => field(x, y, z).Z,
    ];

    public static object[] Components(Func<double, double, (double X, double Y)> field) =>
        [(double x, double y) => field(x, y).X, (double x, double y) => field(x, y).Y];

    public static object[] Components(Func<double, double, (double X, double Y, double Z)> field) =>
        [(double x, double y) => field(x, y).X, (double x, double y) => field(x, y).Y, (double x, double y) => field(x, y).Z];
}
