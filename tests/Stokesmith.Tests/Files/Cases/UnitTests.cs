using Stokesmith.Adaptivity;
using Stokesmith.Formulas.Units;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Files.Cases;

public class UnitTests
{
    // Between plates 100 µm apart and 1 mm long, a mean speed of 1 mm/s needs 12μUL/W² = 1.2 Pa.
    private const string Slit = """
        [parameters]
        W = "100 um"
        U = "1 mm/s"
        [domain]
        rectangle = [0, 0, "1 mm", "W"]
        divisions = [4, 2]
        [fluid]
        viscosity = "1 mPa*s"
        density = "1 g/cm^3"
        [boundary.left]
        velocity = ["6*U*y*(W - y)/W^2", 0]
        [boundary.right]
        type = "outlet"
        [quantity.dp]
        mean_pressure = "left"
        unit = "mbar"
        [quantity.q]
        flux = "right"

        """;

    [Theory]
    [InlineData("100 um", 100e-6)]
    [InlineData("100µm", 100e-6)]
    [InlineData("-2.5e2 μm", -250e-6)]
    [InlineData("1 uL/min", 1e-9 / 60)]
    [InlineData("3 mPa*s", 3e-3)]
    [InlineData("3 mPa·s", 3e-3)]
    [InlineData("3 Pa.s", 3)]
    [InlineData("3 cP", 3e-3)]
    [InlineData("60 rpm", 2 * Math.PI)]
    [InlineData("90°", Math.PI / 2)]
    [InlineData("998 kg m^-3", 998)]
    [InlineData("0.998 g/cm³", 998)]
    [InlineData("0.998 g/cm3", 998)]
    [InlineData("2 1/min", 1.0 / 30)]
    [InlineData("1 mbar/(uL/min)", 6e12)]
    [InlineData("760 Torr", 101325)]
    [InlineData("1 psi", 6894.757293168361)]
    [InlineData("1 mmHg", 133.322387415)]
    [InlineData("10 cmH2O", 980.665)]
    [InlineData("1 gal/h", 3.785411784e-3 / 3600)]
    [InlineData("10 dyn/cm^2", 1)]
    [InlineData("0.1%", 1e-3)]
    public void ValuesBecomeSi(string text, double expected) =>
        Assert.Equal(expected, UnitParser.ParseValue(text, _ => false)!.Value, 4e-16 * Math.Abs(expected));

    [Theory]
    [InlineData("2*mm")]
    [InlineData("5 /s")]
    [InlineData("1 and h")]
    [InlineData("1e3")]
    public void FormulasStayFormulas(string text) => Assert.Null(UnitParser.ParseValue(text, _ => true));

    [Fact]
    public void ParametersNamedLikeUnitsKeepTheirMeaning()
    {
        var problem = Problem(Slit, "parameters.mm=7", "parameters.s=2", "fluid.density=3*mm/s");
        Assert.Equal(10.5, problem.Fluid.Density);
        Assert.Equal(1e-3, problem.Fluid.Viscosity);
        Assert.Contains(problem.Warnings, warning => warning.Contains("'mm' is read as a unit", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("fluid.viscosity=1 cSt", "multiply by the density")]
    [InlineData("fluid.viscosity=U", "expected a dynamic viscosity (Pa*s), not a speed (m/s)")]
    [InlineData("adapt.min_size=W^2/2", "not an area")]
    [InlineData("boundary.right.flow_rate=1 uL/min", "give domain.depth")]
    [InlineData("boundary.right.flow_rate=2*U*W^2", "give domain.depth")]
    [InlineData("quantity.q.unit=uL/min", "give domain.depth")]
    [InlineData("quantity.dp.unit=mm", "expected a pressure")]
    [InlineData("quantity.dp.tolerance=1 mm", "expected a pressure")]
    [InlineData("quantity.r={ formula = 'dp/q', unit = 'Pa' }", "expected a value in kg*m^-3*s^-1")]
    [InlineData("adapt.min_size=3 mmm", "did you mean 'mm'?")]
    [InlineData("adapt.min_size=W + 3 um", "make it a parameter")]
    [InlineData("adapt.min_size=3 um + W", "make it a parameter")]
    [InlineData("fluid.viscosity=1 kg/m*s", "use brackets")]
    [InlineData("quantity.r={ formula = 'r + 1' }", "cyclic")]
    [InlineData("quantity.r={ formula = 'dpp' }", "did you mean 'dp'?")]
    public void FaultsNameTheirRemedy(string setting, string remedy) => Assert.Contains(remedy, Assert.Single(Faults(Slit, setting)));

    [Fact]
    public void APlainNumberMayStandForASize() =>
        Assert.Contains(Problem(Slit, "boundary.right.pressure=0.41*U").Warnings, warning => warning.Contains("a plain number"));

    [Fact]
    public void AMissingDensityIsPointedOut() =>
        Assert.Contains(Problem(Slit.Replace("density =", "# ")).Warnings, warning => warning.Contains("no fluid.density"));

    [Fact]
    public void AQuantityIsReportedInItsUnitAndUsedInSi()
    {
        var problem = Problem(Slit, "quantity.dp.tolerance=1 mPa", "quantity.r={ formula = 'dp/(q*W)', unit = 'mbar/(uL/min)' }");
        var final = AdaptiveLoop.Run(problem).Final;
        Assert.Equal(1e-5, problem.Quantities[0].Tolerance!.Value, 1e-20);
        Assert.Equal(0.012, final.Quantities[0].Value, 1e-12);
        Assert.Equal(0.012 / 0.6, final.Quantities[2].Value, 1e-11);
        Assert.Equal("mbar/(uL/min)", final.Quantities[2].Unit);
    }
}
