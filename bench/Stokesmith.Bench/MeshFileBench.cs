using System.Diagnostics;
using System.Globalization;
using Stokesmith.Files.MeshFiles;
using static System.FormattableString;

namespace Stokesmith.Bench;

/// <summary>
/// Reads ever larger Gmsh files of a square or a cube, whose nodes and cells come in random order and whose node numbers have gaps.
/// </summary>
internal static class MeshFileBench
{
    public const string Usage = "[TRIANGLES=2000000]", SolidUsage = "[TETRAHEDRA=1000000]";

    public static void Run(string[] args) => Run(args, 2_000_000, (path, cells) => Write(path, (int)Math.Ceiling(Math.Sqrt(cells / 2.0))));

    public static void RunSolid(string[] args) =>
        Run(args, 1_000_000, (path, cells) => WriteSolid(path, (int)Math.Ceiling(Math.Cbrt(cells / 6.0))));

    private static void Run(string[] args, int usual, Action<string, int> write)
    {
        int largest = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : usual;
        string path = Path.GetTempFileName();
        try
        {
            Console.WriteLine("    cells  file MB  CPU s      µs per cell      bytes allocated per cell  peak MB");
            for (int halvings = 4; halvings >= 0; halvings--)
            {
                write(path, largest >> halvings);
                Report(path);
            }
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static void Report(string path)
    {
        GC.Collect();
        var start = Environment.CpuUsage.TotalTime;
        var allocated = GC.GetTotalAllocatedBytes();
        int cells = MeshReader.Read(path).Cells;
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        Console.WriteLine($"{cells,9}{new FileInfo(path).Length >> 20,9}{seconds,7:0.00}{1e6 * seconds / cells,17:0.00}"
            + $"{(GC.GetTotalAllocatedBytes() - allocated) / cells,30}{Process.GetCurrentProcess().PeakWorkingSet64 >> 20,9}");
    }

    // Each brick is cut in six: a tetrahedron climbs from its lowest corner to its highest along the axes, in one of their orders.
    private static void WriteSolid(string path, int across)
    {
        int row = across + 1;
        int[] nodes = [.. Enumerable.Range(0, row * row * row)], cells = [.. Enumerable.Range(0, 6 * across * across * across)];
        int[] steps = [1, row, row * row];
        var random = new Random(0);
        random.Shuffle(nodes);
        random.Shuffle(cells);
        static int Number(int node) => 1 + 3 * node;

        using var file = new StreamWriter(path);
        file.WriteLine($"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes.Length}");
        foreach (int node in nodes)
        {
            double x = node % row, y = node / row % row, z = node / (row * row);
            file.WriteLine(Invariant($"{Number(node)} {x / across} {y / across} {z / across}"));
        }

        file.WriteLine($"$EndNodes\n$Elements\n{cells.Length}");
        foreach (int cell in cells)
        {
            int brick = cell / 6, lowest = brick % across + row * (brick / across % across + row * (brick / (across * across)));
            int second = lowest + steps[cell % 3], third = second + steps[(cell % 3 + 1 + cell % 2) % 3];
            file.WriteLine($"{cell + 1} 4 2 1 1 {Number(lowest)} {Number(second)} {Number(third)} {Number(lowest + steps.Sum())}");
        }

        file.WriteLine("$EndElements");
    }

    private static void Write(string path, int across)
    {
        int[] nodes = [.. Enumerable.Range(0, (across + 1) * (across + 1))], cells = [.. Enumerable.Range(0, 2 * across * across)];
        var random = new Random(0);
        random.Shuffle(nodes);
        random.Shuffle(cells);
        int Number(int i, int j) => 1 + 3 * (i + (across + 1) * j);

        using var file = new StreamWriter(path);
        file.WriteLine($"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes.Length}");
        foreach (var (j, i) in nodes.Select(node => Math.DivRem(node, across + 1)))
            file.WriteLine(Invariant($"{Number(i, j)} {(double)i / across} {(double)j / across} 0"));
        file.WriteLine($"$EndNodes\n$Elements\n{cells.Length}");
        foreach (int cell in cells)
        {
            var (j, i) = Math.DivRem(cell / 2, across);
            file.WriteLine($"{cell + 1} 2 2 1 1 {Number(i, j)} {Number(i + cell % 2, j + 1 - cell % 2)} {Number(i + 1, j + 1)}");
        }

        file.WriteLine("$EndElements");
    }
}
