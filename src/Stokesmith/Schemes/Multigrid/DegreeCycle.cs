using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Schemes.Multigrid.Smoothing;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>
/// The V-cycle over the degrees of one mesh, each about half the one before, in single precision. Each degree has its own cells' shapes
/// and boundary conditions, and samples the same flow.
/// </summary>
internal sealed class DegreeCycle : IDisposable
{
    private readonly List<DegreeLevel> levels = [];
    private readonly List<LowerDegree> lowers = [];
    private readonly LinearLevel bottom;

    /// <param name="top">The scheme's own space, which stays the caller's.</param>
    /// <param name="isThorough">Whether it smooths longer, and with stronger <see cref="Patches"/> on stretched cells.</param>
    public DegreeCycle(PrimalScheme scheme, DegreeSpace top, bool isThorough)
    {
        var mesh = scheme.Mesh;
        var vertices = new VertexChains(mesh, top.Cells);
        try
        {
            var space = top;
            var geometry = scheme.Geometry;
            for (; space.Degree > 2; space = lowers[^1].Space)
            {
                levels.Add(new DegreeLevel(space, geometry, vertices, isThorough));
                geometry = new MeshGeometry(mesh, (space.Degree + 1) / 2, top.Frame);
                Descend(scheme, space, geometry, geometry.Element.Degree);
            }

            // A linear velocity keeps the quadratic cells.
            levels.Add(new DegreeLevel(space, geometry, vertices, isThorough));
            var constraints = Descend(scheme, space, geometry, 1);
            bottom = new LinearLevel(lowers[^1].Space, constraints, scheme);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DegreeLevel Top => levels[0];

    public void Linearise(LinearisedFlow flow)
    {
        flow = flow.Elsewhere();
        foreach (var level in levels)
            level.Linearise(flow);
        bottom.Linearise(flow, levels[^1]);
    }

    /// <summary>Finds an x that leaves little of the residual, which is overwritten. A closed part's pressure has any constant.</summary>
    public void Solve(float[] residual, float[] x, bool transposed) => Solve(0, residual, x, transposed);

    public void Dispose()
    {
        levels.ForEach(level => level.Dispose());
        lowers.ForEach(lower => lower.Space.Dispose());
        bottom?.Dispose();
    }

    // Adds the way down to a degree, and returns that degree's constraints.
    private Constraints Descend(PrimalScheme scheme, DegreeSpace from, MeshGeometry geometry, int degree)
    {
        var mesh = scheme.Mesh;
        var pressure = from.Space.PressureNodes;
        Space NodesOf(int order) => order == pressure.Element.Degree ? pressure : new(mesh, Element.Lagrange(mesh.Reference, order));
        var space = new FlowSpace(from.Frame, NodesOf(degree), NodesOf(Math.Max(1, degree - 1)));
        var constraints = new BoundaryValues(space, geometry, scheme.Sides, fitsData: false).Constraints;
        var next = new DegreeSpace(space, constraints, from.Cells);
        lowers.Add(new LowerDegree(next, new DegreeTransfer(from, next), new float[next.Size], new float[next.Size]));
        return constraints;
    }

    private void Solve(int depth, float[] residual, float[] x, bool transposed)
    {
        if (depth == levels.Count)
        {
            bottom.Solve(residual, x, transposed);
            return;
        }

        var (_, transfer, lowerResidual, lowerX) = lowers[depth];
        levels[depth].Solve(residual, x, (left, correction) =>
        {
            transfer.Restrict(left, lowerResidual);
            Solve(depth + 1, lowerResidual, lowerX, transposed);
            transfer.Prolong(lowerX, correction);
        }, transposed);
    }

    /// <summary>The way down to a space, and that space's vectors.</summary>
    private sealed record LowerDegree(DegreeSpace Space, DegreeTransfer Transfer, float[] Residual, float[] X);
}
