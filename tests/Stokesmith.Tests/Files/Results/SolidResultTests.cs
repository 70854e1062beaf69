using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Tests.Reports;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.Results;

public class SolidResultTests
{
    private const string Python = "/usr/bin/python3";

    // A linear flow, whose vorticity is (2, 3, 1).
    private const string Linear = """
        domain = { box = [0, 0, 0, 1, 2, 1], divisions = [2, 2, 2] }
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.all = { where = "true", velocity = ["3*z", "x", "2*y"] }
        method.estimator = "none"

        """;

    // For each file and each of its cells: the type, and then the position and the fields at one point, as VTK interpolates them.
    private const string Reader = """
        import json, sys
        try:
            from vtkmodules.vtkCommonCore import reference
            from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
        except ImportError:
            sys.exit(77)
        def rows(path):
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(path)
            reader.Update()
            grid = reader.GetOutput()
            for number in range(grid.GetNumberOfCells()):
                cell = grid.GetCell(number)
                position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
                cell.EvaluateLocation(reference(0), [0.11, 0.23, 0.37], position, weights)
                arrays = [grid.GetPointData().GetArray(name) for name in ("velocity", "pressure", "vorticity")]
                yield [cell.GetCellType()] + position + [
                    sum(weight * array.GetComponent(cell.GetPointId(i), c) for i, weight in enumerate(weights))
                    for array in arrays for c in range(array.GetNumberOfComponents())]
        print(json.dumps([list(rows(path)) for path in sys.argv[1:]]))
        """;

    [Fact]
    public void VtkFindsTheFlowInsideTheCells()
    {
        Assert.SkipUnless(File.Exists(Python), $"there is no {Python}, so VTK cannot be tried");
        string wavy = Linear.Replace("3*z", "y^5 + z^4").Replace("2*y", "x^3*y^2").Replace("2, 2, 2", "1, 2, 1");
        (string Case, string Setting, int Type)[] cases =
        [
            (Linear, "method.scheme=mini", 10), (wavy, "method.degree=2", 24), (wavy, "method.degree=4", 71), (wavy, "method.degree=5", 71),
            (ReportCases.SolidCouette, "method.degree=3", 71),
        ];
        using var workspace = new Workspace();
        var fields = new List<FlowField>();
        foreach (var (text, setting, _) in cases)
        {
            var result = ReportCases.Solve(text, setting).Result;
            using var stream = File.Create(workspace[$"{fields.Count}.vtu"]);
            ResultFile.Of(result.Problem)[0].Write(stream, result);
            fields.Add(result.Flow!.Field);
        }

        var start = new ProcessStartInfo(Python, ["-c", Reader, .. fields.Select((_, i) => workspace[$"{i}.vtu"])]);
        start.RedirectStandardOutput = true;
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.SkipWhen(process.ExitCode == 77, "Python has no VTK (on Debian: python3-vtk9)");
        var files = JsonSerializer.Deserialize<double[][][]>(output)!;
        Assert.True(fields[^1].Mesh.HasCurves);
        foreach (var (field, rows, type) in fields.Zip(files, cases.Select(known => known.Type)))
        {
            Assert.Equal(field.Mesh.CellCount, rows.Length);
            foreach (var (cell, row) in rows.Index())
            {
                var flow = field.Sample(cell, new Point(0.11, 0.23, 0.37));
                Assert.Equal(type, row[0]);
                Assert.InRange((new Point(row[1], row[2], row[3]) - flow.Position).Length, 0, 1e-12);
                Assert.InRange((new Point(row[4], row[5], row[6]) - flow.Velocity).Length, 0, 1e-9);
                Assert.Equal(flow.Pressure, row[7], 1e-9);
            }
        }

        Assert.All(files[0], row => Assert.Equal([2, 3, 1], row[8..].Select(value => Math.Round(value, 7))));
    }

    [Fact]
    public void ALineHasThreeComponents()
    {
        using var workspace = Workspace.With(Linear + "line.a = { from = [0, 0, 0], to = [1, 2, 0.5], points = 3 }");
        workspace.Run().Expect(ExitCode.Success);
        string[] rows = File.ReadAllLines(workspace.Result("a.csv"));
        Assert.Equal("distance,x,y,z,velocity_x,velocity_y,velocity_z,pressure,vorticity_x,vorticity_y,vorticity_z", rows[0]);
        Assert.Equal(
            [0.5, 1, 0.25, 0.75, 0.5, 2, 0, 2, 3, 1],
            rows[2].Split(',')[1..].Select(cell => Math.Round(double.Parse(cell, CultureInfo.InvariantCulture), 7) + 0));
    }
}
