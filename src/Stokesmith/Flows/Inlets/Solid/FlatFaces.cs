using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Inlets.Solid;

/// <summary>The faces of a flat piece as a plane mesh in axes of its own. Cell i is side i, with that side's exact shape.</summary>
internal sealed class FlatFaces : ICurvedMap
{
    // Two steps between periodic edges belong to one period if they agree to this share.
    private const double SameShift = 1e-6;

    private readonly Point first, second;

    // The solid's vertex at each corner of each cell.
    private readonly int[] corners;
    private readonly Dictionary<int, InletRim> rims = [];

    public FlatFaces(InletPiece piece)
    {
        Piece = piece;
        var solid = piece.Mesh;
        var across = Enumerable.Range(0, 3).Select(axis => Point.VectorProduct(piece.Inward, Point.Unit(axis))).MaxBy(each => each.Length);
        first = across / across.Length;
        second = Point.VectorProduct(piece.Inward, first);
        corners = [.. piece.Sides.SelectMany(side => Ordered(side.Vertices))];
        int[] vertices = [.. corners.Distinct()];
        var numbers = vertices.Index().ToDictionary(at => at.Item, at => at.Index);
        Point[] places = Array.ConvertAll(vertices, vertex => ToPlane(solid.Vertices[vertex]));
        var plain = new Mesh(places, ReferenceCell.Triangle, Array.ConvertAll(corners, vertex => numbers[vertex]), []);
        foreach (var rim in piece.Rims)
            rims[plain.FindEdge(numbers[rim.Vertices[0]], numbers[rim.Vertices[1]])] = rim;

        int SolidEdge(int edge) => solid.FindEdge(vertices[plain.EdgeVertices(edge).Low], vertices[plain.EdgeVertices(edge).High]);
        var periods = Periods(plain, SolidEdge);
        FacetTag Tag(int edge)
        {
            var (near, far) = plain.FacetCells(edge);
            return new SectionEdge([.. plain.FacetVertices(edge)], Bends(near) && (far < 0 || Bends(far)) ? this : null)
            {
                Period = periods.GetValueOrDefault(edge),
            };
        }

        Mesh = plain.WithTags(Enumerable.Range(0, plain.EdgeCount).Select(Tag));
    }

    public InletPiece Piece { get; }

    public Mesh Mesh { get; }

    /// <summary>The rim that an edge of the <see cref="Mesh"/> is; null for any other edge.</summary>
    public InletRim? RimOf(int edge) => rims.GetValueOrDefault(edge);

    public Point ToPlane(Point position) => new((position - Piece.Origin).Dot(first), (position - Piece.Origin).Dot(second));

    public Point ToSolid(Point place) => Piece.Origin + place.X * first + place.Y * second;

    public bool Bends(int cell) => Piece.Mesh.BendsFacet(Piece.Sides[cell].Facet);

    public Point Position(int cell, Point reference)
    {
        var side = Piece.Sides[cell];
        Point Corner(int i) => side.Mesh.Reference.Vertices[side.Mesh.CellVertices(side.Cell).IndexOf(corners[3 * cell + i])];
        var inSolid = Corner(0) + reference.X * (Corner(1) - Corner(0)) + reference.Y * (Corner(2) - Corner(0));
        return ToPlane(side.Mesh.Position(side.Cell, inSolid));
    }

    // A section's area comes from its quadrature, and its box only gives a scale, so neither needs the bulges.
    public double MeasureBeyond(int facet) => 0;

    public Box Bounds(int facet) => Box.Empty;

    // An edge that has neither a second cell nor a rim is one of two that the solid's periodic sides make the same.
    private Dictionary<int, Period> Periods(Mesh plain, Func<int, int> solidEdge)
    {
        Dictionary<int, Period> periods = [];
        List<Point> shifts = [];
        var seams = plain.BoundaryFacets.Where(edge => !rims.ContainsKey(edge)).GroupBy(edge => Piece.Mesh.GluedNumber(1, solidEdge(edge)));
        foreach (var pair in seams.Where(pair => pair.Count() == 2))
        {
            var step = plain.EdgeMidpoint(pair.Last()) - plain.EdgeMidpoint(pair.First());
            bool IsStep(Point shift) => Math.Min((shift - step).Length, (shift + step).Length) < SameShift * step.Length;
            if (!shifts.Exists(IsStep))
                shifts.Add(step);
            int number = shifts.FindIndex(IsStep);
            bool isForwards = shifts[number].Dot(step) > 0;
            periods[pair.First()] = new Period(number, step, isForwards);
            periods[pair.Last()] = new Period(number, -step, !isForwards);
        }

        return periods;
    }

    // Anticlockwise, and with the longest side first, which is the one that a bisection cuts.
    private int[] Ordered(int[] vertices)
    {
        Point At(int i) => Piece.Mesh.Vertices[vertices[i % 3]];
        if (Point.VectorProduct(At(1) - At(0), At(2) - At(0)).Dot(Piece.Inward) < 0)
            Array.Reverse(vertices);
        int start = Enumerable.Range(0, 3).MaxBy(i => (At(i + 1) - At(i)).Length);
        return [vertices[start], vertices[(start + 1) % 3], vertices[(start + 2) % 3]];
    }

    /// <param name="Shape">Null if the edge is known to be straight.</param>
    private sealed record SectionEdge(int[] Ends, ICurvedMap? Shape) : FacetTag([])
    {
        public override int[] Vertices => Ends;

        public override bool IsCurved => Shape is not null;

        public override FacetTag Renumbered(Func<int, int> number) => this with { Ends = [.. Ends.Select(number)] };

        public override ICurvedMap CreateMap(Mesh root) => Shape!;
    }
}
