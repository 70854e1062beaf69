using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluxes;
using Stokesmith.Geometry;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Flows.Solid;

/// <summary>
/// Integrates the given velocities over faces with rules that follow their jumps and peaks. A second rule of lower degree, and what the
/// first leaves in doubt, tell how far the result can be trusted.
/// </summary>
internal sealed class FaceFluxes : IGivenFluxes
{
    // Whole faces of a coarse mesh get rules of the first two degrees. Pieces of faces, and the faces of a fine mesh, get the others.
    private const int HighDegree = 18, CheckDegree = 14, PieceDegree = 9, PieceCheckDegree = 6, ManyFaces = 3000;

    // The normals of curved faces are differences, which are good to this share.
    private const double NormalRounding = 1e-9;

    /// <exception cref="InputException">A velocity is not finite.</exception>
    public FaceFluxes(BoundarySide[] sides)
    {
        var mesh = sides[0].Mesh;
        var (high, check) = sides.Length > ManyFaces ? (PieceDegree, PieceCheckDegree) : (HighDegree, CheckDegree);
        foreach (var same in sides.GroupBy(side => side.Condition.Velocity))
        {
            var follow = same.Key.Features.OnSides(mesh, PieceDegree);
            var followAgain = same.Key.Features.OnSides(mesh, PieceCheckDegree);
            foreach (var side in same)
            {
                bool bends = mesh.BendsFacet(side.Facet);
                if (!bends && same.Key.PolynomialDegree is <= HighDegree and var degree)
                {
                    Points.AddRange(Apply(side, Quadrature.OnSide(mesh.Reference, side.Side, Math.Max(degree, PieceCheckDegree))));
                    continue;
                }

                var following = follow(side);
                var points = Apply(side, following?.Rule ?? Quadrature.OnSide(mesh.Reference, side.Side, high));
                var others = Apply(side, followAgain(side)?.Rule ?? Quadrature.OnSide(mesh.Reference, side.Side, check));
                Points.AddRange(points);
                Uncertainty += Math.Abs(points.Sum(point => point.Flux) - others.Sum(point => point.Flux))
                    + (following?.Missed ?? 0) * points.Sum(point => point.Measure)
                    + (bends ? NormalRounding * points.Sum(point => point.Speed) : 0);
            }
        }
    }

    public List<FluxPoint> Points { get; } = [];

    public double Uncertainty { get; }

    // A flat face whose neighbours turn by the angle θ lies up to about θ²/4 of the radius inside a sphere.
    public Func<BoundarySide, double> ChordDefects(BoundarySide[] all)
    {
        var mesh = all[0].Mesh;
        IEnumerable<int> Edges(BoundarySide side) => Enumerable.Range(0, 3).Select(i => mesh.FaceEdge(side.Facet, i));
        var facesAt = all.SelectMany(Edges, (side, edge) => (Edge: edge, side.Facet)).ToLookup(at => at.Edge, at => at.Facet);
        return side => mesh.TagOfFace(side.Facet) is { IsCurved: true } ? 0 : Edges(side).SelectMany(edge => facesAt[edge])
            .Select(other => Math.Acos(Math.Clamp(mesh.FaceNormal(side.Facet).Dot(mesh.FaceNormal(other)), -1, 1)))
            .Max(angle => angle < IGivenFluxes.CornerAngle ? angle * angle / 4 : 0);
    }

    private static FluxPoint[] Apply(BoundarySide side, Quadrature rule)
    {
        var reference = side.Mesh.Reference;
        int[] corners = reference.Facet(side.Side);
        var origin = reference.Vertices[corners[0]];
        var toWeights = Tensor.FromColumns(
            reference.Vertices[corners[1]] - origin, reference.Vertices[corners[2]] - origin, reference.Normal(side.Side)).Inverse;
        var points = new FluxPoint[rule.Count];
        for (int q = 0; q < points.Length; q++)
        {
            var (second, third, _) = toWeights * (rule.Points[q] - origin);
            Point position = side.PositionAt(second, third), area = rule.Weights[q] * side.NormalAt(second, third);

            // A point of a piece as thin as rounding may lie on an edge, where no normal can be found.
            area = double.IsFinite(area.Length) ? area : default;
            var velocity = side.Condition.Velocity.At(position);
            points[q] = new FluxPoint(side, position, area.Length, velocity.Dot(area), velocity.Length * area.Length);
        }

        return points;
    }
}
