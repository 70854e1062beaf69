namespace Stokesmith.Formulas;

/// <summary>
/// The variables that a formula may use, each named by one letter. A field has x, y, z and t in the slots 0 to 3, as far as its case has
/// them. A curve's parameter and a law's rate stand alone, in slot 0.
/// </summary>
internal sealed class Variables
{
    public const int Slots = 4, TimeSlot = 3;

    /// <summary>The names of a field's variables, by slot.</summary>
    public const string FieldNames = "xyzt";

    private readonly string letters;

    private Variables(string letters) => this.letters = letters;

    public static Variables None { get; } = new("");

    public IEnumerable<string> Names => letters.Select(letter => letter.ToString());

    /// <summary>The same without the time, for what may not change during a run.</summary>
    public Variables Spatial => IsField ? new(letters.TrimEnd('t')) : this;

    private bool IsField => letters.Length > 1;

    public static Variables Only(char name) => new(name.ToString());

    public static Variables OfField(int dimension, bool hasTime) => new(FieldNames[..dimension] + (hasTime ? "t" : ""));

    public bool Has(string name) => name.Length == 1 && letters.Contains(name[0]);

    /// <summary>The variable of this name, or null.</summary>
    public Formula? Find(string name) => Has(name) ? Formula.Variable(IsField ? FieldNames.IndexOf(name[0]) : 0) : null;

    /// <summary>Whether a field, such as a parameter of the case, uses only what these variables offer.</summary>
    public bool Admit(Formula field)
    {
        for (int slot = 0; slot < Slots; slot++)
        {
            if (field.Uses(slot) && !(IsField && letters.Contains(FieldNames[slot])))
                return false;
        }

        return true;
    }

    /// <summary>The names as a phrase, such as "x, y or z".</summary>
    public string List(string conjunction) =>
        IsField ? $"{string.Join(", ", Names.SkipLast(1))} {conjunction} {letters[^1]}" : letters;
}
