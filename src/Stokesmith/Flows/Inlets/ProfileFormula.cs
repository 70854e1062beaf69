using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Inlets;

/// <summary>
/// The closed forms of −μΔw + σw = G on straight pieces: a parabola, two exponentials, or in a pipe r² and ln r. On each piece
/// w = dragged + G·driven, where the first part is what moving walls cause. Without these, the rate is one factor in front.
/// </summary>
internal static class ProfileFormula
{
    // Below these values of L·√(σ/μ), and of an annulus's gap over its radius, the terms of the closed forms would cancel.
    private const double LeastDrag = 0.2, LeastGap = 0.05;

    // A piece is normal to the axis, or along it, within this angle.
    private const double Aligned = 1e-12;

    /// <summary>The velocity at this rate; null if some piece has no closed form.</summary>
    public static VectorData? Of(FlowProblem problem, List<InletPiece> pieces, double rate, string key)
    {
        if (problem.Mesh.Dimension > 2 || !problem.Fluid.IsUniform)
            return null;
        Duct[] ducts = [.. pieces.Select(piece => DuctOf(problem, piece)).OfType<Duct>()];
        if (ducts.Length < pieces.Count)
            return null;

        double gradient = (rate - ducts.Sum(duct => duct.Dragged.Rate)) / ducts.Sum(duct => duct.Driven.Rate);
        var segments = Array.ConvertAll(ducts, duct => (duct.From, duct.To));
        Formula[] speeds = Array.ConvertAll(ducts, duct => duct.Dragged.Speed + gradient * duct.Driven.Speed);
        ScalarData Entry(int axis) => new(SegmentChoice.Join(segments, i => pieces[i].Inward[axis] * speeds[i]), key);
        return new VectorData(Entry(0), Entry(1));
    }

    private static Duct? DuctOf(FlowProblem problem, InletPiece piece)
    {
        var mesh = piece.Mesh;
        var uses = piece.Sides.SelectMany(side => side.Vertices).CountBy(vertex => vertex);
        int[] ends = [.. uses.Where(use => use.Value == 1).Select(use => use.Key)];
        double?[] reactions = [.. piece.Sides.Select(side => problem.Reaction.In(mesh, side.Cell).ConstantValue).Distinct()];
        if (ends.Length != 2 || reactions is not [{ } reaction])
            return null;
        Point from = mesh.Vertices[ends[0]], to = mesh.Vertices[ends[1]];
        if (BasisOf(problem, from, to, reaction) is not { } basis)
            return null;

        // At each end α·w + β·∂w/∂n = α·W. A piece without rims spans a period, and so has no shear at its ends.
        // A row holds the left side for the three functions, and then W. The axis only rules out the logarithm.
        double length = (to - from).Length;
        var rows = new double[2][];
        for (int end = 0; end < 2; end++)
        {
            var rim = piece.Rims.FirstOrDefault(rim => rim.Vertices[0] == ends[end]);
            double alpha = rim is { Resists: true } ? 1 : 0;
            double beta = (2 * end - 1) * (alpha == 0 ? 1 : (rim!.Beyond.SlipLength ?? 0) / length);
            Formula[] parts = basis.Functions(Formula.Variable(0));
            rows[end] = rim?.Beyond.Kind == BoundaryKind.Axis ? [0, 1, 0, 0] :
            [
                .. parts.Select(part => alpha * part.Evaluate(end) + beta * part.Derivative(0).Evaluate(end)),
                rim is null ? 0 : piece.SpeedOf(rim, mesh.Vertices[ends[end]]),
            ];
        }

        var slope = (to - from) / (length * length);
        var functions = basis.Functions((Formula.Variable(0) - from.X) * slope.X + (Formula.Variable(1) - from.Y) * slope.Y);
        double area = length * problem.Frame.Girth(Point.Midpoint(from, to));
        Share Solve(double gradient, double first, double second)
        {
            double determinant = rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
            double a = (first * rows[1][1] - second * rows[0][1]) / determinant;
            double b = (second * rows[0][0] - first * rows[1][0]) / determinant;
            double mean = a * basis.Means[0] + b * basis.Means[1] + gradient * basis.Means[2];
            return new Share(a * functions[0] + b * functions[1] + gradient * functions[2], area * mean);
        }

        return new Duct(from, to, Solve(0, rows[0][3], rows[1][3]), Solve(1, -rows[0][2], -rows[1][2]));
    }

    private static Basis? BasisOf(FlowProblem problem, Point from, Point to, double reaction)
    {
        double length = (to - from).Length, viscosity = problem.Fluid.Viscosity, drag = length * Math.Sqrt(reaction / viscosity);
        double first = from[problem.Frame.RadialIndex], last = to[problem.Frame.RadialIndex];
        if (!problem.Frame.IsRound || Math.Abs(last - first) <= Aligned * length)
        {
            double bulge = length * length / (2 * viscosity), mean = (1 - Math.Exp(-drag)) / drag;
            static Formula Exp(Formula exponent) => Formula.Apply(Operation.Exp, exponent);
            return reaction == 0 ? new Basis(s => [1 - s, s, bulge * s * (1 - s)], [0.5, 0.5, bulge / 6])
                : drag >= LeastDrag ? new Basis(s => [Exp(-drag * s), Exp(-drag * (1 - s)), 1 / reaction], [mean, mean, 1 / reaction])
                : null;
        }

        double outer = Math.Max(first, last), ratio = Math.Max(0, Math.Min(first, last)) / outer, scale = outer * outer / (4 * viscosity);
        if (reaction != 0 || Math.Abs((to - from).Dot(problem.Frame.Axial)) > Aligned * length || ratio > 1 - LeastGap)
            return null;
        Formula[] Functions(Formula s)
        {
            var radius = (first + (last - first) * s) / outer;
            return [1, ratio > 0 ? Formula.Apply(Operation.Log, radius) : 0, scale * (1 - radius * radius)];
        }

        double ring = 1 - ratio * ratio;
        return new Basis(Functions, [1, ratio > 0 ? -0.5 - ratio * ratio * Math.Log(ratio) / ring : 0, scale * ring / 2]);
    }

    /// <param name="Functions">Of the fraction of the way along a piece: two solutions for G = 0, and one for G = 1.</param>
    /// <param name="Means">Their means over the piece's area.</param>
    private sealed record Basis(Func<Formula, Formula[]> Functions, double[] Means);

    private sealed record Share(Formula Speed, double Rate);

    private sealed record Duct(Point From, Point To, Share Dragged, Share Driven);
}
