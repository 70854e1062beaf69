using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Files.Cases;

public class CaseFaultTests
{
    [Theory]
    [InlineData("viscosity =", "viscosty =", "8:1", "did you mean 'viscosity'?")]
    [InlineData("[fluid]", "[fluids]", "7:2", "did you mean 'fluid'?")]
    [InlineData("boundary.left", "boundary.lfet", "9:11", "did you mean 'left'?")]
    [InlineData("\"outlet\"", "\"outlett\"", "12:8", "did you mean 'outlet'?")]
    [InlineData("\"outlet\"", "\"No-Slip\"", "12:8", "write \"wall\"")]
    [InlineData("\"outlet\"", "\"inflow\"", "12:8", "flow_rate, mean_speed or pressure")]
    [InlineData("type =", "tpye =", "12:1", "did you mean 'type'?")]
    [InlineData("4*U*y", "4*U*sinn(y)", "10:18", "'sin'")]
    [InlineData("4*U*y", "4y", "10:15", "4*y")]
    [InlineData("= 0.5", "= 0,5", "8:13", "decimal comma")]
    [InlineData("= 0.5", "= \"0,5\"", "8:1", "comma")]
    [InlineData("= 0.5", "= 5d-1", "8:13", "with e, not d")]
    [InlineData("= 0.5", "= .5", "8:13", "write 0.5")]
    [InlineData("= 0.5", "= 1/2", "8:13", "needs quotes")]
    [InlineData("= 0.5", "= 0", "8:13", "must be positive")]
    [InlineData("= 0.5", "= nan", "8:13", "not a number")]
    [InlineData("= 0.5", "= \"x - 99\"", "8:13", "must be positive, but is")]
    [InlineData("= 0.5", "= 0.5\nViscosity = 1", "9:1", "already on line 8")]
    [InlineData("[0, 0, 2, 1]", "[0, 0, 2,5, 1]", "5:13", "decimal comma")]
    [InlineData("[4, 2]", "[4.5, 2]", "6:14", "whole number")]
    [InlineData("U = 1.0", "U = \"V\"\nV = \"2*U\"", "3:5", "U → V → U")]
    [InlineData("4*U*y", "sqrt(y - 0.5)", "10:13", "not a number at (0, 0")]
    [InlineData("[2, 0.5]]", "[2.1, 0.5]]", "14:34", "(2.1, 0.5) lies outside the fluid")]
    [InlineData("type = \"outlet\"", "type = \"outlet\"\nvelocity = [1, 0]", "13:1", "has no given velocity")]
    [InlineData("divisions = [4, 2]", "circle = { center = [0, 0], radius = 1 }", "6:1", "only one of rectangle and circle")]
    [InlineData("[\"4*U*y*(1 - y)\", 0]", "\"exact\"", "10:12", "needs the table [exact]")]
    [InlineData("[quantity.drop]", "[line.levels]\nboundary = \"top\"\n[quantity.drop]", "13:7", "levels.csv")]
    [InlineData("[quantity.drop]", "[line.\"../up\"]\nboundary = \"top\"\n[quantity.drop]", "13:7", "may not contain")]
    [InlineData("[quantity.drop]", "[method]\ndegree = 1\n[quantity.drop]", "14:10", "method.degree")]
    [InlineData("[quantity.drop]", "[quantity.drop]\ndirection = [1, 0]", "14:1", "no meaning")]
    public void OneMistakeGivesOneMessageWithItsPlace(string correct, string mistaken, string place, string cause)
    {
        string fault = Assert.Single(Faults(Channel.Replace(correct, mistaken)));
        Assert.StartsWith($"case.toml:{place}", fault);
        Assert.Contains(cause, fault);
    }

    [Fact]
    public void AllFaultsComeAtOnceInTheOrderOfTheFile()
    {
        string[] faults = Faults("""
            [quantity.p]
            pressure = [1, 0.5]
            [boundary.top]
            velocity = ["log(x - 1)", "2x"]
            [domain]
            rectangle = [0, 0, 2, 1]
            holes = [{ name = "pin", circle = { center = [1, 0.5], radius = 0.2 } }]
            [fluid]
            viscosity = -1
            densty = 2
            [flow]
            reaction = "x - 1"
            [adapt]
            tolerance = 0
            """);
        Assert.Equal(["2", "4", "4", "9", "10", "12", "14"], faults.Select(fault => fault.Split(':')[1]));
    }

