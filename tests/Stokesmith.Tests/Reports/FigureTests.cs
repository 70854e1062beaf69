using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;
using CsCheck;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Reports;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;
using Stokesmith.Reports.Pictures;
using Stokesmith.Reports.Plane;
using static Stokesmith.Tests.Reports.ReportCases;

namespace Stokesmith.Tests.Reports;

public class FigureTests
{
    // CIE's L*, which owes nothing to the space that the maps are made in.
    private static double Lightness(ColourMap map, int index)
    {
        double Linear(int channel) =>
            map.Rgb[3 * index + channel] / 255.0 is var c && c <= 0.04045 ? c / 12.92 : Math.Pow((c + 0.055) / 1.055, 2.4);
        return 116 * Math.Cbrt(0.2126 * Linear(0) + 0.7152 * Linear(1) + 0.0722 * Linear(2)) - 16;
    }

    [Fact]
    public void LightnessChangesInEqualSteps()
    {
        foreach (var (map, from, step) in new[] { (ColourMap.Cool, 0, 31), (ColourMap.Warm, 0, 31), (ColourMap.Signed, 0, 15),
            (ColourMap.Signed, 255, -15) })
        {
            double[] rises =
                [.. Enumerable.Range(0, 8).Select(i => Lightness(map, from + (i + 1) * step) - Lightness(map, from + i * step))];
            Assert.All(rises, rise => Assert.InRange(rise / rises.Average(), 0.85, 1.15));
            Assert.InRange(rises.Sum(), 55, 100);
        }
    }

    [Fact]
    public void TicksSayWhereTheyAre() =>
        Gen.Select(Gen.Int[-20, 20], Gen.Double[-9, 9], Gen.Double[-11, 2]).Sample((exponent, start, spread) =>
    {
        var axis =
            Axis.Around(start * Math.Pow(10, exponent), (start + Math.Pow(10, spread)) * Math.Pow(10, exponent), logarithmic: false, 0.05);
        var ticks = axis.Ticks(240, horizontal: false);
        Assert.InRange(ticks.Count, 2, 10);
        foreach (var (value, label) in ticks)
        {
            Assert.InRange(axis.Fraction(value), -1e-3, 1.001);
            Assert.Equal(axis.Fraction(value), axis.Fraction(double.Parse(label.Replace('−', '-'), CultureInfo.InvariantCulture)), 1e-3);
        }
    }, threads: 1);

    [Theory]
    [InlineData(5e-324, 1e300, true)]
    [InlineData(1e-9, double.PositiveInfinity, true)]
    [InlineData(-1e308, 1e308, false)]
    public void AnyValuesGiveAnAxis(double least, double most, bool logarithmic)
    {
        var axis = Axis.Around(least, most, logarithmic, 0.06);
        var ticks = axis.Ticks(240, horizontal: false).FindAll(tick => tick.Label != "");
        Assert.InRange(ticks.Count, 2, 10);
        Assert.All(ticks, tick => Assert.InRange(axis.Fraction(tick.Value), 0, 1));
    }

    [Fact]
    public void TheLabelsOfAnAxisAreWrittenAlike() => Assert.Equal(
        ["0", "0.0005", "0.001", "0.0015", "0.002"], new Axis(0, 0.002).Ticks(170, horizontal: false).Select(tick => tick.Label));

    [Fact]
    public void ASingularCornerDoesNotTakeTheColours()
    {
        var coarse = Solve(Cavity, "domain.divisions=[24, 24]").Result;
        var graded = Solve(Cavity, "adapt={ marking = 'maximum', max_levels = 10 }").Result;
        ValueRange first = ShownField.Of(coarse)[1].Range, second = ShownField.Of(graded)[1].Range;
        Assert.True(second is { CutsLow: true, CutsHigh: true } && second.Most > 30 * second.High);
        Assert.InRange(second.High / first.High, 0.5, 2);
        Assert.True(ShownField.Of(Solve(Channel).Result)[1].Range is { Low: < 1e-9, High: > 32 - 1e-9, CutsHigh: false });
    }

