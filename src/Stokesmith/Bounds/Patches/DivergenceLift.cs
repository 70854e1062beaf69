using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// A continuous field w with div w = div u_h that vanishes where the velocity is given. It is the sum over the vertices of the fields
/// of least |w_a|₁ on their patches with div w_a = ψ_a·div u_h, and is kept as its gradient and its values at the vertices.
/// </summary>
internal sealed class DivergenceLift
{
    private readonly PatchMesh patches;
    private readonly Residuals residuals;
    private readonly LiftBasis basis;
    private readonly PlaneTensor[] gradient;
    private readonly Point[] atVertices;

    public DivergenceLift(PatchMesh patches, Residuals residuals)
    {
        this.patches = patches;
        this.residuals = residuals;
        basis = LiftBasis.Of(patches.Modes.Degree);
        gradient = new PlaneTensor[patches.Mesh.CellCount * basis.Count];
        atVertices = new Point[patches.Mesh.VertexCount];
        int cells = patches.Fans.Largest;
        patches.Fans.ForEach(() => new LiftWork(Solver(), new PlaneTensor[cells * basis.Count], new double[cells]), Build);
    }

    /// <summary>∇w in the modes of the cell's pieces.</summary>
    public ReadOnlySpan<PlaneTensor> this[int cell] => gradient.AsSpan(cell * basis.Count, basis.Count);

    public Point AtVertex(int vertex) => atVertices[vertex];

    /// <summary>|w|₁ on each cell.</summary>
    public double[] Norms() =>
        patches.PerCell(cell => Math.Sqrt(2 * patches.Mesh.Measure(cell) * TensorFields.Dot(this[cell], this[cell])));

    /// <summary>Lessens |w|₁ on each patch in turn, by a field without divergence.</summary>
    public void Sweep() =>
        patches.Fans.ForEach(Solver, (solver, vertex) =>
            atVertices[vertex] += solver.Minimise(vertex, gradient, basis.Count, isLocal: false));

    /// <summary>
    /// Adds bubbles on the edges that carry off the mass that the linear solver left unbalanced. Returns ‖div(u_h − w)‖ on each cell,
    /// which is then mere rounding, unless the given velocities carry a net flux into an enclosure; and the size of that flux.
    /// </summary>
    public (double[] Leaks, double NetFlux) Seal()
    {
        var mesh = patches.Mesh;
        double[] fluxes = patches.ToOutlets.Fluxes(patches.PerCell(cell => Leak(cell).Integral));
        Workers.For(mesh.CellCount, cell =>
        {
            Span<PlaneTensor> reference = stackalloc PlaneTensor[basis.Count];
            var jacobian = mesh.Jacobian(cell).InPlane;
            for (int side = 0; side < 3; side++)
            {
                var normal = mesh.SideNormal(cell, side);
                basis.AddBubble(reference, side, jacobian.Inverse * (fluxes[3 * cell + side] / normal.Dot(normal) * normal));
            }

            TensorFields.Add(gradient.AsSpan(cell * basis.Count), jacobian, reference, jacobian.Inverse);
        }, 256);
        double netFlux = 0;
        foreach (int cell in patches.ToOutlets.Sinks)
            netFlux += Math.Abs(Leak(cell).Integral);
        return (patches.PerCell(cell => Leak(cell).Norm), netFlux);
    }

    /// <summary>(σw, w′) on a cell, with the reaction σ.</summary>
    public double Drag(DivergenceLift other, int cell)
    {
        if (patches.Reaction(cell) == 0)
            return 0;
        var jacobian = patches.Mesh.Jacobian(cell).InPlane;
        var corner = patches.Mesh.CellVertices(cell)[0];
        Span<Point> mine = stackalloc Point[basis.ValueCount], theirs = other == this ? mine : stackalloc Point[basis.ValueCount];
        basis.Integrate(this[cell], jacobian, atVertices[corner], mine);
        if (other != this)
            basis.Integrate(other[cell], jacobian, other.atVertices[corner], theirs);
        double sum = 0;
        for (int m = 0; m < mine.Length; m++)
            sum += mine[m].Dot(theirs[m]);
        return patches.Reaction(cell) * jacobian.Determinant * sum;
    }

    private PatchSolver Solver() => new(patches.Fans, basis.Free, PatchGoal.Lift, null);

    private (double Integral, double Norm) Leak(int cell)
    {
        Span<double> left = stackalloc double[basis.Count];
        var divergence = residuals.Divergence(cell).Length;
        var area = 2 * patches.Mesh.Measure(cell);
        for (int m = 0; m < left.Length; m++)
            left[m] = -this[cell][m].Trace;
        for (int i = 0; i < divergence; i++)
            Vectors.AddScaled(left, residuals.Divergence(cell)[i], basis.Restriction.AsSpan(i * left.Length));
        return (area * Vectors.Dot(left, basis.Constant), Math.Sqrt(area) * Vectors.Norm(left));
    }

    // The part of zero mean is lifted within each cell; the means are the fluxes of the patch problem, and add up to zero.
    private void Build(LiftWork work, int vertex)
    {
        var fan = patches.Fans[vertex];
        var modes = patches.Modes;
        var width = basis.Count;
        Span<PlaneTensor> reference = stackalloc PlaneTensor[width];
        work.Local.AsSpan(0, fan.Length * width).Clear();
        for (int s = 0; s < fan.Length; s++)
        {
            ReadOnlySpan<double> divergence = residuals.Divergence(fan[s] / 3), timesHat = modes.TimesHat[fan[s] % 3];
            var jacobian = patches.Mesh.Jacobian(fan[s] / 3).InPlane;
            reference.Clear();
            for (int m = 0; m < modes.Own; m++)
            {
                double share = 0;
                for (int i = 0; i < divergence.Length; i++)
                    share += divergence[i] * timesHat[i * modes.Own + m];
                if (m == 0)
                    work.Fluxes[s] = jacobian.Determinant * Modes.FirstIntegral * share;
                else
                    TensorFields.Add(reference, share, basis.WithDivergence(m));
            }

            TensorFields.Add(work.Local.AsSpan(s * width), jacobian, reference, jacobian.Inverse);
        }

        atVertices[vertex] = work.Solver.Minimise(vertex, work.Local, width, isLocal: true, work.Fluxes);
        for (int s = 0; s < fan.Length; s++)
            TensorFields.Add(gradient.AsSpan(fan[s] / 3 * width), 1, work.Local.AsSpan(s * width, width));
    }

    private sealed record LiftWork(PatchSolver Solver, PlaneTensor[] Local, double[] Fluxes);
}
