using Stokesmith.Adaptivity;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Recovery;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Schemes.Primal;
using static Stokesmith.Reproduction.Setups;

namespace Stokesmith.Reproduction;

/// <summary>
/// Nakao, Yamamoto and Watanabe's two examples on the unit square with Q2/Q1, their a priori constants, and the sharper bound.
/// </summary>
internal static class Nakao
{
    private static readonly (int N, double Velocity, double Pressure)[] Table1 =
        [(5, 1.39353, 4.70242), (10, 0.34405, 1.16099), (15, 0.15184, 0.51237), (20, 0.08502, 0.28689), (25, 0.05421, 0.18292),
            (30, 0.03752, 0.12660)];

    private static readonly (int N, double Velocity, double Pressure)[] Table2 =
        [(5, 0.37895, 0.47369), (10, 0.08976, 0.11220), (15, 0.03893, 0.04866), (20, 0.02159, 0.02698), (25, 0.01369, 0.01711),
            (30, 0.00943, 0.01180)];

    // These are |u|₁ and ‖p‖ of Example 2.
    private static readonly double VelocityNorm = 4.0 / 7, PressureNorm = Math.Sqrt(3848.0 / 1617);

    public static Mesh Square(int n, GridCells cells) => UnitSquare(n, cells);

    public static FlowProblem Example1(Mesh mesh, double viscosity = 1) =>
        new(mesh, new Fluid(viscosity)) { Equations = Equations.Stokes, Force = Vector("50*(-2*x + y + x*y)", "20*(1 - 5*x*y)") };

    public static FlowProblem Example2(Mesh mesh, double viscosity = 1) => Example1(mesh, viscosity).Manufactured(
        Vector("20*x^2*(1 - x)^2*y*(1 - y)*(1 - 2*y)", "-20*y^2*(1 - y)^2*x*(1 - x)*(1 - 2*x)"),
        Field("4*x*(2*y - 1)*(10*x^2 - 15*x^3 + 6*x^4 - 10*y + 30*x*y - 20*x^2*y + 10*y^2 - 30*x*y^2 + 20*x^2*y^2)"));

    public static IEnumerable<Exhibit> Exhibits()
    {
        var runs = Array.ConvertAll(Table1, row => Example1(Square(row.N, GridCells.Quadrilateral)).Solve());
        yield return First(runs);
        yield return Maxima(runs[2]);
        yield return new FlowPicture("Example 1 on 15 × 15 squares", runs[2]);
        yield return Second();
        int[] sizes = [5, 10, 15, 20];
        var constants = Array.ConvertAll(sizes, n =>
            (Example1(Square(n, GridCells.Quadrilateral)) with { Method = new() { APriori = true } }).Solve().Final.APriori!);
        var (forVelocity, forPressure) = RecoveryBound.Factors(1, runs[0].Final.Bound!.Constants["inf_sup"]);
        yield return new Table(
            "The a priori constants",
            ["N", "K1", "K2", "K3", "K4", "C_I", "C_II", "velocity", "pressure"],
            [.. sizes.Zip(constants, (n, c) =>
                new Row($"{n}", c.K1, c.K2, c.K3, c.K4, c.C1, c.C2, forVelocity * c.C2, forPressure * c.C2))],
            "the paper prints none, and plots the last two: the errors per unit ‖f‖ that follow from C_II",
            "the matrix for K2 in its Lemma 4.5 has two wrong signs, which would double K2; the values here follow the definitions");
        Series Curve(string name, double factor) => new(name, [.. sizes.Zip(constants, (n, c) => ((double)n, factor * c.C2))]);
        yield return new Plot("Figure 3: the a priori constants", "N", "error per unit force",
            [Curve("velocity", forVelocity), Curve("pressure", forPressure)]);
        yield return Sharper();
    }

    private static (double Velocity, double Pressure) Published(LevelResult level) =>
        (level.Bound!.Constants["published_velocity"], level.Bound.Constants["published_pressure"]);

    private static Table First(RunResult[] runs) => new(
        "Table 1: the bounds of Example 1",
        ["N", "velocity", "pressure", "T1", "T2", "T3"],
        [.. Table1.Zip(runs, (row, run) => new Row(
            $"{row.N}",
            [
                Entry.Relative(Published(run.Final).Velocity, row.Velocity, 2e-4),
                Entry.Relative(Published(run.Final).Pressure, row.Pressure, 2e-4),
                .. run.Final.Estimate!.Parts.Values.Select(part => new Entry(part)),
            ]))],
        "the print agrees to 2e-4, not to its last digit, and differs in both directions; the cause is unknown");

    private static Table Maxima(RunResult run)
    {
        var field = (PrimalField)run.Flow!.Field;
        int nodes = field.Space.VelocityNodes.Size;
        double speed = Enumerable.Range(0, nodes).Max(i => double.Hypot(field.State[i], field.State[nodes + i]));
        return new Table(
            "The largest nodal values of Example 1",
            ["N", "speed", "pressure"],
            [new Row(
                "15", new Entry(speed, 0.52, 0.005), new Entry(Vectors.MaxAbs(field.Space.Pressure(field.State)), 22.72, 0.005))],
            "the paper does not say on which mesh; only N = 15 gives its pressure");
    }

    private static Table Second()
    {
        static Entry Below(double computed, double printed) =>
            new(computed, printed) { Condition = printed / computed - 1 is >= 0 and <= 0.03 };
        return new Table(
            "Table 2: the relative bounds of Example 2, and the bounds over the true errors",
            ["N", "velocity", "pressure", "velocity ratio", "pressure ratio"],
            [.. Table2.Select(row =>
            {
                var level = Example2(Square(row.N, GridCells.Quadrilateral)).Solve().Final;
                var (velocity, pressure) = Published(level);
                return new Row(
                    $"{row.N}", Below(velocity / VelocityNorm, row.Velocity), Below(pressure / PressureNorm, row.Pressure),
                    Ratio(velocity, level.Error!.VelocityH1), Ratio(pressure, level.Error.PressureL2));
            })],
            "the print is 0.8 to 2.9 % higher, and is checked to be at most 3 % higher; an inexact load is the likely cause",
            "the paper's ratios, 1.4 and 1.3, leave out the factors that make T1 + T2 + T3 a bound, and subtract 1");
    }

    private static Table Sharper() => new(
        "Beyond the paper: velocity and pressure bound over the true error for Example 2, on N × N halved squares with P2/P1",
        ["N", "published", "split", "equilibrated", "published p", "split p", "equilibrated p", "enriched p"],
        [.. Table2.Where(row => row.N is 5 or 10 or 20).Select(row =>
        {
            LevelResult With(MethodSettings method) => (Example2(Square(row.N, GridCells.Diagonal)) with { Method = method }).Solve().Final;
            var recovery = With(new() { Estimator = EstimatorKind.Recovery });
            var equilibrated = With(new()).Bound!;
            var velocity = recovery.Error!.VelocityH1;
            var pressure = recovery.Error.PressureL2;
            return new Row(
                $"{row.N}", Ratio(Published(recovery).Velocity, velocity), Ratio(recovery.Bound!.Velocity, velocity),
                Ratio(equilibrated.Velocity, velocity, 1.10), Ratio(Published(recovery).Pressure, pressure),
                Ratio(recovery.Bound.Pressure, pressure),
                Ratio(equilibrated.Pressure, pressure, 8), Ratio(With(new() { Enrich = true }).Bound!.Pressure, pressure));
        })]);

    private static Entry Ratio(double? bound, double? error, double most = double.PositiveInfinity) =>
        new(bound / error) { Condition = bound >= error && bound <= most * error };
}
