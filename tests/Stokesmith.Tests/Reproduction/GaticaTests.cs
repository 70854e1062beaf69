using Stokesmith.Estimators.Plane.Theta;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Methods;
using Stokesmith.Reproduction;
using Stokesmith.Schemes;

namespace Stokesmith.Tests.Reproduction;

public class GaticaTests
{
    [Theory]
    [InlineData(1, 4, 0)]
    [InlineData(2, 10, 0)]
    [InlineData(3, 4, 0)]
    [InlineData(4, 10, 0)]
    [InlineData(5, 2, 2)]
    [InlineData(6, 7, 1)]
    [InlineData(7, 2, 2)]
    [InlineData(8, 8, 4)]
    public void TablesMatchThePrintExceptInItsFaultyRows(int number, int rows, int faulty)
    {
        var table = GaticaTables.Compute(number, rows).Table;
        Assert.Equal(rows, table.Rows.Count);
        Assert.All(table.Entries, entry => Assert.True(entry.Holds, $"{entry.Computed} for {entry.Printed}"));
        Assert.All(table.Rows.Skip(faulty), row => Assert.All(row.Entries[..^1], entry => Assert.True(entry.IsChecked)));
        Assert.All(table.Rows.Take(faulty), row =>
            Assert.True(row.Remark is not null && row.Entries[1].Printed - row.Entries[1].Computed > 1));
    }

    // The values come from an independent implementation.
    [Theory]
    [InlineData(1, true, 1, 0.71352926, 4.7833595, 0.42393582, 0.18998488, 4.9657399, 4.8430738, 4.9477857)]
    [InlineData(2, true, 1, 0.36296929, 0.9358706, 0.39592137, 0.32136577, 1.0686209, 0.90575897, 0.92454843)]
    [InlineData(3, true, 0, 2.8560359, 6.9950528, 2.487855, 0.82205005, 6.8954118, 6.1111513, 6.4136498)]
    [InlineData(3, true, 1, 1.8824626, 6.363247, 1.1545865, 0.38807179, 6.6561492, 6.3177525, 6.442857)]
    [InlineData(3, true, 2, 1.1963931, 4.8920998, 0.30732741, 0.16512044, 5.2947706, 5.0119933, 5.0535645)]
    [InlineData(3, true, 3, 0.68447133, 2.8278416, 0.16601085, 0.079244699, 3.1127543, 2.9160373, 2.9227532)]
    [InlineData(3, true, 4, 0.35698023, 1.5762949, 0.094555158, 0.038994661, 1.735992, 1.62193, 1.6238378)]
    [InlineData(4, true, 0, 3.2600163, 18.791949, 3.8096769, 0.85874355, 18.501542, 18.204744, 18.274826)]
    [InlineData(4, true, 1, 2.6557939, 14.261571, 1.9427103, 0.45639898, 14.656922, 14.212403, 14.268382)]
    [InlineData(4, true, 2, 1.6656756, 10.633439, 0.96601285, 0.18660103, 10.967982, 10.669354, 10.689005)]
    [InlineData(4, true, 3, 0.95262638, 7.0043796, 0.53800129, 0.083834987, 7.2024376, 7.0304172, 7.0332297)]
    [InlineData(4, true, 4, 0.49900916, 4.109374, 0.28527554, 0.039721839, 4.2105588, 4.1217253, 4.1224835)]
    [InlineData(1, false, 0, 0.99036492, 8.3019766, 0.88774035, 0.28081886, 9.3854568, 8.5712303, 8.4672583)]
    [InlineData(1, false, 3, 0.29387965, 4.4947046, 0.12722119, 0.042480724, 4.6438025, 4.5180473, 4.5159353)]
    [InlineData(2, false, 0, 0.56120317, 1.9468772, 0.75926377, 0.63993478, 2.6145455, 1.946535, 1.925443)]
    [InlineData(2, false, 3, 0.11281145, 1.1103747, 0.091481974, 0.079536604, 1.185451, 1.112868, 1.112495)]
    [InlineData(3, false, 0, 1.915278, 7.598535, 0.46111223, 0.42511461, 10.218451, 8.6445976, 7.99494)]
    [InlineData(3, false, 3, 0.63529614, 2.818331, 0.191025, 0.076919677, 3.7289896, 2.9522046, 2.8897158)]
    [InlineData(4, false, 0, 2.0388822, 15.674138, 1.6445826, 0.44577607, 16.958127, 16.162383, 15.804433)]
    [InlineData(4, false, 3, 0.90934635, 7.0257832, 0.5470183, 0.081581152, 7.7752193, 7.0696329, 7.0438225)]
    public void UniformMeshesGiveTheRecomputedValues(
        int example, bool printed, int level, double t, double stress, double p, double u, double tilde, double hat, double theta)
    {
        var problem = printed ? GaticaExamples.Problem(example).AsPrinted() : GaticaExamples.Problem(example);
        using var scheme = Method.Of(problem).Discretise(Refined(problem.Mesh, level), 1);
        var solution = Solution.Of(scheme);
        var error = scheme.MeasureError(problem.Exact, solution);
        double Estimate(EstimatorKind kind) => new ThetaEstimator(kind).Assess(solution).Estimate.Value;
        double[] computed =
        [
            error.VelocityH1, error.Others["stress"], error.PressureL2.Value, error.VelocityL2,
            Estimate(EstimatorKind.ThetaTilde), Estimate(EstimatorKind.ThetaHat), Estimate(EstimatorKind.Theta),
        ];
        Assert.All(computed.Zip([t, stress, p, u, tilde, hat, theta]), pair => Assert.Equal(pair.Second, pair.First, 1e-6 * pair.Second));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void NewtonNeedsAtMostThreeSteps(int example)
    {
        var problem = GaticaExamples.Problem(example).AsPrinted();
        for (int level = 0; level < 4; level++)
        {
            var refined = problem with { Mesh = Refined(problem.Mesh, level) };
            Assert.InRange(GaticaExamples.NewtonSteps(refined, 1e-3), 2, 3);
            Assert.InRange(GaticaExamples.NewtonSteps(refined, 1e-10), 3, 4);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void DefaultsAdaptAsWellAsThePaper(int example)
    {
        var levels = GaticaTables.WithDefaults(example, 12_000);
        Assert.NotEmpty(levels);
        Assert.All(levels, level => Assert.InRange(level.Ratio, 0.8, 1.15));
    }

    private static Mesh Refined(Mesh mesh, int times) => times == 0 ? mesh : Refined(UniformRefinement.Refine(mesh).Mesh, times - 1);
}
