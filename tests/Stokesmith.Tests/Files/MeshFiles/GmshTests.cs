using System.Diagnostics;
using System.Text.RegularExpressions;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>Files that an installed Gmsh writes.</summary>
public partial class GmshTests
{
    // A quarter of the ring between the radii 1 and 2, drawn out to the height 1 if it is a solid.
    private const string Quarter = """
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
        Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
        Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
        Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = 4; Transfinite Surface{1};
        Mesh.MeshSizeMin = 2;

        """;

    private const string Plane = """Physical Curve("inlet") = {1}; Physical Surface("fluid") = {1};""";
    private const string Solid = """Physical Surface("inlet") = {e[2]}; Physical Volume("fluid") = {e[1]};""";
    private const string Free = "e[] = Extrude {0, 0, 1} { Surface{1}; };";
    private const string Layered = "e[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };";
    private const string Quadrilaterals = "Recombine Surface{1};";

    [Theory]
    [InlineData(Plane, "unv inp su2 mesh")]
    [InlineData(Quadrilaterals + Plane, "unv inp su2 mesh")]
    [InlineData(Free + Solid, "unv inp su2 mesh")]
    [InlineData(Quadrilaterals + Layered + Solid, "unv inp su2 mesh")]
    [InlineData(Layered + Solid, "unv inp su2")]
    [InlineData(Quadrilaterals + Free + Solid, "")]
    public void AllFormatsAndOrdersGiveTheSameShapeAndGroups(string cells, string formats)
    {
        using var workspace = new Workspace();
        (int Order, int IsIncomplete)[] variants = [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (4, 0)];
        string[] Others(int order) => order > 2 ? [] : formats.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        File.WriteAllText(workspace["all.geo"], Quarter + cells + string.Concat(variants.Select((each, i) =>
            $"\nDelete Meshes; Mesh 3; Mesh.SecondOrderIncomplete = {each.IsIncomplete}; SetOrder {each.Order};"
            + $"Mesh.Binary = {i % 2}; Mesh.MshFileVersion = {(i % 4 < 2 ? "4.1" : "2.2")}; Save \"{i}.msh\"; Mesh.Binary = 0;"
            + string.Concat(Others(each.Order).Select(format => $"Save \"{i}.{format}\";")))) + "\n");
        Shell(workspace, "gmsh all.geo -v 2 -");
        foreach (var (i, (order, isIncomplete)) in variants.Index())
        {
            var own = MeshReader.Read(workspace[$"{i}.msh"]);
            Assert.Equal(order, own.Order);
            Assert.Equal(0.75 * Math.PI, own.Measure, order == 1 ? 0.11 : order < 4 || isIncomplete == 1 ? 2e-3 : 5e-5);
            foreach (var file in Others(order).Select(format => MeshReader.Read(workspace[$"{i}.{format}"])).Append(own))
            {
                Assert.Equal((own.Cells, order), (file.Cells, file.Order));
                Assert.Equal(own.Measure, file.Measure, 1e-11);
                Assert.Equal(own.Boundaries[0].Facets, Assert.Single(file.Boundaries).Facets);
                Assert.Empty(file.Warnings);
                Assert.True(file.Format == "Medit" || file.Boundaries[0].Group.Name == "inlet");
                Assert.True(file.Format is "Medit" or "SU2" || file.Regions is [({ Name: "fluid" }, _)]);
            }
        }
    }

    // A node in the wrong place of a straight cell would make it curved.
    [Theory]
    [InlineData(Quadrilaterals + Layered + Solid)]
    [InlineData(Layered + Solid)]
    [InlineData(Quadrilaterals + Free + Solid)]
    public void TheNodesOfHighOrdersLieWhereGmshPutsThem(string cells)
    {
        using var workspace = new Workspace();
        string straight = Quarter.Replace("Circle(2) = {3, 1, 4}", "Line(2) = {3, 4}").Replace("Circle(4) = {5, 1, 2}", "Line(4) = {5, 2}");
        File.WriteAllText(workspace["high.geo"], straight + cells + "Mesh 3; SetOrder 6; Save \"high.msh\";\n");
        Shell(workspace, "gmsh high.geo -v 2 -");
        var file = MeshReader.Read(workspace["high.msh"]);
        Assert.Equal(1, file.Order);
        Assert.Equal(1.5, file.Measure, 1e-10);
    }

    // The manual's case is a pipe of radius 1 mm and length 3 mm, whose flow rate is πR⁴Δp/(8μL). An STL file is a polyhedron inside it.
    [Theory]
    [InlineData("STEP", "gmsh pipe.geo -0 -o part.step", 0.998, "curved cells are taken as the true shape")]
    [InlineData("STL", "gmsh pipe.geo -2 -clmin 0.6 -clmax 0.6 -o part.stl", 0.9, "flat faces")]
    public void TheManualTakesAFileToAWorkingCase(string format, string export, double least, string warning)
    {
        using var workspace = new Workspace();
        File.WriteAllText(workspace["pipe.geo"], "SetFactory(\"OpenCASCADE\");\nCylinder(1) = {0, 0, 0, 3, 0, 0, 1};\n");
        Shell(workspace, export);
        string page = File.ReadAllText(Workspace.Source("docs/mesh-files.md"));
        page = page[page.IndexOf("## From a STEP or STL file", StringComparison.Ordinal)..];
        string BlockAfter(string text) => CodeBlock().Match(page, page.IndexOf(text, StringComparison.Ordinal)).Groups[1].Value;
        Shell(workspace, BlockAfter($"**{format}**"));
        File.WriteAllText(workspace.Case, BlockAfter("```toml"));
        var result = workspace.Run("--json").Expect(ExitCode.Success).Json;
        Assert.InRange((double)result["quantities"]["Q"]["value"] / (Math.PI * 1e-12 * 0.01 / (8 * 1e-3 * 3e-3)), least, 1.002);
        Assert.Contains(warning, result["warnings"].ToJsonString());
    }

    private static void Shell(Workspace workspace, string commands)
    {
        bool isInstalled = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Join(folder, "gmsh")));
        Assert.SkipUnless(isInstalled, "Gmsh is not installed");
        using var shell = Process.Start(new ProcessStartInfo("sh", ["-ec", "exec 2>&1\n" + commands])
        {
            WorkingDirectory = workspace[""],
            RedirectStandardOutput = true,
        });
        string output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        Assert.True(shell.ExitCode == 0, output);
    }

    [GeneratedRegex("(?s)```[a-z]+\n(.*?)```")]
    private static partial Regex CodeBlock();
}
