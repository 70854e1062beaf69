using Stokesmith.Algebra.Krylov;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Schemes.Multigrid.Operators;
using Stokesmith.Schemes.Multigrid.Smoothing;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>One degree of the V-cycle, with its operator and its smoother in single precision.</summary>
internal sealed class DegreeLevel : IDisposable
{
    // Degree 2 has the smallest patches and the poorest level below it. With fewer steps it fails on flows that the mesh barely resolves.
    // The stars of edges smooth less well than those of vertices.
    private const int QuadraticSteps = 3, HigherSteps = 2, EdgeSteps = 5, MoreSteps = 4;

    private readonly PatchSmoother smoother;
    private readonly KrylovSpace<float> vectors;
    private readonly SmoothedCorrection cycle;

    public DegreeLevel(DegreeSpace space, MeshGeometry geometry, VertexChains vertices, bool isThorough)
    {
        Space = space;
        Geometry = geometry;

        // This rule is exact on straight cells for the viscous terms, the drag, and a convecting velocity that is linear.
        Rule = Quadrature.OnCell(geometry.Mesh.Reference, 2 * space.Degree + (geometry.Frame.IsRound ? 1 : 0));
        Operator = new CellOperator<float>(space, geometry, Rule);
        smoother = new PatchSmoother(space, vertices, closesChains: isThorough);
        vectors = new KrylovSpace<float>(new float[space.Size]);
        int steps = Patches.TakesEdges(space) ? EdgeSteps : space.Degree > 2 ? HigherSteps : QuadraticSteps;
        cycle = new SmoothedCorrection(vectors, isThorough ? steps + MoreSteps : steps);
    }

    public DegreeSpace Space { get; }

    public MeshGeometry Geometry { get; }

    public Quadrature Rule { get; }

    public CellOperator<float> Operator { get; }

    /// <summary>The weights of a residual's squared norm. They are the inverse diagonal, which makes the norm free of units.</summary>
    public float[] Weights => vectors.Weights;

    public void Linearise(LinearisedFlow flow)
    {
        Operator.Linearise(flow);
        using var oseen = new OseenMatrices(Space, Geometry, Rule, flow, Operator.Remainders);
        double[] diagonal = oseen.Diagonal();
        for (int i = 0; i < diagonal.Length; i++)
            Weights[i] = (float)(Space.Portions[i] / diagonal[i]);
        smoother.Factorise(oseen, diagonal);
    }

    /// <summary>Smooths, corrects from below, and smooths again. The residual is overwritten.</summary>
    /// <param name="below">Finds a correction of this level from a residual, on the lower degrees.</param>
    public void Solve(float[] residual, float[] x, VectorMap<float> below, bool transposed) => cycle.Solve(
        (from, to) => Operator.Multiply(from, to, transposed), (from, to) => smoother.Apply(from, to, transposed), below, residual, x);

    public void Dispose()
    {
        Operator.Dispose();
        smoother.Dispose();
    }
}
