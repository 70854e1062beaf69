using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Schemes.Multigrid.Smoothing;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>
/// The V-cycle over the degrees k, k − 1, …, 1 of one mesh, in single precision. Each degree has its own cells' shapes and boundary
/// conditions, and samples the same flow.
/// </summary>
internal sealed class DegreeCycle : IDisposable
{
    private readonly List<DegreeLevel> levels = [];
    private readonly List<LowerDegree> lowers = [];
    private readonly LinearLevel bottom;

    /// <param name="top">The scheme's own space, which stays the caller's.</param>
    public DegreeCycle(PrimalScheme scheme, DegreeSpace top)
    {
        var mesh = scheme.Mesh;
        var vertices = new Stars(mesh, top.Cells, 0);
        try
        {
            for (var (space, geometry) = (top, scheme.Geometry); bottom is null;)
            {
                levels.Add(new DegreeLevel(space, geometry, vertices));

                // The pressure's nodes are the velocity's of the degree below. A linear velocity keeps the quadratic cells.
                int degree = space.Degree - 1;
                var nodes = space.Space.PressureNodes;
                var lower = new FlowSpace(top.Frame, nodes, degree > 1 ? new Space(mesh, Element.Lagrange(mesh.Reference, degree - 1)) : nodes);
                geometry = degree > 1 ? new MeshGeometry(mesh, degree, top.Frame) : geometry;
                var constraints = new BoundaryValues(lower, geometry, scheme.Sides, fitsData: false).Constraints;
                var next = new DegreeSpace(lower, constraints, top.Cells);
                lowers.Add(new LowerDegree(next, new DegreeTransfer(space, next), new float[next.Size], new float[next.Size]));
                space = next;
                if (degree > 1)
                    continue;
                foreach (int pin in scheme.Gauge.Pins)
                    constraints.Fixed[lower.PressureUnknown(pin)] = true;
                bottom = new LinearLevel(space, constraints, scheme);
            }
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
