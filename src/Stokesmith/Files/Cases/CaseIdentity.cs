using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Stokesmith.Files.Results;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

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
            if (node.Value is double or bool or string && !values.TryAdd(node.Key, Text(node.Value)))
                return;
            foreach (var next in node.Children.Where(child => !MayChange(node, child)).Concat(node.Uses ?? []))
                Add(next);
        }

        Add(source.Root);
        if (source.MeshFile is { } file)
            values[MeshKey] = Digest(file.Mesh);
        return values;
    }

    private static bool MayChange(CaseNode table, CaseNode member) =>
        member.Key is "title" or "parameters" or "adapt" or "line" or "method.linear_solver"
            or "nonlinear.max_steps" or "nonlinear.tolerance" or "nonlinear.gamma"
        || (table.Key.StartsWith("quantity.", StringComparison.Ordinal) && member == table["tolerance"]);

    private static string Text(object value) => value switch
    {
        double number => number.ToString(CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        _ => ((string)value).Replace(" ", ""),
    };

    // The digest is a sum over the edges, so that it does not depend on how a reader numbers them.
    private static string Digest(Mesh mesh)
    {
        static ulong Hash(PlanePoint point) => Checksum.Of(MemoryMarshal.AsBytes(new ReadOnlySpan<PlanePoint>(in point)));
        static ulong Names(IReadOnlyList<Group> groups) =>
            groups.Aggregate(0UL, (sum, group) => sum
                + Checksum.Of(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{group.Name} {group.Number}"))));
        var sum = 0UL;
        var regions = default(IReadOnlyList<Group>);
        var regionsHash = 0UL;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            if (mesh.Regions(cell) != regions)
                regionsHash = Names(regions = mesh.Regions(cell));
            foreach (int edge in mesh.CellEdges(cell))
            {
                var (low, high) = mesh.EdgeVertices(edge);
                var tag = mesh.TagOfEdge(edge);
                ulong shape = tag?.Arc?.Curve is PolynomialCurve curve ? curve.Nodes.Aggregate(0UL, (all, node) => all + Hash(node)) : 0;
                ulong marks = shape + (tag is null ? 0 : Names(tag.Groups));
                sum += Hash(mesh.Vertices[low]) * Hash(mesh.Vertices[high]) * (1 + 2 * marks + 6 * regionsHash);
            }
        }

        return sum.ToString("x16", CultureInfo.InvariantCulture);
    }
}
