using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Quantities;

/// <summary>Cuts a straight line into the stretches that each lie in one cell.</summary>
internal static class LineCrossings
{
    // A curved edge is searched for crossings in so many steps.
    private const int CurvedSteps = 8;

    // A vertex lies on the line if it misses that by less than this share of its edge's length.
    private const double Rounding = 1e-11;

    /// <summary>The stretches inside the fluid, by the fractions of the line at which they start and end.</summary>
    /// <param name="isInside">Whether a point lies in the fluid.</param>
    public static List<(double Start, double End)> Of(Mesh mesh, LineFluxQuantity line, Func<Point, bool> isInside)
    {
        Point span = line.To - line.From, normal = line.Normal;
        List<double> cuts = [0, 1];
        for (int edge = 0; edge < mesh.EdgeCount; edge++)
        {
            int cell = mesh.FacetCells(edge).First, side = mesh.SideOf(cell, edge), steps = mesh.IsCurved(cell) ? CurvedSteps : 1;
            Point Offset(double s) => mesh.Position(cell, mesh.Reference.OnEdge(side, s)) - line.From;
            double Distance(double s) => Offset(s).Dot(normal);
            void Cut(double s) => cuts.Add(Math.Clamp(Offset(s).Dot(span) / span.Dot(span), 0, 1));
            for (int step = 0; step <= steps; step++)
            {
                double here = (double)step / steps, next = (step + 1.0) / steps;
                if (Math.Abs(Distance(here)) <= Rounding * mesh.EdgeLength(edge))
                    Cut(here);
                else if (step < steps && Distance(here) * Distance(next) < 0)
                    Cut(Scalars.Root(Distance, here, next, 0));
            }
        }

        cuts.Sort();
        return [.. cuts.Zip(cuts.Skip(1)).Where(ends =>
            ends.Second - ends.First > 1e-15 && isInside(line.From + 0.5 * (ends.First + ends.Second) * span))];
    }
}
