namespace Stokesmith.Formulas;

/// <summary>Several formulas evaluated together, so that what they share is computed once. Thread-safe.</summary>
internal sealed class FormulaBatch(params Formula[] formulas)
{
    private readonly Tape tape = new(formulas);

    /// <summary>Writes the value of each formula, in order.</summary>
    public void Evaluate(double a, double b, Span<double> values) => tape.Evaluate(a, b, values[..tape.Outputs.Length]);
}
