using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Flows.Solid;

/// <summary>Finds the <see cref="Singularities"/> of a solid: its singular edges, and the lines where the given velocity jumps.</summary>
internal sealed class SingularEdgeFinder
{
    // Tangents are chords of this fraction of a face.
    private const double Chord = 1e-5;

    // A jump inside a face is sought between at most this many points.
    private const int MostSamples = 300;

    private static readonly double[] Stations = [0.1, 0.5, 0.9];

    private readonly List<SingularEdge> edges = [];
    private readonly List<RoughPlace> rough = [];
    private readonly FlowProblem problem;
    private readonly Mesh mesh;
    private readonly double threshold;

    private SingularEdgeFinder(FlowProblem problem, BoundarySide[] sides)
    {
        this.problem = problem;
        mesh = problem.Mesh;
        foreach (var side in sides.Where(side => !side.Condition.Velocity.IsZero))
        {
            foreach (var point in side.InnerLattice(5))
                threshold = Math.Max(threshold, JumpSearch.Smallest * side.Condition.Velocity.At(point).Length);
        }
    }

    public static Singularities Find(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var sides = Array.FindAll(BoundarySide.All(problem, mesh), side => !mesh.IsInner(side.Facet));
        var finder = new SingularEdgeFinder(problem, sides);
        foreach (var side in sides)
        {
            int[] corners = side.Vertices;
            for (int i = 0; i < 3; i++)
                finder.InspectEdge(new Wing(side, corners[i], corners[(i + 1) % 3]));
        }

        foreach (var same in sides.Where(side => !side.Condition.Velocity.IsZero).GroupBy(side => side.Condition.Velocity))
        {
            if (same.Key.Entries.All(entry => entry.Formula?.IsSmooth == true))
                continue;
            var follow = same.Key.Features.OnSides(mesh, 2);
            foreach (var side in same)
                finder.InspectFace(side, follow(side)?.Rule.Points ?? []);
        }

        foreach (var (from, to, exponent) in StiffContacts.Of(problem))
        {
            finder.edges.Add(new SingularEdge(from, to, exponent) { IsSharp = true });
            finder.rough.Add(new RoughPlace(Roughness.Corner, from, to, exponent));
        }

        finder.rough.AddRange(InterfaceCorners.Of(problem));
        return new Singularities(finder.edges, 1e-9 * mesh.Diameter()) { Problem = problem, RoughPlaces = finder.rough };
    }

    // Turns about the edge through the fluid, and across periodic faces, until it meets the boundary again.
    private Wing Opposite(Wing wing)
    {
        int cell = wing.Side.Cell, face = wing.Side.Facet, from = wing.From, to = wing.To;
        while (true)
        {
            int entered = face;
            foreach (int other in mesh.CellFacets(cell))
            {
                if (other != entered && mesh.FacetVertices(other).Contains(from) && mesh.FacetVertices(other).Contains(to))
                    face = other;
            }

            if (!mesh.IsInner(face))
                return new Wing(BoundarySide.Of(problem, mesh, face), from, to);
            cell = mesh.Across(cell, face).Cell;
            if (mesh.Partner(face) is >= 0 and var partner)
            {
                from = mesh.Periodicity!.Image(face, from);
                to = mesh.Periodicity.Image(face, to);
                face = partner;
            }
        }
    }

    private void InspectEdge(Wing wing)
    {
        // Each edge is met from both its faces. On a periodic boundary these lie at two places, and both count.
        var other = Opposite(wing);
        if (other.From == wing.From && other.Side.Facet < wing.Side.Facet)
            return;
        var (first, second) = (wing.Side.Condition, other.Side.Condition);
        var (inward, normal) = wing.Directions(0.5);
        var onward = other.Directions(0.5).Inward;
        double turn = Math.Atan2(-onward.Dot(normal), -onward.Dot(inward));
        var (exponent, isSingular, isSharp) = CornerExponent.Classify(first, second, turn, isEdge: true);

        // A slip wall or a pressure inlet at a right angle is a plane of symmetry, across which the boundary goes on straight.
        bool isMirror = (CornerExponent.IsMirror(first) || CornerExponent.IsMirror(second)) && Math.Abs(turn - Math.PI / 2) < 1e-3;
        var step = StepAcross(wing, other);
        Point from = mesh.Vertices[wing.From], to = mesh.Vertices[wing.To];
        if (step != default)
            rough.Add(new RoughPlace(Roughness.Jump, from, to, 0) { HasUnboundedPressure = step.Across > 0 });
        else if (!isMirror && RoughPlace.Between(first, second, turn, from, to) is { } corner)
            rough.Add(corner);
        if (step == default && (!isSingular || isMirror))
            return;
        edges.Add(new SingularEdge(from, to, exponent)
        {
            Middle = wing.At(0.5, 0),
            IsSharp = isSharp && !isMirror,
            Step = step,
            Groups = [.. mesh.FacetGroups(wing.Side.Facet), .. mesh.FacetGroups(other.Side.Facet)],
        });
    }

