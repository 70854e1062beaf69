using System.Collections.Concurrent;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// Measures the conditions on the edges that the certifying fields are built to meet: the stress τ + d has no normal jump and the given
/// traction at outlets, and the lift is continuous and vanishes where the velocity is given.
/// </summary>
internal sealed class EdgeDefects
{
    private static readonly ConcurrentDictionary<int, EdgeDefects> Cache = new();
    private readonly Modes modes;

    // The k + 2 Gauss points determine the trace of any field of degree k + 1, be it of RT_k or not.
    private readonly double[] weights, fromTractions;
    private readonly double[][] onSides = new double[3][];

    private EdgeDefects(Modes modes)
    {
        this.modes = modes;
        (double[] points, weights) = Gauss.Rule(modes.Degree + 2);
        for (int side = 0; side < 3; side++)
            onSides[side] = modes.Table(Quadrature.OnSide(ReferenceCell.Triangle, side, 2 * modes.Degree + 2).Points, modes.High);
        double[] known = modes.SidePoints;
        fromTractions = new double[points.Length * known.Length];
        for (int at = 0; at < fromTractions.Length; at++)
        {
            int g = at / known.Length, i = at % known.Length;
            fromTractions[at] = 1;
            for (int j = 0; j < known.Length; j++)
                fromTractions[at] *= j == i ? 1 : (points[g] - known[j]) / (known[i] - known[j]);
        }
    }

    public static EdgeDefects Of(int degree) => Cache.GetOrAdd(degree, k => new EdgeDefects(Modes.Of(k)));

    /// <summary>
    /// For the jumps j of (τ + d)n on the edges that belong to this cell: the sum of their integrals, and that of √|E|·‖j‖.
    /// An inner edge belongs to the first of its cells.
    /// </summary>
    public (Point Integral, double Size) OfStress(PatchMesh patches, Residuals residuals, EquilibratedStress stress, int cell)
    {
        var mesh = patches.Mesh;
        var last = weights.Length - 1;
        Span<Point> mine = stackalloc Point[weights.Length], theirs = stackalloc Point[weights.Length];
        Point integral = default;
        double size = 0;
        for (int side = 0; side < 3; side++)
        {
            int edge = mesh.CellEdges(cell)[side];
            var (first, other) = mesh.FacetCells(edge);
            if (first != cell || patches.IsGiven[edge])
                continue;
            var normal = mesh.SideNormal(cell, side);
            Tractions(stress[cell], residuals.Traction(cell, side), side, normal, mine);
            theirs.Clear();
            if (other >= 0 && mesh.SideOf(other, edge) is var otherSide)
                Tractions(stress[other], residuals.Traction(other, otherSide), otherSide, -normal, theirs);
            double square = 0;
            for (int g = 0; g <= last; g++)
            {
                var jump = mine[g] + theirs[last - g];
                integral += weights[g] * jump;
                square += weights[g] * jump.Dot(jump);
            }

            size += Math.Sqrt(square);
        }

        return (integral, size);
    }

    /// <summary>
    /// The root of the sum over the edges of |E|·‖jump of ∂w/∂s‖², with w = 0 beyond a given velocity, and of the squares by which w misses
    /// its values at the ends. Those values tie the cells' constants together, also around holes.
    /// </summary>
    public double OfLift(PatchMesh patches, DivergenceLift lift)
    {
        var mesh = patches.Mesh;
        var last = weights.Length - 1;
        var defects = new double[mesh.EdgeCount];
        Workers.For(defects.Length, edge =>
        {
            var (cell, other) = mesh.FacetCells(edge);
            int side = mesh.SideOf(cell, edge), otherSide = other < 0 ? -1 : mesh.SideOf(other, edge);
            Point start = lift.AtVertex(mesh.CellVertices(cell)[side]), end = lift.AtVertex(mesh.CellVertices(cell)[(side + 1) % 3]);
            Point missed = start - end, along = -Math.Sqrt(3) * mesh.SideNormal(cell, side).Clockwise;

            // A side of a cell is the first side of the piece with its number, whose modes are √3 times those of the reference triangle.
            ReadOnlySpan<PlaneTensor> mine = lift[cell].Slice(side * modes.Own, modes.Own),
                theirs = other < 0 ? [] : lift[other].Slice(otherSide * modes.Own, modes.Own);
            double square = patches.IsGiven[edge] ? start.Dot(start) : 0;
            for (int g = 0; g <= last; g++)
            {
                var slope = TensorFields.Combine(mine, onSides[0].AsSpan(g * modes.High)) * along;
                var beyond = TensorFields.Combine(theirs, onSides[0].AsSpan((last - g) * modes.High)) * along;
                var jump = other >= 0 || patches.IsGiven[edge] ? slope - beyond : default;
                square += weights[g] * jump.Dot(jump);
                missed += weights[g] * slope;
            }

            defects[edge] = Math.Sqrt(square + missed.Dot(missed));
        }, 512);
        return Vectors.Norm(defects);
    }

    // This finds (τ + d)n times the side's length at the Gauss points, from the modes of d and from τn at the points of the residuals.
    private void Tractions(ReadOnlySpan<PlaneTensor> difference, ReadOnlySpan<Point> known, int side, Point normal, Span<Point> values)
    {
        for (int g = 0; g < values.Length; g++)
        {
            var value = TensorFields.Combine(difference, onSides[side].AsSpan(g * modes.High)) * normal;
            for (int i = 0; i < known.Length; i++)
                value += fromTractions[g * known.Length + i] * known[i];
            values[g] = value;
        }
    }
}
