using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Krylov;
using Stokesmith.Bounds.Patches;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Constants;

/// <summary>
/// A lower bound β of a domain's inf-sup constant: every q, of zero mean in each part without an outlet, is the divergence of a v with
/// |v|₁ ≤ ‖q‖/β that vanishes where the velocity is given. It is zero if none is known, as at the tip of a slit.
/// </summary>
/// <param name="UsesEigenvalue">Whether it rests on a computed eigenvalue.</param>
internal sealed record InfSup(double Value, bool UsesEigenvalue)
{
    // The general bound, which holds for any polygon, never reaches this value. So a constant above it is not worth improving.
    private const double GoodEnough = 0.05;

    public static InfSup Of(FlowProblem problem)
    {
        bool IsOutlet(int edge) => !problem.ConditionOn(problem.Mesh, edge).FixesVelocity;
        bool open = problem.Mesh.BoundaryFacets.Any(IsOutlet);
        double star = !open && Polygons.Simple(problem.Mesh) is { } polygon ? StarShape.InfSup(polygon) : 0;
        if (star >= GoodEnough || (!open && Polygons.IsConvex(problem.Mesh)))
            return new(star, false);

        var coarse = Remeshed(Polygons.Loops(problem.Mesh, IsOutlet), IsOutlet) is { } mesh
            ? new FlowProblem(mesh, new Fluid(1)) { Boundaries = [new("outlet", BoundaryKind.Outlet)] }
            : new FlowProblem(problem.Mesh, new Fluid(1)) { Boundaries = problem.Boundaries };
        double local = OfPatches(coarse.Mesh), general = local == 0 ? 0 : Discrete(coarse, 1e-3) / (1 + Math.Sqrt(open ? 6 : 3) / local);
        return general > star ? new(general, true) : new(star, false);
    }

    /// <summary>β_loc: the least constant of the vertices' patches.</summary>
    public static double OfPatches(Mesh mesh)
    {
        var fans = new Fans(mesh);
        var least = 1.0;
        for (int vertex = 0; vertex < mesh.VertexCount && least > 0; vertex++)
        {
            List<Point> patch = [];
            foreach (int slot in fans[vertex])
                patch.Add(mesh.Corner(slot / 3, (slot + 1) % 3));
            if (fans.Ends(vertex) is not null)
                patch.AddRange(mesh.Corner(fans[vertex][^1] / 3, (fans[vertex][^1] + 2) % 3), mesh.Vertices[vertex]);
            least = Math.Min(least, StarShape.InfSup([.. patch], least));
        }

        return least;
    }

    /// <summary>
    /// β_h of P2/P1 on the first mesh of a problem with unit viscosity: 1/β_h² is the largest eigenvalue of (E·D⁻¹·Eᵀ)⁻¹·M.
    /// </summary>
    public static double Discrete(FlowProblem problem, double tolerance)
    {
        using var scheme = GalerkinScheme.TaylorHood(problem with { Equations = Equations.Stokes }, problem.Mesh, 2);
        double[] Apply(double[] _, double[] tested)
        {
            var rightSide = new double[scheme.Unknowns];
            Vectors.AddScaled(scheme.Space.Pressure(rightSide), -1, tested);
            scheme.Gauge.Balance(scheme.Space.Pressure(rightSide));
            double[] pressure = [.. scheme.Space.Pressure(scheme.Solve(rightSide, refine: true))];
            scheme.Gauge.RemoveMeans(pressure, jumps: []);
            return pressure;
        }

        try
        {
            scheme.Factorise(new double[scheme.Unknowns], 1, Linearisation.Newton);
            var start = new double[problem.Mesh.VertexCount];
            Vectors.FillWithNoise(start);
            return 1 / Math.Sqrt(Lanczos.Largest(start, q => Mass(problem.Mesh, q), Apply, tolerance)) is > 0 and var beta ? beta : 0;
        }
        catch (SolverException)
        {
            return 0;
        }
    }

    private static double[] Mass(Mesh mesh, double[] q)
    {
        var tested = new double[q.Length];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var vertices = mesh.CellVertices(cell);
            foreach (int vertex in vertices)
                tested[vertex] += mesh.Measure(cell) / 12 * (q[vertices[0]] + q[vertices[1]] + q[vertices[2]] + q[vertex]);
        }

        return tested;
    }

    // A coarse mesh of well-shaped cells is cheaper than the user's, and has better patches. The mesher takes one part, without slits.
    private static Mesh? Remeshed(List<List<(Point Corner, int Edge)>> loops, Func<int, bool> isOutlet)
    {
        static bool IsOuter(List<(Point Corner, int Edge)> loop) => Enumerable.Range(1, loop.Count - 1)
            .Sum(i => (loop[i - 1].Corner - loop[0].Corner).Cross(loop[i].Corner - loop[0].Corner)) > 0;
        Outline Rim(List<(Point Corner, int Edge)> loop) =>
            Outline.Polygon([.. loop.Select(side => side.Corner)], [.. loop.Select(side => isOutlet(side.Edge) ? "outlet" : "wall")]);
        try
        {
            return loops.FindAll(IsOuter) is [var outer]
                ? DomainMesher.Generate(Rim(outer), [.. loops.Where(loop => loop != outer).Select(Rim)], null, scale: 2)
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