    private (double Along, double Across) StepAcross(Wing wing, Wing other)
    {
        var (first, second) = (wing.Side.Condition, other.Side.Condition);
        static bool IsFree(BoundaryCondition condition) => condition is { IsOpen: true, FixesTangent: false };
        if (IsFree(first) || IsFree(second) || (first.Velocity.IsZero && second.Velocity.IsZero))
            return default;

        // A curved slip wall's normal is known less well than a velocity.
        var guide = CornerExponent.IsMirror(first) ? wing : CornerExponent.IsMirror(second) ? other : null;
        double least = guide is not null && mesh.BendsFacet(guide.Side.Facet) ? 1000 * threshold : threshold;
        (double Along, double Across) largest = default;
        foreach (double s in Stations)
        {
            Point Gap(double distance)
            {
                var difference = first.Velocity.At(wing.At(s, distance)) - second.Velocity.At(other.At(s, distance));
                return guide is null ? difference : difference - guide.Side.Condition.FreePart(difference, guide.Directions(s).Normal);
            }

            // A jump stays as the two points close in; a steep but continuous profile, such as a square root, does not.
            if (Gap(1e-10) is var gap && gap.Length > least && gap.Length > 0.9 * Gap(1e-7).Length)
                largest = Widened(largest, gap, wing.At(1, 0) - wing.At(0, 0));
        }

        return largest;
    }

    private (double Along, double Across) Widened((double Along, double Across) step, Point gap, Point chord)
    {
        double Size(double part) => part > threshold / 2 ? part : 0;
        return chord == default ? (gap.Length, gap.Length) : (
            Math.Max(step.Along, Size(Math.Abs(gap.Dot(chord)) / chord.Length)),
            Math.Max(step.Across, Size(Point.VectorProduct(gap, chord).Length / chord.Length)));
    }

    // A rule that follows the formula has points on both sides of any jump. The line is taken between the farthest that are met.
    private void InspectFace(BoundarySide side, Point[] references)
    {
        List<(Point Place, Point Step)> found = [];
        int stride = 1 + references.Length / MostSamples;
        for (int i = stride; i < references.Length; i += stride)
        {
            Point from = references[i - stride], to = references[i];
            Point Position(double s) => mesh.Position(side.Cell, from + s * (to - from));
            if (JumpSearch.Between(s => side.Condition.Velocity.At(Position(s)), 0, 1, threshold) is var (at, step))
                found.Add((Position(at), step));
        }

        if (found.Count == 0)
            return;
        Point Farthest(Point from) => found.MaxBy(each => (each.Place - from).Length).Place;
        Point start = Farthest(found[0].Place), end = Farthest(start);
        edges.Add(new SingularEdge(start, end, 1)
        {
            Step = found.Aggregate(default((double, double)), (largest, each) => Widened(largest, each.Step, end - start)),
            Groups = mesh.FacetGroups(side.Facet),
        });
        rough.Add(new RoughPlace(Roughness.Jump, start, end, 0) { Facet = side.Facet, HasUnboundedPressure = edges[^1].Step.Across > 0 });
    }

    /// <summary>A boundary face as it is seen from its edge between two vertices.</summary>
    private sealed record Wing(BoundarySide Side, int From, int To)
    {
        /// <summary>The position at the fraction s of the edge, moved by the fraction t of the way to the third corner.</summary>
        public Point At(double s, double t)
        {
            var mesh = Side.Mesh;
            var corners = mesh.FacetVertices(Side.Facet);
            bool bends = mesh.BendsFacet(Side.Facet);
            Point Corner(int vertex) =>
                bends ? mesh.Reference.Vertices[mesh.CellVertices(Side.Cell).IndexOf(vertex)] : mesh.Vertices[vertex];
            var point = Corner(From) + s * (Corner(To) - Corner(From));
            point += t * (Corner(corners[corners.IndexOfAnyExcept(From, To)]) - point);
            return bends ? mesh.Position(Side.Cell, point) : point;
        }

        /// <summary>The unit vectors at a point of the edge that are normal to it: into the face, and out of the fluid.</summary>
        public (Point Inward, Point Normal) Directions(double s)
        {
            double step = Side.Mesh.BendsFacet(Side.Facet) ? Chord : 0.05;
            var along = At(s + step, 0) - At(s - step, 0);
            var normal = Point.VectorProduct(along, At(s, step) - At(s, 0));
            var inward = Point.VectorProduct(normal, along);
            return (inward / inward.Length, Math.CopySign(1 / normal.Length, normal.Dot(Side.Mesh.FaceNormal(Side.Facet))) * normal);
        }
    }
}
