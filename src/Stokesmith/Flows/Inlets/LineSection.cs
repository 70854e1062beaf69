using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Inlets;

/// <summary>A straight piece of a plane or round inlet, cut into intervals that carry polynomials through their Lobatto points.</summary>
internal sealed class LineSection : IDuctSection
{
    private const int Degree = 10;

    // Of a rule that follows a feature of the reaction, each so many points get an interval.
    private const int PointsPerInterval = 8;

    private static readonly (double[] Points, double[] Weights) Rule = Gauss.Rule(Degree + 4);

    private readonly FlowProblem problem;
    private readonly InletPiece piece;
    private readonly Point tangent;

    // These are in ascending order.
    private readonly List<LineCell> intervals;

    private LineSection(FlowProblem problem, InletPiece piece, List<LineCell> intervals)
    {
        this.problem = problem;
        this.piece = piece;
        this.intervals = intervals;
        tangent = Point.VectorProduct(piece.Inward, Point.Unit(2));
    }

    public int CellCount => intervals.Count;

    /// <summary>Neighbours with the same constant coefficients become one interval. One that varies cuts them at its features.</summary>
    public static IDuctSection Of(FlowProblem problem, InletPiece piece)
    {
        var section = new LineSection(problem, piece, []);
        var intervals = section.intervals;
        foreach (var side in piece.Sides.OrderBy(side => section.Place(side.PositionAt(0.5, 0))))
        {
            var reaction = problem.Reaction.In(side.Mesh, side.Cell);
            var viscosity = problem.Fluid.Field?.Values.In(side.Mesh, side.Cell) ?? problem.Fluid.Viscosity;
            End[] ends = [.. side.Vertices.Select(vertex => new End(section.Place(side.Mesh.Vertices[vertex]), vertex))];
            var cuts = Cuts(side, reaction).Concat(Cuts(side, viscosity));
            ends = [.. ends.Concat(cuts.Select(cut => new End(section.Place(cut)))).OrderBy(end => end.Place)];
            if (reaction.ConstantValue is { } constant && intervals is [.., var last] && last.To == ends[0]
                && last.Reaction.ConstantValue == constant && viscosity.ConstantValue is { } own && last.Viscosity.ConstantValue == own)
            {
                intervals[^1] = last with { To = ends[^1] };
                continue;
            }

            var parts = ends.Zip(ends.Skip(1), (from, to) => new LineCell(from, to, reaction, viscosity));
            intervals.AddRange(parts.Where(part => part.Length > 0));
        }

        return section.Refine([.. intervals.Select(_ => true)]);
    }

    public (DuctSpace Lower, DuctSpace Higher) Discretise() => (Discretise(Degree - 2), Discretise(Degree));

    public IDuctSection Refine(bool[] marked)
    {
        List<LineCell> finer = [];
        foreach (var (i, interval) in intervals.Index())
        {
            var middle = new End(interval.At(0.5));
            bool isCut = marked[i] && middle.Place > interval.From.Place && middle.Place < interval.To.Place;
            finer.AddRange(isCut ? [interval with { To = middle }, interval with { From = middle }] : [interval]);
        }

        return new LineSection(problem, piece, finer);
    }

    // The jumps of a coefficient on a side, or else places that crowd towards its peaks.
    private static IEnumerable<Point> Cuts(BoundarySide side, ScalarData coefficient)
    {
        if (coefficient.Features.OnSides(side.Mesh, 2 * Degree)(side) is not { } following)
            return [];
        Point start = side.PositionAt(0, 0), step = side.PositionAt(1, 0) - start;
        double[] fractions =
            [.. following.Rule.Points.Select(point => (side.Mesh.Position(side.Cell, point) - start).Dot(step) / step.Dot(step)).Order()];
        Point Value(double fraction) => new(coefficient.At(start + fraction * step), 0);
        double threshold = JumpSearch.Smallest * fractions.Max(fraction => Value(fraction).X);
        double? Jump(double low, double high) => JumpSearch.Between(Value, low, high, threshold)?.At;
        double[] jumps = [.. fractions.Zip(fractions.Skip(1), Jump).OfType<double>()];
        return (jumps.Length > 0 ? jumps : fractions.Where((_, i) => i % PointsPerInterval == PointsPerInterval / 2))
            .Select(fraction => start + fraction * step);
    }

