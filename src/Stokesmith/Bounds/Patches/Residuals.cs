using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Bounds.Patches;

/// <summary>What a Taylor–Hood flow leaves of each equation, with τ = ν∇u_h − p_h·I.</summary>
internal sealed class Residuals
{
    private readonly PatchMesh patches;
    private readonly Modes modes;
    private readonly Point[] momentum, tractions;
    private readonly double[] divergence;

    /// <param name="force">Its high modes on each cell; null for none.</param>
    /// <param name="outletPressure">At a position on a side: the traction there is −pressure·n.</param>
    public Residuals(PatchMesh patches, double[] state, Point[]? force, Func<BoundarySide, Point, double> outletPressure)
    {
        this.patches = patches;
        modes = patches.Modes;
        int cells = patches.Mesh.CellCount;
        momentum = (Point[]?)force?.Clone() ?? new Point[cells * modes.High];
        tractions = new Point[3 * cells * (modes.Degree + 1)];
        divergence = new double[cells * modes.Low];
        double[] onSides = StressBasis.Of(modes.Degree).OnSides;
        Workers.For(cells, cell => Compute(cell, state, onSides), 256);
        foreach (var side in patches.Scheme.Sides)
        {
            var normal = (side.Position(1) - side.Position(0)).Clockwise;
            for (int g = 0; g <= modes.Degree && !side.Condition.FixesVelocity; g++)
                Traction(side.Cell, side.Side)[g] += outletPressure(side, side.Position(modes.SidePoints[g])) * normal;
        }
    }

    /// <summary>f + div τ − σ·u_h.</summary>
    public Span<Point> Momentum(int cell) => momentum.AsSpan(cell * modes.High, modes.High);

    /// <summary>τn, less the given traction at an outlet, times the side's length, at its Gauss points.</summary>
    public Span<Point> Traction(int cell, int side) => tractions.AsSpan((3 * cell + side) * (modes.Degree + 1), modes.Degree + 1);

    /// <summary>div u_h.</summary>
    public Span<double> Divergence(int cell) => divergence.AsSpan(cell * modes.Low, modes.Low);

    private void Compute(int cell, double[] state, double[] onSides)
    {
        var mesh = patches.Mesh;
        var n = modes.Own;
        var low = modes.Low;
        Span<double> local = stackalloc double[2 * n + low];
        Span<Point> velocity = stackalloc Point[n], alongX = stackalloc Point[low], alongY = stackalloc Point[low];
        Span<PlaneTensor> stress = stackalloc PlaneTensor[low];
        patches.Scheme.Space.Gather(cell, state, local);

        // Differences keep the gradient exact on cells so small that the nodal values nearly agree.
        for (int i = 0; i < n; i++)
            velocity[i] = new Point(local[i] - local[0], local[n + i] - local[n]);
        Modes.Accumulate(velocity, modes.VelocityDx, alongX);
        Modes.Accumulate(velocity, modes.VelocityDy, alongY);
        var inverse = mesh.Jacobian(cell).InPlane.Inverse;
        for (int m = 0; m < low; m++)
        {
            double pressure = m == 0 ? Modes.FirstIntegral * local[2 * n] : 0;
            for (int i = 1; i < low; i++)
                pressure += (local[2 * n + i] - local[2 * n]) * modes.Pressure[i * low + m];
            var gradient = PlaneTensor.FromColumns(alongX[m], alongY[m]) * inverse;
            stress[m] = patches.Viscosity * gradient - pressure * PlaneTensor.Identity;
            Divergence(cell)[m] = gradient.Trace;
        }

        modes.AddDivergence(stress, inverse, Momentum(cell));
        if (patches.Reaction(cell) is > 0 and var reaction)
        {
            for (int i = 0; i < n; i++)
                velocity[i] = -reaction * new Point(local[i], local[n + i]);
            Modes.Accumulate(velocity, modes.Velocity, Momentum(cell)[..n]);
        }

        for (int side = 0, at = 0; side < 3; side++)
        {
            var normal = mesh.SideNormal(cell, side);
            foreach (ref var traction in Traction(cell, side))
            {
                for (int m = 0; m < low; m++)
                    traction += onSides[at++] * (stress[m] * normal);
            }
        }
    }
}
