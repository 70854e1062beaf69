namespace Stokesmith.Formulas;

/// <summary>The text is no valid formula.</summary>
internal sealed class FormulaException(string message, int position) : Exception(message)
{
    /// <summary>The index in the text, from 0, where the fault starts.</summary>
    public int Position => position;
}
