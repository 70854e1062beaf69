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
        var boundaries = Count(mesh.RootTags.SelectMany(tag => tag.Groups));
        var measure = mesh.TotalMeasure();
        int facets = mesh.BoundaryFacets.Count;
        if (source.MeshFile is { } file && file.Mesh.Dimension == mesh.Dimension)
            return file with { Mesh = mesh, Measure = measure, BoundaryFacets = facets, Boundaries = boundaries, Warnings = warnings };
        var format = source.MeshFile is { } section ? $"{section.Format}, extruded"
            : source.Root["domain"]!["divisions"] is null ? "generated" : "structured";
        var regions = Count(Enumerable.Range(0, mesh.CellCount).SelectMany(mesh.Regions));
        int order = source.MeshFile?.Order ?? 1;
        return new(mesh, format, mesh.VertexCount, mesh.CellCount, order, measure, facets, boundaries, regions, warnings);
    }

    public static void WriteJson(Stream stream, MeshFile file) => JsonOutput.Write(stream, json =>
    {
        void Counts(string name, IReadOnlyList<(Group Group, int Count)> groups) => json.Object(name, groups, _ =>
        {
            foreach (var same in groups.GroupBy(pair => pair.Group.Label))
                json.WriteNumber(same.Key, same.Sum(pair => pair.Count));
        });

        json.WriteString("format", file.Format);
        json.WriteNumber("dimension", file.Mesh.Dimension);
        json.WriteNumber("vertices", file.Vertices);
        json.WriteNumber("cells", file.Cells);
        json.WriteNumber("order", file.Order);
        json.Number(file.Mesh.Dimension == 3 ? "volume" : "area", file.Measure);
        json.Number("smallest_angle", file.Mesh.SmallestAngle());
        json.WriteNumber(file.Mesh.Dimension == 3 ? "boundary_faces" : "boundary_edges", file.BoundaryFacets);
        Counts("boundaries", file.Boundaries);
        Counts("regions", file.Regions);
        json.Strings("warnings", file.Warnings);
    });

    private static (Group, int)[] Count(IEnumerable<Group> groups) =>
    [
        .. groups.CountBy(group => group).Select(pair => (pair.Key, pair.Value))
            .OrderBy(pair => pair.Key.Number).ThenBy(pair => pair.Key.Name, StringComparer.Ordinal),
    ];

    private static bool LooksLikeCase(string path) => path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
        || (new FileInfo(path.Length == 0 ? "." : path) is { Exists: true, Length: < Limits.TextFileBytes }
            && TextFile.Decode(TextFile.ToNarrow(TextFile.ReadBytes(path, Limits.TextFileBytes)).Span)
                .Contains("domain", StringComparison.OrdinalIgnoreCase));
}
