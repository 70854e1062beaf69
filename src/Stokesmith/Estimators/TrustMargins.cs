namespace Stokesmith.Estimators;

/// <summary>
/// The constants that decide whether an estimate is believed and a tolerance is called met. Lessening one can make a reported error
/// smaller than the true one, so each group names the benchmark of <c>bench/Stokesmith.Bench</c> that must stay honest after a change.
/// All were tried in the plane and in solids. No proof uses them, and the constants that only steer cost are in <c>CostTuning</c>.
/// </summary>
internal static class TrustMargins
{
    /// <summary>When a tolerance is out of reach. Benchmark: <c>honesty</c>, the kinds <c>corner</c> and <c>where</c>.</summary>
    public static class Reach
    {
        /// <summary>An error within this factor of the part that no mesh removes cannot be told from that part.</summary>
        public const double Floor = 3;

        /// <summary>
        /// A fault of the meshed boundary is in no estimate. In a narrow slot it may change an answer by this many times its share of
        /// the domain or the body.
        /// </summary>
        public const double BoundaryLeverage = 100;

        /// <summary>At a corner like r^λ with at least this λ, the smallest cells leave less than a millionth of the error.</summary>
        public const double HarmlessExponent = 0.3;

        /// <summary>A gradient that is all error, and falls by more than this factor in one level, is that of a uniform flow.</summary>
        public const double VanishingGradient = 2;
    }

    /// <summary>The velocity's error from one more degree. Benchmarks: all kinds of <c>honesty</c>, and <c>classics</c>.</summary>
    public static class Enriched
    {
        /// <summary>With this factor nearly all estimates of the benchmark lie above the true error.</summary>
        public const double Safety = 1.2;

        /// <summary>A solution that one more degree changes by more than this fraction is not yet near the flow.</summary>
        public const double ResolvedChange = 0.3;

        /// <summary>
        /// Newton's method for the enriched flow stops at this share of its first increment. That increment is the given solution's error
        /// e, and quantities are wrong by about e², so the iteration leaves less than that.
        /// </summary>
        public const double NewtonReduction = 1e-3;

        /// <summary>
        /// With an iterative linear solver it stops at this share already, and the whole last increment is added to the error. A step
        /// that is so much shorter than the first leaves far less than itself.
        /// </summary>
        public const double IterativeReduction = 0.1;

        /// <summary>
        /// Within this fraction of the domain's diameter from a jump of the given velocity, each ring of cells changes as much as the next
        /// on every mesh. That change counts less when it is asked whether the flow is resolved.
        /// </summary>
        public const double JumpExemption = 0.03;

        /// <summary>The same in a solid, whose cells stay far larger along a jump. Benchmark: <c>solids</c>, the cube.</summary>
        public const double SolidJumpExemption = 0.1;

        /// <summary>A fluid at rest under a constant force has norm zero. This share of pL/μ lies well above its rounding.</summary>
        public const double HydrostaticRounding = 1e-10;
    }

    /// <summary>The part of the error that one more degree misses. Benchmark: <c>honesty</c>, the kind <c>corner</c>.</summary>
    public static class Tail
    {
        /// <summary>At a corner like r^λ the squared error falls as k^(−4λ) for large degrees k. Low degrees gain less.</summary>
        public const double DecayPerExponent = 2.4;

        /// <summary>This is λ at a slit between walls. No cell is expected to converge more slowly unless its corner is known to.</summary>
        public const double SlitExponent = 0.5;
    }

    /// <summary>The errors of quantities. Benchmarks: all kinds of <c>honesty</c>, and <c>classics</c>.</summary>
    public static class Quantities
    {
        /// <summary>The enriched value has an error of its own, for which the change of the value is enlarged by this factor.</summary>
        public const double Safety = 1.25;

        /// <summary>The factor grows by this many times the flow's relative change, since a rough flow has a rough dual solution.</summary>
        public const double SafetyPerChange = 4;

        /// <summary>The rounding of a cell's residual in relation to its size, with room for that of the linear solver.</summary>
        public const double Noise = 2e-14;
    }

    /// <summary>Integrals and means of formulas. Benchmark: <c>honesty</c>, the kinds <c>field</c>.</summary>
    public static class Integrals
    {
        /// <summary>The error of a quadrature is found with the rule for a flow of so many more degrees.</summary>
        public const int FinerDegrees = 2;

        /// <summary>At a kink or a root, that rule may still have half the error of the usual one.</summary>
        public const double QuadratureSafety = 2;

        /// <summary>A condition is decided in a cell if its level somewhere is this many times its change under enrichment.</summary>
        public const double DecidedLevel = 4;
    }

