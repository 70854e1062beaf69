using Stokesmith.Files.Cases.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Composition;
using Stokesmith.Meshes;
using Stokesmith.Tests.Meshes;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Drawing;

public class SplineTests
{
    [Fact]
    public void ACircleIsApproachedToTheFourthOrder()
    {
        static double Miss(int count) =>
            Splines.Through([.. Enumerable.Range(0, count).Select(i => Shapes.Polar(1, i * Math.Tau / count))], "")
            .Outline.Sides.SelectMany(side => side.Sample(8)).Max(point => Math.Abs(point.Length - 1));
        Assert.InRange(Miss(32), 0, 5e-6);
        Assert.InRange(Miss(16) / Miss(32), 15, 18);
    }

    [Theory]
    [InlineData(0.1036, 1, false)]
    [InlineData(0.1036, 1, true)]
    [InlineData(0.1015, 2, false)]
    public void AnAerofoilHasCornersOnlyAtItsTail(double lastCoefficient, int corners, bool isReversed)
    {
        var points = PointFiles.Naca(30, lastCoefficient);
        if (isReversed)
            Array.Reverse(points);
        var sides = Splines.Through(points, "foil").Outline.Sides;
        static Point Heading(OutlineSide side) => side.At(side.Parameter(1e-6)) - side.From;
        var kinks = sides.Where((side, i) => Math.Abs(Triangles.Angle(
            default, -Heading(sides[(i + sides.Count - 1) % sides.Count].Reversed), Heading(side))) > 1e-4).ToList();
        Assert.Equal(Enumerable.Repeat(1.0, corners), kinks.Select(side => side.From.X));
        Assert.Equal(6 - 1.2 * (0.2969 / 1.5 - 0.063 - 0.3516 / 3 + 0.2843 / 4 - lastCoefficient / 5), Around(points).TotalMeasure(), 1e-6);
    }

    [Fact]
    public void ATailOfNoThicknessIsAPlate()
    {
        var body = PointFiles.Naca(10);
        var mesh = Around([new(1.5, 0), new(1.2, 0), .. body, new(1.2, 0), new(1.5, 0)]);
        Assert.Equal(Around(body).TotalMeasure(), mesh.TotalMeasure(), 1e-12);
        Assert.Equal(MeshAssert.Length(Around(body), "foil") + 1, MeshAssert.Length(mesh, "foil"), 1e-3);
    }

    [Fact]
    public void ACuspedTailGivenWithFewDigitsIsMeshed()
    {
        var centre = new System.Numerics.Complex(-0.08, 0.08);
        foreach (int count in (int[])[24, 61, 160])
        {
            var circle = Enumerable.Range(0, count + 1)
                .Select(i => centre + (1 - centre) * System.Numerics.Complex.Exp(new(0, i * Math.Tau / count)));
            var mesh = Around([.. circle.Select(z => (z + 1 / z) / 4)
                .Select(w => new Point(Math.Round(w.Real, 4), Math.Round(w.Imaginary, 4)))]);
            double square = Math.Pow((1 - centre).Magnitude, 2);
            Assert.Equal(6 - Math.PI / 16 * square * (1 - Math.Pow(square - Math.Pow(centre.Magnitude, 2), -2)), mesh.TotalMeasure(), 1e-4);
        }
    }

    [Fact]
    public void EveryFormOfFileGivesTheSameOutline()
    {
        var points = PointFiles.Naca(12);
        Assert.All(PointFiles.Forms(points), text =>
        {
            var read = Splines.Through(new PointFile("foil.dat").Parse(text), "foil").Outline.Sides;
            Assert.Equal(points.Length - 1, read.Count);
            Assert.All(read.Zip(points), pair => Assert.InRange((pair.First.From - pair.Second).Length, 0, 1e-6));
        });
    }

    [Theory]
    [InlineData("title\n1 0\n0.5 O.1\n0 0\n0.5 -0.1", "foil.dat:3: expected a point")]
    [InlineData("1.0 O.0\n0.5 0.1\n0 0\n0.5 -0.1", "foil.dat:1: expected a point")]
    [InlineData("1 0\n0.5 0.1\n0 0\n0.5", "foil.dat:4: expected a point")]
    [InlineData("1 0\n0.5 0.1\n0 0\nflap\n2 0", "foil.dat:4: expected a point, not \"flap\"; a file holds one outline")]
    [InlineData("1,0,0,0\n0,5,0,1\n0,0,0,2\n1,5,1,1", "semicolons")]
    [InlineData("3. 4.\n0 0\n0.5 0.1\n1 0\n0 0\n0.5 -0.1\n1 0", "foil.dat:1: this announces 3 + 4 points, but 6 follow")]
    [InlineData("only words", "0 lines of only numbers")]
    [InlineData("x,y\n#DIV/0!,0\n0.5,0.1\n0,0\n0.5,-0.1", "foil.dat:2: expected a point")]
    [InlineData("1,0\n0.5,0.1\n0,0\n0.5,-0.1\nInfinity,0.0", "foil.dat:5: expected a point")]
    public void FaultyFilesAreRefusedWithTheLine(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new PointFile("foil.dat").Parse(text)).Message);

    [Fact]
    public void ARunResumesOnlyWithTheSamePoints()
    {
        using var workspace = Workspace.With("""
            domain.rectangle = [-1, -1, 2, 1]
            domain.size = 2
            domain.holes = [{ name = "foil", spline = "Foil.dat", rotate = -0.2 }]
            domain.regions = [{ name = "wake", circle = { center = [1.5, 1], radius = 0.4 } }]
            domain.plates = [{ name = "fence", points = [[0, -1], [0, -0.6]] }]
            flow.reaction = { wake = 10 }
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.left = { type = "outlet", pressure = 1 }
            boundary.right.type = "outlet"
            adapt.max_levels = 1
            """);
        string[] forms = PointFiles.Forms(PointFiles.Naca(6));
        File.WriteAllText(workspace["foil.dat"], forms[0]);
        workspace.Run().Expect(ExitCode.Success);
        File.WriteAllText(workspace["foil.dat"], forms[3]);
        workspace.Run("--resume", "--set", "adapt.max_levels=2").Expect(ExitCode.Success);
        File.WriteAllText(workspace["foil.dat"], PointFiles.Forms(PointFiles.Naca(7))[0]);
        Assert.Contains("this was 13 points", workspace.Run("--resume").Expect(ExitCode.BadInput).Error);
    }

    private static Mesh Around(Point[] points) =>
        CompositionTests.Drawn($"rectangle = [-1, -1, 2, 1]\nholes = [{{ name = 'foil', spline = {RandomShape.Text(points)} }}]");
}
