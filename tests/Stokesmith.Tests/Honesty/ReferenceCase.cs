using System.Globalization;
using System.Text.RegularExpressions;

namespace Stokesmith.Tests.Honesty;

/// <summary>A case file whose quantities' tables give their true values in comments, as <c># reference: 2.95 ± 1e-2</c>.</summary>
internal static class ReferenceCase
{
    public static KnownCase Read(string path)
    {
        string text = File.ReadAllText(path);
        static double Number(Group digits) => double.Parse(digits.Value, CultureInfo.InvariantCulture);
        return new KnownCase(text, Regex.Matches(text, @"\[quantity\.(\w+)\].*reference: (\S+) ± (\S+)")
            .ToDictionary(line => line.Groups[1].Value, line => new Answer(Number(line.Groups[2]), Number(line.Groups[3]))));
    }
}
