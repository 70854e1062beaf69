using System.Diagnostics;
using System.Globalization;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Ordering;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Refining;
using Stokesmith.Runtime;

namespace Stokesmith.Bench;

/// <summary>Times the work on ever larger meshes of tetrahedra, and counts the fill that the ordering leaves on solids.</summary>
internal static class TetrahedraBench
{
    public const string Usage = "[CELLS=1000000]";

    public static void Run(string[] args)
    {
        int largest = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 1_000_000;
        using var oneThread = Workers.Use(1, CancellationToken.None);
        Console.WriteLine("    cells  µs of CPU per cell to: create  mend  locate  bisect to it  peak MB");
        for (int shrinks = 2; shrinks >= 0; shrinks--)
            Scale(2 * (int)Math.Round(Math.Cbrt((largest >> (2 * shrinks)) / 48.0)));

        Console.WriteLine("mesh            degree  unknowns   entries     flops  CPU s");
        Fill("12³ bricks", Cube(12), 2);
        Fill("16³ bricks", Cube(16), 2);
        Fill("32³ bricks", Cube(32), 1);
        var plane = DomainMesher.Generate(Outline.Rectangle(default, new(2.5, 0.41)), [Outline.Circle(new(0.5, 0.2), 0.05, "rod")], null);
        var channel = Extrusion.Of(plane, 0, 0.41);
        Console.WriteLine($"The channel has {channel.CellCount} cells.");
        Fill("channel", channel, 2);
        Fill("channel", channel, 3);
        Fill("channel, halved", UniformBisection.Refine(channel).Mesh, 2);
    }

    private static Mesh Cube(int n) => BoxMesh.Create(default, new(1, 1, 1), n, n, n);

    private static double Seconds(Action work)
    {
        GC.Collect();
        var start = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }

    private static void Scale(int n)
    {
        Mesh mesh = Cube(n), half = Cube(n / 2);
        int[] corners = [.. Enumerable.Range(0, 4 * mesh.CellCount).Select(slot => mesh.CellVertices(slot / 4)[slot % 4])];
        double PerCell(Action work) => 1e6 * Seconds(work) / mesh.CellCount;
        double create = PerCell(() => SolidMesh.Create([.. mesh.Vertices], corners, mesh.FaceTags()));
        double mend = PerCell(() => PressureMending.Mend(mesh, isLinear: false));
        double locate = PerCell(() => new CellLocator(mesh).Find(new Point(0.3, 0.4, 0.5)));
        double bisect = PerCell(() => UniformBisection.Refine(half));
        Console.WriteLine($"{mesh.CellCount,9}{create,31:0.00}{mend,6:0.00}{locate,8:0.00}{bisect,14:0.00}"
            + $"{Process.GetCurrentProcess().PeakWorkingSet64 >> 20,9}");
    }

    private static void Fill(string name, Mesh mesh, int degree)
    {
        Space Lagrange(int of) => new(mesh, Element.Lagrange(mesh.Reference, Math.Max(1, of)));
        var pattern = new RimNumbering(new FlowSpace(Frame.Cartesian(3), Lagrange(degree), Lagrange(degree - 1))).Pattern;
        AssemblyTree? tree = null;
        double seconds = Seconds(() => tree = new AssemblyTree(pattern, new Dissection(pattern, pattern.SizeOf).Root));
        Console.WriteLine($"{name,-16}{degree,6}{pattern.Size,10}{tree!.Entries,10:0.00e0}{tree.Flops,10:0.00e0}{seconds,7:0.00}");
    }
}
