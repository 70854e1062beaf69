using System.Globalization;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using Stokesmith.Files.Results;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.Results;

public class ResultFileTests
{
    // The nodes of the first cell after its corners, in the order of VTK's documentation, as multiples of 1/degree of the reference cell.
    [Theory]
    [InlineData("diagonal", 2, 22, "10 11 01")]
    [InlineData("diagonal", 3, 69, "10 20 21 12 02 01 11")]
    [InlineData("quadrilateral", 2, 28, "10 21 12 01 11")]
    [InlineData("quadrilateral", 3, 70, "10 20 31 32 13 23 01 02 11 21 12 22")]
    public void TheSolutionFileKeepsTheElementsOrder(string cells, int degree, byte type, string nodes)
    {
        using var workspace = Workspace.With(SampleCases.Channel);
        workspace.Run("--set", $"domain.cells={cells}", "--set", $"method.degree={degree}").Expect(ExitCode.Success);
        var file = XDocument.Load(workspace.Result("solution.vtu"));
        T[] Read<T>(string name)
            where T : struct
        {
            byte[] bytes =
                Convert.FromBase64String(file.Descendants("DataArray").Single(array => (string)array.Attribute("Name") == name).Value);
            Assert.Equal(bytes.Length - 8, BitConverter.ToInt64(bytes));
            return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(8)).ToArray();
        }

        var position = Read<double>("position");
        var velocity = Read<double>("velocity");
        var connectivity = Read<int>("connectivity");
        var pressure = Read<double>("pressure");
        var vorticity = Read<double>("vorticity");
        var stream = Read<double>("stream_function");
        Assert.Equal((4 * degree + 1) * (2 * degree + 1), pressure.Length);
        Assert.Equal(Enumerable.Repeat(type, Read<double>("indicator").Length), Read<byte>("types"));
        for (int i = 0; i < pressure.Length; i++)
        {
            double x = position[3 * i], y = position[3 * i + 1];
            Assert.Equal(4 * y * (1 - y), velocity[3 * i], 1e-9);
            Assert.Equal(4 * (2 - x), pressure[i], 1e-9);
            Assert.Equal(8 * y - 4, vorticity[i], 1e-8);
            Assert.Equal(2 * y * y - 4 * y * y * y / 3, stream[i], degree > 2 ? 1e-9 : 5e-3);
        }

        int corners = cells == "diagonal" ? 3 : 4;
        foreach (int[] cell in connectivity.Chunk(corners + nodes.Split(' ').Length))
        {
            foreach (var (node, steps) in cell[corners..].Zip(nodes.Split(' ')))
            {
                for (int axis = 0; axis < 2; axis++)
                {
                    double Offset(int point) => position[3 * point + axis] - position[3 * cell[0] + axis];
                    Assert.Equal(
                        ((steps[0] - '0') * Offset(cell[1]) + (steps[1] - '0') * Offset(cell[corners - 1])) / degree, Offset(node), 1e-12);
                }
            }
        }
    }

    [Fact]
    public void LinesWriteTheFlowAndTheWallShearStress()
    {
        using var workspace =
            Workspace.With(SampleCases.Channel + "[line.cut]\nfrom = [1, 0]\nto = [1, 1]\npoints = 5\n[line.floor]\nboundary = \"bottom\"");
        var lines = workspace.Run("--json").Expect(ExitCode.Success).Json["lines"];
        IEnumerable<double> Column(string file, string name)
        {
            string[][] rows = [.. File.ReadLines(workspace.Result(file)).Select(row => row.Split(','))];
            return rows.Skip(1)
                .Select(row => Math.Round(double.Parse(row[Array.IndexOf(rows[0], name)], CultureInfo.InvariantCulture), 8) + 0);
        }

        Assert.Equal([0, 0.75, 1, 0.75, 0], Column("cut.csv", "velocity_x"));
        Assert.Equal([2], Column("floor.csv", "wall_shear_stress").Distinct());
        Assert.Equal([8], Column("levels.csv", "drop"));
        Assert.Empty(lines["floor"]["separation"].AsArray());
    }

    [Fact]
    public void NamesStayText()
    {
        const string Name = "=cmd(\"<a>\",1)\u001b[2J";
        using var workspace = Workspace.With(SampleCases.Channel.Replace("quantity.drop", "quantity.\"=cmd(\\\"<a>\\\",1)\\u001b[2J\""));
        Assert.DoesNotContain('\u001b', workspace.Run().Expect(ExitCode.Success) is var run ? run.Output + run.Error : "");
        Assert.Equal(8, (double)workspace.Run("--json").Json["quantities"][Name]["value"], 1e-9);
        Assert.Contains(",\"'=cmd(\"\"<a>\"\",1) [2J\",", File.ReadAllText(workspace.Result("levels.csv")));
    }

    [Theory]
    [InlineData(5.57953523384, 4.11e-7, "5.57953523 ± 4.2e-7")]
    [InlineData(1234.5678, 2.04, "1234.6 ± 2.1")]
    [InlineData(-1.23456e-5, 1e-8, "-1.2346e-5 ± 1.1e-8")]
    [InlineData(1e-9, 0.5, "0 ± 0.51")]
    [InlineData(0.25, null, "0.25")]
    public void AValueIsShownToTheDigitsOfItsError(double value, double? error, string text) =>
        Assert.Equal(text, ErrorText.WithError(value, error));

    [Fact]
    public void RoundingNeverHidesAnError()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 2000; trial++)
        {
            double value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 9)),
                error = Math.Abs(value) * Math.Pow(10, 1 - 12 * random.NextDouble());
            double[] shown =
                Array.ConvertAll(ErrorText.WithError(value, error).Split(" ± "), part => double.Parse(part, CultureInfo.InvariantCulture));
            Assert.InRange(shown[1], error + Math.Abs(shown[0] - value), 1.25 * error);
        }
    }
}
