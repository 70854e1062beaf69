using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;
using static Stokesmith.Meshes.Plane.Generation.Triangulation;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>
/// Ruppert's refinement: a triangle that is too thin or too large gets a new point in its circumcircle, unless that point would
/// crowd a wall, which is then halved instead. Points go where they make a well-shaped triangle on the shortest side.
/// </summary>
internal sealed class DelaunayRefinement
{
    public const int MostWallSplits = 1_000_000;

    // How fast the wanted edge length grows with the distance from short walls.
    private const double Growth = 0.3;

    private static readonly double LeastSine = Math.Sin(double.DegreesToRadians(27));

    private readonly DraftMesh draft;
    private readonly Triangulation mesh;
    private readonly DelaunayCavity cavity;
    private readonly double size, shortest;
    private readonly List<double> sizes;
    private readonly Queue<int> atWalls = new(), waiting = new();
    private readonly List<bool> isWaiting = [];
    private int wallSplits;

    public DelaunayRefinement(DraftMesh draft, double size)
    {
        this.draft = draft;
        mesh = draft.Triangulation;
        cavity = new DelaunayCavity(draft.Triangulation);
        this.size = draft.Grid.Snap(size);
        shortest = 2 * draft.Grid.Snap(draft.Grid.Resolution);
        sizes = [.. draft.Walls.Select(
            wall => wall is null ? 0 : draft.Grid.Snap(Math.Max(wall.Side.ChordLength, wall.Previous.Side.ChordLength)))];
    }

    public void Run()
    {
        var cancellation = Workers.Cancellation;
        for (CollectChanges(); atWalls.Count + waiting.Count > 0; CollectChanges())
        {
            cancellation.ThrowIfCancellationRequested();
            if (atWalls.TryDequeue(out int triangle))
            {
                ClearWalls(triangle);
                continue;
            }

            triangle = waiting.Dequeue();
            isWaiting[triangle] = false;
            if (OpenCorner(triangle) || Improve(triangle) || Unbend(triangle))
                mesh.Changed.Add(triangle);
        }
    }

    // A point crowds a wall if it lies a little inside the circle that has the wall as its diameter.
    private static bool Crowds(Point point, Point from, Point to) =>
        (from - point).Dot(to - point) < -0.1 * (from - point).Length * (to - point).Length;

    private void CollectChanges()
    {
        MeshLimits.CheckCellCount(mesh.TriangleCount, "domain", $"the details of this domain need more than", "simplify it");
        while (isWaiting.Count < mesh.TriangleCount)
            isWaiting.Add(false);
        foreach (int triangle in mesh.Changed)
        {
            if ((mesh.Twin(3 * triangle) | mesh.Twin(3 * triangle + 1) | mesh.Twin(3 * triangle + 2)) < 0)
                atWalls.Enqueue(triangle);
            if (!isWaiting[triangle])
                waiting.Enqueue(triangle);
            isWaiting[triangle] = true;
        }

        mesh.Changed.Clear();
    }

    private void ClearWalls(int triangle)
    {
        for (int side = 3 * triangle; side < 3 * triangle + 3; side++)
        {
            if (mesh.Twin(side) < 0 && Crowds(mesh.Apex(side), mesh.From(side), mesh.To(side)) && SplitWall(mesh.Origin(side)))
                return;
        }

        if (OpenCorner(triangle))
            mesh.Changed.Add(triangle);
    }

    // The side that leaves a corner between two walls of one triangle, or −1.
    private int CornerSide(int triangle)
    {
        for (int side = 3 * triangle; side < 3 * triangle + 3; side++)
        {
            if (mesh.Twin(side) < 0 && mesh.Twin(Previous(side)) < 0)
                return side;
        }

        return -1;
    }

    // A triangle with two walls has too few free values for the pressure at its corner: a point on the bisector removes it.
    private bool OpenCorner(int triangle)
    {
        if (CornerSide(triangle) is not (>= 0 and var side) || draft.WallAlong(side)!.StartsAtTip)
            return false;
        Point ahead = mesh.To(side) - mesh.From(side), behind = mesh.Apex(side) - mesh.From(side);
        var bisector = (behind / behind.Length - ahead / ahead.Length).Clockwise;
        double leg = Math.Min(ahead.Length, behind.Length);
        return leg > shortest
            && Insert(triangle, mesh.From(side) + 0.95 * Math.Sqrt(ahead.Length * behind.Length) / bisector.Length * bisector, leg);
    }

    private bool Improve(int triangle)
    {
        int side = ShortestSide(triangle);
        Point a = mesh.From(side), b = mesh.To(side), c = mesh.Apex(side);
        double length = (b - a).Length, sine = Triangles.SmallestSine(a, b, c), radius = length / (2 * sine);
        double atA = sizes[mesh.Origin(side)], atB = sizes[mesh.Origin(Next(side))], atC = sizes[mesh.Origin(Previous(side))];
        double wanted = Math.Min(size, Math.Min(atA, Math.Min(atB, atC)) + Growth * radius);
        bool isThin = sine < LeastSine && length > shortest
            && !(CornerSide(triangle) is >= 0 and var corner && draft.WallAlong(corner)!.StartsAtTip);
        if (!isThin && (radius <= 0.76 * wanted || sine < LeastSine))
            return false;

        // The new point lies on the bisector of the shortest side, and no further out than the circumcentre.
        double leg = Math.Min(size, Math.Min(atA, atB) + Growth * length);
        double height = Math.Clamp(Math.Sqrt(Math.Max(0, leg * leg - 0.25 * length * length)), 0.87 * length, 1.7 * length);
        height = Math.Min(height, Math.Sqrt(radius * radius - 0.25 * length * length));
        return Insert(triangle, Point.Midpoint(a, b) + height / length * (a - b).Clockwise, length);
    }

