using System.Diagnostics;
using System.Globalization;
using Stokesmith.Adaptivity;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Results;
using Stokesmith.Geometry;
using Stokesmith.Reports.Pages;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bench;

/// <summary>The time and size of a large solid's files on one thread. The flow is a given vortex, so nothing has to be solved.</summary>
internal static class OutputsBench
{
    public const string Usage = "DIVISIONS DEGREE FOLDER";

    public static void Run(string[] arguments)
    {
        using var workers = Workers.Use(1, CancellationToken.None);
        int divisions = int.Parse(arguments[0], CultureInfo.InvariantCulture);
        int degree = int.Parse(arguments[1], CultureInfo.InvariantCulture);
        var source = CaseFile.Parse($"""
            domain.box = [0, 0, 0, 1, 1, 1]
            domain.divisions = [{divisions}, {divisions}, {divisions}]
            fluid.viscosity = 1
            boundary.top.velocity = [1, 0, 0]
            """, "cube.toml");
        var mesh = source.Problem.Mesh;
        var field = Vortex(new MeshGeometry(mesh, degree));
        double[] indicators = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => 1 + mesh.Corner(cell, 0).Length)];
        var level = new LevelResult(mesh.VertexCount, mesh.CellCount, field.Space.Size, degree, 0, 0, 1);
        var flow = new FinalFlow(field, indicators, new Dictionary<string, double[]>());
        var result = new RunResult(source.Problem, RunStatus.Converged, [level], flow);
        Console.WriteLine($"{mesh.CellCount} cells, {field.Space.Size} unknowns");
        Directory.CreateDirectory(arguments[2]);
        foreach (var file in new RunReport(source).Files.Where(file => file.Applies(result)).Prepend(ResultFile.Of(source.Problem)[0]))
        {
            using var stream = File.Create(Path.Join(arguments[2], file.Name));
            var start = Process.GetCurrentProcess().TotalProcessorTime;
            long allocated = GC.GetTotalAllocatedBytes();
            file.Write(stream, result);
            double seconds = (Process.GetCurrentProcess().TotalProcessorTime - start).TotalSeconds;
            allocated = GC.GetTotalAllocatedBytes() - allocated;
            Console.WriteLine($"{file.Name}: {stream.Length / 1e6:F1} MB in {seconds:F2} CPU s, allocating {allocated / 1e6:F0} MB");
        }
    }

    private static PrimalField Vortex(MeshGeometry geometry)
    {
        var mesh = geometry.Mesh;
        var nodes = new Space(mesh, geometry.Element);
        var pressure = new Space(mesh, Element.Lagrange(mesh.Reference, Math.Max(1, geometry.Element.Degree - 1)));
        var space = new FlowSpace(geometry.Frame, nodes, pressure);
        var state = new double[space.Size];
        nodes.ForEachNode((cell, i, node) =>
        {
            var (x, y, z) = Math.PI * mesh.Position(cell, nodes.Element.Nodes[i]);
            space.SetVelocity(state, node, Math.Sin(z) * new Point(Math.Sin(x) * Math.Cos(y), -Math.Cos(x) * Math.Sin(y), Math.Cos(x) / 9));
        });
        pressure.ForEachNode((cell, i, node) => space.Pressure(state)[node] = mesh.Position(cell, pressure.Element.Nodes[i]).Length);
        return new PrimalField(geometry, space, state);
    }
}
