namespace Stokesmith.Formulas;

/// <summary>
/// The variables that a formula may use. A field has x, y, z and the time in the slots 0 to 3, as far as its case has them.
/// A curve's parameter and a law's rate stand alone, in slot 0.
/// </summary>
internal sealed class Variables
{
    public const int Slots = 4, TimeSlot = 3;

    /// <summary>The names of a field's variables, by slot.</summary>
    public const string FieldNames = "xyzt";

    // The name of each slot's variable; null if there is none.
    private readonly string?[] names;

    private Variables(bool isField, params string?[] names)
    {
        IsField = isField;
        this.names = names;
    }

    public static Variables None { get; } = new(isField: false);

    public IEnumerable<string> Names => names.OfType<string>();

    public string? TimeName => names.Length > TimeSlot ? names[TimeSlot] : null;

    public bool HasTime => TimeName is not null;

    /// <summary>The same without the time, for what may not change during a run.</summary>
    public Variables Spatial => HasTime ? new(IsField, names[..TimeSlot]) : this;

    /// <summary>The time alone, for a number that may change during a run.</summary>
    public Variables Temporal => HasTime ? new(IsField, null, null, null, TimeName) : None;

    private bool IsField { get; }

    public static Variables Only(char name) => new(isField: false, name.ToString());

    public static Variables OfField(int dimension, bool hasTime) => OfField(dimension, hasTime ? "t" : null);

    /// <param name="time">Its name; null in a steady case.</param>
    public static Variables OfField(int dimension, string? time) => new(isField: true, "x", "y", dimension > 2 ? "z" : null, time);

    public bool Has(string name) => Array.IndexOf(names, name) >= 0;

    /// <summary>The variable of this name, or null.</summary>
    public Formula? Find(string name) => Has(name) ? Formula.Variable(Array.IndexOf(names, name)) : null;

    /// <summary>Whether a field, such as a parameter of the case, uses only what these variables offer.</summary>
    public bool Admit(Formula field)
    {
        for (int slot = 0; slot < Slots; slot++)
        {
            if (field.Uses(slot) && !(IsField && slot < names.Length && names[slot] is not null))
                return false;
        }

        return true;
    }

    /// <summary>The names as a phrase, such as "x, y or z".</summary>
    public string List(string conjunction) =>
        Names.Count() > 1 ? $"{string.Join(", ", Names.SkipLast(1))} {conjunction} {Names.Last()}" : string.Concat(Names);
}
