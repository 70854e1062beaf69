using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Files.Cases;

public class AdviceTests
{
    [Theory]
    [InlineData("fluid.material=water", "no table of materials")]
    [InlineData("quantity.drop.relative_tolerance=1e-3", "tolerance = \"0.1%\"")]
    [InlineData("quantity.drop.dissipation=true", "integral = \"dissipation\"")]
    [InlineData("boundary.top.pressure=0", "add type = \"outlet\"")]
    [InlineData("domain.thickness=1", "the keys are")]
    public void AKeyFromHabitGetsItsRemedyAndNoFarName(string setting, string remedy)
    {
        string fault = Assert.Single(Faults(Channel, setting));
        Assert.Contains(remedy, fault);
        Assert.DoesNotContain("did you mean", fault);
    }

    [Theory]
    [InlineData("[0, -9.81]", "0", true)]
    [InlineData("[0, -9.81]", "-9.81*y", false)]
    [InlineData("[9.81, 0]", "0", false)]
    public void GravityAlongAnOutletOfUniformPressureGetsAHint(string force, string pressure, bool isHinted) =>
        Assert.Equal(isHinted, Problem(Channel, $"flow.force={force}", $"boundary.right.pressure={pressure}").Warnings
            .Any(warning => warning.Contains("pressure = \"-9.81*y\"", StringComparison.Ordinal)));
}
