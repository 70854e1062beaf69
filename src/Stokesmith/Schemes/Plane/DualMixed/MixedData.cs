using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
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
        Quadrature = MixedQuadrature.Of(problem);
        (Forces, Oscillations) = problem.Force.PolynomialDegree == 0
            ? ([.. Enumerable.Repeat(problem.Force.At(default), mesh.CellCount)], new double[mesh.CellCount])
            : Quadrature.Project(problem.Force, space);
        Boundary = Array.ConvertAll(BoundarySide.All(problem, mesh), side => new GivenVelocity(side));
        var outflow = new double[mesh.CellCount];
        foreach (var given in Boundary)
            outflow[given.Side.Cell] += Mean(given).Dot(space.EdgeNormals[given.Side.Facet]);
        multipliers = Tree.Means(cell => -outflow[cell] / 2);
    }

    public CrouzeixRaviart Space { get; }

    public FluxTree Tree { get; }

    public MixedQuadrature Quadrature { get; }

    /// <summary>f_T.</summary>
    public Point[] Forces { get; }

    /// <summary>‖f − f_T‖² on each cell.</summary>
    public double[] Oscillations { get; }

    public GivenVelocity[] Boundary { get; }

    /// <summary>ξ of each part.</summary>
    public IReadOnlyList<double> Multipliers => multipliers;

    public double Multiplier(int cell) => multipliers[Tree.Parts[cell]];

    /// <summary>g_e.</summary>
    public Point Mean(GivenVelocity given) => Quadrature.Mean(given);

    /// <summary>t = ∇w + ξI.</summary>
    public PlaneTensor Gradient(int cell, double[] state) => Space.Gradient(cell, state) + Multiplier(cell) * PlaneTensor.Identity;
}
