using Stokesmith.Estimators;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity;

/// <summary>
/// The constants that steer what a run costs. A poor value makes a run slow or ends it at a budget, but no value can make it report an
/// error too small or a tolerance met: that is decided by <see cref="TrustMargins"/> alone. Those for solids say so.
/// Each group names the benchmark of <c>bench/Stokesmith.Bench</c>, or the test, that shows the effect of a change.
/// </summary>
internal static class CostTuning
{
    /// <summary>Factors by which one level multiplies the cells. Benchmark: <c>peers</c>, the vortex and the cylinder.</summary>
    public static class Growth
    {
        /// <summary>Where the cells needed cannot be foreseen, the work of all earlier levels stays below that of the last.</summary>
        public const double Usual = 2.2;

        /// <summary>A level that raises the degree gains most of its accuracy from that.</summary>
        public const double WithDegree = 1.3;

        /// <summary>During a continuation the indicators are those of an easier flow, so few cells are spent on them.</summary>
        public const double WithContinuation = 1.6;

        /// <summary>A level that adds fewer cells than this is not worth its solve.</summary>
        public const double Least = 1.08;

        /// <summary>With levels this far apart, all earlier ones together cost 1/6 + 1/36 + … = 1/5 of the last.</summary>
        public const double Stride = 6;

        /// <summary>The last step may be somewhat longer than a stride, which saves a level.</summary>
        public const double LongestStride = 8;

        /// <summary>Keeping the mesh conforming adds about this factor to the cells that the marking asks for.</summary>
        public const double Closure = 1.18;

        /// <summary>Strides begin at this many cells. From there on levels cost time, and a norm's error follows its rate.</summary>
        public const int SettledCells = 1000;

        /// <summary>Above this <see cref="ErrorModel.Order"/> the usual growth gains enough, and a stride would overshoot.</summary>
        public const double SlowOrder = 2;

        /// <summary>Cells placed by the indicators gain more than their number says, so this share of the need often suffices.</summary>
        public const double LikelyEnough = 0.8;

        /// <summary>A budget shapes the steps only when it is at most this many levels away.</summary>
        public const int LevelsPlannedAhead = 3;

        /// <summary>A budget with this many times the cells that the tolerances need is taken not to bind.</summary>
        public const double AmpleBudget = 2;
    }

    /// <summary>
    /// How far below its tolerance the default marking aims, since one more level costs far more than a few more cells.
    /// Benchmark: <c>peers</c>, the vortex for norms and the cylinder for quantities.
    /// </summary>
    public static class Aim
    {
        /// <summary>The aim is what would still meet the tolerance with only this share of the cells.</summary>
        public const double ShareOfCells = 0.9;

        /// <summary>A further factor for a quantity, whose error is a sum with signs and falls irregularly.</summary>
        public const double Quantity = 0.5;

        /// <summary>A further factor for a norm on a mesh of fewer than <see cref="ManyCells"/>, where the prediction is rough.</summary>
        public const double CoarseNorm = 0.85;

        /// <summary>On more cells a norm is predicted well, and this factor replaces one of <see cref="ShareOfCells"/>.</summary>
        public const double FineNorm = 0.96;

        public const int ManyCells = 10_000;

        /// <summary>A cell's indicator says little about descendants more than this many bisections away.</summary>
        public const int MostBisections = 4;
    }

    /// <summary>Refinement towards singular points. Benchmarks: <c>honesty</c> of the kind <c>corner</c>, and <c>classics</c>.</summary>
    public static class Grading
    {
        /// <summary>A bisection divides the share of a cell at a slit, or at a milder point, by about two to this power.</summary>
        public const double UsualDecay = 0.6;

        /// <summary>More bisections towards a point in one level would outrun what the indicators know.</summary>
        public const int MostBisections = 14;

        /// <summary>Each bisection towards a point adds about this many cells.</summary>
        public const int CellsPerBisection = 2;

        /// <summary>A point counts as in a cell down to this barycentric coordinate, so that a point on a facet is in both cells.</summary>
        public const double Overlap = -0.05;

