using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.VisualBasic.FileIO;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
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
    private const string Solids = "STOKESMITH_SOLID_MESHES";

    /// <summary>The path of each mesh and its row. Skips the test unless the environment variable names the folder.</summary>
    internal static IEnumerable<(string Path, Dictionary<string, string> Row)> Meshes(string variable = "STOKESMITH_MESHES")
    {
        string folder = Environment.GetEnvironmentVariable(variable);
        Assert.SkipWhen(string.IsNullOrEmpty(folder), $"{variable} does not name a folder of meshes with a MANIFEST.csv");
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

    // The manifest gives ten digits.
    [Fact]
    public void EverySolidGivesItsVolumeAndGroups()
    {
        var meshes = Meshes(Solids).ToList();
        Assert.NotEmpty(meshes);
        Assert.All(meshes, entry =>
        {
            var file = MeshReader.Read(entry.Path);
            var row = entry.Row;
            Assert.StartsWith(file.Format, row["format"]);
            Assert.Equal(1, file.Measure / double.Parse(row["volume"], CultureInfo.InvariantCulture), 5e-10);
            Assert.Equal((3, row["cells"]), (file.Mesh.Dimension, $"{file.Cells}"));
            Assert.Equal(Remark().Replace(row["boundary_groups"], ""), List(file.Boundaries));
            Assert.Empty(file.Warnings);
        });
    }

    [Fact]
    public void EverySolidReproducesALinearFlow() => Assert.All(Meshes(Solids).ToList(), entry =>
    {
        var source = CaseFile.Parse($$"""
            domain.mesh = '{{entry.Path}}'
            fluid.viscosity = 1
            flow.equations = "stokes"
            method.linear_solver = "direct"
            exact = { velocity = ["1 + x + 2*y", "3*x - 2*y + z", "y + z"], pressure = 0 }
            boundary.all = { where = "x > -1e9", velocity = "exact" }
            """, "case.toml");
        var level = AdaptiveLoop.Run(source.Problem, new() { Threads = 1 }).Final;
        Assert.Equal(1, level.VelocityNorm / Math.Sqrt(21 * source.MeshFile.Measure), 1e-9);
        Assert.InRange(level.Error.VelocityH1 / level.VelocityNorm, 0, 1e-9);
        Assert.InRange(level.Error.PressureL2.Value / level.VelocityNorm, 0, 1e-7);
    });

    private static string List(IReadOnlyList<(Group Group, int Count)> groups) => groups.Count == 0
        ? "none"
        : string.Join("; ", groups.Select(g => $"{g.Group.Number}{(g.Group.Name is null ? "" : $" \"{g.Group.Name}\"")}={g.Count}"));

    [GeneratedRegex(@" \((\d+ )?interior\)")]
    private static partial Regex Remark();
}
