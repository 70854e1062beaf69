using System.Numerics;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;
using static System.Math;
using static Stokesmith.Tests.Meshes.Shapes;

namespace Stokesmith.Tests.Meshes;

public class DomainMesherTests
{
    [Fact]
    public void DefaultMeshesAreCoarse()
    {
        var square = DomainMesher.Generate(Box(0, 0, 1, 1), [], null);
        var channel = CylinderChannel();
        IsGood(square, 0, 1, 1e-14);
        IsGood(channel, 1, 2.2 * 0.41 - PI * 0.0025, 1e-14);
        Assert.InRange(square.CellCount, 100, 200);
        Assert.InRange(channel.CellCount, 300, 500);
        Assert.Equal(16, channel.FacetsOf("disc").Count());
        Assert.Contains(new Point(0.25, 0.2), MeshAssert.Ends(channel, "disc"));
        Assert.All(MeshAssert.Ends(channel, "top"), point => Assert.Equal(0.41, point.Y));
    }

    [Fact]
    public void TheSizeIsTheTypicalEdge()
    {
        var mesh = DomainMesher.Generate(Disc(0, 0, 1), [], 0.04);
        IsGood(mesh, 0, PI, 1e-13);
        double[] lengths = [.. Enumerable.Range(0, mesh.EdgeCount).Select(mesh.EdgeLength)];
        Assert.InRange(lengths.Average(), 0.036, 0.044);
        Assert.True(lengths.Max() < 0.07);
        Assert.True(mesh.Cells().Skip(1).Average(cell => (mesh.Corner(cell, 0) - mesh.Corner(cell - 1, 0)).Length) < 0.08);
    }

    [Theory]
    [InlineData(1e6, 0)]
    [InlineData(1e-6, 0)]
    [InlineData(1, -37.3)]
    public void UnitsAndPlaceChangeNothing(double unit, double shift)
    {
        Mesh plain = CylinderChannel(), moved = CylinderChannel(unit, shift);
        Assert.Equal(plain.CellCount, moved.CellCount);
        Assert.All(plain.Cells(), cell => Assert.True(
            ((moved.Corner(cell, 0) - new Point(shift, shift)) / unit - plain.Corner(cell, 0)).Length < 1e-9));
    }

    [Fact]
    public void SmallFeaturesAndNarrowGapsAreGraded()
    {
        var speck = DomainMesher.Generate(Box(0, 0, 1, 1), [Disc(0.3, 0.3, 1e-6)], null);
        IsGood(speck, 1, 1 - PI * 1e-12, 1e-14);
        Assert.True(speck.CellCount < 2500);
        IsGood(DomainMesher.Generate(Disc(0, 0, 1, "outer"), [Disc(0.3, 0.3999, 0.5)], null), 1, 0.75 * PI, 1e-13);
    }

    [Fact]
    public void ThinChannelsAndDistantDomainsKeepTheirAngles()
    {
        IsGood(DomainMesher.Generate(Box(0, 0, 1, 1e-3), [], 1), 0, 1e-3, 1e-16);
        IsGood(DomainMesher.Generate(Disc(0, 0, 1, "outer"), [Disc(0, 0, 0.99)], 1), 1, PI * 0.0199, 1e-13);
        IsGood(CylinderChannel(1, 1e6), 1, 2.2 * 0.41 - PI * 0.0025, 1e-9);
    }

    [Fact]
    public void AirfoilsKeepTheirShape()
    {
        static double Naca(double x) => 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x * x + 0.2843 * Pow(x, 3) - 0.1036 * Pow(x, 4));
        var naca = DomainMesher.Generate(Box(-1, -1, 2, 1), [Chain((t => new(t, Naca(t)), 0, 1), (t => new(t, -Naca(t)), 1, 0))], null);
        IsGood(naca, 1, 6 - 1.2 * (0.2969 / 1.5 - 0.063 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5), 1e-10);
        Assert.All(
            MeshAssert.Ends(UniformRefinement.Refine(naca).Mesh, "curve"), point => Assert.Equal(Naca(point.X), Abs(point.Y), 1e-12));

