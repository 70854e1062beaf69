using System.Globalization;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Formulas;

namespace Stokesmith.Files.Cases;

/// <summary>Reads the <c>[boundary.NAME]</c> tables.</summary>
internal sealed class BoundaryReader(CaseValues values, CaseNode root, ExactSolution? exact)
{
    private static readonly string[] InletKeys = ["flow_rate", "mean_speed", "pressure"];

    // The keys that only some types take.
    private static readonly (string Key, string What, string[] Types)[] TypedKeys =
    [
        ("pressure", "a pressure", ["outlet", "inlet"]),
        ("flow_rate", "a flow rate", ["inlet", "outlet"]),
        ("mean_speed", "a mean speed", ["inlet"]),
        ("profile", "a profile", ["inlet"]),
        ("backflow", "a rule for backflow", ["outlet"]),
        ("traction", "a traction", ["traction"]),
        ("slip_length", "a slip length", ["slip"]),
    ];

    public (List<BoundaryCondition> Conditions, List<BoundaryShape> Shapes) Read()
    {
        var conditions = new List<BoundaryCondition>();
        var shapes = new List<BoundaryShape>();
        foreach (var (name, table) in root["boundary"]?.Members ?? [])
        {
            if (table.Members is null)
                continue;
            var where = values.SpatialFormula(table["where"]);
            RefuseOtherShapes(table);
            var ball = values.Ball(table["circle"]) ?? values.Ball(table["sphere"]);
            var cylinder = Cylinder(table["cylinder"]);
            var condition = Condition(name, table);

            // A faulty table still gives its name a meaning, so that nothing else is reported for using it.
            bool mayDefine = table["where"] is not null || table.HasUnknownKey;
            var selection = where ?? (mayDefine ? Formula.Constant(1) : null);
            if (condition is not null && !table.HasUnknownKey && table["where"] is not { Value: null })
                conditions.Add(condition);
            if (selection is not null || ball is not null || cylinder is not null || condition is null || table.HasGap)
                shapes.Add(table.HasGap ? new(name, selection) : new(name, selection, ball) { Cylinder = cylinder });
        }

        return (conditions, shapes);
    }

    private void RefuseOtherShapes(CaseNode table)
    {
        if (table["sphere"] is not null && values.IsSolid)
            values.Forbid(table, "a boundary has one shape; remove this or 'sphere'", "cylinder");
        if (values.Frame.Dimension == 2 && !values.IsDimensionUnknown)
            values.Forbid(table, "only a boundary of a solid has this shape; in the plane give 'circle'", "sphere", "cylinder");
        else if (values.IsSolid && root["domain"]!["extrude"] is not null)
            values.Forbid(table, "an extrusion has the shape of its section; give that a 'circle'", "sphere", "cylinder");
        else if (values.IsSolid)
            values.Forbid(table, "only a boundary in the plane is a circle; give 'sphere' or 'cylinder'", "circle");
    }

    private RoundCylinder? Cylinder(CaseNode? node)
    {
        var point = values.Position(node?["point"]);
        var direction = values.UnitVector(node?["direction"]);
        var radius = values.Number(node?["radius"]);
        if (radius <= 0)
            values.Faults.Refuse(node!["radius"]!, FormattableString.Invariant($"must be positive, not {radius}"));
        return point is not null && direction is not null && radius > 0 ? new(point.Value, direction.Value, radius.Value) : null;
    }

    // A table that only names edges or gives their shape has no condition.
    private BoundaryCondition? Condition(string name, CaseNode table)
    {
        if (table["periodic"] is not null)
            return Periodic(name, table);
        values.Forbid(table, "only a boundary with periodic = \"OTHER\" has a pressure drop", "pressure_drop");
        string? type = table["type"]?.Text;
        if (table["type"] is not { Value: null })
            RefuseKeysOfOtherTypes(table, type);
        if (table["velocity"] is { Value: not null } velocity)
        {
            bool owns = table["corners"]?.Text == "own";
            return new BoundaryCondition(name, BoundaryKind.Velocity)
            {
                Velocity = Velocity(velocity) ?? VectorData.Zero,
                OwnsCorners = owns,
            };
        }

        return type switch
        {
            "wall" => new BoundaryCondition(name, BoundaryKind.Wall),
            "inlet" => Inlet(name, table),
            "outlet" => Outlet(name, table),
            "slip" => Slip(name, table["slip_length"]),
            "traction" => new BoundaryCondition(name, BoundaryKind.Traction)
            {
                Traction = values.Vector(values.Required(table, "traction", "write traction = [x, y], with zeros where no stress acts"))
                    ?? VectorData.Zero,
            },
            _ => null,
        };
    }

