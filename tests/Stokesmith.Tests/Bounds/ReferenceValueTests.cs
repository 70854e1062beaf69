using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds;
using Stokesmith.Bounds.Constants;
using Stokesmith.Bounds.Equilibrated;
using Stokesmith.Bounds.Patches;
using Stokesmith.Bounds.Recovery;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Reproduction;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Tests.Meshes;

namespace Stokesmith.Tests.Bounds;

/// <summary>The expected values come from an independent code with dense matrices, unless they are called printed.</summary>
public class ReferenceValueTests
{
    [Theory]
    [InlineData(5, 1.39353, 4.70242, 1.3934582, 4.70218949, 0.0725741413, 0.300830621, 0.124626595, 0.495468264, 1.82675729, 0.965970163)]
    [InlineData(10, 0.34405, 1.16099, 0.34410845, 1.1611853, 0.0128678356, 0.080504487, 0.029614358, 0.12127238, 0.44621312, 0.44128055)]
    [InlineData(15, 0.15184, 0.51237, 0.1518441, 0.51239408, 0.0045831407, 0.036597941, 0.013089024, 0.053532653, 0.1969888, 0.28645307)]
    [InlineData(20, 0.08502, 0.28689, 0.085015341, 0.28688212, 0.0022259027, 0.020811605, 0.0073475481, 0.029989488, 0.11037211, 0.2120926)]
    [InlineData(25, 0.05421, 0.18292, 0.054202856, 0.18290617, 0.0012746431, 0.01340458, 0.0046932427, 0.01912815, 0.070406125, 0.16838816)]
    [InlineData(30, 0.03752, 0.12660, 0.03751359, 0.12658866, 8.0701275e-4, 0.009347662, 0.003252935, 0.013242848, 0.048747874, 0.1396203)]
    public void Example1HasItsRecoveryBounds(int n, double printedVelocity, double printedPressure, params double[] expected)
    {
        var level = Nakao.Example1(Nakao.Square(n, GridCells.Quadrilateral)).Solve().Final;
        var constants = level.Bound.Constants;
        var parts = level.Estimate.Parts;
        Close([printedVelocity, printedPressure], [constants["published_velocity"], constants["published_pressure"]], 2e-4);
        Close(expected, [
            constants["published_velocity"], constants["published_pressure"], parts["t1"], parts["t2"], parts["t3"],
            level.Bound.Velocity, level.Bound.Pressure.Value, constants["direct_velocity"] / 2.797932652]);
    }

    [Theory]
    [InlineData(5, 0.368336321, 0.460415735, 0.00977871456, 0.0431530886, 0.0222944171, 0.0304629731, 0.0317922837)]
    [InlineData(10, 0.0881063901, 0.110131871, 0.00145600882, 0.0113356619, 0.00520251101, 0.00727263624, 0.00760310103)]
    [InlineData(15, 0.0383711777, 0.047963486, 0.000461126476, 0.00510116303, 0.00227434919, 0.00319830543, 0.00334819574)]
    [InlineData(20, 0.0213311847, 0.0266637106, 0.000201480367, 0.00288382577, 0.00127121344, 0.00179181065, 0.00187706774)]
    [InlineData(25, 0.0135471955, 0.0169338227, 0.000105410375, 0.00185030021, 0.000811066003, 0.00114452306, 0.00119942746)]
    [InlineData(30, 0.00935675201, 0.0116958215, 6.1900422e-05, 0.00128678488, 0.000562266854, 0.000793942001, 0.000832212761)]
    public void Example2HasItsRelativeBoundsAndErrors(int n, params double[] expected)
    {
        var level = Nakao.Example2(Nakao.Square(n, GridCells.Quadrilateral)).Solve().Final;
        var constants = level.Bound.Constants;
        var parts = level.Estimate.Parts;
        Close(expected, [
            constants["published_velocity"] * 7 / 4, constants["published_pressure"] / Math.Sqrt(3848.0 / 1617),
            parts["t1"], parts["t2"], parts["t3"], level.Error.VelocityH1, level.Error.PressureL2.Value]);
    }

    [Theory]
    [InlineData(5, 1, 0.0253282796, 1.01817964, 0.0510087631, 1.26829492, 0.113309568, 0.0967651166)]
    [InlineData(10, 1, 0.0128393495, 1.01252611, 0.0279408399, 1.23811124, 0.0590791746, 0.0502338884)]
    [InlineData(15, 1, 0.00858509496, 1.01239713, 0.0189659584, 1.2380135, 0.0397357127, 0.0338097259)]
    [InlineData(20, 1, 0.00644579598, 1.01239664, 0.0143154136, 1.23792153, 0.0298961563, 0.0254429657)]
    [InlineData(5, 0.1, 0.253282796, 1.01817964, 0.510087631, 1.26829492, 0.568717061, 0.551378278)]
    public void TheAPrioriConstantsMatch(int n, double viscosity, params double[] expected)
    {
        var problem = Nakao.Example1(Nakao.Square(n, GridCells.Quadrilateral), viscosity) with { Method = new() { APriori = true } };
        var (k1, k2, k3, k4, first, second) = problem.Solve().Final.APriori;
        Close(expected, [k1, k2, k3, k4, first, second]);
    }

