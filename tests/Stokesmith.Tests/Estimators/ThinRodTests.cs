using Stokesmith.Reproduction;
using static System.FormattableString;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Estimators;

public class ThinRodTests
{
    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    [InlineData(1e-7)]
    public void TheLogarithmAroundARodIsInTheError(double a)
    {
        var result = Problem(Invariant($$"""
            domain = { axis = "y", rectangle = [{{a}}, 0, 1, 1], size = 0.2 }
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.top = { periodic = "bottom", pressure_drop = 1 }
            quantity.q.flux = "top"
            """)).Run().Quantity("q");
        double exact = Math.PI / 8 * (1 - Math.Pow(a, 4) - Math.Pow(1 - a * a, 2) / Math.Log(1 / a));
        Assert.InRange(result.Error.Value / Math.Abs(result.Value - exact), 1, 10);
    }
}