        // Joukowski's profile has a cusp at t = 0, where the speed vanishes.
        var centre = new Complex(-0.08, 0.1);
        Point Joukowski(double t) =>
            centre + (1 - centre) * Complex.FromPolarCoordinates(1, t) is var z && z + 1 / z is var w ? new(w.Real, w.Imaginary) : default;
        double square = Pow((1 - centre).Magnitude, 2), area = PI * square * (1 - 1 / Pow(square - Pow(centre.Magnitude, 2), 2));
        foreach (double start in new[] { 0, -2.0 })
            IsGood(DomainMesher.Generate(Box(-4, -3, 4, 3), [Chain((Joukowski, start, start + Tau))], null), 1, 48 - area, 1e-7);
    }

    [Fact]
    public void CuspsOfTheFluidCostOneThinCellEach()
    {
        var astroid = Chain((t => new(Pow(Cos(t), 3), Pow(Sin(t), 3)), 0.3, 0.3 + Tau));
        IsGood(DomainMesher.Generate(astroid, [], null), 0, 3 * PI / 8, 1e-6, sharpCorners: 4);
        var horn =
            DomainMesher.Generate(Chain((t => new(t, 0.7 * t * t), 0, 1), (t => new(1, t), 0.7, 1), (t => new(t, t * t), 1, 0)), [], null);
        IsGood(horn, 0, 0.1, 1e-6, sharpCorners: 2);
        Assert.True(horn.CellCount < 1500);
    }

    [Fact]
    public void CurvesAreCutAtKinksAndJumpsOfCurvature()
    {
        static double Floor(double x) => Abs(x) < 1 ? 0.25 * (1 + Cos(PI * x)) : 0;
        var outline = Chain(
            (t => new(t, Floor(t)), -3, 4), (t => new(4, t * t * t), 0, 1),
            (t => new(t, 1 + 0.1 * Abs(t - 0.3) - 0.37), 4, -3), (t => new(-3, t), 0.96, 0));
        Assert.Equal([-3, -1, 1, 4, 4, 0.3, -3], outline.Sides.Select(side => Round(side.From.X, 12)));
        Assert.Single(outline.Sides, side => side.Arc is not null);
        IsGood(DomainMesher.Generate(outline, [], null), 0, 7 * 0.63 + 0.05 * (3.7 * 3.7 + 3.3 * 3.3) - 0.5, 1e-12);
    }

    [Fact]
    public void AGapOfRoundingSizeIsClosed() =>
        IsGood(DomainMesher.Generate(Chain((t => new(2 * Cos(t), Sin(t)), 0, 6.283185)), [], null), 0, Tau, 1e-6);

    [Fact]
    public void ConditionsAndPointsBecomeVertices()
    {
        string[] conditions = ["x == 0 and y <= 0.37", "y == 1 and x > 1/3", "y > 0.55 and y < 0.9", "true"];
        Formula Variable(string name) => name is "x" or "y" ? Formula.Variable(name == "x" ? 0 : 1) : null;
        Outline box = Box(0, 0, 1, 1), disc = Disc(0.5, 0.5, 0.2);
        var selected = new SelectedBoundary(
            [.. SelectedBoundary.TracksOf(box, 1.4), .. SelectedBoundary.TracksOf(disc, 1.4)],
            [.. conditions.Select(text => new Selection(text, Formula.Parse(text, Variable, [])))], []);
        var onDisc = new Point(0.5, 0.5) + Polar(0.2, 4);
        Point[] points = [new(0.123, 0), new(0.1, 0.1), new(Round(onDisc.X, 7), Round(onDisc.Y, 7)), new(0.7, 0.5)];
        var mesh = DomainMesher.Generate(box, [disc], null, selected.Cuts(), points);
        IsGood(mesh, 1, 1 - 0.04 * PI, 1e-14);
        Assert.Contains(new Point(0, 0.37), MeshAssert.Ends(mesh, "left"));
        Assert.Contains(new Point(0.123, 0), MeshAssert.Ends(mesh, "bottom"));
        Assert.Contains(new Point(1 / 3.0, 1), MeshAssert.Ends(mesh, "top"));
        Assert.Equal(2, MeshAssert.Ends(mesh, "disc").Count(p => p.Y == 0.55));
        Assert.Contains(MeshAssert.Ends(mesh, "disc"), p => (p - onDisc).Length < 1e-7);
        Assert.True(mesh.Cells().Min(mesh.Size) > 0.01);
    }

    [Fact]
    public void RandomPolygonsMeshValidly()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var p = RandomPolygon(random, random.Next(3, 25));
            double area = Abs(0.5 * p.Select((point, i) => point.Cross(p[(i + 1) % p.Length])).Sum());
            int sharp = p.Where((point, i) => Abs(Triangles.Angle(point, p[(i + 1) % p.Length], p[(i + p.Length - 1) % p.Length])) < PI / 3)
                .Count();
            double? size = seed % 3 == 0 ? null : 0.05 + random.NextDouble();
            if (seed % 2 == 0)
                IsGood(DomainMesher.Generate(Polygon(p), [], size), 0, area, 1e-13, sharp);
            else
                IsGood(DomainMesher.Generate(Disc(0.5, 0.5, 0.71), [Polygon(p)], size), 1, PI * 0.71 * 0.71 - area, 1e-13, sharp);
        }
    }

    [Fact]
    public void RandomCurvedOutlinesMeshValidly()
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var outer = RandomBlob(random, default, 1);
            var holes = Enumerable.Range(0, seed % 4)
                .Select(i => RandomBlob(random, Polar(0.22, i * Tau / 3), 0.11 * Pow(0.1, random.NextDouble()))).ToList();
            var mesh = DomainMesher.Generate(outer.Outline, [.. holes.Select(hole => hole.Outline)], seed % 3 == 0 ? null : 2);
            IsGood(mesh, holes.Count, outer.Area - holes.Sum(hole => hole.Area), 1e-9);
        }
    }

    [Fact]
    public void AllFaultsOfTheHolesAreReportedAtOnce()
    {
        Outline[] holes =
        [
            Disc(1.3, 0.5, 0.5, "touching"), Disc(9, 1, 0.5, "away"),
            Disc(3, 2, 0.5, "good"), Disc(3.6, 2.1, 0.3, "overlapping"), Disc(2.9, 2, 0.1, "nested"),
            Polygon(new(1, 2), new(2, 3), new(2, 2), new(1, 3)), Disc(1, 3.5, -1), Disc(4.2, 1, 0.1, "beside"),
        ];
        var faults = Assert.Throws<InputException>(() => DomainMesher.Generate(Box(0, 0, 4, 4), holes, null)).Faults;
        (int Hole, string Words)[] expected =
        [
            (0, "outer boundary at (1.3, 0)"), (1, "outside"), (3, "overlaps or touches the hole 'good'"), (4, "inside the hole 'good'"),
            (5, "itself at (1.5, 2.5)"), (6, "radius"), (7, "outside"),
        ];
        Assert.Equal(expected.Select(fault => $"domain.holes.{fault.Hole}"), faults.Select(fault => fault.Key));
        Assert.All(expected.Zip(faults), pair => Assert.Contains(pair.First.Words, pair.Second.Cause));
    }

    [Fact]
    public void BadOutlinesAreRefusedWithCauseAndPlace()
    {
        static void Refused(Outline outline, string words, double? size = null) =>
            Assert.Contains(words, Assert.Throws<InputException>(() => DomainMesher.Generate(outline, [], size)).Message);
        Refused(Polygon(new(0, 0), new(1, 1), new(3, 3)), "domain: the outline encloses no area");
        Refused(Polygon(new(0, 0), new(1, 0), new(1, 1), new(0, 0)), "(0, 0) is repeated");
        Refused(Polygon(new(0, 0), new(2, 0), new(1, 0), new(1, 1)), "touches itself");
        Refused(Polygon(new(0, 0), new(1, 0)), "at least 3");
        Refused(Box(0, 0, double.NaN, 1), "not a number");
        Refused(Chain((t => new(Cos(t), Sin(2 * t)), 0.1, 0.1 + Tau)), "crosses or touches itself");
        Refused(Chain((t => Polar(1, t), 0, 2 * Tau)), "crosses or touches itself");
        Refused(Chain((t => Polar(1, t), 0, 6.28)), "starts 0.0032 away");
        Refused(Chain((t => Polar(t is > 1 and < 2 ? 1.1 : 1, t), 0, Tau)), "at t = 2");
        Refused(Chain((t => new(t, Sqrt(t)), -1, 1)), "not a number, or is infinite, at t = -1");
        Refused(Box(0, 0, 1, 1), "domain.size: a size of 1E-05 gives about 2.4e10 cells", 1e-5);
        Refused(Box(0, 0, 1, 1), "positive", 0);
        Refused(Box(0, 0, 1, 1e-8), "slender");
    }

    // Only the cell in a sharp corner may be thin or have two boundary edges.
    internal static void IsGood(Mesh mesh, int holes, double area, double tolerance, int sharpCorners = 0)
    {
        MeshAssert.Conforming(mesh, holes);
        Assert.Equal(area, mesh.TotalMeasure(), tolerance);
        int[] inCorners = [.. mesh.Cells().Where(cell => mesh.CellEdges(cell).ToArray().Count(mesh.IsBoundary) > 1)];
        Assert.InRange(inCorners.Length, 0, sharpCorners);
        foreach (int cell in mesh.Cells())
        {
            double sine = Triangles.SmallestSine(mesh.Corner(cell, 0), mesh.Corner(cell, 1), mesh.Corner(cell, 2));
            Assert.True(sine >= Sin(25 * PI / 180) || inCorners.Contains(cell), $"{Asin(sine) * 180 / PI}° at {mesh.Corner(cell, 0)}");
            Assert.True(mesh.EdgeLength(mesh.CellEdges(cell)[0]) > (1 - 1e-4) * mesh.Size(cell));
            Assert.True(!mesh.IsCurved(cell) || CellMap.Stretch(mesh, cell) is ( > 0.5, < 1.5));
        }

        MeshAssert.Conforming(Bisection.Refine(mesh, [.. mesh.Cells().Select(cell => (byte)(mesh.IsCurved(cell) ? 4 : 0))]).Mesh, holes);
    }
}
