using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Patches;

/// <summary>All that the equilibration of a flow and of its dual problems share on one mesh.</summary>
internal sealed class PatchMesh
{
    private readonly double[]? reactions;

    /// <param name="scheme">Taylor–Hood on straight triangles, with a reaction that is constant on each.</param>
    public PatchMesh(PrimalScheme scheme)
    {
        var mesh = scheme.Mesh;
        Scheme = scheme;
        Mesh = mesh;
        Modes = Modes.Of(scheme.Degree);
        Viscosity = scheme.Problem.Fluid.Viscosity;
        MemoryBudget.Require(64L * mesh.CellCount * (2 * Modes.High + 3 * Modes.Own), "the error bound", scheme.Unknowns);
        Fans = new Fans(mesh);
        IsGiven = new bool[mesh.EdgeCount];
        foreach (var side in scheme.Sides)
            IsGiven[side.Facet] = side.Condition.FixesVelocity;
        if (scheme.Problem.Reaction is { IsZero: false } reaction)
            reactions = PerCell(cell => reaction.In(mesh, cell).ConstantValue!.Value);

        // A unit flux through a side costs about h²/|T| in L², and that over the square of the cell's least height in H¹.
        double[] costs = PerCell(cell => mesh.Size(cell) * mesh.Size(cell) / mesh.Measure(cell));
        var drains = new Drainage[2];
        Drainage Towards(bool given) => new(
            mesh,
            mesh.BoundaryFacets.Where(edge => IsGiven[edge] == given),
            cell => given ? costs[cell] : costs[cell] * costs[cell] / mesh.Measure(cell));
        Workers.For(2, i => drains[i] = Towards(given: i == 0), 1);
        ToWalls = drains[0];
        ToOutlets = drains[1];
    }

    public PrimalScheme Scheme { get; }

    public Mesh Mesh { get; }

    public Modes Modes { get; }

    public Fans Fans { get; }

    public double Viscosity { get; }

    /// <summary>For each edge, whether the velocity is given there.</summary>
    public bool[] IsGiven { get; }

    /// <summary>The paths along which unbalanced momentum is carried to where the velocity is given.</summary>
    public Drainage ToWalls { get; }

    /// <summary>The paths along which unbalanced mass is carried to the outlets.</summary>
    public Drainage ToOutlets { get; }

    public double Reaction(int cell) => reactions?[cell] ?? 0;

    /// <summary>The c with ‖v − its mean on the cell‖ ≤ c·√|E|·|v|₁ on each side E.</summary>
    public double TraceConstant(int cell) => Mesh.Size(cell) * Math.Sqrt((1 + Math.PI) / Mesh.Measure(cell)) / Math.PI;

    public double[] PerCell(Func<int, double> value)
    {
        var values = new double[Mesh.CellCount];
        Workers.For(values.Length, cell => values[cell] = value(cell), 512);
        return values;
    }

    /// <summary>
    /// Bounds (m, v)/|v|₁ for all v that vanish where the velocity is given, if m is constant on each cell with these integrals: m is the
    /// divergence of a field of RT₀, whose unit flux through a side is (x − opposite corner)/(2|T|), of norm at most h/(2√|T|).
    /// Fluxes count by their size, so integrals that are only bounded in size may be passed as well.
    /// </summary>
    public double DualNorm(double[] integrals)
    {
        double[] fluxes = ToWalls.Fluxes(integrals);
        return Vectors.Norm(PerCell(cell => (Math.Abs(fluxes[3 * cell]) + Math.Abs(fluxes[3 * cell + 1]) + Math.Abs(fluxes[3 * cell + 2]))
            * Mesh.Size(cell) / (2 * Math.Sqrt(Mesh.Measure(cell)))));
    }
}
