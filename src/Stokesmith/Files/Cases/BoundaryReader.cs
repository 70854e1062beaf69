using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Formulas;

namespace Stokesmith.Files.Cases;

/// <summary>Reads the <c>[boundary.NAME]</c> tables.</summary>
internal sealed class BoundaryReader(CaseValues values, CaseNode root, ExactSolution? exact)
{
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
        if (table["type"]?.Text is "outlet" or "slip")
            values.Forbid(table, $"a boundary of type \"{table["type"]!.Text}\" has no given velocity", "velocity", "corners");
        if (table["type"] is not ({ Value: null } or { Text: "outlet" }))
            values.Forbid(table, "a pressure needs a type; add type = \"outlet\"", "pressure");
        if (table["type"] is not ({ Value: null } or { Text: "outlet" }))
            values.Forbid(table, "only a boundary of type = \"outlet\" or a periodic one has a flow rate", "flow_rate");
        else if (table["pressure"] is not null)
            values.Forbid(table, "an outlet has either a pressure or a flow rate, and the other is found; remove one", "flow_rate");
        if (table["velocity"] is { Value: not null } velocity)
        {
            bool owns = table["corners"]?.Text == "own";
            return new BoundaryCondition(name, BoundaryKind.Velocity)
            {
                Velocity = Velocity(velocity) ?? VectorData.Zero,
                OwnsCorners = owns,
            };
        }

        return CaseValues.Choice<BoundaryKind>(table["type"]) is { } kind
            ? new BoundaryCondition(name, kind)
            {
                Pressure = values.Field(table["pressure"]) ?? ScalarData.Zero,
                FlowRate = kind == BoundaryKind.Outlet ? values.Number(table["flow_rate"]) : null,
            }
            : null;
    }

    private BoundaryCondition? Periodic(string name, CaseNode table)
    {
        values.Forbid(table, "a periodic boundary has no other condition", "type", "velocity", "corners");
        values.Forbid(table, "a periodic boundary has no given pressure; drive the flow with pressure_drop or flow_rate", "pressure");
        if (table["pressure_drop"] is not null)
            values.Forbid(table, "give either a pressure drop or a flow rate, and the other is found; remove one", "flow_rate");
        return table["periodic"]!.Text is not { } partner ? null : new BoundaryCondition(name, BoundaryKind.Periodic)
        {
            Partner = partner,
            Pressure = 0 - (values.Number(table["pressure_drop"]) ?? 0),
            FlowRate = values.Number(table["flow_rate"]),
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