    [Fact]
    public void ThePictureHasTheFlowsColoursAndShape()
    {
        var (source, result) = Solve(Channel);
        var image = XDocument.Parse(Write(source, result, "speed.svg")).Descendants().Single(node => node.Name.LocalName == "image");
        Assert.Equal(4, (double)image.Attribute("width") / (double)image.Attribute("height"), 1e-3);
        byte[] png = Convert.FromBase64String(image.LastAttribute!.Value.Split(',')[1]);
        Assert.Equal(0xAE426082, BinaryPrimitives.ReadUInt32BigEndian(png.AsSpan(^4)));
        int width = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)), height = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(20));
        var rows = new byte[(width + 1) * height];
        using var data = new ZLibStream(new MemoryStream(png[(png.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress);
        data.ReadExactly(rows);
        for (int row = 0; row < height; row++)
        {
            double y = (row + 0.5) / height;
            Assert.All(rows.AsSpan(row * (width + 1) + 1, width).ToArray().Distinct(), index =>
                Assert.Equal(256 * 4 * y * (1 - y), index + 0.5, 1.5));
        }
    }

    [Fact]
    public void StreamlinesBetweenTurningCylindersAreEvenlySpacedCircles()
    {
        var field = Solve(Couette, "method.degree=4").Result.Flow!.Field;
        var area = new PlotArea(0, 0, 300, 300, new Axis(-2, 2), new Axis(-2, 2));
        Raster Component(int axis, int sign) => CellRaster.Of(field, area, 1, probe => q => sign * probe[q].Velocity[axis]);
        var lines = new Streamlines(Component(0, 1), Component(1, -1), spacing: 12).Trace();
        var centre = new Point(149.5, 149.5);
        Assert.InRange(lines.Count, 5, 7);
        foreach (var line in lines)
        {
            Assert.Equal(line[0], line[^1]);
            Assert.All(line, point => Assert.Equal((line[0] - centre).Length, (point - centre).Length, 0.3));
            Assert.True((line[0] - centre).Cross(line[1] - line[0]) < 0, "anticlockwise, with y downwards");
        }
    }

    [Fact]
    public void ASweepsBarsSpanTheErrorsAndDoubtfulRunsStandOut()
    {
        static SweepPoint Point(string value, double drag, double error, RunStatus status = RunStatus.Converged, double continuation = 1) =>
            new(value, "", status, null,
                new LevelResult(1, 1, 1, 2, 1, 1, 1) { Quantities = [new("drag", drag, error)], Continuation = continuation });
        var sweep =
            new SweepResult("k", null, [Point("2", 5, 0.5, RunStatus.Budget), Point("1", 3, 1), Point("3", 9, 1, RunStatus.Budget, 0.5)]);
        var chart = Assert.Single(SweepReport.Charts(sweep));
        Assert.Equal(
            [(1, 3, false), (2, 5, true)], chart.Curves[0].Points.Where(chart.Shows).Select(point => (point.X, point.Y, point.Hollow)));

        // Each bar is "Mx top h10 m-5 0 v length ...". The values are 2 apart, which is the first bar's length.
        double[][] bars =
        [
            .. XDocument.Parse(ChartFigure.Of(chart).ToString()).Descendants().Where(node => (string)node.Attribute("class") == "bar")
                .Select(node => node.Attribute("d")!.Value.Split('M', ' ', 'h', 'm', 'v')[1..].Select(text =>
                    double.Parse(text, CultureInfo.InvariantCulture)).ToArray()),
        ];
        Assert.Equal(bars[0][5], 2 * bars[1][5], 0.05);
        Assert.Equal(bars[0][5], bars[0][1] + bars[0][5] / 2 - bars[1][1] - bars[1][5] / 2, 0.05);
        Assert.Equal(["mini", "2"], SweepReport.Charts(sweep with { Points = [Point("mini", 1, 1), sweep.Points[0]] })[0].Categories);
    }
}
