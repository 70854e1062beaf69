using System.Text;
using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Tests.Meshes;
using Stokesmith.Tests.Tool;
using static System.FormattableString;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Flows;

/// <summary>The boundary that <c>where</c> defines, measured on the first mesh against its exact length.</summary>
public class WhereTests
{
    private const string Channel = "rectangle = [0, 0, 4, 1]", Disc = "circle = { center = [0, 0], radius = 1 }";
    private const string Wedge = "polygon = [[0, 0], [4, 0], [0, 3]]";

    public static TheoryData<string> Channels =>
    [
        Channel,
        Channel + ", divisions = [7, 3]",
        Channel + ", divisions = [7, 3], cells = 'crossed'",
        Channel + ", divisions = [7, 3], cells = 'quadrilateral'",
        Channel + ", divisions = [1, 1]",
    ];

    [Theory]
    [MemberData(nameof(Channels))]
    public void EndsLieOnTheNumbersThatWereWritten(string domain)
    {
        const string Slots = "y == 0 and (x > 1/3 and x <= 0.75 or abs(x - 2) < 0.1 or 3 <= x < 3.000001)";
        var mesh = Selected(domain, $"{Slots} or x == 4 and y > 0.3").Mesh;
        Point[] ends = [new(1 / 3.0, 0), new(0.75, 0), new(1.9, 0), new(2.1, 0), new(3, 0), new(3.000001, 0), new(4, 0.3), new(4, 1)];
        Assert.Equal(ends, Ends(mesh));
        Assert.Equal(4, mesh.TotalMeasure(), 1e-13);
        Assert.Equal(10, mesh.BoundaryFacets.Sum(mesh.EdgeLength), 1e-13);
        Assert.True(mesh.Reference == ReferenceCell.Square || mesh.SmallestAngle() > 2.5, $"{mesh.SmallestAngle()}");
    }

