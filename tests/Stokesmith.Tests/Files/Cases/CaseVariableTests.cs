using Stokesmith.Files.Cases;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Tests.Files.Cases;

/// <summary>z is a coordinate only in a solid, and t is the time only where there is one. Elsewhere both are ordinary names.</summary>
public class CaseVariableTests
{
    private const string Cavity = """
        [domain]
        rectangle = [0, 0, 1, 1]
        [fluid]
        viscosity = 1
        [flow]
        force = ["z*x + t", "Z"]

        """;

    [Fact]
    public void APlaneSteadyCaseMayHaveParametersCalledZAndT()
    {
        var force = CaseFile.Parse(Cavity + "[parameters]\nz = 2\nt = \"3*y\"", "case.toml").Problem.Force;
        Assert.Equal(new Point(2 * 0.5 + 3 * 0.25, 2), force.At(new Point(0.5, 0.25)));
    }

    [Theory]
    [InlineData("t", "z")]
    [InlineData("z", "t")]
    public void APlaneSteadyCaseHasNeitherAsAVariable(string given, string missing)
    {
        var refusal = Assert.Throws<InputException>(() => CaseFile.Parse(Cavity + $"[parameters]\n{given} = 2", "case.toml"));
        Assert.Contains($"unknown name '{missing}'", refusal.Message);
    }

    [Theory]
    [InlineData(3, false, "z", true)]
    [InlineData(3, false, "t", false)]
    [InlineData(2, true, "z", false)]
    [InlineData(2, true, "t", true)]
    [InlineData(3, true, "T", false)]
    public void AParameterMayNotHideAVariableOfItsCase(int dimension, bool hasTime, string name, bool refused)
    {
        var (_, _, faults) = Read($"[parameters]\n{name} = 2", Variables.OfField(dimension, hasTime));
        Assert.Equal(refused, faults.Count > 0 && faults.ToException().Message.Contains("already has a meaning"));
    }

    [Fact]
    public void TheTimeKeepsItsSlotInAPlaneCase()
    {
        var (formulas, node, _) = Read("title = \"ramp + z\"\n[parameters]\nz = 100\nramp = \"10*t + y\"", Variables.OfField(2, true));
        Assert.Equal(100 + 40 + 2, formulas.Parse(node, formulas.FieldVariables).Evaluate(1, 2, 3, 4));
    }

    [Fact]
    public void InACurveTStaysTheCurvesParameter()
    {
        var (formulas, node, _) = Read("title = \"2*t\"", Variables.OfField(3, true));
        Assert.Equal(10, formulas.Parse(node, Variables.Only('t')).Evaluate(5));
    }

    [Theory]
    [InlineData("z", false, "'z' cannot be used here: this is one number, not a field")]
    [InlineData("ramp", false, "the parameter 'ramp' depends on x, y, z or t, so it cannot be used here")]
    [InlineData("z < t", true, "'t' cannot be used here: this is a formula of x, y and z")]
    [InlineData("z < ramp", true, "the parameter 'ramp' depends on t, so it cannot be used here")]
    public void AVariableIsRefusedWhereItHasNoMeaning(string text, bool isSpatial, string message)
    {
        var (formulas, node, faults) = Read($"title = \"{text}\"\n[parameters]\nramp = \"2*t\"", Variables.OfField(3, true));
        Assert.Null(formulas.Parse(node, isSpatial ? formulas.FieldVariables.Spatial : Variables.None));
        Assert.Contains(message, faults.ToException().Message);
    }

    // The title serves as the place of the formula under test.
    private static (CaseFormulas Formulas, CaseNode Node, CaseFaults Faults) Read(string text, Variables variables)
    {
        var faults = new CaseFaults();
        var root = TomlTree.Read(text, "case.toml", faults);
        return (new CaseFormulas(root["parameters"], variables, faults), root["title"], faults);
    }
}
