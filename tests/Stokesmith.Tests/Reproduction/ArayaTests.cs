using Stokesmith.Adaptivity;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Reproduction;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Reproduction;

/// <summary>The figures that the paper does not print come from an independent implementation of its method.</summary>
public class ArayaTests
{
    [Theory]
    [InlineData(1, false, 1, 0, 1.67181, 0.626468, 1.19279, 0.711073, 0.83893, 0.775239)]
    [InlineData(1, false, 1, 1, 1.67257, 0.626957, 1.19317, 0.711179, 0.839026, 0.775302)]
    [InlineData(1, false, 1, 1000, 2.98188, 1.33868, 0.801771, 0.717336, 0.943645, 0.742897)]
    [InlineData(1, false, 1, 1e6, 78.2949, 67.79, 1.91899, 0.708026, 20.623, 17.7196)]
    [InlineData(1, false, 0.01, 0, 1.09574, 0.403084, 0.231152, 0.0542123, 0.234833, 0.135934)]
    [InlineData(1, false, 0.0001, 1000, 10.3728, 1.01168, 0.0204081, 0.00113054, 2.56758, 0.229778)]
    [InlineData(1, false, 0.0001, 0, 24.903, 3.90547, 1.71258, 0.00816377, 18.2109, 1.03889)]
    [InlineData(1, false, 0.0001, 1, 8.585, 2.82772, 0.0540467, 0.00700043, 1.91872, 0.875415)]
    [InlineData(1, true, 1, 0, 1.6941, 0.612029, 1.19037, 0.759347, 0.843175, 0.778303)]
    [InlineData(1, true, 0.01, 0, 1.28641, 0.382057, 0.22008, 0.109603, 0.246446, 0.141302)]
    [InlineData(2, false, 1, 0, 0.146203, 0.0882864, 0.0812821, 0.0584077, 0.0366539, 0.0336587)]
    [InlineData(2, false, 1, 1000, 0.157034, 0.0997687, 0.0558726, 0.0617886, 0.0373582, 0.0311131)]
    [InlineData(2, false, 1, 1e6, 1.6318, 1.3796, 0.0365387, 0.070841, 0.209501, 0.177387)]
    [InlineData(2, false, 0.01, 0, 0.0165483, 0.0114567, 0.00831742, 0.00513863, 0.00376811, 0.00345592)]
    public void VortexMatchesIndependentValues(
        int degree, bool printedTau, double viscosity, double reaction,
        double error, double elements, double edges, double divergence, double fineError, double fineEstimate)
    {
        LevelResult Level(int n)
        {
            var problem = ArayaVortex.Problem(n, viscosity, reaction, degree);
            return (problem with { Method = problem.Method with { Tau = printedTau ? TauVariant.Printed : TauVariant.Standard } })
                .Solve().Final;
        }

        var coarse = Level(8);
        var fine = Level(16);
        var parts = coarse.Estimate.Parts;
        double[] expected = [error, elements, edges, divergence, fineError, fineEstimate];
        double[] computed =
            [ArayaVortex.Energy(coarse), parts["elements"], parts["edges"], parts["divergence"],
             ArayaVortex.Energy(fine), fine.Estimate.Value];
        Assert.All(expected.Zip(computed), pair => Assert.Equal(1, pair.Second / pair.First, 1e-5));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void PrintedTablesHoldOnTheirFirstMeshes(int number)
    {
        var entries = ArayaVortex.Printed(number, 3).OfType<Table>().Single().Entries.Where(entry => entry.IsChecked).ToList();
        Assert.Equal(9, entries.Count);
        Assert.All(entries, entry => Assert.True(entry.Holds));
    }

    [Theory]
    [InlineData(0, 1, -0.205470, 0.000637080, -0.208015, 1.17858)]
    [InlineData(0, 5000, -0.0333462, 0.0242318, -0.549409, 0.140416)]
    [InlineData(1, 100, -0.0975909, 0.0128037, -0.121346, 0.118388)]
    [InlineData(1, 1000, -0.0292995, 0.00534077, -0.0456409, 0.0812324)]
    [InlineData(1, 5000, -0.0156170, 0.00252912, -0.0254276, 0.111676)]
    public void CavityMatchesIndependentValuesFromRest(
        double reaction, double reynolds, double u1, double u2, double least, double estimate)
    {
        var run = ArayaAdaptive.Cavity(32, 1 / reynolds, reaction).Solve();
        var centre = run.Flow.Field.At(new Point(0.5, 0.5)).Value.Velocity;
        double[] expected = [u1, u2, least], computed = [centre.X, centre.Y, ArayaAdaptive.Profile(run).Min(point => point.Y)];
        Assert.All(expected.Zip(computed), pair => Assert.Equal(1, pair.Second / pair.First, 1e-5));

        // With a reaction the independent estimates hold only to 1e-4. Their gap grows with σh²/μ, as if σb²|R|², of degree 8, had
        // too small a rule there; a finer rule changes no digit here.
        Assert.Equal(1, run.Final.Estimate.Value / estimate, reaction > 0 ? 1e-4 : 1e-5);
    }

    [Fact]
    public void AdaptingRemovesTheOscillationUnderTheLid()
    {
        var cavity = ArayaAdaptive.Cavity(16, 2e-4, 1);
        var first = ArayaAdaptive.Profile(cavity.Solve());
        var last = ArayaAdaptive.Profile((cavity with { Adapt = new() { MaxVertices = 5458 } }).Solve());
        Assert.InRange(first.Min(point => point.Y), -1, -0.2);
        Assert.InRange(last.Min(point => point.Y), -0.022, -0.019);
        Assert.InRange(ArayaAdaptive.Oscillation(last), 0, 1e-4);
    }
}