    [Theory]
    [InlineData(Channel, "x == 0 and (y <= 0.49 or y >= 0.51)", 0.98)]
    [InlineData(Channel, "x == 0 and abs(y - 0.5) >= 0.0001", 0.9998)]
    [InlineData(Channel, "x == 0 and y != 0.5", 1)]
    [InlineData(Channel, "not (x > 0 and x < 4)", 2)]
    [InlineData(Channel, "x*(4 - x) == 0", 2)]
    [InlineData(Channel, "y == 0 and sin(200*pi*x) > 0.5", 4.0 / 3)]
    [InlineData(Channel, "y == 0 and exp(-((x - 1.2345)/1e-5)^2) > exp(-1)", 2e-5)]
    [InlineData(Channel, "y == 0 and (x - 2)^2 > 0", 4)]
    [InlineData(Channel, "y == 0 and x^2 - 4*x + 4 > 0", 4)]
    [InlineData(Channel, "y == 0 and (x - 1)^3 > 0", 3)]
    [InlineData(Channel, "y == 0 and 1/(x - 1) > 2", 0.5)]
    [InlineData(Channel, "y == 0 and tan(x) > 1", Math.PI / 4 + 4 - 5 * Math.PI / 4)]
    [InlineData(Channel, "y == 0 and sqrt(x - 1) < 1", 1)]
    [InlineData(Channel, "y == 0 and log(x - 1) < 0", 1)]
    [InlineData(Channel, "y == 0 and asin(x - 2) > 0", 1)]
    [InlineData(Channel, "y == 0 and abs(x - 1) + abs(x - 2.5) == 1.5", 1.5)]
    [InlineData(Channel, "y == if(x < 1.5, 0, 1) and x < 3.25", 3.25)]
    [InlineData(Channel, "max(x - 3, y) == 0", 3)]
    [InlineData(Channel, "sign(x - 0.7) == -1", 2.4)]
    [InlineData(Channel, "max(0, x - 3.5)", 2)]
    [InlineData(Channel, "y > 1 - 1e-6", 4 + 2e-6)]
    [InlineData(Channel, "y == 0.99999999", 4)]
    [InlineData(Channel, "y == 2 and sin(1/(x - 1)) > 0 or x == 0", 1)]
    [InlineData(Channel, "y/x > 1", 2)]
    [InlineData(Disc, "y >= sqrt(1 - x^2)", Math.PI)]
    [InlineData(Wedge, "3*x + 4*y == 12 and y >= 0.6 and x > 0.8", 3)]
    [InlineData(Wedge, "x/4 + y/3 >= 1", 5)]
    [InlineData(Wedge, "x/4 + y/3 < 1", 7)]
    [InlineData(Disc, "x^2 + y^2 <= 1", 2 * Math.PI)]
    [InlineData(Disc, "x^2 + y^2 < 1 + 1e-11 and y > 0.5", 2 * Math.PI / 3)]
    [InlineData(Disc, "y < 1", 2 * Math.PI)]
    [InlineData(Disc, "y == sqrt(1 - x^2)", Math.PI)]
    [InlineData(Disc, "abs(atan2(y, x)) > 3", 2 * Math.PI - 6)]
    [InlineData(Disc, "atan2(y, x) > 1", Math.PI - 1)]
    [InlineData("rectangle = [-2, -2, 2, 2], holes = [{ name = 'pin', " + Disc + " }]", "sqrt(x^2 + y^2) == 1 and x < y", Math.PI)]
    [InlineData("curves = [{ x = 'cos(t)', y = 'sin(t)', t = [0.4, '0.4 - 2*pi'] }]", "x^2 + y^2 >= 1 and abs(x) < 0.5", 2 * Math.PI / 3)]
    [InlineData("curves = [{ x = 'cos(t^2)', y = 'sin(t^2)', t = [0, 'sqrt(2*pi)'] }]", "x > 0.5", 2 * Math.PI / 3)]
    [InlineData("rectangle = [4e6, 5e6, 4000004, 5000001]", "y == 5e6 and x > 4000001.1 and x < 4000001.35", 0.25)]
    [InlineData("polygon = [[4e6, 5e6], [4000004, 5e6], [4e6, 5000003]]", "3*(x - 4e6) + 4*(y - 5e6) >= 12 and x > 4000002", 2.5)]
    [InlineData("circle = { center = [4e6, 5e6], radius = 1 }", "(x - 4e6)^2 + (y - 5e6)^2 <= 1 and y > 5000000.5", 2 * Math.PI / 3)]
    [InlineData("rectangle = [0, 0, 4e-6, 1e-6]", "y == 1e-6 and abs(x - 1e-6) < 1e-10", 2e-10)]
    public void ABoundaryHasItsExactLength(string domain, string where, double length)
    {
        var mesh = Selected(domain, where).Mesh;
        Assert.Equal(length, Length(mesh), 1e-14 * mesh.Vertices[0].Length + 1e-13 * mesh.Diameter());
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e7)]
    public void ConditionsAllowForRoundingInAnyUnits(double unit)
    {
        string Box(string where) => Case("rectangle = [0, 0, 'L/3', '0.1*L + 0.2*L']", where);
        double Selects(string where) => Length(Problem(Box(where), Invariant($"parameters.L={unit:R}")).Mesh) / unit;
        Assert.Equal(0.3, Selects("x == 0.3333333*L"), 1e-15);
        Assert.Equal(1 / 3.0, Selects("y >= 0.3*L"), 1e-15);
        Assert.Equal(0.6 + 2 / 3.0, Selects("y <= 0.3*L"), 1e-14);
        Assert.Equal(0.6 + 1 / 3.0, Selects("y != 0.3*L"), 1e-14);
        Assert.Equal(0.3, Selects("x == 0 or y > 0.3*L or x == 0.33333*L or y == 1e-8*L or sqrt(-x) > 0"), 1e-15);
    }

    [Theory]
    [MemberData(nameof(Channels))]
    public void BoundariesMayTouchAndOverlap(string domain)
    {
        var mesh = Selected(domain, "y == 1 and x < 0.3", "boundary.b.where=y == 1 and x >= 0.1 + 0.2 and x <= 2.2",
            "boundary.c.where=x > 1.7").Mesh;
        Assert.Equal(0.3, MeshAssert.Length(mesh, "part"), 1e-15);
        Assert.Equal(1.9, MeshAssert.Length(mesh, "b"), 1e-14);
        Assert.Equal(5.6, MeshAssert.Length(mesh, "c"), 1e-14);
    }

    [Theory]
    [InlineData("y == 0 and sin(1/(x - 1)) > 0", "cannot be decided")]
    [InlineData("y == 0 and abs(x - 1) < 1e-11", "too narrow to mesh")]
    [InlineData("x == 2", "no boundary edge")]
    public void WhatCannotBeMeshedIsRefusedByName(string where, string cause) =>
        Assert.Matches($"boundary.part.where: .*{cause}", Assert.Single(Faults(Case(Channel, where))));

    [Theory]
    [MemberData(nameof(Channels))]
    public void AnEndThatCannotHaveItsOwnVertexIsReported(string domain)
    {
        var problem = Problem(Case(domain, "x < 1e-9"));
        Assert.Equal(1, Length(problem.Mesh), 1e-15);
        Assert.Matches("the end of 'part' at .* has moved by 1e-9", BoundaryAudit.Mismatch(problem).Text);
        Assert.StartsWith(BoundaryAudit.Mismatch(problem).Text, Assert.Single(problem.Warnings));
    }

    [Theory]
    [InlineData(1e-4, true)]
    [InlineData(1e-9, false)]
    public void AToleranceThatAMovedEndCouldSpoilIsNotMet(double tolerance, bool isMet)
    {
        var result = AdaptiveLoop.Run(Problem(Invariant($$"""
            domain.rectangle = [0, 0, 2, 1]
            fluid.viscosity = 1
            boundary = { in = { where = "x < 1e-9", velocity = ["6*y*(1 - y)", 0] }, right = { type = "outlet" } }
            quantity.q = { flux = "right", tolerance = {{tolerance}} }
            """)));
        Assert.Equal(isMet, result.Status == RunStatus.Converged);
        Assert.Equal(!isMet, result.Message?.Contains("only for the boundary as it is meshed", StringComparison.Ordinal) == true);
    }

    [Fact]
    public void TheAuditFindsMisplacedEndsAndMisnamedEdges()
    {
        const string Inlets = "x == 0 and (y <= 0.4 or y >= 0.6)";
        var problem = Selected(Channel, Inlets);
        string Mismatch(string other) => BoundaryAudit.Mismatch(
            problem with { Mesh = Selected(Channel, other, "boundary.ends.where=x == 0 and abs(y - 0.5) < 0.1").Mesh })?.Text;
        Assert.Null(Mismatch(Inlets));
        Assert.Contains("is taken as part of 'part', and is not", Mismatch("x == 0"));
        Assert.Contains("is missing from 'part'", Mismatch("x == 0 and y <= 0.4"));
        Assert.Contains("has moved by 1e-7", BoundaryAudit.Mismatch(
            problem with { Mesh = Selected(Channel, "x == 0 and (y <= 0.4000001 or y >= 0.6)").Mesh }).Text);
    }

    [Theory]
    [InlineData("0.3*exp(-((t - 3.71)/2e-4)^2)", 0.3 * 2e-4 * 1.772453850905516)]
    [InlineData("1e-5*exp(-((t - 3.71)/2e-4)^2)", 1e-5 * 2e-4 * 1.772453850905516)]
    [InlineData("-0.01*max(0, 1 - abs(t - 6.123)/3e-4)", -0.01 * 3e-4)]
    [InlineData("0.1*sin(pi*t/5) + 0.01*exp(-((t - 3.71)/2e-4)^2)", 0.01 * 2e-4 * 1.772453850905516)]
    public void AFinBetweenTheSamplesOfACurveIsMeshed(string floor, double area)
    {
        var problem = Selected(Tank(floor), "x == 0");
        Assert.Equal(area, 10 - problem.Mesh.TotalMeasure(), 1e-3 * Math.Abs(area));
    }

    [Fact]
    public void TheAuditFindsCurvesThatTheMeshDoesNotFollow()
    {
        var fin = Selected(Tank("0.3*exp(-((t - 3.71)/2e-4)^2)"), "x == 0");
        Assert.Contains("taken as straight", BoundaryAudit.Mismatch(fin with { Mesh = Selected(Tank("0"), "x == 0").Mesh }).Text);
        var plate = Problem(Case(Tank("0.3*exp(-((t - 3.71234567)/1e-14)^2)"), "x == 0"));
        Assert.Contains("too narrow", Assert.Single(plate.Warnings));
        var needle = Problem(Case(Tank("0.3*exp(-((t - 3.71)/1e-6)^2)"), "x == 0"));
        Assert.Contains("taken as straight", Assert.Single(needle.Warnings));
        Assert.Contains("jumps", Faults(Case(Tank("if(abs(t - 3.71) < 1e-4, 0.1, 0)"), "x == 0"))[0]);
    }

    [Theory]
    [InlineData("y == 0 and abs(x - 0.55) >= 0.01", 0.98)]
    [InlineData("y == 0 and x >= 0.3333334", 0.6666666)]
    [InlineData("x == 1 and y > 1/3", 2.0 / 3)]
    [InlineData("y > 1 - 1e-3", 1.002)]
    public void AMeshFileIsSplitAtTheEnds(string where, double length)
    {
        using var workspace = new Workspace();
        Point[] rim = [new(0, 0), new(0.3333333, 0), new(1, 0), new(1, 0.33333334f), new(1, 1), new(0, 1)];
        var mesh = Selected(Fan(workspace, rim, new Point(0.5, 0.5)), where).Mesh;
        Assert.Equal(length, Length(mesh), 1e-14);
        Assert.Equal(1, mesh.TotalMeasure(), 1e-14);
        Assert.Equal(4, MeshAssert.Length(mesh, "1"), 1e-14);
        Assert.Equal(4, mesh.BoundaryFacets.Sum(mesh.EdgeLength), 1e-14);
    }

    [Theory]
    [InlineData("x^2 + y^2 == 1")]
    [InlineData("x^2 + y^2 >= 1")]
    [InlineData("x^2 + y^2 > 0.99")]
    [InlineData("abs(sqrt(x^2 + y^2) - 1) < 1e-3")]
    public void TheEdgesOfAMeshFileMayStandForACircle(string circle)
    {
        using var workspace = new Workspace();
        Point[] rim =
            [.. Enumerable.Range(0, 12).Select(i => new Point((float)Math.Cos(i * Math.PI / 6), (float)Math.Sin(i * Math.PI / 6)))];
        string domain = Fan(workspace, rim, default);
        Assert.Equal(24 * Math.Sin(Math.PI / 12), Length(Selected(domain, circle).Mesh), 1e-6);
        var curved = Selected(domain, $"{circle} and y > 0.3", "boundary.part.circle={ center = [0, 0], radius = 1 }").Mesh;
        Assert.Equal(2 * Math.Acos(0.3), Length(curved), 1e-13);
        Assert.All(Ends(curved), end => Assert.Equal(0.3, end.Y));

        // A narrow wall is no dip of a chord.
        Assert.Equal(4, Ends(Selected(domain, $"{circle} and abs(x - 0.2) > 1e-3").Mesh).Length);
    }

    [Theory]
    [InlineData("x^2 + y^2 == 1")]
    [InlineData("x^2 + y^2 > 0.9999")]
    public void TheParabolasOfAMeshFileMayStandForACircle(string circle)
    {
        const int Cells = 8;
        using var workspace = new Workspace();
        static string Node(int number, double radius, double step) =>
            Invariant($"{number} {radius * Math.Cos(Math.Tau * step / Cells):R} {radius * Math.Sin(Math.Tau * step / Cells):R} 0\n");
        var steps = Enumerable.Range(0, Cells);
        var nodes = steps.Select(i => Node(2 + i, 1, i) + Node(20 + i, 1, i + 0.5) + Node(40 + i, 0.5, i));
        var cells = steps.Select(i => $"{i + 1} 9 2 1 1 1 {2 + i} {2 + (i + 1) % Cells} {40 + i} {20 + i} {40 + (i + 1) % Cells}\n");
        File.WriteAllText(workspace["disc.msh"], $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{3 * Cells + 1}\n1 0 0 0\n"
            + $"{string.Concat(nodes)}$EndNodes\n$Elements\n{Cells}\n{string.Concat(cells)}$EndElements\n");
        string domain = $"mesh = '{workspace["disc.msh"]}'";
        var whole = Selected(domain, circle).Mesh;
        Assert.Equal((Cells, Cells), (whole.CellCount, whole.FacetsOf("part").Count()));
        var cut = Selected(domain, $"{circle} and abs(y - 0.3) < 0.001").Mesh;
        Assert.Equal([0.299, 0.299, 0.301, 0.301], Ends(cut).Select(end => end.Y).Order());
        Assert.Equal(whole.TotalMeasure(), cut.TotalMeasure(), 1e-13);
    }

    [Fact]
    public void RandomStretchesHaveTheirLengthsInAnyUnitsAndPlace()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 60; trial++)
        {
            double unit = Math.Pow(10, random.Next(-6, 5)), origin = unit * (trial % 3 == 0 ? 0 : Math.Pow(10, 5 * random.NextDouble()));
            double[] ends = [.. Enumerable.Range(0, 6).Select(_ => origin + 4 * unit * random.NextDouble()).Order()];
            ends[1] = ends[0] + (ends[1] - ends[0]) * Math.Pow(10, -3 * random.NextDouble());
            string stretches = string.Join(" or ", ends.Chunk(2).Select(pair => Invariant($"{pair[0]:R} < x <= {pair[1]:R}")));
            string box = Invariant($"rectangle = [{origin:R}, {origin:R}, {origin + 4 * unit:R}, {origin + 3 * unit:R}]");
            var (domain, lengthPerWidth) = (trial % 5) switch
            {
                0 => (box, 2),
                1 => (Invariant($"polygon = [[{origin:R}, 0], [{origin + 4 * unit:R}, 0], [{origin:R}, {3 * unit:R}]]"), 2.25),
                var kind => ($"{box}, divisions = [{random.Next(1, 9)}, 3], cells = '{((GridCells)(kind - 2)).Word()}'", 2),
            };
            var mesh = Selected(domain, stretches).Mesh;
            Assert.Equal(ends, Ends(mesh).Select(end => end.X).Distinct());
            Assert.Equal(lengthPerWidth * ends.Chunk(2).Sum(pair => pair[1] - pair[0]), Length(mesh), 1e-13 * (origin + unit));
        }
    }

    [Fact]
    public void TwoThousandBoundariesEachGetTheirStretch()
    {
        var slots = Enumerable.Range(0, 2000).Select(i => $"boundary.s{i}.where = 'y == 0 and {i} < 500*x < {i}.5'\n");
        var mesh = Problem(string.Concat(slots) + Case(Channel, "y == 1")).Mesh;
        Assert.All(Enumerable.Range(0, 2000), i => Assert.Equal(0.001, MeshAssert.Length(mesh, $"s{i}"), 1e-14));
    }

    [Fact]
    public void AnEndWithinTheRoundingOfAFilesCornerIsAtThatCorner()
    {
        using var workspace = new Workspace();
        Point[] rim = [new(0, 0), new(0.3f, 0), new(0.3f, 1), new(0, 1)];
        var problem = Problem(Case(Fan(workspace, rim, new Point(0.1, 0.5)), "x >= 0.3"));
        Assert.Equal((1, 4), (Length(problem.Mesh), problem.Mesh.CellCount));
        Assert.Null(BoundaryAudit.Mismatch(problem));
        Assert.Contains("has moved by 1.2e-8", Assert.Single(problem.Warnings));
    }

    private static string Case(string domain, string where) =>
        $"domain = {{ {domain} }}\nfluid.viscosity = 1\nboundary.part.where = '{where}'\n[adapt]\n";

    private static string Tank(string floor) =>
        $"curves = [{{ x = 't', y = '{floor}', t = [0, 10] }}, {{ x = 10, y = 't', t = [0, 1] }}, "
        + "{ x = '10 - t', y = 1, t = [0, 10] }, { x = 0, y = '1 - t', t = [0, 1] }]";

    private static FlowProblem Selected(string domain, string where, params string[] settings)
    {
        var problem = Problem(Case(domain, where), settings);
        Assert.Null(BoundaryAudit.Mismatch(problem));
        return problem;
    }

    // A FreeFEM file of triangles about one point.
    private static string Fan(Workspace workspace, Point[] rim, Point centre)
    {
        int n = rim.Length;
        var text = new StringBuilder($"{n + 1} {n} {n}\n");
        foreach (var point in rim.Append(centre))
            text.Append(Invariant($"{point.X:R} {point.Y:R} 0\n"));
        text.AppendJoin("", Enumerable.Range(1, n).Select(i => $"{i} {i % n + 1} {n + 1} 0\n"));
        text.AppendJoin("", Enumerable.Range(1, n).Select(i => $"{i} {i % n + 1} 1\n"));
        File.WriteAllText(workspace["fan.msh"], text.ToString());
        return $"mesh = '{workspace["fan.msh"]}'";
    }

    private static Point[] Ends(Mesh mesh) =>
    [
        .. mesh.FacetsOf("part").SelectMany(edge => new[] { mesh.EdgeVertices(edge).Low, mesh.EdgeVertices(edge).High })
            .GroupBy(vertex => vertex).Where(uses => uses.Count() == 1).Select(uses => mesh.Vertices[uses.Key])
            .OrderBy(point => (point.X, point.Y)),
    ];

    // Every curved edge here is an arc of a circle of radius 1.
    private static double Length(Mesh mesh) => mesh.FacetsOf("part")
        .Sum(edge => mesh.TagOfEdge(edge).Arc is null ? mesh.EdgeLength(edge) : 2 * Math.Asin(mesh.EdgeLength(edge) / 2));
}
