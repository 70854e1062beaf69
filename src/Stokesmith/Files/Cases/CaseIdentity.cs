using System.Globalization;
using Stokesmith.Files.MeshFiles;

namespace Stokesmith.Files.Cases;

/// <summary>
/// The values of a case that must stay as they are for a run to be resumed: all but its tolerances, budgets, title and lines.
/// </summary>
internal static class CaseIdentity
{
    public const string MeshKey = "domain.mesh";

    /// <summary>Each such value by its dotted key, with the parameters that these use.</summary>
    public static SortedDictionary<string, string> Of(CaseFile source)
    {
        var values = new SortedDictionary<string, string>(StringComparer.Ordinal);
        void Add(CaseNode node)
        {
            if (node.Value is double or bool or string && !values.TryAdd(node.Key, node.FileContent ?? Text(node.Value)))
                return;
            foreach (var next in node.Children.Where(child => !MayChange(node, child)).Concat(node.Uses ?? []))
                Add(next);
        }

        Add(source.Root);
        if (source.MeshFile is { } file)
            values[MeshKey] = MeshReader.Digest(file);
        return values;
    }

    private static bool MayChange(CaseNode table, CaseNode member) =>
        member.Key is "title" or "parameters" or "adapt" or "stability" or "time.max_steps" or "line" or "method.linear_solver"
            or "nonlinear.max_steps" or "nonlinear.tolerance" or "nonlinear.gamma"
        || (table.Key.StartsWith("quantity.", StringComparison.Ordinal) && member == table["tolerance"]);

    private static string Text(object value) => value switch
    {
        double number => number.ToString(CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        _ => ((string)value).Replace(" ", ""),
    };
}
