using Stokesmith.Files.Results;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows.Quantities;
using Stokesmith.Formulas.Units;
using Stokesmith.Geometry;

namespace Stokesmith.Files.Cases.Outputs;

/// <summary>Reads the <c>[quantity.NAME]</c> and <c>[line.NAME]</c> tables.</summary>
/// <param name="isRegion">Whether the domain has a region of a name.</param>
internal sealed class OutputReader(CaseValues values, Func<string, bool> isRegion)
{
    private static readonly string[] Kinds =
    [
        "force", "torque", "flux", "mean_pressure", "pressure", "pressure_difference", "velocity", "stream_function", "formula",
        "integral", "mean", "max", "min", "separation", "reattachment",
    ];

    public List<Quantity> Quantities(CaseNode? tables)
    {
        if (tables?.Members is not { } members)
            return [];
        var units = new QuantityUnits(values);
        var read = new SortedDictionary<string, Quantity>(StringComparer.Ordinal);
        Dimensions? Scaled(string name, Dimensions? own) => units.Reported(members[name], own);
        Dimensions? Measured(string name) => read.TryGetValue(name, out var quantity) ? Scaled(name, units.DimensionsOf(quantity)) : null;
        var derived = new DerivedReader(values, members, Measured);
        foreach (var (name, table) in members)
        {
            var scale = values.Number(table["scale"]);
            var statistic = new TimeReader(values).Statistic(table);
            if (Quantity(name, table, derived) is { } quantity)
                read[name] = quantity with { Scale = scale ?? 1, Statistic = statistic };
            else
                values.Number(table["tolerance"]);
        }

        // A formula's dimensions are sought only where a unit can contradict them.
        Dimensions? Of(Quantity quantity) => quantity is not DerivedQuantity ? Measured(quantity.Name)
            : members[quantity.Name]["unit"] is null && !values.Formulas.HasUnits ? null
            : Scaled(quantity.Name, derived.DimensionsOf(quantity.Name));
        return [.. read.Values.Select(quantity => units.Apply(quantity, members[quantity.Name], Of(quantity)))];
    }

    public List<Line> Lines(CaseNode? tables)
    {
        var lines = new List<Line>();
        var files = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "levels" };
        if (values.Formulas.FieldVariables.HasTime)
            files.Add(HistoryTable.Stem);
        foreach (var (name, table) in tables?.Members ?? [])
        {
            string? obstacle = OutputFolder.WhyNoFileName(name)
                ?? (files.Add(name) ? null : $"another file of the run is called {name}.csv");
            if (obstacle is not null)
                values.Faults.Add(table.KeyPlace, $"a line's name is that of its file, so choose another: {obstacle}", table.Key);
            Line? line = table["boundary"] is null ? Straight(name, table) : AlongBoundary(name, table);
            if (line is not null)
                lines.Add(line);
        }

