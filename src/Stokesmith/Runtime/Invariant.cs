using System.Globalization;

namespace Stokesmith.Runtime;

/// <summary>Keeps the culture of a program that uses the library out of the library's work, and the other way round.</summary>
internal static class Invariant
{
    /// <summary>Does the work, and that of the threads it starts, in the invariant culture.</summary>
    public static T Run<T>(Func<T> work)
    {
        var outer = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = outer;
        }
    }

    /// <summary>
    /// A callback that runs in the present context wherever it is called, so it sees neither a run's culture nor its cancellation.
    /// </summary>
    public static Action<T> Outside<T>(Action<T> callback) => ExecutionContext.Capture() is { } context
        ? value => ExecutionContext.Run(context, _ => callback(value), null)
        : callback;
}
