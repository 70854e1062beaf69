using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// How the dual-mixed scheme integrates its data and its true errors. This one is accurate; a paper's tables may need another.
/// </summary>
internal class MixedQuadrature
{
    private static readonly MixedQuadrature Accurate = new();

    public static MixedQuadrature Of(FlowProblem problem) => problem.Method.Variant as MixedQuadrature ?? Accurate;

    /// <summary>g_e, the mean of the given velocity on a boundary edge.</summary>
    public virtual Point Mean(GivenVelocity given) => given.Mean;

    /// <summary>The force's mean f_T and its oscillation ‖f − f_T‖² on each cell.</summary>
    public virtual (Point[] Means, double[] Oscillations) Project(VectorData force, CrouzeixRaviart space)
    {
        // The value at the centroid is taken out first, so that the oscillation does not cancel.
        var mesh = space.Mesh;
        var means = new Point[mesh.CellCount];
        Workers.For(means.Length, cell => means[cell] = force.At(space.Centroid(cell)));
        void Deviation(int cell, Point position, Span<double> values)
        {
            var deviation = force.At(position) - means[cell];
            values[0] = deviation.Dot(deviation);
            values[1] = deviation.X;
            values[2] = deviation.Y;
        }

        double[] integrals = CellIntegrals.Accurate(mesh, 3, Deviation, [1e-20 * means.Average(f => f.Dot(f))]);
        var oscillations = new double[means.Length];
        for (int cell = 0; cell < means.Length; cell++)
        {
            var shift = new Point(integrals[3 * cell + 1], integrals[3 * cell + 2]) / space.Areas[cell];
            means[cell] += shift;
            oscillations[cell] = Math.Max(0, integrals[3 * cell] - space.Areas[cell] * shift.Dot(shift));
        }

        return (means, oscillations);
    }

    /// <summary>The integrals of the true errors, as <see cref="CellIntegrals.Accurate"/> gives them.</summary>
    public virtual double[] Integrate(Mesh mesh, int count, CellIntegrals.CellIntegrand errors, double[] rounding) =>
        CellIntegrals.Accurate(mesh, count, errors, rounding);

    /// <summary>The constant to take out of the exact pressure in each part, from its integral over each cell.</summary>
    public virtual double[] PressureMeans(FluxTree parts, Func<int, double> integral) => parts.Means(integral);
}
