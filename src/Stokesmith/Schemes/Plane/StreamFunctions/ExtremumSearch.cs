using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Schemes.Plane.StreamFunctions;

/// <summary>Finds the largest value of ±ψ, at the nodes or anywhere.</summary>
internal static class ExtremumSearch
{
    private const int MostCells = 200;

    public static (double Value, int Cell, Point Reference) Find(StreamFunction function, int sign, bool betweenNodes)
    {
        var space = function.Space;
        var mesh = function.Space.Mesh;
        var nodal = new (double Value, double Spread, int Node)[mesh.CellCount];
        int top = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var unknowns = space.CellUnknowns(cell);
            double high = double.NegativeInfinity, low = double.PositiveInfinity;
            for (int i = 0; i < unknowns.Length; i++)
            {
                double value = sign * function.Values[unknowns[i]];
                (high, nodal[cell].Node) = value > high ? (value, i) : (high, nodal[cell].Node);
                low = Math.Min(low, value);
            }

            nodal[cell].Value = high;
            nodal[cell].Spread = high - low;
            top = high > nodal[top].Value ? cell : top;
        }

        var best = (nodal[top].Value, Cell: top, Reference: space.Element.Nodes[nodal[top].Node]);
        if (!betweenNodes)
            return (sign * best.Value, best.Cell, best.Reference);

        // Between its nodes a polynomial overshoots them by less than their spread.
        var candidates = Enumerable.Range(0, mesh.CellCount).Where(cell => nodal[cell].Value + nodal[cell].Spread > nodal[top].Value);
        foreach (int cell in candidates.OrderByDescending(cell => nodal[cell].Value).Take(MostCells))
        {
            foreach (var point in StationaryPoints(function, cell))
            {
                double value = sign * function.At(cell, point).Value;
                if (value > best.Value)
                    best = (value, cell, point);
            }
        }

        return (sign * best.Value, best.Cell, best.Reference);
    }

    // Newton's method searches inside the cell and along each side.
    private static IEnumerable<Point> StationaryPoints(StreamFunction function, int cell)
    {
        var reference = function.Space.Mesh.Reference;
        var point = reference.Centroid;
        for (int step = 0; step < 12 && point.Length < 10; step++)
        {
            var psi = function.At(cell, point);
            point -= new PlaneTensor(psi.XX, psi.XY, psi.XY, psi.YY).Inverse * psi.Gradient;
        }

        if (reference.Contains(point))
            yield return point;
        for (int side = 0; side < reference.EdgeCount; side++)
        {
            var along = reference.OnEdge(side, 1) - reference.OnEdge(side, 0);
            double s = 0.5;
            for (int step = 0; step < 12 && s is >= 0 and <= 1; step++)
            {
                var psi = function.At(cell, reference.OnEdge(side, s));
                s = Math.Clamp(s - psi.Gradient.Dot(along) / along.Dot(new PlaneTensor(psi.XX, psi.XY, psi.XY, psi.YY) * along), 0, 1);
            }

            if (double.IsFinite(s))
                yield return reference.OnEdge(side, s);
        }
    }
}
