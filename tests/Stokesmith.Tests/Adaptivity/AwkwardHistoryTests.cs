using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Adaptivity;

/// <summary>Flows in time whose histories kink, jump or hold an impulse between the steps.</summary>
public class AwkwardHistoryTests
{
    private const string Square = """
        domain = { rectangle = [0, 0, 1, 1], divisions = [2, 2] }
        fluid.viscosity = 1

        """;

    private const string Channel = Square + "boundary.right.periodic = 'left'\n";

    private const string Plug = Square + """
        boundary = { top.type = "slip", bottom.type = "slip", right.type = "outlet", left = { type = "inlet", flow_rate = "Q" } }
        time.end = 2

        """;

    // The flow is sin(3t + 0.3) y (1 − y), which turns round once.
    [Fact]
    public void ErrorsCoverKinksBetweenSteps()
    {
        using var workspace = Workspace.With(Channel + """
            flow.force = ["3*cos(3*t + 0.3)*y*(1 - y) + 2*sin(3*t + 0.3)", 0]
            time = { end = 1.7, initial = ["sin(0.3)*y*(1 - y)", 0], frames = 0 }
            quantity.rate.flux = "right"
            quantity.least = { formula = "abs(rate)", over_time = "min" }
            quantity.swing = { mean = "speed", over_time = "amplitude" }
            quantity.reversed = { mean = "velocity_x < 0", over_time = "mean" }
            """);
        var outcome = workspace.Run("--json").Expect(ExitCode.Success);
        AssertCovered(outcome, "least", 0, 0.1);
        AssertCovered(outcome, "swing", 1.0 / 12, 0.04);
        AssertCovered(outcome, "reversed", (5.4 - Math.PI) / 5.1, 0.1);
    }

    // The pressure on a plug of unit length is the derivative of its rate.
    [Fact]
    public void AnImpulseHasAMeanButNoMaximum()
    {
        using var workspace = Workspace.With(Plug.Replace("\"Q\"", "'if(t > 0.5, 1, 0) + 0.1*t'", StringComparison.Ordinal) + """
            quantity.highest = { mean_pressure = "left", over_time = "max" }
            quantity.lowest = { mean_pressure = "left", over_time = "min" }
            quantity.later = { mean_pressure = "left", over_time = "max", during = [1, 2] }
            quantity.mean = { mean_pressure = "left", over_time = "mean" }
            """);
        var outcome = workspace.Run("--json").Expect(ExitCode.Success);
        Assert.Null(outcome.Json["quantities"]!["highest"]!["error"]);
        Assert.Contains("highest does not exist, so its value has no error: the given flow jumps at t = 0.5", outcome.Error);
        AssertCovered(outcome, "lowest", 0.1, 0.05);
        AssertCovered(outcome, "later", 0.1, 0.01);
        AssertCovered(outcome, "mean", 0.6, 0.01);
    }

    // A rigid rotation dies down as −2 Σ J₁(kr) exp(−k²t)/(k J₀(k)), over the zeros k of J₁.
    [Fact]
    public void SwirlMayComeFromTheInitialFlowAlone()
    {
        using var workspace = Workspace.With(Channel.Replace("divisions", "axis = 'x', divisions", StringComparison.Ordinal) + """
            time = { end = 0.05, initial = [0, 0, "y"], frames = 0 }
            quantity.swirl = { velocity = [0.3, 0.5], direction = [0, 0, 1] }
            """);
        AssertCovered(workspace.Run("--json").Expect(ExitCode.Success), "swirl", 0.348840259, 0.05);
    }

    [Theory]
    [InlineData("1/(t - 0.37)", true)]
    [InlineData("tan(2*t)", true)]
    [InlineData("1e6*exp(-((t - 0.37)/1e-7)^2)", false)]
    [InlineData("1/(1e-10 + (t - 0.37)^2)", false)]
    public void APoleOfTheDataIsRefusedButAPulseIsNot(string force, bool isPole)
    {
        using var workspace = Workspace.With(Channel + $"flow.force = ['{force}', 0]\ntime.end = 1");
        var outcome = Workspace.Command("check", workspace.Case);
        Assert.Equal(isPole, outcome.Error.Contains("grow without bound at t = ", StringComparison.Ordinal));
        Assert.Equal(isPole, outcome.Code != ExitCode.Success);
    }

    [Fact]
    public void DataThatCeaseToBeNumbersAreRefusedWithTheTime()
    {
        using var workspace = Workspace.With(Channel + "flow.force = ['sqrt(0.5 - t)', 0]\ntime.end = 1");
        Assert.Matches(@"flow.force\[0\]: at t = 0\.[5-9]\d*, the value is not a number", Workspace.Command("check", workspace.Case).Error);
    }

    private static void AssertCovered(Outcome outcome, string name, double exact, double mostError)
    {
        var quantity = outcome.Json["quantities"]![name]!;
        Assert.InRange((double)quantity["error"]!, Math.Abs((double)quantity["value"]! - exact), mostError);
    }
}
