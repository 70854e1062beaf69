namespace Stokesmith.Formulas;

/// <summary>Several formulas evaluated together, so that what they share is computed once. Thread-safe.</summary>
internal sealed class FormulaBatch(params Formula[] formulas)
{
    private readonly Tape tape = new(formulas);

    /// <summary>Writes the value of each formula, in order.</summary>
    public void Evaluate(double a, double b, Span<double> values) => tape.Evaluate(a, b, values[..tape.Outputs.Length]);

    /// <summary>For this many points at a time; null for formulas so long that their steps would not stay in the cache.</summary>
    public TapeLanes? Lanes(int points) => tape.Steps.Length * points <= 100_000 ? new TapeLanes(tape, points) : null;
}
