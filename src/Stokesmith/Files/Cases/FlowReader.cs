using Stokesmith.Files.Cases.Keys;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Formulas;

namespace Stokesmith.Files.Cases;

/// <summary>Reads <c>[fluid]</c>, <c>[flow]</c> and <c>[exact]</c>.</summary>
internal sealed class FlowReader(CaseValues values)
{
    // In a table by region, the entry of this name holds in all regions that have no entry of their own.
    private const string Elsewhere = "default";

    public FlowDescription Read(CaseNode root)
    {
        var flow = root["flow"];
        var exact = root["exact"];
        var velocity = values.Vector(exact?["velocity"]);
        var pressure = values.FieldInTime(exact?["pressure"]);
        var problem = new FlowDescription(Fluid(root["fluid"]))
        {
            Frame = values.Frame,
            Depth = values.Number(root["domain"]?["depth"]),
            Equations = CaseValues.Choice<Equations>(flow?["equations"]) ?? default,
            Reaction = ByRegion(flow?["reaction"], 0) is var (elsewhere, regions) ? new Reaction(elsewhere, regions) : Reaction.None,
            QuadraticDrag = ByRegion(flow?["quadratic_drag"], 0) is { IsZero: false } beta ? new QuadraticDrag(beta) : null,
            Exact = velocity is null ? null : new ExactSolution(velocity, pressure),
            Force = values.Vector(flow?["force"]) ?? VectorData.Zero,
        };
        if (flow?["force"] is not { Text: not null } force || exact?.HasGap == true || (exact is null && root.HasUnknownKey))
            return problem;
        try
        {
            var solution = problem.Exact ?? throw new InputException("\"exact\" needs the table [exact], with velocity and pressure");
            var convected = problem.Fluid with { Density = problem.Inertia(1) };
            return problem with
            {
                Force = ExactForce.Derive(
                    solution, convected, problem.Equations, problem.ReactionWithPlates, problem.Frame, problem.QuadraticDrag,
                    problem.Fluid.Density),
                ForceIsExact = true,
            };
        }
        catch (InputException exception)
        {
            values.Faults.Refuse(force, exception.Faults[0].Cause);
            return problem;
        }
    }

    private Fluid Fluid(CaseNode? table)
    {
        double density = values.Number(table?["density"]) ?? 1;
        if (table?["viscosity"] is not { } law || law["law"] is null)
            return Newtonian(table?["viscosity"], density);
        int known = values.Faults.Count;
        return Law(law) is { } read && values.Faults.Count == known && !law.HasGap
            ? Flows.Fluids.Fluid.Of(read with { Rate = CaseValues.Choice<RateKind>(law["rate"]) ?? default }, density)
            : new Fluid(1, density);
    }

    // Without a default, the first region's value stands in for it, so that a table whose values agree is a constant.
    private Fluid Newtonian(CaseNode? node, double density)
    {
        if (node?.Members is { } members && (members.Count == 0 || node.HasUnknownKey || members.Keys.Any(FlowKeys.IsOfLaw)))
            return new Fluid(1, density);
        var field = ByRegion(node, 1) ?? new RegionalData(1, []);
        bool hasDefault = node?.Members?.Keys.Any(IsRest) != false;
        return field is { Regions.Count: 0, ConstantValue: { } constant }
            ? new Fluid(constant, density)
            : new Fluid(1, density) { Field = new(hasDefault ? field : field with { Elsewhere = field.Regions[0].Value }, hasDefault) };
    }

    private ViscosityLaw? Law(CaseNode table)
    {
        if (table["law"]?.Text is not { } name)
            return null;
        List<string> keys = ["law", "rate"];
        CaseNode? Member(string key, bool required)
        {
            keys.Add(key);
            return required ? values.Required(table, key, $"the law \"{name}\" needs it") : table[key];
        }

        double Number(string key, double? otherwise = null) => values.Number(Member(key, otherwise is null)) ?? otherwise ?? 1;
        ViscosityLaw law = name switch
        {
            "carreau" =>
                new CarreauLaw(Number("zero_shear"), Number("infinite_shear", 0), Number("time"), Number("index"), Number("yasuda", 2)),
            "power" => new PowerLaw(Number("consistency"), Number("index"), Number("min", 0), Number("max", double.PositiveInfinity)),
            "herschel-bulkley" =>
                new HerschelBulkleyLaw(Number("yield_stress"), Number("consistency"), Number("index", 1), Number("regularisation")),
            _ => new FormulaLaw(values.Formula(Member("formula", required: true), Variables.Only('s')) ?? 1),
        };
        values.Allow(table, $"the law \"{name}\" has no such parameter; it has {string.Join(", ", keys.Skip(2))}", [.. keys]);
        return law;
    }

    private static bool IsRest(string region) => region.Equals(Elsewhere, StringComparison.OrdinalIgnoreCase);

    /// <param name="otherwise">Holds where no value is given, or a faulty one.</param>
    private RegionalData? ByRegion(CaseNode? node, ScalarData otherwise)
    {
        if (node?.Members is not { } regions)
            return values.Field(node) is { } everywhere ? new RegionalData(everywhere, []) : null;
        var fields = regions.Select(pair => (Region: pair.Key, Value: values.Field(pair.Value) ?? otherwise)).ToList();
        return new RegionalData(fields.Find(pair => IsRest(pair.Region)).Value ?? otherwise, fields.FindAll(pair => !IsRest(pair.Region)));
    }
}
