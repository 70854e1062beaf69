using Stokesmith.Elements.Values;
using Stokesmith.Files.Cases.Keys;
using Stokesmith.Flows.Data;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Units;
using Stokesmith.Geometry;

namespace Stokesmith.Files.Cases;

/// <summary>Typed values of a case that has passed <see cref="ShapeCheck"/>. Each is null if its key is absent or has a fault.</summary>
internal sealed class CaseValues(CaseFormulas formulas, CaseFaults faults)
{
    public CaseFaults Faults => faults;

    public CaseFormulas Formulas => formulas;

    /// <summary>Whether the case is a plane flow without a depth, whose rates and forces are per unit depth.</summary>
    public bool IsPerDepth { get; init; }

    /// <summary>The case's frame, as far as the domain decides it.</summary>
    public Frame Frame { get; init; } = Frame.Plane;

    /// <summary>Whether a vector may have a third entry. That is also so if the axis has a fault of its own.</summary>
    public bool TakesSwirl { get; init; }

    /// <summary>Whether a mesh file could not be read, so that points and vectors may have two entries or three.</summary>
    public bool IsDimensionUnknown { get; init; }

    public bool IsSolid => Frame.Dimension == 3 && !IsDimensionUnknown;

    public static bool Flag(CaseNode? node) => node?.Value is true;

    public static T? Choice<T>(CaseNode? node)
        where T : struct, Enum => node?.Text is { } word ? Enum.Parse<T>(KeyShape.Fold(word), ignoreCase: true) : null;

    public Formula? Formula(CaseNode? node, Variables variables) => formulas.Parse(node, variables) is { } formula && HasFittingUnit(node!)
        ? formula
        : null;

    /// <summary>Those of a factor, which may be absent. A plain number may stand for a value in any SI unit, so they are unknown.</summary>
    public Dimensions? FactorDimensions(CaseNode? node) => node is null ? Dimensions.None : formulas.DimensionsOf(node)?.Found;

    /// <summary>A formula of the coordinates alone, which cannot change with time.</summary>
    public Formula? SpatialFormula(CaseNode? node) => Formula(node, formulas.FieldVariables.Spatial);

    public double? Number(CaseNode? node) => Formula(node, Variables.None)?.ConstantValue;

    public int? Integer(CaseNode? node)
    {
        if (Number(node) is not { } value)
            return null;
        double whole = Math.Round(value);
        if (Math.Abs(value - whole) <= 1e-9 * Math.Abs(whole) && Math.Abs(whole) <= int.MaxValue)
            return (int)whole;
        faults.Refuse(node!, FormattableString.Invariant($"expected a whole number{(value == whole ? " up to 2e9" : "")}, not {value}"));
        return null;
    }

    public double[]? Numbers(CaseNode? node) => All(node, Number);

    /// <summary>A point of a plane shape.</summary>
    public Point? Point(CaseNode? node) => Numbers(node) is [var x, var y] ? new Point(x, y) : null;

    public Point[]? Points(CaseNode? node) => All(node, Point);

    /// <summary>A point with as many coordinates as the domain has.</summary>
    public Point? Position(CaseNode? node) => Numbers(node) is { } entries && HasCoordinates(node!) ? ToPoint(entries) : null;

    public Point[]? Positions(CaseNode? node) => All(node, Position);

    /// <summary>A number that may change with the time, as a formula of that.</summary>
    public Formula? NumberInTime(CaseNode? node) => Formula(node, formulas.FieldVariables.Temporal);

    /// <summary>A field that cannot change with the time.</summary>
    public ScalarData? Field(CaseNode? node) => Field(node, formulas.FieldVariables.Spatial);

    public ScalarData? FieldInTime(CaseNode? node) => Field(node, formulas.FieldVariables);

    /// <summary>Zero stands in for a faulty component, so that the others are still checked.</summary>
    public VectorData? Vector(CaseNode? node)
    {
        if (node?.Items?.ConvertAll(item => FieldInTime(item) ?? ScalarData.Zero) is not [var x, var y, .. var rest])
            return null;
        return new VectorData(x, y, HasComponents(node) ? rest.FirstOrDefault() : null);
    }

    public Point? Direction(CaseNode? node) => Numbers(node) is { } entries && HasComponents(node!) ? ToPoint(entries) : null;

    /// <summary>A direction as a unit vector.</summary>
    public Point? UnitVector(CaseNode? node)
    {
        if (Direction(node) is not { } direction)
            return null;
        if (direction != default)
            return direction / double.Hypot(double.Hypot(direction.X, direction.Y), direction.Z);
        faults.Refuse(node!, "a direction cannot be zero");
        return null;
    }

    public Ball? Ball(CaseNode? node)
    {
        var center = Numbers(node?["center"]) is { } entries ? ToPoint(entries) : (Point?)null;
        var radius = Number(node?["radius"]);
        if (radius <= 0)
            faults.Refuse(node!["radius"]!, FormattableString.Invariant($"must be positive, not {radius}"));
        return center is not null && radius > 0 ? new Ball(center.Value, radius.Value) : null;
    }