        /// <summary>
        /// At a jump of the given velocity the indicator never falls, so cells stop shrinking at this fraction of the domain's diameter.
        /// That is 2·10⁻⁴ on the unit square of the driven cavity.
        /// </summary>
        public const double JumpFloor = 2e-4 / 1.4142135623730951;

        /// <summary>
        /// Within this fraction of the domain's diameter from a jump, the marking counts an error the less the nearer it is.
        /// <see cref="TrustMargins.Enriched.JumpExemption"/> is the smaller distance within which the estimator excuses a change.
        /// </summary>
        public const double JumpDiscountReach = 0.1;
    }

    /// <summary>The pace in a solid, where a level's cost is nearly in proportion to its cells. Benchmark: <c>solids</c>.</summary>
    public static class Tetrahedra
    {
        /// <summary>The factor in the cells, closure included, where the tolerances are further away than one level.</summary>
        public const double UsualGrowth = 2.4;

        /// <summary>A level that raises the degree at least doubles the unknowns by that alone.</summary>
        public const double GrowthWithDegree = 1.4;

        /// <summary>A level that is predicted to meet the tolerances may take this factor, which costs less than two levels.</summary>
        public const double FinishingGrowth = 4;

        /// <summary>Each bisection towards a point adds about this many cells for each that touches it.</summary>
        public const int CellsPerBisection = 6;

        /// <summary>The most bisections towards a point in one level, which divide the cells' size by four.</summary>
        public const int MostPointBisections = 6;

        /// <summary>Takes the place of <see cref="Grading.JumpFloor"/>, since a jump lies along a line.</summary>
        public const double JumpFloor = 2e-3;

        /// <summary>A run that nothing else ends stops at this many unknowns, which take seconds.</summary>
        public const int OpenEndedUnknowns = 120_000;
    }

    /// <summary>Refinement along a solid's singular edges. Benchmarks: <c>solids</c>, the square cylinder, and <c>honesty</c>.</summary>
    public static class Edges
    {
        /// <summary>
        /// An edge with at least this exponent, such as that between a wall and an outlet, is refined like any other place.
        /// </summary>
        public const double MildExponent = 0.85;

        /// <summary>So many bisections in one level give four times the cells along an edge.</summary>
        public const int MostBisections = 6;

        /// <summary>A piece of a cell along the edge comes with about this many cells around it.</summary>
        public const int CellsPerPiece = 6;

        /// <summary>Where more than this share of an error lies at edges, a degree above the third gains less than it costs.</summary>
        public const double Dominant = 0.4;

        public const int HighestDegree = 3;
    }

    /// <summary>When a solid's tolerance is given up as out of reach. <c>SolidAdaptivityTests</c> has a case on each side.</summary>
    public static class Forecast
    {
        public const double CellsPerVertex = 5.3;

        /// <summary>A level's peak with the multigrid, for each unknown and each degree of its enriched flow.</summary>
        public const double MultigridBytes = 600;

        /// <summary>LU factors take this times the unknowns to the power 4/3.</summary>
        public const double FactorBytes = 200;

        /// <summary>The same for MUMPS at degree 1. This and the next two come from the benchmark <c>ranks</c>.</summary>
        public const double MumpsBytes = 400;

        /// <summary>What stays whole on every rank, for each unknown.</summary>
        public const double WholeBytes = 300;

        /// <summary>Ghosts and uneven shares make the fullest rank hold this many times an even part of the rest.</summary>
        public const double SharingLoss = 1.3;

        /// <summary>The rest is for the mesh, the flows of two levels and the output.</summary>
        public const double UsableMemory = 0.75;

        /// <summary>The shares of the first meshes say little about the last.</summary>
        public const int LeastLevels = 3;

        /// <summary>A budget that allows less than this factor in the cells is soon reached anyway.</summary>
        public const double LeastRoom = 2;

        /// <summary>A tolerance is given up only if even cells at their very best places would miss it by this factor.</summary>
        public const double Doubt = 2;

        /// <summary>Bisection achieves about what this share of its cells would at their best places.</summary>
        public const double WellPlaced = 0.25;

