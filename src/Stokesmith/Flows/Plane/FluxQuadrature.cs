using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluxes;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Selections;

namespace Stokesmith.Flows.Plane;

/// <summary>
/// Integrates the given velocities as they are written, to rounding. The piece with the largest error is halved until none matters.
/// That error is enclosed where there is a formula, so that no peak hides between the points.
/// </summary>
internal sealed class FluxQuadrature : IGivenFluxes
{
    private const int GaussPoints = 8, TaylorOrder = 8;

    // A piece is good enough when its error is this share of ∫|u| over all sides.
    private const double Negligible = 1e-14;

    // A jump takes some forty halvings. Pieces that are left after all these count with the difference of two rules.
    private const int MostHalvings = 5000;

    // Data that can only be sampled, and not enclosed, are first cut into about this many pieces.
    private const int FewestSampledPieces = 128;

    private static readonly (double[] Points, double[] Weights) Rule = Gauss.Rule(GaussPoints);

    // Lobatto's rule has the ends among its points, so that no jump hides beyond the last.
    private static readonly (double[] Points, double[] Weights) SecondRule = (Gauss.Lobatto(3), [1 / 12.0, 5 / 12.0, 5 / 12.0, 1 / 12.0]);

    private readonly List<RoutePart> pieces = [];

    /// <exception cref="InputException">A velocity is not finite.</exception>
    public FluxQuadrature(IReadOnlyList<BoundarySide> sides, Frame frame)
    {
        foreach (var side in sides)
        {
            var path = Route.Of(side, frame);
            int count = path.IsPolynomial || path.Density is not null ? 1 : 1 + FewestSampledPieces / sides.Count;
            double step = (path.To - path.From) / count;
            for (int i = 0; i < count; i++)
                pieces.Add(new RoutePart(path, path.From + i * step, path.From + (i + 1) * step));
        }

        if (pieces.Exists(piece => piece.Error > 0))
            Refine();
        foreach (var piece in pieces)
            Points.AddRange(piece.Points);
    }

    public List<FluxPoint> Points { get; } = [];

    public double Uncertainty { get; private set; }

    // A chord that stands for an arc of the angle θ lies up to θ²/8 of the radius inside it.
    public Func<BoundarySide, double> ChordDefects(BoundarySide[] all)
    {
        var starting = all.ToLookup(side => side.FirstVertex);
        return side =>
        {
            var next = starting[side.LastVertex].First();
            double angle = Math.Acos(Math.Clamp(side.Tangent(atEnd: true).Dot(next.Tangent(atEnd: false)), -1, 1));
            return angle < IGivenFluxes.CornerAngle ? angle * angle / 8 : 0;
        };
    }

    private void Refine()
    {
        var worst = new PriorityQueue<int, double>(pieces.Select((piece, index) => (index, -piece.Error)));
        double speed = pieces.Sum(piece => piece.Speed);
        for (int halvings = 0; halvings < MostHalvings && worst.TryDequeue(out int index, out _);)
        {
            var piece = pieces[index];
            double middle = (piece.From + piece.To) / 2;
            if (piece.Error <= Negligible * speed)
                break;
            if (!piece.CanBeHalved)
                continue;
            pieces[index] = new RoutePart(piece.Path, piece.From, middle);
            pieces.Add(new RoutePart(piece.Path, middle, piece.To));
            speed += pieces[index].Speed + pieces[^1].Speed - piece.Speed;
            worst.Enqueue(index, -pieces[index].Error);
            worst.Enqueue(pieces.Count - 1, -pieces[^1].Error);
            halvings++;
        }

        Uncertainty = pieces.Sum(piece => piece.Error <= Negligible * speed ? piece.Error : piece.SampledError());
    }