    private void RefuseKeysOfOtherTypes(CaseNode table, string? type)
    {
        if (type == "inlet" && table["velocity"] is not null)
            values.Forbid(table, "an inlet finds its own velocity; remove 'type' to keep this one, or give mean_speed instead", "velocity");
        else if (type is not (null or "wall"))
            values.Forbid(table, $"a boundary of type \"{type}\" has no given velocity", "velocity", "corners");
        foreach (var (key, what, types) in TypedKeys.Where(entry => !entry.Types.Contains(type)))
        {
            string choices = string.Join(" or ", types.Select(each => $"\"{each}\""));
            values.Forbid(table, type is null && table["velocity"] is null
                ? $"{what} needs a type; add type = {choices}"
                : $"only a boundary of type {choices} has {what}; remove '{key}', or change the condition", key);
        }
    }

    private BoundaryCondition Inlet(string name, CaseNode table)
    {
        string[] keys = [.. InletKeys.Where(key => table[key] is not null)];
        if (keys.Length == 0 && table["velocity"] is null && !table.HasUnknownKey)
            values.Faults.Add(table.Place, "an inlet needs one of flow_rate, mean_speed or pressure; add it", table.Key);
        if (keys.Length > 1)
            values.Forbid(table, $"an inlet takes one of flow_rate, mean_speed and pressure; remove this or '{keys[0]}'", keys[1..]);
        if (keys is ["pressure", ..])
        {
            values.Forbid(table, "at a given pressure the flow finds its own profile; remove this", "profile");
            return new(name, BoundaryKind.PressureInlet) { Pressure = values.FieldInTime(table["pressure"]) ?? ScalarData.Zero };
        }

        var (amount, waveform) = Amount(keys is [var given, ..] ? table[given] : null);
        return new BoundaryCondition(name, BoundaryKind.Velocity)
        {
            Waveform = waveform,
            Inflow = new Inflow(amount ?? 0, IsMeanSpeed: keys is ["mean_speed", ..], IsUniform: table["profile"]?.Text == "uniform"),
        };
    }

    private BoundaryCondition Outlet(string name, CaseNode table)
    {
        if (table["pressure"] is not null)
            values.Forbid(table, "an outlet has either a pressure or a flow rate, and the other is found; remove one", "flow_rate");
        var (rate, waveform) = Amount(table["flow_rate"]);
        return new BoundaryCondition(name, BoundaryKind.Outlet)
        {
            Pressure = values.FieldInTime(table["pressure"]) ?? ScalarData.Zero,
            FlowRate = rate,
            Waveform = waveform,
            DampsBackflow = table["backflow"]?.Text == "damped",
        };
    }

    // A number that varies in time is its peak, to three digits, times a waveform.
    private (double? Peak, Formula? Waveform) Amount(CaseNode? node)
    {
        const int Samples = 4000;
        var course = values.NumberInTime(node);
        if (course is not { UsesTime: true })
            return (course?.ConstantValue, null);
        double? end = root["time"]!["end"]?.Text == "periodic" ? null : values.Number(root["time"]!["end"]);
        double peak = Enumerable.Range(1, Samples)
            .Select(i => course.Evaluate(0, t: end * i / Samples ?? Math.Exp(28.0 * i / Samples - 14)))
            .Where(double.IsNormal).DefaultIfEmpty(1).MaxBy(Math.Abs);
        peak = double.Parse(peak.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return (peak, course / peak);
    }

    // The slip length 0 is a wall, so that a sweep may start there.
    private BoundaryCondition Slip(string name, CaseNode? node)
    {
        double? length = values.Number(node);
        if (length < 0)
            values.Faults.Refuse(node!, FormattableString.Invariant($"must be zero or positive, not {length}"));
        return length <= 0 ? new(name, BoundaryKind.Wall) : new(name, BoundaryKind.Slip) { SlipLength = length };
    }

    private BoundaryCondition? Periodic(string name, CaseNode table)
    {
        values.Forbid(table, "a periodic boundary has no other condition", "type", "velocity", "corners");
        values.Forbid(table, "a periodic boundary has no other condition", "mean_speed", "profile", "backflow", "traction", "slip_length");
        values.Forbid(table, "a periodic boundary has no given pressure; drive the flow with pressure_drop or flow_rate", "pressure");
        if (table["pressure_drop"] is not null)
            values.Forbid(table, "give either a pressure drop or a flow rate, and the other is found; remove one", "flow_rate");
        var (rate, waveform) = Amount(table["flow_rate"]);
        return table["periodic"]!.Text is not { } partner ? null : new BoundaryCondition(name, BoundaryKind.Periodic)
        {
            Partner = partner,
            Pressure = new(0 - (values.NumberInTime(table["pressure_drop"]) ?? 0), table["pressure_drop"]?.Key),
            FlowRate = rate,
            Waveform = waveform,
        };
    }

    private VectorData? Velocity(CaseNode node)
    {
        if (node.Text is null)
            return values.Vector(node);
        if (root["exact"] is null && !root.HasUnknownKey)
            values.Faults.Refuse(node, "\"exact\" needs the table [exact]");
        return exact?.Velocity;
    }
}
