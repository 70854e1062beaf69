using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.VisualBasic.FileIO;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Meshes;
using Stokesmith.Tests.Adaptivity;
using Group = Stokesmith.Meshes.Group;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>Meshes written by other programs, against the figures in their folder's MANIFEST.csv.</summary>
public partial class ManifestTests
{
    /// <summary>The path of each mesh and its row. Skips the test unless STOKESMITH_MESHES names the folder.</summary>
    internal static IEnumerable<(string Path, Dictionary<string, string> Row)> Meshes()
    {
        string folder = Environment.GetEnvironmentVariable("STOKESMITH_MESHES");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "STOKESMITH_MESHES does not name a folder of meshes with a MANIFEST.csv");
        using var csv = new TextFieldParser(Path.Combine(folder, "MANIFEST.csv")) { Delimiters = [","] };
        string[] columns = csv.ReadFields();
        while (csv.ReadFields() is { } fields)
            yield return (Path.Combine(folder, fields[0].Split('{')[0]), columns.Zip(fields).ToDictionary());
    }

    [Fact]
    public void EveryMeshGivesItsAreaAndCounts()
    {
        var meshes = Meshes().ToList();
        Assert.NotEmpty(meshes);
        Assert.All(meshes, entry =>
        {
            var file = MeshReader.Read(entry.Path);
            var row = entry.Row;
            Assert.True(MeshReader.IsMeshFile(entry.Path));
            Assert.StartsWith(file.Format, row["format"]);
            Assert.Equal(1, file.Measure / double.Parse(row["area"], CultureInfo.InvariantCulture), 1e-10);
            Assert.Equal((row["cells"], row["boundary_edges"]), ($"{file.Cells}", $"{file.BoundaryFacets}"));
            Assert.Equal(row["untagged_boundary_edges"],
                $"{file.Mesh.BoundaryFacets.Count(edge => file.Mesh.FacetGroups(edge).Count == 0)}");
            Assert.Equal(Remark().Replace(row["boundary_groups"], ""), List(file.Boundaries));
            Assert.Equal(row["regions"], List(file.Regions));
            Assert.Equal(row["area"] != row["area_straight_sided"], file.Order > 1);
            Assert.Empty(file.Warnings);
        });
    }

    [Fact]
    public void EveryMeshReproducesALinearFlow() => Assert.All(Meshes().ToList(), entry =>
    {
        var file = MeshReader.Read(entry.Path);
        var problem = new FlowProblem(file.Mesh, new Fluid(1)) { Equations = Equations.Stokes, MeshOrder = file.Order };
        var level = AwkwardMeshTests.ReproducesALinearFlow(problem).Final;
        Assert.Equal(1, level.VelocityNorm / Math.Sqrt(15 * file.Measure), 1e-10);
    });

    private static string List(IReadOnlyList<(Group Group, int Count)> groups) => groups.Count == 0
        ? "none"
        : string.Join("; ", groups.Select(g => $"{g.Group.Number}{(g.Group.Name is null ? "" : $" \"{g.Group.Name}\"")}={g.Count}"));

    [GeneratedRegex(@" \(\d+ interior\)")]
    private static partial Regex Remark();
}