    // Lagrange's polynomial of one node, with its slope.
    private static (double Value, double Slope) Shape(double[] nodes, int node, double at)
    {
        double value = 1, slope = 0;
        for (int j = 0; j < nodes.Length; j++)
        {
            if (j == node)
                continue;
            double inverse = 1 / (nodes[node] - nodes[j]);
            slope = (slope * (at - nodes[j]) + value) * inverse;
            value *= (at - nodes[j]) * inverse;
        }

        return (value, slope);
    }

    private double Place(Point position) => (position - piece.Origin).Dot(tangent);

    private Point Position(double place) => piece.Origin + place * tangent;

    private DuctSpace Discretise(int degree)
    {
        double[] nodes = Gauss.Lobatto(degree);
        (double Value, double Slope)[] table =
            [.. from at in Rule.Points from i in Enumerable.Range(0, degree + 1) select Shape(nodes, i, at)];
        List<Point> positions = [];
        Dictionary<End, int> nodeOfEnd = [];
        int NewNode(double place)
        {
            positions.Add(Position(place));
            return positions.Count - 1;
        }

        End Glued(int vertex) => new(0, piece.Mesh.GluedNumber(0, vertex));
        int NodeAt(End end)
        {
            var key = end.Vertex < 0 ? end : Glued(end.Vertex);
            return nodeOfEnd.TryGetValue(key, out int node) ? node : nodeOfEnd[key] = NewNode(end.Place);
        }

        List<DuctCell> cells = [];
        foreach (var interval in intervals)
        {
            Point[] points = Array.ConvertAll(Rule.Points, at => Position(interval.At(at)));
            cells.Add(new DuctCell(
                [NodeAt(interval.From), .. nodes[1..^1].Select(at => NewNode(interval.At(at))), NodeAt(interval.To)],
                [.. points.Select((point, q) => Rule.Weights[q] * interval.Length * problem.Frame.Girth(point))],
                [.. table.Select(shape => shape.Value), .. table.Select(shape => shape.Slope / interval.Length)],
                Array.ConvertAll(points, interval.Reaction.At))
            {
                Viscosities = problem.Fluid.Field is null ? null : Array.ConvertAll(points, interval.Viscosity.At),
            });
        }

        Dictionary<int, double> held = [];
        foreach (var rim in piece.Rims.Where(rim => rim.Resists))
        {
            int node = nodeOfEnd[Glued(rim.Vertices[0])];
            var position = piece.Mesh.Vertices[rim.Vertices[0]];
            int cell = piece.Sides.First(side => side.Vertices.Contains(rim.Vertices[0])).Cell;
            double[]? viscosity = problem.Fluid.Field is { } field ? [field.At(piece.Mesh, cell, position)] : null;
            if (rim.Beyond.SlipLength is { } length)
                cells.Add(DuctCell.OfFriction([node], [problem.Frame.Girth(position)], [1], length) with { Viscosities = viscosity });
            else
                held[node] = piece.SpeedOf(rim, position);
        }

        return new DuctSpace([.. positions], cells, held, values => Interpolant(nodes, cells, values));
    }

    private Func<Point, DuctSample> Interpolant(double[] nodes, List<DuctCell> cells, double[] values)
    {
        double[] starts = [.. intervals.Select(interval => interval.From.Place)];
        return position =>
        {
            double place = Place(position), speed = 0;
            int found = Array.BinarySearch(starts, place), cell = found >= 0 ? found : Math.Max(0, ~found - 1);
            if (cell + 1 < starts.Length && starts[cell + 1] - place < place - intervals[cell].To.Place)
                cell++;
            double at = Math.Clamp((place - starts[cell]) / intervals[cell].Length, 0, 1);
            for (int i = 0; i < nodes.Length; i++)
                speed += values[cells[cell].Nodes[i]] * Shape(nodes, i, at).Value;
            return new DuctSample(speed, (position - Position(intervals[cell].At(at))).Length);
        };
    }

    /// <param name="Vertex">Of the first mesh, or −1.</param>
    private sealed record End(double Place, int Vertex = -1);

    private sealed record LineCell(End From, End To, ScalarData Reaction, ScalarData Viscosity)
    {
        public double Length => To.Place - From.Place;

        public double At(double fraction) => From.Place + fraction * Length;
    }
}
