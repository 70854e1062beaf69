using Stokesmith.Files.Cases;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Meshes;

namespace Stokesmith.Files.Results;

/// <summary>What <c>stokesmith mesh</c> says of a mesh file, or of the first mesh of a case.</summary>
internal static class MeshDescription
{
    public static MeshFile Read(string path, IReadOnlyList<Setting> settings) =>
        !MeshReader.IsMeshFile(path) && LooksLikeCase(path) ? Of(CaseFile.Read(path, settings))
        : settings is [var first, ..] ? throw new InputException("only a case file has keys to set", place: $"{first.Option} {first}")
        : MeshReader.Read(path);

    public static MeshFile Of(CaseFile source)
    {
        var mesh = source.Problem.Mesh;
        var warnings = source.Problem.Warnings;
        (Group, int)[] boundaries =
        [
            .. mesh.RootTags.SelectMany(tag => tag.Groups).CountBy(group => group).Select(pair => (pair.Key, pair.Value))
                .OrderBy(pair => pair.Key.Number).ThenBy(pair => pair.Key.Name, StringComparer.Ordinal),
        ];
        var format = source.Root["domain"]!["divisions"] is null ? "generated" : "structured";
        var area = mesh.TotalMeasure();
        int edges = mesh.BoundaryFacets.Count;
        return source.MeshFile is { } file
            ? file with { Mesh = mesh, Area = area, BoundaryEdges = edges, Boundaries = boundaries, Warnings = warnings }
            : new MeshFile(mesh, format, mesh.VertexCount, mesh.CellCount, 1, area, edges, boundaries, [], warnings);
    }

    public static void WriteJson(Stream stream, MeshFile file) => JsonOutput.Write(stream, json =>
    {
        void Counts(string name, IReadOnlyList<(Group Group, int Count)> groups) => json.Object(name, groups, _ =>
        {
            foreach (var same in groups.GroupBy(pair => pair.Group.Label))
                json.WriteNumber(same.Key, same.Sum(pair => pair.Count));
        });

        json.WriteString("format", file.Format);
        json.WriteNumber("vertices", file.Vertices);
        json.WriteNumber("cells", file.Cells);
        json.WriteNumber("order", file.Order);
        json.Number("area", file.Area);
        json.Number("smallest_angle", file.Mesh.SmallestAngle());
        json.WriteNumber("boundary_edges", file.BoundaryEdges);
        Counts("boundaries", file.Boundaries);
        Counts("regions", file.Regions);
        json.Strings("warnings", file.Warnings);
    });

    private static bool LooksLikeCase(string path) => path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
        || (new FileInfo(path.Length == 0 ? "." : path) is { Exists: true, Length: < Limits.TextFileBytes }
            && TextFile.Decode(TextFile.ToNarrow(TextFile.ReadBytes(path, Limits.TextFileBytes)).Span)
                .Contains("domain", StringComparison.OrdinalIgnoreCase));
}