        /// <summary>A mesh that is graded towards an edge has at least so many cells for each one that lies along it.</summary>
        public const double CellsAroundEdge = 10;
    }

    /// <summary>What <c>degree = "auto"</c> does. Benchmarks: <c>peers</c>, the cylinder, and <c>classics</c>.</summary>
    public static class Degree
    {
        /// <summary>On one mesh, each degree divides a quantity's error, or a norm's square, by about this.</summary>
        public const double Gain = 12;

        /// <summary>One more degree is cheaper than this many times the cells.</summary>
        public const double WorthCells = 3;
    }

    /// <summary>When a proof that nobody demanded is given up. <c>ProofCostTests</c> has a case on each side.</summary>
    public static class Proof
    {
        /// <summary>Below these unknowns a bound often falls by orders of magnitude in one level, and going on costs little.</summary>
        public const int Patience = 8_000;

        /// <summary>One step says little of the rate: the enclosure of a peak stalls until the cells are as small as the peak.</summary>
        public const int ObservedSteps = 2;

        /// <summary>An error in so few cells lies at a spot, not along a line, and each level adds only a few cells for it.</summary>
        public const int FewCells = 32;

        /// <summary>A proof within so many unknowns takes a second or two, and is worth that whatever the estimate needs.</summary>
        public const int Affordable = 50_000;

        /// <summary>So many times the unknowns take about a hundred times as long.</summary>
        public const double TooCostly = 30;

        /// <summary>A proof that needs less than this factor in the unknowns is about one level away.</summary>
        public const double WithinReach = 3;

        /// <summary>A velocity bound within this factor of its lower bound leaves an estimate little to gain.</summary>
        public const double Sharp = 5;
    }

    /// <summary>The passes of a flow in time. Benchmark: <c>unsteady</c>.</summary>
    public static class Passes
    {
        /// <summary>At a lower degree a first mesh hardly sheds, and so says nothing of the next.</summary>
        public const int FirstDegree = 3;

        /// <summary>The error allowed to one step of the first pass, in relation to the speed.</summary>
        public const double StepTolerance = 1e-3;

        /// <summary>The share of a tolerance at which the steps aim, and that beyond which they must be shortened.</summary>
        public const double TimeShare = 0.3, MostTimeShare = 0.4;

        /// <summary>The order at which the error in time is expected to fall, and the most by which one pass changes the steps.</summary>
        public const double TimeOrder = 4.5, MostShortening = 4, MostLengthening = 1.4;

        /// <summary>One pass lessens the error in space by no more than about this, so the steps need not aim any lower.</summary>
        public const double MostGain = 5000;

        /// <summary>Each pass is dear, so one may multiply the cells by up to this factor, also while the degree rises.</summary>
        public const double Growth = 2.2;

        /// <summary>
        /// These take the places of those of <see cref="Degree"/> in the plane. What is carried far gains less from a degree than a steady
        /// flow does, but more than from cells.
        /// </summary>
        public const double DegreeGain = 4.5, WorthCells = 1.5;

        /// <summary>For the same reason the degree may rise by this many more.</summary>
        public const int FurtherDegrees = 1;

        /// <summary>
        /// A periodic state is reached once the transient is below these shares of the tolerance, or of the other errors.
        /// </summary>
        public const double TransientShare = 0.15, TransientPerError = 0.2;

        /// <summary>For the marking, an earlier instant counts this much, and the velocity's own error that much.</summary>
        public const double EarlierWeight = 0.3, VelocityWeight = 0.3;

        /// <summary>A flow remembers an error for about the time in which it passes this many of its smallest bodies.</summary>
        public const double Memory = 8;
    }

    /// <summary>The start of a nonlinear iteration on the first mesh. Benchmark: <c>peers</c>, the cavity.</summary>
    public static class NestedStart
    {
        /// <summary>Below this many unknowns a start from a coarser mesh saves less than it costs.</summary>
        public const int LeastUnknowns = 12_000;

        /// <summary>A coarser mesh that keeps more than this share of the cells is hardly cheaper.</summary>
        public const double MostCells = 0.6;
    }
}
