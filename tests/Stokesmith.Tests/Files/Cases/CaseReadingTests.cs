using System.Globalization;
using System.Text;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Cases.Keys;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Tests.Tool;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Files.Cases;

public class CaseReadingTests
{
    public static TheoryData<string> Savings => ["bom", "utf16", "utf16be", "latin1", "crlf", "cr", "capitals", "typographic", "reversed"];

    [Theory]
    [MemberData(nameof(Savings))]
    public void ACaseMeansTheSameHoweverItIsSaved(string saving)
    {
        string text = saving switch
        {
            "crlf" => Channel.ReplaceLineEndings("\r\n"),
            "cr" => Channel.ReplaceLineEndings("\r"),
            "capitals" => Channel.Replace("[fluid]", "[Fluid]").Replace("viscosity", "VISCOSITY").Replace("outlet", "Outlet")
                .Replace(".left", ".Left"),
            "typographic" => Channel.Replace("\"outlet\"", "“outlet”").Replace("1 - y", "1 − y").Replace(" = ", "\u00A0= "),
            "reversed" => Channel.Split("\n[") is [var top, .. var tables] ? string.Join("\n[", tables.Reverse().Prepend(top)) : "",
            _ => Channel,
        };
        var encoding = saving switch
        {
            "bom" => Encoding.UTF8,
            "utf16" => Encoding.Unicode,
            "utf16be" => new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
            "latin1" => Encoding.Latin1,
            _ => new UTF8Encoding(false),
        };
        using var workspace = new Workspace();
        File.WriteAllText(workspace.Case, text, encoding);
        var problem = CaseFile.Read(workspace.Case).Problem;
        Assert.Equal("Kanal für Öl", problem.Title);
        Assert.Equal(8, AdaptiveLoop.Run(problem).Final.Quantities[0].Value, 1e-9);
    }

