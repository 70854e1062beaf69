namespace Stokesmith.Formulas;

/// <summary>Several formulas evaluated together, so that what they share is computed once. Threads may share a batch.</summary>
internal sealed class FormulaBatch(params Formula[] formulas)
{
    private readonly Tape tape = new(formulas);

    /// <summary>Writes the value of each formula, in order.</summary>
    public void Evaluate(double x, double y, double z, double t, Span<double> values) =>
        tape.Evaluate(x, y, z, t, values[..tape.Outputs.Length]);

    /// <summary>The same at z = t = 0.</summary>
    public void Evaluate(double x, double y, Span<double> values) => Evaluate(x, y, 0, 0, values);

    /// <summary>Evaluates this many points at a time. It is null if the steps of the formulas would not stay in the cache.</summary>
    public TapeLanes? Lanes(int points) => tape.Steps.Length * points <= 100_000 ? new TapeLanes(tape, points) : null;
}
