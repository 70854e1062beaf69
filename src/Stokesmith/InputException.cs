using Stokesmith.Runtime;

namespace Stokesmith;

/// <summary>The problem cannot be solved as described. The message has one line per fault, with its place and cause.</summary>
public sealed class InputException : Exception
{
    internal InputException(IReadOnlyList<Fault> faults)
        : base(string.Join('\n', faults)) => Faults = faults;

    internal InputException(string cause, string? key = null, string? place = null)
        : this([new Fault(cause, key, place)])
    {
    }

    internal IReadOnlyList<Fault> Faults { get; }
}
