using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Data;

/// <summary>What a solution's elements cannot show of the force, the reaction, the openings' loads and the given velocities.</summary>
internal sealed class DataErrors
{
    private readonly Solution solution;

    private DataErrors(Solution solution, UnseenLoad[] loads, InflowMisfit[] misfits)
    {
        this.solution = solution;
        Loads = loads;
        Misfits = misfits;
    }

    /// <summary>The unseen load of each cell.</summary>
    public UnseenLoad[] Loads { get; }

    public InflowMisfit[] Misfits { get; }

    /// <summary>Finds the errors, or returns null if the data leave none, as constants and polynomials of low degree do.</summary>
    /// <param name="degree">The degree at which the given velocities are interpolated.</param>
    public static DataErrors? Of(Solution solution, int degree)
    {
        var loads = UnseenLoads(solution);
        var misfits = InflowMisfits(solution, degree);
        return loads is null && misfits.Length == 0 ? null : new(solution, loads ?? new UnseenLoad[solution.Mesh.CellCount], misfits);
    }

    public double ViscosityIn(int cell) => solution.Problem.Fluid is { IsUniform: false } fluid
        ? fluid.ViscosityAt(solution.Field.Sample(cell, solution.Mesh.Reference.Centroid))
        : solution.Problem.Fluid.Viscosity;

    /// <summary>Each cell's part of |u − u_h|₁.</summary>
    /// <param name="loadFactor">Multiplies the loads' part, for an indicator in other units.</param>
    public double[] VelocityErrors(double loadFactor = 1)
    {
        var errors = new double[Loads.Length];
        for (int cell = 0; cell < errors.Length; cell++)
            errors[cell] = Loads[cell].Total > 0 ? loadFactor * Loads[cell].Total / ViscosityIn(cell) : 0;
        foreach (var misfit in Misfits)
            errors[misfit.Side.Cell] = double.Hypot(errors[misfit.Side.Cell], misfit.VelocityError);
        return errors;
    }

    private static UnseenLoad[]? UnseenLoads(Solution solution)
    {
        var problem = solution.Problem;
        var flow = solution.Field;
        var mesh = solution.Mesh;
        var scheme = solution.Scheme as PrimalScheme;
        var forces = scheme?.Force.Rules ?? [];
        if (scheme is null && problem.Force.Features.MayExist)
            problem.Force.Features.FindInCells(flow.Geometry, flow.Geometry.Element, forces = new FollowingRule?[mesh.CellCount]);
        FollowingRule?[] drags = scheme?.Drag.Rules ?? [], frictions = scheme?.QuadraticDrag.Rules ?? [];
        static bool HasAny(FollowingRule?[] rules) => Array.Exists(rules, rule => rule is not null);
        if (!HasAny(forces) && !HasAny(drags) && !HasAny(frictions) && scheme is not { OutletRules.Count: > 0 })
            return null;

        var loads = new UnseenLoad[mesh.CellCount];
        Workers.For(loads.Length, cell =>
        {
            loads[cell] = (forces.ElementAtOrDefault(cell), drags.ElementAtOrDefault(cell)) switch
            {
                ({ } force, { } drag) => UnseenLoad.OfBoth(problem, flow, cell, force, drag),
                ({ } force, null) => UnseenLoad.OfForce(problem.Force, flow, cell, force),
                (null, { } drag) => UnseenLoad.OfDrag(problem.Reaction.In(mesh, cell), flow, cell, drag),
                _ => default,
            };
            if (frictions.ElementAtOrDefault(cell) is { } friction)
            {
                var beta = problem.QuadraticDrag!.Coefficient.In(mesh, cell);
                double speed = flow.Geometry.Element.Nodes.Max(node => flow.Sample(cell, node).Velocity.Length);
                var scaled = friction with { Missed = speed * friction.Missed, Unreachable = speed * friction.Unreachable };
                loads[cell] += UnseenLoad.OfDrag(new ScalarData(point => speed * beta.At(point), beta.Key), flow, cell, scaled);
            }
        }, 16);
        foreach (var side in scheme?.Sides ?? [])
        {
            if (scheme!.OutletRules.TryGetValue(side.Facet, out var rule))
                loads[side.Cell] += UnseenLoad.OfSide(side, flow, rule);
        }

        return loads;
    }

    private static InflowMisfit[] InflowMisfits(Solution solution, int degree)
    {
        List<InflowMisfit> misfits = [];
        BoundarySide[]? sides = (solution.Scheme as PrimalScheme)?.Sides;
        foreach (var condition in solution.Problem.Boundaries)
        {
            if (!condition.FixesVelocity || condition.Velocity.PolynomialDegree <= degree)
                continue;
            var follow = condition.Velocity.Features.OnSides(solution.Mesh, InflowMisfit.QuadratureDegree(solution.Mesh, degree));
            foreach (var side in sides ??= BoundarySide.All(solution.Problem, solution.Mesh))
            {
                if (ReferenceEquals(side.Condition, condition))
                    misfits.Add(new InflowMisfit(side, solution.Field.Geometry, degree, follow(side)));
            }
        }

        return [.. misfits];
    }
}