    /// <summary>A table's member; its absence is a fault.</summary>
    public CaseNode? Required(CaseNode table, string name, string reason)
    {
        if (table[name] is null && !table.HasUnknownKey)
            faults.Add(table.Place, $"'{name}' is missing: {reason}", table.Key);
        return table[name];
    }

    /// <summary>The one of these keys that a table has; none or several is a fault.</summary>
    public string? OneOf(CaseNode table, params string[] names)
    {
        var present = Array.FindAll(names, name => table[name] is not null);
        if (present.Length > 1)
            faults.Add(table[present[1]]!.KeyPlace, $"give only one of {string.Join(" and ", present)}", table.Key);
        else if (present.Length == 0 && table.Members is not null && !table.HasUnknownKey)
            faults.Add(table.Place, $"give one of {string.Join(", ", names)}", table.Key);
        return present.Length == 1 ? present[0] : null;
    }

    /// <summary>Refuses those of these keys that a table has, since they would have no effect.</summary>
    public void Forbid(CaseNode table, string reason, params IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            if (table[name] is { Shape: not null } member)
                faults.Refuse(member, reason, member.KeyPlace);
        }
    }

    /// <summary>Refuses all of a table's keys but these.</summary>
    public void Allow(CaseNode table, string reason, params string[] names) => Forbid(table, reason, table.Members!.Keys.Except(names));

    private static Point ToPoint(double[] entries) => new(entries[0], entries[1], entries.Length > 2 ? entries[2] : 0);

    private ScalarData? Field(CaseNode? node, Variables variables)
    {
        switch (node?.Value)
        {
            case Func<double, double, double> function:
                return new ScalarData(function, node.Key);
            case Func<double, double, double, double> function when Frame.Dimension == 3:
                return new ScalarData(point => function(point.X, point.Y, point.Z), node.Key);
            case Func<Point, double, double> or Func<double, double, double, double, double> when !variables.HasTime:
                faults.Refuse(node, formulas.FieldVariables.HasTime
                    ? "this cannot change with the time; give a function of the position alone"
                    : "a steady flow has no time; call Until or UntilPeriodic, or give a function of the position alone");
                return null;
            case Func<Point, double, double> function:
                return new ScalarData(function, node.Key);
            case Func<double, double, double, double, double> function when Frame.Dimension == 3:
                return new ScalarData((Point point, double time) => function(point.X, point.Y, point.Z, time), node.Key);
            case Func<double, double, double, double, double>:
                faults.Refuse(node, "only a solid has a z; give a function of x, y and t");
                return null;
            case Func<double, double, double, double>:
                faults.Refuse(node, "only a solid has a z; give a function of x and y");
                return null;
            default:
                return Formula(node, variables) is { } formula ? new ScalarData(formula, node!.Key) : null;
        }
    }

    // A plain number in a formula may stand for a size in SI units, as in "0.41*U". A mismatch is then only a warning.
    private bool HasFittingUnit(CaseNode node)
    {
        if (formulas.DimensionsOf(node) is not var (found, isCertain) || node.Shape?.Unit.WhyNot(found, IsPerDepth) is not { } reason)
            return true;
        if (isCertain)
            faults.Refuse(node, reason);
        else
            formulas.Warn($"{node.Key}: {reason}; that is right only if a plain number in its formula stands for a value in SI units");
        return !isCertain;
    }

    private bool HasCoordinates(CaseNode point)
    {
        if (IsDimensionUnknown || point.Items!.Count == Frame.Dimension)
            return true;
        faults.Refuse(point, IsSolid
            ? "a point of a solid has 3 coordinates, not 2; write [x, y, z]"
            : "a point of a plane domain has 2 coordinates, not 3; if a comma is a decimal comma, write a point, "
                + "and for a solid give domain.extrude or domain.box");
        return false;
    }

    private bool HasComponents(CaseNode vector)
    {
        if (IsDimensionUnknown || vector.Items!.Count == Frame.Dimension || (TakesSwirl && !IsSolid))
            return true;
        faults.Refuse(vector, IsSolid
            ? "a vector in a solid has 3 entries, not 2; add its z component, which may be 0"
            : "a plane flow's vector has 2 entries, not 3; a third is the swirl, which needs domain.axis, "
                + "or the z component of a solid, which needs domain.extrude or domain.box");
        return false;
    }

    private static T[]? All<T>(CaseNode? node, Func<CaseNode, T?> read)
        where T : struct
    {
        if (node?.Items is not { } items)
            return null;
        var values = new T[items.Count];
        var whole = true;
        for (int i = 0; i < values.Length; i++)
        {
            var value = read(items[i]);
            values[i] = value ?? default;
            whole = whole && value is not null;
        }

        return whole ? values : null;
    }
}
