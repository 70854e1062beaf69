using static Stokesmith.Tests.Stability.ModeTests;

namespace Stokesmith.Tests.Stability;

public class CriticalValueTests
{
    // The radial flow q/r recovers pressure as it slows down, so that P = (ln R + s)q − sq²/2 with s = 1 − 1/R². No flow has a larger P
    // than the top of that parabola.
    private const string Diffuser = """
        [parameters]
        P = 1
        R = 2
        [domain]
        rectangle = [1, 0, "R", 0.5]
        axis = "y"
        size = 0.4
        [fluid]
        viscosity = 0.5
        [flow]
        reaction = 1
        [boundary]
        left = { type = "inlet", pressure = "P" }
        right = { type = "traction", traction = [0, 0] }
        top = { type = "slip" }
        bottom = { type = "slip" }
        """;

    private static readonly double Fold = Math.Pow(Math.Log(2) + 0.75, 2) / 1.5;

    [Fact]
    public void TaylorVorticesSetInAtThePublishedReynoldsNumber() => AssertCovers(
        Simulation.Parse(Case("taylor-couette")).With("Re", 1).With("domain.size", 0.4), "Re", "[60, 80]", 68.186268, tolerance: 0.1);

    [Fact]
    public void AFoldIsFoundInABoundarysPressure() => AssertCovers(Simulation.Parse(Diffuser), "P", "[0.5, 2]", Fold, tolerance: 1e-3);

    [Fact]
    public void AFoldIsFoundInTheGeometryFromTheEndThatHasAFlow() =>
        AssertCovers(Simulation.Parse(Diffuser).With("P", Fold).With("R", 3), "R", "[1.5, 3]", 2, tolerance: 1e-2);

    [Fact]
    public void ARangeWithoutACrossingIsTold()
    {
        var flow = Simulation.Parse(Diffuser).With("stability.critical", "{ parameter = 'P', between = [0.2, 1] }");
        var result = Run(flow, SimulationStatus.Budget);
        Assert.Null(result.Stability.Critical);
        Assert.Contains("no growing mode was found from P = 0.2 to 1", result.Message);
    }

    private static void AssertCovers(Simulation flow, string parameter, string range, double exact, double tolerance)
    {
        var result = Run(flow.With("stability.critical", $"{{ parameter = '{parameter}', between = {range} }}")
            .With("stability.critical.tolerance", tolerance));
        var (value, error) = result.Stability.Critical.Value;
        Assert.InRange(error, Math.Abs(value - exact), tolerance);
    }
}
