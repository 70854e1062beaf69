using Stokesmith.Elements.Values;
using Stokesmith.Flows.Data;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Files.Cases;

/// <summary>Typed values of a case that has passed <see cref="ShapeCheck"/>. Each is null if its key is absent or has a fault.</summary>
internal sealed class CaseValues(CaseFormulas formulas, CaseFaults faults)
{
    public CaseFaults Faults => faults;

    /// <summary>The case's frame, as far as the domain decides it.</summary>
    public Frame Frame { get; init; } = Frame.Plane;

    /// <summary>Whether a vector may have a third entry. That is also so if the axis has a fault of its own.</summary>
    public bool TakesSwirl { get; init; }

    public static bool Flag(CaseNode? node) => node?.Value is true;

    public static T? Choice<T>(CaseNode? node)
        where T : struct, Enum => node?.Text is { } word ? Enum.Parse<T>(KeyShape.Fold(word), ignoreCase: true) : null;

    public Formula? Formula(CaseNode? node, Variables variables) => formulas.Parse(node, variables);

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

    public Point? Point(CaseNode? node) => Numbers(node) is [var x, var y] ? new Point(x, y) : null;

    public Point[]? Points(CaseNode? node) => All(node, Point);

    public ScalarData? Field(CaseNode? node) => node?.Value is Func<double, double, double> function ? new ScalarData(function, node.Key)
        : Formula(node, formulas.FieldVariables) is { } formula ? new ScalarData(formula, node!.Key) : null;

    /// <summary>Zero stands in for a faulty component, so that the other is still checked.</summary>
    public VectorData? Vector(CaseNode? node) => node?.Items?.ConvertAll(item => Field(item) ?? ScalarData.Zero) switch
    {
        [var x, var y] => new VectorData(x, y),
        [var x, var y, var z] => new VectorData(x, y, AdmitsSwirl(node) ? z : null),
        _ => null,
    };

    public Point? Direction(CaseNode? node) => Numbers(node) switch
    {
        [var x, var y] => new Point(x, y),
        [var x, var y, var z] when AdmitsSwirl(node!) => new Point(x, y, z),
        _ => null,
    };

    public Ball? Ball(CaseNode? node)
    {
        var center = Point(node?["center"]);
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

    private bool AdmitsSwirl(CaseNode vector)
    {
        if (!TakesSwirl)
            faults.Refuse(vector, "a plane flow's vector has 2 entries, not 3; a third is the swirl, which needs domain.axis");
        return TakesSwirl;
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