    [Fact]
    public void AStrayByteInATitleCostsOnlyItsLetter()
    {
        using var workspace = new Workspace();
        byte[] rest = Encoding.UTF8.GetBytes(Channel[Channel.IndexOf('\n')..]);
        File.WriteAllBytes(workspace.Case, [.. "title = \"Öl für zäh"u8, 0xE9, (byte)'"', .. rest]);
        Assert.Equal("Öl für zäh?", CaseFile.Read(workspace.Case).Problem.Title);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void TheLocaleChangesNothing(string name)
    {
        static string Everything()
        {
            var result = AdaptiveLoop.Run(Problem(Channel.Replace("viscosity", "VISCOSITY") + "[line.a]\nboundary = \"top\"", "U=-0.5"));
            result = result with { Phases = new Dictionary<string, double>(), Levels = [result.Final with { Seconds = 0.5 }] };
            using var stream = new MemoryStream();
            ResultFile.Of(result.Problem).ForEach(file => file.Write(stream, result));
            return Encoding.UTF8.GetString(stream.ToArray())
                + string.Concat(Faults(Channel, "fluid.viscosity=-0.5", "quantity.drop.pressure_difference.0=[-0.5, 1]"));
        }

        var own = CultureInfo.CurrentCulture;
        var expected = Everything();
        try
        {
            if (Record.Exception(() => CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(name)) is not null)
                Assert.Skip("This system has no locale data.");
            Assert.Equal(expected, Everything());
        }
        finally
        {
            CultureInfo.CurrentCulture = own;
        }
    }

    [Fact]
    public void SettingsReachTheProblem()
    {
        var problem = Problem(
            Channel,
            "U=3", "boundary.right.pressure=2*U", "boundary.left.corners=own", "fluid.density=2", "flow.force=[U*y, 0]", "flow.reaction=4",
            "method={ degree = 3, convection = \"skew\", estimator = \"residual\" }",
            "nonlinear={ iteration = \"picard\", stop = \"balanced-local\", gamma = 0.1, max_steps = 7, start = \"stokes\" }",
            "adapt={ tolerance = 0.1, absolute_tolerance = 0.2, marking = \"mean\", theta = 0.9, refinement = \"red-green-blue\" }",
            "adapt.min_size=0.01", "adapt.max_vertices=1e3", "adapt.max_levels=U", "adapt.max_seconds=5",
            "quantity.drop.scale=2", "quantity.f={ force = \"TOP\", direction = [3, 4], tolerance = 0.5 }",
            "line.cut={ from = [1, 0], to = [1, 1], points = 5 }");
        Assert.Equal(new Fluid(0.5, 2), problem.Fluid);
        Assert.Equal((new Point(1.5, 0), 4), (problem.Force.At(new Point(0, 0.5)), problem.Reaction.ConstantValue));
        Assert.Equal((true, 6), (problem.Boundaries[0].OwnsCorners, problem.Boundaries[1].Pressure.ConstantValue));
        Assert.Equal(
            new MethodSettings { Degree = 3, Convection = ConvectionForm.Skew, Estimator = EstimatorKind.Residual }, problem.Method);
        var nonlinear = new NonlinearSettings
        {
            Iteration = IterationKind.Picard,
            Stop = StopKind.BalancedLocal,
            Gamma = 0.1,
            MaxSteps = 7,
        };
        Assert.Equal(nonlinear with { Start = StartKind.Stokes }, problem.Nonlinear);
        var adapt = new AdaptSettings { Tolerance = 0.1, AbsoluteTolerance = 0.2, Marking = MarkingKind.Mean, Theta = 0.9, MinSize = 0.01 };
        Assert.Equal(
            adapt with { Refinement = RefinementKind.RedGreenBlue, MaxVertices = 1000, MaxLevels = 3, MaxSeconds = 5 }, problem.Adapt);
        Assert.Equal(2, problem.Quantities[0].Scale);
        Assert.Equal(new ForceQuantity("f", "top", new Point(0.6, 0.8)) { Tolerance = 0.5 }, problem.Quantities[1]);
        Assert.Equal(new StraightLine("cut", new Point(1, 0), new Point(1, 1), 5), problem.Lines[0]);
    }

    [Theory]
    [InlineData("law = \"carreau\", zero_shear = 3, infinite_shear = 1, time = 0.75, index = 0", 1 + 2 / 1.25)]
    [InlineData("law = \"power\", consistency = 2, index = 0.5, min = 0.1, max = 10", 2)]
    [InlineData("law = \"herschel-bulkley\", yield_stress = 3, consistency = 2, regularisation = 100", 5)]
    [InlineData("law = \"formula\", formula = \"1 + U/(1 + s)\", rate = \"gradient\"", 1.5)]
    public void LawsGiveTheirViscosityAtUnitRate(string law, double viscosity) =>
        Assert.Equal(viscosity, Problem(Channel, $"fluid.viscosity={{ {law} }}").Fluid.ViscosityAt(new PlaneTensor(0, 1, 0, 0)), 1e-9);

    [Fact]
    public void AnExactSolutionGivesTheForceAndTheBoundaryValues()
    {
        var error = AdaptiveLoop.Run(Problem("""
            parameters = { u = "y^2 + c*x", c = 2 }
            domain = { polygon = [[0, 0], [2, 0], [1, 1], [0, 0]], size = 0.5 }
            fluid = { viscosity = 0.7, density = 3 }
            flow = { force = "exact", reaction = 2 }
            boundary.all = { where = "true", velocity = "exact" }
            exact = { velocity = ["u", "-c*y"], pressure = "x - y + 9" }
            """)).Final.Error!;
        Assert.InRange(error.VelocityH1 + error.PressureL2!.Value, 0, 1e-8);
    }

    [Fact]
    public void AMeshFileIsFoundByAWindowsPathAndLendsItsGroups()
    {
        using var workspace = Workspace.With("""
            domain.mesh = "meshes\new\Square.MSH"
            fluid.viscosity = 1
            flow.reaction = { Sand = 5, default = 1 }
            boundary.7 = { type = "outlet" }
            boundary.rim = { where = "x^2 + y^2 == 1 and x >= 0", circle = { center = [0, 0], radius = 1 } }
            """);
        Directory.CreateDirectory(workspace["meshes/new"]);
        File.WriteAllText(workspace["meshes/new/square.msh"], """
            $MeshFormat
            2.2 0 8
            $EndMeshFormat
            $PhysicalNames
            1
            2 1 "sand"
            $EndPhysicalNames
            $Nodes
            4
            1 0 0 0
            2 0 -1 0
            3 1 0 0
            4 0 1 0
            $EndNodes
            $Elements
            3
            1 1 2 7 1 1 2
            2 2 2 1 1 1 2 3
            3 2 2 2 1 1 3 4
            $EndElements
            """);
        var source = CaseFile.Read(workspace.Case);
        var mesh = source.Problem.Mesh;
        var reaction = source.Problem.Reaction;
        Assert.Equal(Math.PI / 2, MeshDescription.Of(source).Measure, 1e-10);
        Assert.Equal([5, 1], Enumerable.Range(0, 2).OrderBy(cell => mesh.Position(cell, new(0.3, 0.3)).Y)
            .Select(cell => reaction.In(mesh, cell).ConstantValue));
        Assert.Equal(["1 unnamed edge", "rim"], DefaultWalls.Of(source.Problem).Order());
    }

    [Fact]
    public void TheSchemaAndTheManualHaveEveryKey()
    {
        Assert.True(
            Workspace.Command("schema").Output == File.ReadAllText(Workspace.Source("schema/case.schema.json")),
            "Write schema/case.schema.json anew with `stokesmith schema`.");
        static IEnumerable<string> Words(KeyShape shape) => shape switch
        {
            TableShape table => table.Keys.SelectMany(key => Words(key.Shape).Append(key.Name)),
            EitherShape either => Words(either.First).Concat(Words(either.Second)),
            NamedShape named => Words(named.Values),
            ListShape list => Words(list.Items),
            ChoiceShape choice => choice.Choices,
            _ => [],
        };
        string manual = File.ReadAllText(Workspace.Source("docs/case-file.md"));
        Assert.All(Words(CaseKeys.Root), word => Assert.Matches($@"\b{word}\b", manual));
    }
}