    [Fact]
    public void FaultsOfHolesPointAtTheirTables()
    {
        string[] faults = Faults("""
            domain.rectangle = [0, 0, 2, 1]
            fluid.viscosity = 0
            [[domain.holes]]
            name = "far"
            rectangle = [5, 5, 6, 6]
            [[domain.holes]]
            name = "bow"
            polygon = [[0.2, 0.2], [0.4, 0.4], [0.4, 0.2], [0.2, 0.4]]
            """);
        Assert.Collection(
            faults,
            fault => Assert.Matches("^case.toml:2:.*positive", fault),
            fault => Assert.Matches("^case.toml:3:.*'far' lies outside", fault),
            fault => Assert.Matches("^case.toml:6:.*'bow' crosses", fault));
    }

    [Theory]
    [InlineData("holes = [{ name = 'pin', rectangle = [5, 5, 6, 6] }], rectangle = [0, 0, 2, 1]", "1 3 4 5 6")]
    [InlineData("polygon = [[0, 0], [2, 1], [2, 0], [0, 1]], names = ['pin', 'right', 'top', 'left']", "1 3")]
    public void AFaultyOutlineHidesOnlyWhatDependsOnIt(string domain, string lines)
    {
        string[] faults = Faults($$"""
            domain = { {{domain}} }
            fluid.viscosity = 1
            boundary.rigth.type = "outlet"
            boundary.left.velocity = ["sqrt(y - 0.5)", 0]
            boundary.top.type = "slip"
            quantity.p.pressure = [3, 3]
            boundary.lid = { where = "y == 1", velocity = [1, 0] }
            boundary.pin.velocity = [0, 0]
            quantity.drag = { force = "pin", direction = [1, 0] }
            """);
        Assert.Equal(lines.Split(' '), faults.Select(fault => fault.Split(':')[1]));
    }

    [Theory]
    [InlineData("fluid.viscosty=1", "did you mean 'viscosity'?")]
    [InlineData("parameters.UU=2", "did you mean 'U'?")]
    [InlineData("fluid.viscosity=0,5", "comma")]
    [InlineData("fluid.viscosity={ law = \"power\", consistency = 1 }", "'index' is missing")]
    [InlineData("fluid.viscosity={ law = \"formula\", formula = \"1\", time = 1 }", "no such parameter")]
    [InlineData("flow.reaction={ sand = 1 }", "no region 'sand'")]
    [InlineData("flow.force=exact", "[exact]")]
    [InlineData("boundary.far.where=x > 3", "no boundary edge")]
    public void AFaultySettingIsNamed(string setting, string cause)
    {
        string fault = Assert.Single(Faults(Channel, setting));
        Assert.StartsWith($"--set {setting}:", fault);
        Assert.Contains(cause, fault);
    }

    [Fact]
    public void InputPastTheLimitsIsRefused()
    {
        Assert.Contains("nested", Faults($"title = {new string('[', 100_000)}")[0]);
        Assert.Contains("limit", Faults(Channel.Replace("4*U", string.Concat(Enumerable.Repeat("1+", 100_000)) + "U"))[0]);
        Assert.Contains("limit", Faults(Channel, "domain.divisions=[1e6, 1e6]")[0]);
        Assert.Contains("limit", Faults($"title = [{string.Concat(Enumerable.Repeat("1,", 400_000))}]")[0]);
        static string Chain(int length) =>
            Channel.Replace("U = 1.0", "U = 1\n" + string.Concat(Enumerable.Range(0, length).Select(i => $"a{i} = \"a{i + 1}\"\n")));
        Assert.Contains("deep", Faults(Chain(1000))[0]);
        Assert.Contains("limit", Faults(Chain(3000))[0]);
    }

    [Fact]
    public void AMutatedCaseIsReadOrRefused()
    {
        string[] pieces = [.. "[]\"=,.\n{}-0x\\#é".Select(c => c.ToString()), "1e308", "1e-308", "nan", "true", "[[", "\"\"", "[]", "{}"];
        string[] seeds =
            [Channel + "[line.a]\nfrom = [0, 0]\nto = [1, 1]\npoints = 9\n[boundary.b]\nwhere = \"y == 0\"\ntype = \"slip\"\n", Ellipse];
        var random = new Random(8);
        var read = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            string text = seeds[trial % 5 == 0 ? 1 : 0];
            int at = random.Next(text.Length - 4);
            text = text.Remove(at, random.Next(4)).Insert(at, random.Next(4) == 0 ? "" : pieces[random.Next(pieces.Length)]);
            var failure = Record.Exception(() => Parse(text));
            Assert.True(failure is null
                || (failure is InputException && failure.Message.StartsWith("case.toml:", StringComparison.Ordinal)), $"{text}\n{failure}");
            read += failure is null ? 1 : 0;
        }

        Assert.InRange(read, 30, 500);
    }
}
