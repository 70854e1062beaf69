using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Checks;

/// <summary>Collects the values of one table that are out of range. An absent value is in range.</summary>
internal sealed class Ranges(string table)
{
    public List<Fault> Faults { get; } = [];

    public Ranges Require(string key, bool holds, string cause)
    {
        if (!holds)
            Faults.Add(new Fault(cause, $"{table}.{key}"));
        return this;
    }

    public Ranges Positive(string key, double? value) =>
        value is null or (> 0 and < double.PositiveInfinity) ? this : Require(key, false, Invariant($"must be positive, not {value}"));

    public Ranges NotNegative(string key, double? value) =>
        value is null or (>= 0 and < double.PositiveInfinity)
            ? this
            : Require(key, false, Invariant($"must be zero or positive, not {value}"));

    public Ranges Between(string key, double? value, double least, double most) =>
        value is null || (value >= least && value <= most)
            ? this
            : Require(key, false, Invariant($"must be from {least} to {most}, not {value}"));
}
