namespace Stokesmith.Formulas;

/// <summary>Makes formulas from others by replacing some of their parts.</summary>
internal static class Rewriting
{
    /// <summary>The tape's first formula, simplified, with each step replaced by what the function gives unless that is null.</summary>
    public static Formula Replace(this Tape tape, Func<int, Formula?> replacement)
    {
        var nodes = new Formula[tape.Steps.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            var (operation, a, b, c, _) = tape.Steps[i];
            nodes[i] = replacement(i)
                ?? (a < 0 ? tape.Nodes[i] : Formula.Apply(operation, nodes[a], b < 0 ? null : nodes[b], c < 0 ? null : nodes[c]));
        }

        return nodes[tape.Outputs[0]];
    }

    /// <summary>The formula with a value for one variable.</summary>
    public static Formula With(this Formula formula, int slot, double value)
    {
        if (!formula.Uses(slot))
            return formula;
        var tape = new Tape([formula]);
        return tape.Replace(step => tape.Steps[step].Slot == slot ? Formula.Constant(value) : null);
    }
}