        return lines;
    }

    private Quantity? Quantity(string name, CaseNode table, DerivedReader derived)
    {
        string? kind = values.OneOf(table, Kinds);
        if (kind is null)
            return null;
        string[] companions = kind switch
        {
            "force" or "velocity" or "flux" => ["direction"],
            "torque" => values.Frame.Dimension == 3 || values.IsDimensionUnknown ? ["about", "direction"] : ["about"],
            "stream_function" => ["between_nodes"],
            "integral" or "mean" or "max" or "min" => ["over"],
            "separation" or "reattachment" => ["near", "direction"],
            _ => [],
        };
        values.Allow(
            table, $"this has no meaning for '{kind}'", [kind, .. companions, "over_time", "during", "scale", "unit", "tolerance"]);
        if (values.IsSolid)
            values.Forbid(table, "only a plane or an axisymmetric flow has a stream function; ask for a flux", "stream_function");
        var node = table[kind]!;
        var direction = kind is "force" or "velocity" ? Direction(table, "say which component is meant")
            : kind == "torque" && values.IsSolid ? Direction(table, "say about which axis through 'about' it turns")
            : Point.Unit(2);
        if (kind == "torque" && values.Frame.IsRound)
            values.Forbid(table, "an axisymmetric flow has a torque only about its axis, so leave this out", "about");
        var about = kind == "torque" && !values.TakesSwirl
            ? values.Position(values.Required(table, "about", $"a torque turns about a point [x, y{(values.IsSolid ? ", z" : "")}]"))
            : null;
        return node.Value is null ? null : kind switch
        {
            "formula" => derived.Read(name),
            "integral" or "mean" or "max" or "min" => new FieldReader(values, isRegion).Read(name, table, kind),
            "separation" or "reattachment" => Separation(name, table, kind),
            "force" => new ForceQuantity(name, node.Text!, direction),
            "torque" when values.Frame.IsRound => new AxialTorqueQuantity(name, node.Text!, values.Frame),
            "torque" => new TorqueQuantity(name, node.Text!, about ?? default) { Direction = direction },
            "flux" when node.Items is not null => LineFlux(name, table),
            "flux" => new FluxQuantity(name, node.Text!) { Direction = values.UnitVector(table["direction"]) },
            "mean_pressure" => new MeanPressureQuantity(name, node.Text!),
            "pressure" => values.Position(node) is { } at ? new PressureQuantity(name, at) : null,
            "pressure_difference" => values.Positions(node) is [var first, var second] ? new PressureQuantity(name, first, second) : null,
            "velocity" => values.Position(node) is { } at ? new VelocityQuantity(name, at, direction) : null,
            _ => new StreamFunctionQuantity(name, node.Text == "max", CaseValues.Flag(table["between_nodes"])),
        };
    }

    private LineFluxQuantity? LineFlux(string name, CaseNode table)
    {
        // A direction within this angle of the line gives no sign.
        const double Along = 1e-6;
        var node = table["flux"]!;
        if (values.IsSolid)
            values.Faults.Refuse(node, "in a solid nothing passes a line; name a group of faces, or a region whose outline is the section");
        if (values.IsSolid || values.Positions(node) is not [var from, var to])
            return null;
        var line = new LineFluxQuantity(name, from, to);
        double? across = values.UnitVector(table["direction"])?.Dot(line.Normal);
        if (from == to)
            values.Faults.Refuse(node, "the two ends of the line must differ");
        else if (across is { } share && Math.Abs(share) < Along)
            values.Faults.Refuse(
                table["direction"]!, "this lies along the line, and so gives its flux no sign; give a direction across it");
        return from == to ? null : across < 0 ? new LineFluxQuantity(name, to, from) : line;
    }

    private SeparationQuantity? Separation(string name, CaseNode table, string kind)
    {
        if (values.IsSolid)
        {
            values.Forbid(table, $"in a solid, {kind} is a line and not a point; ask for the volume of the reversed flow, "
                + "integral = \"velocity_x < 0\", or for its end, max = \"if(velocity_x < 0, x, 0)\"", kind);
            return null;
        }

        var near = values.Position(values.Required(table, "near", "say near which point it is sought, as in near = [1, 0]"));
        var direction = Direction(table, "say which coordinate of the point is meant");
        if (direction.Z != 0)
            values.Faults.Refuse(table["direction"]!, "a point of the section has no third coordinate; write [x, y]");
        return new SeparationQuantity(name, table[kind]!.Text!, kind == "separation", near ?? default, direction);
    }

    private Point Direction(CaseNode table, string advice)
    {
        var node = values.Required(table, "direction", $"{advice}, as in direction = [1, 0{(values.IsSolid ? ", 0" : "")}]");
        return values.UnitVector(node) ?? (values.Frame.IsRound ? values.Frame.Axial : new Point(1, 0));
    }

    private BoundaryLine? AlongBoundary(string name, CaseNode table)
    {
        values.Allow(table, "a line along a boundary follows its edges, so this has no effect", "boundary");
        if (values.IsSolid)
            values.Forbid(table, "a boundary of a solid is a surface, not a line; give 'from' and 'to', which may lie on it", "boundary");
        return table["boundary"]!.Text is { } boundary ? new BoundaryLine(name, boundary) : null;
    }

    private StraightLine? Straight(string name, CaseNode table)
    {
        if (table.Members is null)
            return null;
        const string Reason = "a line has 'from' and 'to', or else 'boundary'";
        var from = values.Position(values.Required(table, "from", Reason));
        var to = values.Position(values.Required(table, "to", Reason));
        int? points = values.Integer(table["points"]);
        if (from is null || to is null)
            return null;
        var line = new StraightLine(name, from.Value, to.Value);
        return line with { Points = points ?? line.Points };
    }
}
