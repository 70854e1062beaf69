using Stokesmith.Elements.Solid;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Features;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Flows.Solid.Selections;

/// <summary>How a condition holds on one face.</summary>
/// <param name="Share">The part of the face on which it holds.</param>
internal sealed record FaceVerdict(double Share)
{
    /// <summary>A point of the border, if that runs through the face.</summary>
    public Point? Border { get; init; }

    /// <summary>The plane in which the border lies there, if it does.</summary>
    public FlatSurface? Plane { get; init; }

    /// <summary>A face counts as selected if the greater part of it is.</summary>
    public bool IsSelected => Share > 0.5;

    /// <summary>The part of the face that this gets wrong.</summary>
    public double Misfit => Math.Min(Share, 1 - Share);
}

/// <summary>
/// A <c>where</c> condition on the faces of a solid. A face is cut into pieces until enclosures decide the condition on them, so that a
/// narrow patch is not missed. Lines and points do not count.
/// </summary>
internal sealed class FaceCondition
{
    // A curved border is followed with at most this many pieces of a face. Those that are left are judged by their centres.
    private const int MostPieces = 300;

    // A face whose corners lie on a level surface stands for it if their normals are within 45°. The lid of a pipe does not.
    private const double LeastCosine = 0.7;

    // A border is flat if it stays within the second fraction of a face's size from its tangent, the first fraction further on.
    private const double Along = 0.05, Flat = 1e-9;

    private readonly Formula condition;
    private readonly Tape tape;
    private readonly LevelSet[] levels;
    private readonly double size;
    private readonly bool isFromFile;
    private readonly Dictionary<string, Reduced> reductions = [];

    /// <param name="size">The domain's diameter.</param>
    public FaceCondition(Formula condition, double size, bool isFromFile)
    {
        this.condition = condition;
        this.size = size;
        this.isFromFile = isFromFile;
        tape = new Tape([condition]);
        levels =
        [
            .. Enumerable.Range(0, tape.Steps.Length).Where(step => tape.Steps[step].Operation >= Operation.Less)
                .Select(step => new LevelSet(step, tape.Nodes[step].A! - tape.Nodes[step].B!)),
        ];
    }

    public FaceVerdict On(Mesh mesh, int face)
    {
        int cell = mesh.FacetCells(face).First;
        var box = Box.Around(Corners(mesh, face));
        if (OnBox(box.Widened(mesh.IsCurved(cell) ? 0.5 * mesh.FacetSize(face) : 0)) is { } everywhere)
            return new FaceVerdict(everywhere ? 1 : 0);

        Point Rounding(Func<int, double> along) => new(along(0), along(1), along(2));
        var typed = Rounding(axis => Blur.Typed(Math.Max(Math.Abs(box.Lower[axis]), Math.Abs(box.Upper[axis])), size));
        var noise = Rounding(axis =>
            isFromFile ? Blur.Stored(box.Lower[axis], box.Upper[axis], size) : Blur.Computed(box.Center[axis], size));
        bool[] vanish = Array.ConvertAll(levels, level =>
            level.Holds(mesh, face, tape.Steps[level.Step].Operation == Operation.Equal ? typed : noise));
        string key = string.Concat(vanish);
        if (!reductions.TryGetValue(key, out var reduced))
            reductions[key] = reduced = Reduce(vanish);
        if (reduced.Formula.ConstantValue is { } constant)
            return new FaceVerdict(constant is < 0 or > 0 ? 1 : 0);

        Point Position(Point reference) => mesh.Position(cell, reference);
        var pieces = reduced.Partition(SimplexPiece.OfSide(mesh.SideOf(cell, face)), Position, mesh.IsCurved(cell), noise);
        if (pieces.TrueForAll(piece => piece.Holds == pieces[0].Holds))
            return new FaceVerdict(pieces[0].Holds ? 1 : 0);

        Point Largest(bool holds) => pieces.Where(piece => piece.Holds == holds).MaxBy(piece => piece.Piece.Share).Piece.Centre;
        Point inside = Largest(true), outside = Largest(false);
        for (int halving = 0; halving < 50; halving++)
        {
            var middle = Point.Midpoint(inside, outside);
            (inside, outside) = reduced.HoldsAt(Position(middle)) ? (middle, outside) : (inside, middle);
        }

        var border = Position(inside);
        var nearest = levels.Where((_, i) => !vanish[i]).MinBy(level => level.Distance(border));
        return new FaceVerdict(pieces.Where(piece => piece.Holds).Sum(piece => piece.Piece.Share))
        {
            Border = border,
            Plane = nearest?.PlaneAt(border, mesh.FaceNormal(face), mesh.FacetSize(face)),
        };
    }

    private static Point[] Corners(Mesh mesh, int face) =>
        Array.ConvertAll(mesh.FacetVertices(face).ToArray(), vertex => mesh.Vertices[vertex]);

    // The boundary face that follows opposite an obtuse angle; null if the face has none.
    private static int? BeyondLongEdge(Mesh mesh, int face)
    {
        var corners = Corners(mesh, face);
        for (int i = 0; i < 3; i++)
        {
            var apex = corners[(i + 2) % 3];
            if ((corners[i] - apex).Dot(corners[(i + 1) % 3] - apex) < 0)
                return mesh.NextBoundaryFace(face, mesh.FaceEdge(face, i));
        }

        return null;
    }

