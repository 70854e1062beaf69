using System.Text;

namespace Stokesmith.Flows.Settings;

/// <summary>Settings as users write them: <c>TaylorHood</c> is <c>taylor-hood</c>.</summary>
internal static class SettingWords
{
    public static string Word(this Enum setting) => Kebab(setting.ToString());

    public static string Kebab(string name)
    {
        var word = new StringBuilder();
        foreach (char c in name)
            word.Append(char.IsUpper(c) && word.Length > 0 ? "-" : "").Append(char.ToLowerInvariant(c));
        return word.ToString();
    }
}
