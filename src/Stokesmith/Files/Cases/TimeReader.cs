using Stokesmith.Flows.Data;
using Stokesmith.Flows.Unsteady;

namespace Stokesmith.Files.Cases;

/// <summary>Reads <c>[time]</c>, and what a quantity takes from its history.</summary>
internal sealed class TimeReader(CaseValues values)
{
    private const string UsualName = "t";

    /// <summary>What formulas call the time; null in a steady case.</summary>
    public static string? Variable(CaseNode root, CaseFaults faults)
    {
        if (root["time"]?["variable"] is not { Text: { } name } node)
            return root["time"] is null ? null : UsualName;
        if (CaseFormulas.IsName(name) && !CaseFormulas.IsReserved(name) && name is not ("x" or "y" or "z"))
            return name;
        faults.Refuse(node, "the name of the time has only letters, digits and '_', starts with a letter, and has no other meaning");
        return UsualName;
    }

    public TimeSettings? Settings(CaseNode root, ExactSolution? exact)
    {
        if (root["time"] is not { } table)
            return null;
        var initial = table["initial"];
        if (initial?.Text == "exact" && root["exact"] is null && !root.HasUnknownKey)
            values.Faults.Refuse(initial, "\"exact\" needs the table [exact]");
        var given = initial?.Text == "exact" ? exact?.Velocity : values.Vector(initial);
        return new TimeSettings(table["end"]?.Text == "periodic" ? null : values.Number(table["end"]) ?? 1)
        {
            Initial = given is not null ? InitialKind.Given
                : initial?.Text switch { "rest" => InitialKind.Rest, "steady" => InitialKind.Steady, _ => InitialKind.Auto },
            InitialVelocity = given ?? VectorData.Zero,
            Frames = values.Integer(table["frames"]) ?? TimeSettings.UsualFrames,
            Period = values.Number(table["period"]),
            MaxStep = values.Number(table["max_step"]),
            MaxSteps = values.Integer(table["max_steps"]),
        };
    }

    /// <summary>Null if the quantity's table has neither key.</summary>
    public Statistic? Statistic(CaseNode table)
    {
        if (!values.Formulas.FieldVariables.HasTime)
        {
            values.Forbid(table, "only a flow in time has a history; add a [time] table, or remove this", "over_time", "during");
            return null;
        }

        return (table["over_time"] ?? table["during"]) is null ? null : new Statistic(
            CaseValues.Choice<OverTime>(table["over_time"]) ?? default, values.Numbers(table["during"]) is [var a, var b] ? (a, b) : null);
    }
}
