using Stokesmith.Formulas;

namespace Stokesmith.Flows.Quantities;

/// <summary>A formula of the coordinates and the <see cref="FlowVariable"/>s. It is evaluated from their values by slot.</summary>
internal sealed class FlowFormula(Formula formula)
{
    private FlowSwitch[]? switches;
    private Tape? slopes, levels;

    public bool UsesFlow => DependsOnFlow(formula);

    public bool UsesPlace => formula.Uses(0) || formula.Uses(1) || formula.Uses(2);

    public bool UsesGradient => UsesAny(formula, FlowVariable.Vorticity, FlowVariable.WallShear);

    /// <summary>Whether it takes the velocity from the flow, and nothing else.</summary>
    public bool UsesOnlyVelocity => UsesFlow && !UsesAny(formula, FlowVariable.Pressure, FlowVariable.WallShear);

    /// <summary>The places where it jumps or kinks. One that lies in the level of another comes first.</summary>
    public FlowSwitch[] Switches => switches ??= [.. new Tape([formula]).Nodes.Select(SwitchOf).OfType<FlowSwitch>()];

    public bool Jumps => Array.Exists(Switches, each => each.IsJump);

    public bool Uses(FlowVariable variable) => formula.Uses((int)variable);

    public double Evaluate(ReadOnlySpan<double> inputs) => formula.Evaluate(inputs);

    /// <summary>Writes the derivative by each slot, in which jumps are ignored.</summary>
    public void Slopes(ReadOnlySpan<double> inputs, Span<double> values) =>
        (slopes ??= new Tape([.. Enumerable.Range(0, FlowVariables.Slots).Select(formula.Derivative)])).Interpret(inputs, values);

    /// <summary>Writes the level of each of the <see cref="Switches"/>.</summary>
    public void Levels(ReadOnlySpan<double> inputs, Span<double> values) =>
        (levels ??= new Tape(Array.ConvertAll(Switches, each => each.Level.Expression))).Interpret(inputs, values);

    /// <summary>Its largest parts that vary with the place but not with the flow.</summary>
    public List<Formula> GivenParts()
    {
        var users = new Tape([formula]).Nodes.Where(DependsOnFlow);
        var parts = users.SelectMany(node => (Formula?[])[node.A, node.B, node.C]).Append(formula).OfType<Formula>();
        return [.. parts.Where(part => part.A is not null && !DependsOnFlow(part)).Distinct()];
    }

    private Formula Expression => formula;

    private static bool DependsOnFlow(Formula part) => UsesAny(part, FlowVariable.VelocityX, FlowVariable.WallShear);

    private static bool UsesAny(Formula part, FlowVariable first, FlowVariable last)
    {
        while (first <= last && !part.Uses((int)first))
            first++;
        return first <= last;
    }

    private static FlowSwitch? SwitchOf(Formula node) => node.Operation switch
    {
        Operation.Less or Operation.LessOrEqual => new(new FlowFormula(node.A! - node.B!), IsJump: true),
        Operation.Sign or Operation.Atan2 => new(new FlowFormula(node.A!), IsJump: true),
        Operation.Min or Operation.Max => new(new FlowFormula(node.A! - node.B!), IsJump: false),
        Operation.Abs => new(new FlowFormula(node.A!), IsJump: false),
        _ => null,
    };
}

/// <summary>A jump or a kink of a formula, which lies where the level changes its sign.</summary>
internal sealed record FlowSwitch(FlowFormula Level, bool IsJump);
