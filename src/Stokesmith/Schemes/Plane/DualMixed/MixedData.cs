using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>All that the scheme sees of the data: the means f_T and g_e, and the multiplier ξ = −Σ |e|g_e·ν/(2|Ω|) of each part.</summary>
internal sealed class MixedData
{
    private readonly double[] multipliers;

    public MixedData(FlowProblem problem, CrouzeixRaviart space)
    {
        using var phase = PhaseClock.Time("data");
        var mesh = space.Mesh;
        Space = space;
        Tree = new FluxTree(space);
        IsPrinted = problem.Method.Quadrature == QuadratureProfile.Printed;
        Forces = new Point[mesh.CellCount];
        Oscillations = new double[mesh.CellCount];
        if (problem.Force.PolynomialDegree == 0)
            Array.Fill(Forces, problem.Force.At(default));
        else
            IntegrateForce(problem.Force);

        Boundary = Array.ConvertAll(BoundarySide.All(problem, mesh), side => new GivenVelocity(side));
        var outflow = new double[mesh.CellCount];
        foreach (var given in Boundary)
            outflow[given.Side.Cell] += Mean(given).Dot(space.EdgeNormals[given.Side.Facet]);
        multipliers = Tree.Means(cell => -outflow[cell] / 2);
    }

    public CrouzeixRaviart Space { get; }

    public FluxTree Tree { get; }

    /// <summary>Whether the quadrature is the paper's.</summary>
    public bool IsPrinted { get; }

    /// <summary>f_T.</summary>
    public Point[] Forces { get; }

    /// <summary>‖f − f_T‖² on each cell.</summary>
    public double[] Oscillations { get; }

    public GivenVelocity[] Boundary { get; }

    /// <summary>ξ of each part.</summary>
    public IReadOnlyList<double> Multipliers => multipliers;

    public double Multiplier(int cell) => multipliers[Tree.Parts[cell]];

    /// <summary>g_e; the paper's is the mean of the two ends.</summary>
    public Point Mean(GivenVelocity given) => IsPrinted ? Point.Midpoint(given.At(0), given.At(1)) : given.Mean;

    /// <summary>t = ∇w + ξI.</summary>
    public PlaneTensor Gradient(int cell, double[] state) => Space.Gradient(cell, state) + Multiplier(cell) * PlaneTensor.Identity;

    // A first guess of f_T is taken out, so that the oscillation does not cancel. The paper's f_T is the mean at the edges' midpoints.
    private void IntegrateForce(VectorData force)
    {
        var mesh = Space.Mesh;
        Point AtMidpoint(int cell, int side) => force.At(Point.Midpoint(mesh.Corner(cell, side), mesh.Corner(cell, (side + 1) % 3)));
        Workers.For(mesh.CellCount, cell =>
            Forces[cell] = IsPrinted
                ? (AtMidpoint(cell, 0) + AtMidpoint(cell, 1) + AtMidpoint(cell, 2)) / 3
                : force.At(Space.Centroid(cell)));

        void Deviation(int cell, Point position, Span<double> values)
        {
            var deviation = force.At(position) - Forces[cell];
            values[0] = deviation.Dot(deviation);
            values[1] = deviation.X;
            values[2] = deviation.Y;
        }

        double[] integrals = IsPrinted
            ? CellIntegrals.Rough(mesh, 3, Deviation)
            : CellIntegrals.Accurate(mesh, 3, Deviation, [1e-20 * Forces.Average(f => f.Dot(f))]);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var shift = IsPrinted ? default : new Point(integrals[3 * cell + 1], integrals[3 * cell + 2]) / Space.Areas[cell];
            Forces[cell] += shift;
            Oscillations[cell] = Math.Max(0, integrals[3 * cell] - Space.Areas[cell] * shift.Dot(shift));
        }
    }
}
