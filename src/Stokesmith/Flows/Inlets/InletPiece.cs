using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Inlets;

/// <summary>Where a side of an inlet ends at another condition: at a vertex in the plane, and along an edge in a solid.</summary>
/// <param name="Beyond">The condition on the other side.</param>
internal sealed record InletRim(BoundarySide Side, int[] Vertices, BoundaryCondition Beyond)
{
    /// <summary>Whether it holds the fluid back. Any other rim leaves the profile without shear.</summary>
    public bool Resists => Beyond.FixesVelocity || Beyond.SlipLength is not null;
}

/// <summary>A connected part of an inlet, which goes on across periodic boundaries.</summary>
internal sealed class InletPiece
{
    // A piece is flat if it leaves its plane by less than this share of its size, as the rounding of a mesh file may make it.
    private const double FileRounding = 1e-4;

    private InletPiece(List<BoundarySide> sides, List<InletRim> rims)
    {
        Sides = sides;
        Rims = rims;
        var mesh = sides[0].Mesh;
        Origin = mesh.Vertices[sides[0].Vertices[0]];
        var sum = sides.Select(side => mesh.Jacobian(side.Cell).Cofactors * mesh.Reference.Normal(side.Side)).Aggregate((a, b) => a + b);
        Inward = -sum / sum.Length;
        Point[] points = [.. sides.SelectMany(side => side.InnerLattice(4).Concat(side.Vertices.Select(vertex => mesh.Vertices[vertex])))];
        double size = Box.Around(points).Extent.Length;
        IsFlat = Array.TrueForAll(points, point => Math.Abs((point - Origin).Dot(Inward)) <= FileRounding * size);
    }

    public IReadOnlyList<BoundarySide> Sides { get; }

    public IReadOnlyList<InletRim> Rims { get; }

    public Mesh Mesh => Sides[0].Mesh;

    /// <summary>One of its vertices.</summary>
    public Point Origin { get; }

    /// <summary>Its mean unit normal, into the fluid.</summary>
    public Point Inward { get; }

    public bool IsFlat { get; }

    /// <param name="all">The sides of the whole boundary.</param>
    public static List<InletPiece> Of(BoundaryCondition inlet, BoundarySide[] all)
    {
        var sidesAt = all.Where(side => !side.Mesh.IsInner(side.Facet)).SelectMany(Ridges, (side, ridge) => (Side: side, ridge.Number))
            .ToLookup(at => at.Number, at => at.Side);
        bool Belongs(BoundarySide side) => ReferenceEquals(side.Condition, inlet);
        HashSet<int> reached = [];
        List<InletPiece> pieces = [];
        foreach (var first in all.Where(side => Belongs(side) && reached.Add(side.Facet)))
        {
            List<BoundarySide> sides = [first];
            List<InletRim> rims = [];
            for (int i = 0; i < sides.Count; i++)
            {
                foreach (var (vertices, number) in Ridges(sides[i]))
                {
                    var next = sidesAt[number].FirstOrDefault(other => other.Facet != sides[i].Facet, sides[i]);
                    if (!Belongs(next))
                        rims.Add(new InletRim(sides[i], vertices, next.Condition));
                    else if (reached.Add(next.Facet))
                        sides.Add(next);
                }
            }

            pieces.Add(new InletPiece(sides, rims));
        }

        return pieces;
    }

    /// <summary>The inward speed that a rim with a given velocity has at a position.</summary>
    public double SpeedOf(InletRim rim, Point position) => rim.Beyond.Velocity.At(position).Dot(Inward);

    // The ends of an edge or the edges of a face, each with its glued number.
    private static IEnumerable<(int[] Vertices, int Number)> Ridges(BoundarySide side)
    {
        var mesh = side.Mesh;
        int[] corners = side.Vertices;
        for (int i = 0; i < corners.Length; i++)
        {
            int from = corners[i], to = corners[(i + 1) % corners.Length];
            yield return mesh.Dimension == 2
                ? ([from], mesh.GluedNumber(0, from))
                : ([from, to], mesh.GluedNumber(1, mesh.FindEdge(from, to)));
        }
    }
}