    /// <summary>A side with a parameter t that rises from <paramref name="From"/> to <paramref name="To"/>.</summary>
    /// <param name="Tangent">dx/dt, turned to run with the fluid on its left.</param>
    private sealed record Route(
        BoundarySide Side, Frame Frame, double From, double To, Func<double, Point> Position, Func<double, Point> Tangent)
    {
        /// <summary>Whether Gauss's rule is exact on it.</summary>
        public bool IsPolynomial { get; private init; }

        /// <summary>u·n ds/dt up to its sign, as a formula of t, if that is known and needed.</summary>
        public Formula? Density { get; private init; }

        public static Route Of(BoundarySide side, Frame frame)
        {
            var mesh = side.Mesh;
            var velocity = side.Condition.Velocity;
            var arc = mesh.TagOfEdge(side.Facet)?.Arc?.Underlying;
            var chord = mesh.Vertices[side.LastVertex] - mesh.Vertices[side.FirstVertex];
            if (arc is null && velocity.PolynomialDegree + (frame.IsRound ? 1 : 0) < 2 * GaussPoints)
                return new Route(side, frame, 0, 1, side.Position, _ => chord) { IsPolynomial = true };
            if (arc is { Curve.Formulas: null })
                return new Route(side, frame, 0, 1, side.Position, s => Difference(side, s));

            var track = new Track(mesh.Side(side.Facet), chord.Length);
            bool runsForward = arc is null
                ? chord[track.Side.MainAxis] > 0
                : arc.To > arc.From == (mesh.Ends(side.Facet).From == side.FirstVertex);
            Formula dx = track.Formulas.X.Derivative(0), dy = track.Formulas.Y.Derivative(0);
            Point Tangent(double t) => (runsForward ? 1 : -1) * new Point(dx.Evaluate(t), dy.Evaluate(t));
            return new Route(side, frame, track.From, track.To, track.At, Tangent)
            {
                Density = velocity is { X.Formula: { } u, Y.Formula: { } v }
                    ? track.Along(frame.GirthFormula) * (track.Along(u) * dy - track.Along(v) * dx)
                    : null,
            };
        }

        public FluxPoint At(double t, double weight)
        {
            var position = Position(t);
            Point step = Frame.Girth(position) * weight * Tangent(t), velocity = Side.Condition.Velocity.At(position);

            // A curve such as y = √t has no finite tangent at its end.
            if (!double.IsFinite(step.Length))
                step = default;
            return new FluxPoint(Side, position, step.Length, velocity.Dot(step.Clockwise), velocity.Length * step.Length);
        }

        private static Point Difference(BoundarySide side, double s)
        {
            double before = Math.Max(0, s - 1e-5), after = Math.Min(1, s + 1e-5);
            return (side.Position(after) - side.Position(before)) / (after - before);
        }
    }

    private sealed class RoutePart
    {
        public RoutePart(Route path, double from, double to)
        {
            Path = path;
            From = from;
            To = to;
            for (int q = 0; q < GaussPoints; q++)
            {
                Points[q] = path.At(from + Rule.Points[q] * (to - from), Rule.Weights[q] * (to - from));
                Speed += Points[q].Speed;
            }

            Error = path.IsPolynomial ? 0 : path.Density is { } density ? EnclosedError(density) : SampledError();
        }

        public Route Path { get; }

        public double From { get; }

        public double To { get; }

        public FluxPoint[] Points { get; } = new FluxPoint[GaussPoints];

        public double Speed { get; }

        public double Error { get; }

        // The Gauss points of its halves must still differ from their ends, where a formula may have no value.
        public bool CanBeHalved => To - From > 256 * Univariate.Epsilon * Math.Max(Math.Abs(Path.From), Math.Abs(Path.To));

        public double SampledError() => Math.Abs(Points.Sum(point => point.Flux)
            - SecondRule.Points.Zip(SecondRule.Weights, (s, weight) => Path.At(From + s * (To - From), weight * (To - From)).Flux).Sum());

        // A rule with positive weights errs by at most 2h times the distance to a polynomial that it integrates exactly.
        // Chebyshev's interpolant of degree n − 1 lies within 2(h/4)ⁿ·|f⁽ⁿ⁾|/n!, and a constant within half the range.
        private double EnclosedError(Formula density)
        {
            Span<Interval> series = stackalloc Interval[TaylorSeries.Length(TaylorOrder)];
            double h = To - From;
            bool isSmooth = density.TaylorCoefficients(new Interval(From, To), 0, TaylorOrder, series);
            double distance = series[0].IsFinite ? series[0].Width / 2 : double.PositiveInfinity;
            if (isSmooth)
                distance = Math.Min(distance, 2 * Math.Pow(h / 4, TaylorOrder) * series[TaylorSeries.Length(TaylorOrder - 1)].Magnitude);
            return 2 * h * distance;
        }
    }
}