    private int ShortestSide(int triangle)
    {
        int first = 3 * triangle;
        Point u = mesh.To(first) - mesh.From(first), v = mesh.Apex(first) - mesh.To(first), w = u + v;
        return first + (u.Dot(u) <= Math.Min(v.Dot(v), w.Dot(w)) ? 0 : v.Dot(v) <= w.Dot(w) ? 1 : 2);
    }

    private bool Unbend(int triangle)
    {
        if (draft.OverbentSide(triangle) is not (>= 0 and var side))
            return false;
        var wall = draft.WallAlong(side)!;
        if (wall.Tip?.Fellows.Any(fellow => fellow.StartsAtCusp) == true || !SplitWall(mesh.Origin(side)))
            wall.Straighten();
        return true;
    }

    // The scale is the length of the feature that asks for the point. The walls at a sharp corner are halved only for features much
    // smaller than they are.
    private bool Insert(int triangle, Point point, double scale)
    {
        point = Grid.Round(point);
        cavity.Dig(triangle, point);
        List<int>? crowded = null;
        foreach (var (from, to, twin) in cavity.Rim)
        {
            Point a = mesh.Points[from], b = mesh.Points[to];
            if (twin < 0 && (Crowds(point, a, b) || GridPredicates.Orientation(a, b, point) <= 0))
                (crowded ??= []).Add(from);
        }

        if (crowded is not null)
            return crowded.Any(vertex => GivesWay(vertex, scale) && SplitWall(vertex));
        if (cavity.CanFill)
            Fill(point, null);
        return cavity.CanFill;
    }

    private bool GivesWay(int vertex, double scale) => FluidTip(draft.Walls[vertex]!) is not { } tip || scale < 0.4 * Opening(tip);

    // The wall that leaves the hub, or the sharp corner with the fluid in its narrow side, that this wall touches.
    private static Wall? FluidTip(Wall wall) => wall.Tip is { StartsAtFluidTip: true } or { Hub: not null } ? wall.Tip : null;

    // The narrowest opening of fluid there, on the grid.
    private double Opening(Wall tip) =>
        tip.Fellows.Min(wall => wall.StartsAtFluidTip ? draft.Grid.Snap(wall.Opening) : double.PositiveInfinity);

    // The walls at a tip are only halved together, also where one of them is halved as another's partner.
    private bool SplitWall(int vertex)
    {
        var wall = draft.Walls[vertex]!;
        if ((FluidTip(wall) ?? (wall.Partner is { } partner ? FluidTip(partner) : null)) is not { } tip)
            return Halve(vertex);
        if (Opening(tip) < 4 * shortest)
            return false;
        var legs = tip.Legs();
        int[] mates = tip.Hub is null ? [.. MatesAcrossSeams(tip, tip.Previous)] : [];

        // Where two curve the same way, the inner arc crosses the outer one's chord until that is halved.
        bool hasHalved = false;
        while (legs.RemoveAll(leg => Halve(leg.Vertex)) > 0)
            hasHalved = true;
        foreach (int mate in hasHalved ? mates : [])
            Halve(mate);
        return hasHalved;
    }

    // Where a partner of these two walls lies at another tip, that tip's other wall.
    private static IEnumerable<int> MatesAcrossSeams(Wall first, Wall second)
    {
        Wall?[] partners = [first.Partner, second.Partner];
        foreach (var partner in partners)
        {
            if (partner?.Tip is { StartsAtFluidTip: true } tip && (tip == partner ? tip.Previous : tip) is var mate
                && !partners.Contains(mate))
                yield return mate.Vertex;
        }
    }

    private bool Halve(int vertex)
    {
        var wall = draft.Walls[vertex]!;
        int side = mesh.BoundarySide(vertex);
        if ((mesh.To(side) - mesh.From(side)).Length < 2 * shortest)
            return false;
        double middle = wall.Middle();
        var point = draft.Grid.Snap(wall.Side.At(middle));
        var partner = wall.Partner;
        var image = partner is null ? default : draft.Grid.Snap(wall.ImageOnPartner(middle));
        if ((partner is not null && !DigAt(partner.Vertex, image)) || !DigAt(vertex, point))
            return false;
        if (++wallSplits > MostWallSplits)
            throw new InputException($"the domain is too narrow near {wall.Side.From}: it needs over a million boundary edges", "domain");
        Fill(point, wall.Split(middle));
        mesh.RestoreDelaunay();
        if (partner is null)
            return true;
        if (!DigAt(partner.Vertex, image))
            throw new InputException($"the boundary near {partner.Side.From} cannot be meshed; give a smaller size", "domain");
        Fill(image, partner.Next);
        mesh.RestoreDelaunay();
        return true;
    }

    private bool DigAt(int wallVertex, Point point)
    {
        cavity.DigAtBoundary(mesh.BoundarySide(wallVertex), point);
        return cavity.CanFill;
    }

    private void Fill(Point point, Wall? wall)
    {
        double wanted = size;
        foreach (var (from, _, _) in cavity.Rim)
            wanted = Math.Min(wanted, sizes[from] + Growth * (mesh.Points[from] - point).Length);
        sizes.Add(wanted);
        wall?.Vertex = draft.Walls.Count;
        draft.Walls.Add(wall);
        cavity.Fill(mesh.AddVertex(point));
    }
}
