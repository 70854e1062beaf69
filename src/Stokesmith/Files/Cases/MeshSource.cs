using Stokesmith.Files.Cases.Keys;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases;

/// <summary>What a case asks of its mesh file, and what the file has to say about the case.</summary>
internal static class MeshSource
{
    // With these limits even the cube of a length stays far from overflow and underflow.
    private const double SmallestScale = 1e-30, LargestScale = 1e30;

    // A link's shift and a pair's are the same if they differ by less than this share.
    private const double SameShift = 1e-3;

    /// <summary>The keys <c>scale</c> and <c>fluid</c>; null after a fault.</summary>
    public static MeshChoice? Choice(CaseNode root, CaseValues values)
    {
        CaseNode? scaleNode = root["domain"]!["scale"], fluidNode = root["domain"]!["fluid"];
        double? scale = values.Number(scaleNode);
        if (scale is not (null or (>= SmallestScale and <= LargestScale)))
            values.Faults.Refuse(scaleNode!, FormattableString.Invariant($"must be positive, from 1e-30 to 1e30, not {scale}"));
        if (scaleNode is { Value: null } || (scaleNode is not null && scale is null) || fluidNode is { HasGap: true })
            return null;
        return new MeshChoice { Scale = scale, Fluid = fluidNode?.Items?.ConvertAll(item => item.Text!), NamesGroupZero = NamesZero(root) };
    }

    /// <summary>The warning that the problem leaves periodic links of the file unused, if it does.</summary>
    public static string[] UnusedLinks(MeshFile file, FlowProblem problem)
    {
        const string Remedy = "which the case ignores; to use that, give one periodic = \"OTHER\"";
        if (file.PeriodicLinks is not { } links)
            return [];
        Point[] used = [.. problem.Mesh.RootTags.Where(tag => tag.Period is not null).Select(tag => tag.Period!.Shift).Distinct()];
        if (used.Length == 0)
            return [$"the mesh file links some boundaries as periodic, {Remedy}"];
        bool IsUnused(Point link) => !Array.Exists(used, shift => (shift - link).Length <= SameShift * link.Length);
        return links.Where(IsUnused).ToList() is [var unused, ..]
            ? [$"the mesh file also links boundaries that lie {unused.ToString(file.Mesh.Dimension)} apart as periodic, {Remedy}"]
            : [];
    }

    /// <summary>A fault of the fluxes, with the slit that may be its cause: it parts an inlet from its outlet.</summary>
    public static Fault Explain(MeshFile? file, Fault fault) =>
        file?.Slit is { } slit
        && (fault.Key == ProblemBuilder.AllBoundaries || fault.Key?.EndsWith(".flow_rate", StringComparison.Ordinal) == true)
            ? fault with { Cause = $"{fault.Cause}. The cause may lie in the mesh: {slit}" }
            : fault;

    private static bool NamesZero(CaseNode root) =>
        (root["boundary"]?["0"] is { } zero && zero["where"] is null)
        || (root["flow"]?["reaction"]?["0"] ?? root["flow"]?["quadratic_drag"]?["0"] ?? root["fluid"]?["viscosity"]?["0"]) is not null
        || ((CaseNode?[])[root["domain"]?["fluid"], root["boundary"], root["quantity"], root["line"]]).Any(HasNameZero);

    private static bool HasNameZero(CaseNode? node) =>
        (node?.Text == "0" && (node.Shape is EitherShape either ? either.First : node.Shape) is ScalarShape { Kind: ScalarKind.Name })
        || (node?.Children.Any(HasNameZero) ?? false);
}