    private bool? OnBox(Box box)
    {
        Interval Range(int axis) =>
            new(box.Lower[axis] - 4 * Blur.Typed(box.Lower[axis], size), box.Upper[axis] + 4 * Blur.Typed(box.Upper[axis], size));
        var range = condition.Enclose(Range(0), Range(1), Range(2), 0);
        return range.IsZero ? false : range is { Lo: 1, Hi: 1 } ? true : null;
    }

    // Where both sides of a comparison are equal on the whole face, only < is false.
    private Reduced Reduce(bool[] vanish)
    {
        var settled = levels.Where((_, i) => vanish[i]).Select(level => level.Step).ToHashSet();
        return new Reduced(tape.Replace(step =>
            settled.Contains(step) ? Formula.Constant(tape.Steps[step].Operation == Operation.Less ? 0 : 1) : null));
    }

    /// <summary>The difference of the two sides of a comparison.</summary>
    private sealed class LevelSet(int step, Formula difference)
    {
        private readonly Formula[] slopes = [difference.Derivative(0), difference.Derivative(1), difference.Derivative(2)];

        public int Step => step;

        /// <summary>Whether a face lies on the surface where this vanishes, or stands for a part of it.</summary>
        public bool Holds(Mesh mesh, int face, Point rounding)
        {
            bool Vanishes(Point point) => Gradient(point) is var (x, y, z)
                && Math.Abs(At(point)) <= double.MaxNumber(0, new Point(Math.Abs(x), Math.Abs(y), Math.Abs(z)).Dot(rounding));
            bool HasCornersOn(int any) => Array.TrueForAll(Corners(mesh, any), Vanishes);
            bool RunsAlong(int any) => Corners(mesh, any) is var corners && (corners[0] + corners[1] + corners[2]) / 3 is var centre
                && (Vanishes(centre) || Math.Abs(Gradient(centre).Dot(mesh.FaceNormal(any))) > LeastCosine * Gradient(centre).Length);

            // Three points of a curved surface that are nearly in line make a steep sliver. It differs from one at the rim of a lid in
            // that the surface goes on beyond its long edge.
            return HasCornersOn(face)
                && (RunsAlong(face) || (BeyondLongEdge(mesh, face) is { } next && HasCornersOn(next) && RunsAlong(next)));
        }

        public double Distance(Point point) => double.MinNumber(Math.Abs(At(point)) / Gradient(point).Length, double.MaxValue);

        /// <summary>The tangent plane at a point of the border, if the border follows it there.</summary>
        public FlatSurface? PlaneAt(Point point, Point faceNormal, double faceSize)
        {
            var normal = Gradient(point) / Gradient(point).Length;
            var step = Point.VectorProduct(normal, faceNormal);
            step = Along * faceSize / step.Length * step;
            return Math.Min(Distance(point + step), Distance(point - step)) <= Flat * faceSize && Distance(point) <= Flat * faceSize
                ? new FlatSurface(point - At(point) / Gradient(point).Length * normal, normal)
                : null;
        }

        private double At(Point point) => difference.Evaluate(point.X, point.Y, point.Z);

        private Point Gradient(Point p) =>
            new(slopes[0].Evaluate(p.X, p.Y, p.Z), slopes[1].Evaluate(p.X, p.Y, p.Z), slopes[2].Evaluate(p.X, p.Y, p.Z));
    }

    /// <summary>The condition without the comparisons that a face settles by lying on their surfaces.</summary>
    private sealed class Reduced
    {
        private readonly TapeStep[] steps;
        private readonly AffineEnclosure enclosure;

        public Reduced(Formula formula)
        {
            Formula = formula;
            steps = new Tape([formula]).Steps;
            enclosure = new AffineEnclosure(steps);
        }

        public Formula Formula { get; }

        public bool HoldsAt(Point point) => Formula.Evaluate(point.X, point.Y, point.Z) is < 0 or > 0;

        public List<(SimplexPiece Piece, bool Holds)> Partition(SimplexPiece whole, Func<Point, Point> position, bool isCurved, Point noise)
        {
            List<(SimplexPiece, bool)> pieces = [];
            var open = new Queue<SimplexPiece>([whole]);
            while (open.TryDequeue(out var piece))
            {
                enclosure.Run(piece.Coordinates(position, isCurved, noise), piece.Offsets, null);
                bool? truth = enclosure.Truth(steps.Length - 1);
                if (truth is not null || pieces.Count + open.Count >= MostPieces)
                {
                    pieces.Add((piece, truth ?? HoldsAt(position(piece.Centre))));
                    continue;
                }

                foreach (var part in Cut(piece))
                    open.Enqueue(part);
            }

            return pieces;
        }

        // The enclosure has just been run on the piece. A straight switch is cut exactly, however near it lies to an edge.
        private List<SimplexPiece> Cut(SimplexPiece piece)
        {
            foreach (var step in steps)
            {
                if (step.Operation is (>= Operation.Abs and <= Operation.Max) or Operation.Less or Operation.LessOrEqual
                    && enclosure.Side(step, piece.Offsets) is null && enclosure.Level(step) is var level && level.Error <= level.Noise
                    && piece.Cut(new Point(level.X, level.Y, level.Z), -level.Centre) is { Count: > 1 } sides)
                {
                    return sides;
                }
            }

            return [.. piece.Halve()];
        }
    }
}