    /// <summary>Extrema and points of separation. Benchmark: <c>honesty</c>, the kinds <c>field</c>.</summary>
    public static class PointValues
    {
        /// <summary>Anywhere in a cell, one more degree is taken to leave at least this share of its largest change there.</summary>
        public const double LeastMargin = 0.5;

        /// <summary>Two flows whose difference at a point is below this share of that nearby have the same data there.</summary>
        public const double ExactAgreement = 1e-6;

        /// <summary>An open sign of a large wall shear is put down to a corner once it is confined to this share of the diameter.</summary>
        public const double SingularStretch = 1e-3;
    }

    /// <summary>Layers far thinner than the cells. Benchmark: <c>honesty</c>, the kinds <c>porous</c> and <c>law</c>.</summary>
    public static class ThinLayers
    {
        /// <summary>The layers' shapes are taken from a flat wall, and their strengths from a flow that lacks them.</summary>
        public const double Safety = 1.5;

        /// <summary>Polynomials of degree k follow a layer in a cell of up to about k²/2 of its thicknesses.</summary>
        public const double ThicknessesPerSquaredDegree = 0.5;

        /// <summary>
        /// Across a jump of the viscosity in a cell, the shear rate is as free as a polynomial this many degrees below the velocity: one
        /// goes to the derivative, and one to matching the neighbours. Benchmark: <c>honesty</c>, the kinds <c>viscosity</c>.
        /// </summary>
        public const int DegreesLostAtJump = 2;

        /// <summary>
        /// Under a viscosity law a level divides a quantity's error by at most this to the power of the degree, as halving all cells would.
        /// </summary>
        public const double FastestFallPerDegree = 4;
    }

    /// <summary>Data that the elements cannot show. Benchmark: <c>honesty</c>, the kinds <c>data</c>.</summary>
    public static class UnseenData
    {
        /// <summary>The dual solution that weighs a misfit of the given velocity is only as accurate as the flow.</summary>
        public const double Safety = 1.25;

        /// <summary>A nonlinear flow that lacks more than this fraction of its inflow says little of how the true one responds.</summary>
        public const double ResolvedInflow = 0.3;
    }

    /// <summary>The errors of a flow in time. Benchmarks: <c>honesty</c>, the kinds <c>time</c>, and <c>unsteady</c>.</summary>
    public static class Unsteady
    {
        /// <summary>
        /// The run of one more degree has an error of its own, for which the difference from it is enlarged by this factor.
        /// </summary>
        public const double Safety = 1.3;

        /// <summary>
        /// Halving the steps changes a value by this many times the error that is left. The order 3 of a force or a pressure gives
        /// 7, and the order 5 of a velocity 31, but only once the steps are short.
        /// </summary>
        public const double StressGain = 5, VelocityGain = 12;

        /// <summary>
        /// To that change of a stress is added this share of its own change over a long step. An error of the order 3 that lags by half a
        /// step needs 0.2.
        /// </summary>
        public const double Lag = 0.25;

        /// <summary>The gain under a quadratic drag, whose second derivative jumps within the step in which a flow turns round.</summary>
        public const double DragGain = 3;

        /// <summary>
        /// A kink midway between two steps puts a crest off by 4.8 times the misfit of their values. A jump puts an integral off by up to
        /// 0.15 times the integral of the misfits, and a kink by less.
        /// </summary>
        public const double CrestPerMisfit = 6, MeanPerMisfit = 0.2;

        /// <summary>The gains where a kink lies within a step, and at the instant of a start, where a force goes like √t.</summary>
        public const double RoughGain = 1, StartGain = 0.4;

        /// <summary>Two histories may cross by chance, so their largest difference counts over this share of the time before.</summary>
        public const double Lookback = 0.12;

        /// <summary>For the same reason an extremum is given at least this share of the difference at the opposite one beside it.</summary>
        public const double Neighbour = 0.7;

        /// <summary>A flow's own frequency is relatively at least this share as wrong as its amplitude.</summary>
        public const double FrequencyPerAmplitude = 0.05;

        /// <summary>The remainder of a transient is a geometric series whose ratio is only roughly known.</summary>
        public const double Remainder = 1.5;

        /// <summary>This ratio stands for that of a transient which is too small to be measured.</summary>
        public const double UnknownDecay = 0.9;

        /// <summary>Runs whose velocities differ by more than this share in the mean square no longer show each other's errors.</summary>
        public const double Parted = 0.05;
    }

    /// <summary>The hierarchical estimate. Benchmark: the tables of Araya, Poza and Valentin in <c>stokesmith reproduce</c>.</summary>
    public static class Bubbles
    {
        /// <summary>Where viscosity rules, η/√μ is the velocity's error up to about this factor.</summary>
        public const double Safety = 1.5;

        /// <summary>Above this (ρUL + σL²)/μ the pressure's share of the energy error, which η barely sees, can take over.</summary>
        public const double LowViscosity = 10;
    }
}