    [Theory]
    [InlineData(5, 0.066770488, 0.0492526611, 0.0774297379, 0.0655048253, 0.0489230513, 0.0555465581, 13.1000441)]
    [InlineData(10, 0.016841708, 0.0113213091, 0.0194425805, 0.0162146831, 0.012308704, 0.0142644889, 14.2395841)]
    [InlineData(20, 0.00421606878, 0.00276685, 0.00488040425, 0.00405249995, 0.00308422837, 0.00358610574, 14.8136189)]
    public void OnTrianglesThePatchProblemsAndTheRecoveryMatch(int n, params double[] expected)
    {
        var problem = Nakao.Example2(Nakao.Square(n, GridCells.Diagonal));
        using var scheme = GalerkinScheme.TaylorHood(problem, problem.Mesh, 2);
        var solution = Solution.Of(scheme);
        var patches = new PatchMesh(scheme);
        var force = new ProjectedForce(patches);
        var error = scheme.MeasureError(problem.Exact, solution);
        var flow = new EquilibratedFlow(patches, solution.Iterate.State, force.Coefficients, (_, _) => 0, null, mostSweeps: 0);
        double Eta(double[] norms) => Vectors.Norm(patches.PerCell(cell => norms[cell] + force.Oscillation(cell)));
        var premises = Premises.Of(PolygonalStokes.Of(problem, out _), Singularities.Of(problem), out _);
        var recovery = new RecoveryBound(premises).Assess(solution);
        Close(expected, [
            error.VelocityH1, error.PressureL2.Value, Eta(flow.StressNorms), Eta(flow.DeviatorNorms), flow.Divergence,
            Vectors.Norm(flow.LiftNorms), recovery.Bound.Constants["published_velocity"] / error.VelocityH1]);
    }

    [Theory]
    [InlineData(0.5, 0.5, 0.382683432, 0.382683432, new double[] { 0, 0, 1, 0, 1, 1, 0, 1 })]
    [InlineData(1, 0.5, 0.229752921, 0.229752921, new double[] { 0, 0, 2, 0, 2, 1, 0, 1 })]
    [InlineData(5, 0.5, 0.0498137019, 0.0498137019, new double[] { 0, 0, 10, 0, 10, 1, 0, 1 })]
    [InlineData(1.0 / 3, 1.0 / 3, 0.160182243, 0.195090322, new double[] { 0, 0, 1, 0, 0, 1 })]
    [InlineData(1.75, 0.75, 0.148695984, 0.156579514, new double[] { 0, 0, 4, 0, 3, 1, 0, 2 })]
    [InlineData(-0.5, 0.5, 0.160182243, 0.160182243, new double[] { 0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 0, -1 })]
    public void StarShapedPolygonsHaveTheirInfSupConstants(double x, double y, double aboutCentre, double best, double[] corners)
    {
        Point[] polygon = [.. corners.Chunk(2).Select(pair => new Point(pair[0], pair[1]))];
        Close([aboutCentre], [StarShape.InfSup(polygon, new Point(x, y))]);
        Assert.InRange(StarShape.InfSup(polygon) / best, 0.995, 1 + 1e-6);
    }

    [Fact]
    public void AHexagonIsStarShapedAndAHorseshoeIsNot()
    {
        Close([0.5], [StarShape.InfSup([.. Enumerable.Range(0, 6).Select(i => Shapes.Polar(1, i * Math.PI / 3))])]);
        Assert.Equal(0, StarShape.InfSup([new(0, 0), new(3, 0), new(3, 2), new(2, 2), new(2, 1), new(1, 1), new(1, 2), new(0, 2)]));
    }

    [Fact]
    public void TheConstantsForAnyPolygonMatch()
    {
        static Mesh LShape(int n) => SharpnessCases.Cut(n, 2, p => p.X < 1 || p.Y > 1);
        Mesh[] meshes = [Nakao.Square(4, GridCells.Diagonal), LShape(4), LShape(8), SharpnessCases.HoledSquare(6)];
        double[] discrete = Array.ConvertAll(meshes, mesh => InfSup.Discrete(SharpnessCases.Stirred(mesh), 1e-8));
        Close([0.36767535, 0.307793821, 0.30655742, 0.233407283], discrete);

        // The reference tries a few centres for each patch, so a search finds better ones.
        double[] patches = [0.189107521, 0.115188447, 0.115188447, 0.115188447];
        Assert.All(meshes.Zip(patches), pair => Assert.InRange(InfSup.OfPatches(pair.First) / pair.Second, 1, 1.5));
        Assert.True(InfSup.Of(SharpnessCases.Stirred(meshes[3])) is { Value: > 0.0145 and < 0.2334, UsesEigenvalue: true });
    }

    [Fact]
    public void TrianglesHaveTheirInterpolationConstants() => Close(
        [0.3476109, 0.4915960],
        [.. ((Point[])[Shapes.Polar(1, Math.PI / 3), new(0, 1)]).Select(apex => GradientRecovery.Kobayashi(default, new(1, 0), apex))]);

    private static void Close(double[] expected, double[] computed, double tolerance = 1e-6)
    {
        Assert.Equal(expected.Length, computed.Length);
        Assert.All(expected.Zip(computed), pair => Assert.Equal(pair.First, pair.Second, tolerance * pair.First));
    }
}
