using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Misfits;
using Stokesmith.Bounds.Patches;
using Stokesmith.Elements.Shapes;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Equilibrated;

/// <summary>
/// Encloses forces, torques and fluxes with a dual Stokes flow z_h, which is equilibrated like the flow itself. With D = dev(d + ν∇w)
/// and the product ⟨U, Z⟩ = (D, D_z)/ν + (σw, w_z), the quantity lies within ½√(⟨U, U⟩⟨Z, Z⟩) of
/// Q_h − (d, ∇w_z) − (d_z, ∇w) − ν(∇w, ∇w_z) − (σw, w_z) + ½⟨U, Z⟩, apart from the force's oscillation. See docs/proofs.md.
/// </summary>
internal sealed class QuantityIntervals(Solution solution, PatchMesh patches, EquilibratedFlow flow, ProjectedForce force)
{
    // An outlet's misfit enters both the exact integral of t·z_h and the quadrature that the scheme took for it.
    private const double OutletWeight = 2;

    private readonly PrimalScheme scheme = patches.Scheme;
    private double[]? residual;

    /// <summary>A load's dual flow moves with the boundary, and would jump where that meets another with a given velocity.</summary>
    public bool Covers(Quantity quantity)
    {
        if (quantity is not LoadQuantity load)
            return quantity is FluxQuantity;
        var body = Array.FindAll(scheme.Sides, side => side.IsIn(load.Boundary));
        HashSet<int> vertices = [.. body.Select(side => side.FirstVertex), .. body.Select(side => side.LastVertex)];
        return Array.TrueForAll(scheme.Sides, side =>
            !(vertices.Contains(side.FirstVertex) || vertices.Contains(side.LastVertex))
                || side.Condition.FixesVelocity == side.IsIn(load.Boundary));
    }

    /// <exception cref="NoBoundException">The dual flow has no lift, or the figures overflow.</exception>
    public QuantityBound Enclose(Quantity quantity)
    {
        var functional = Functional.Of(quantity, scheme, solution.Field);
        HashSet<int> measured = [.. quantity is FluxQuantity flux ? patches.Mesh.FacetsOf(flux.Boundary) : []];
        double[] state = SolveDual(functional, measured);

        // The centre starts from the discrete value, corrected by the residual that the linear solver left, weighted with the dual flow.
        double centre = functional.Evaluate(solution) - Vectors.Dot(residual ??= scheme.Residual(flow.State, 1), state);
        foreach (var (unknown, value) in functional.Test)
            state[unknown] = value;
        var dual = new EquilibratedFlow(patches, state, null, (side, _) => measured.Contains(side.Facet) ? -1 : 0, null);

        int cells = patches.Mesh.CellCount;
        double[] primalSquares = new double[cells], dualSquares = new double[cells], loadErrors = new double[cells];
        centre += patches.PerCell(cell =>
        {
            (primalSquares[cell], dualSquares[cell], double correction) = OnCell(dual, cell);
            loadErrors[cell] = force.Coefficients is null ? 0 : force.LoadError(cell) * Norm(state, cell);
            return correction;
        }).Sum();

        double root = Math.Sqrt(patches.Viscosity), primalGap = Math.Sqrt(primalSquares.Sum()), dualGap = Math.Sqrt(dualSquares.Sum());
        double oscillation = (Vectors.Norm(patches.PerCell(force.Oscillation)) + force.MeanError + flow.Imbalance) / root;
        double dualOscillation = dual.Imbalance / root;
        double gaps = 0.5 * primalGap * dualGap + dualOscillation * (primalGap + oscillation + root * Vectors.Norm(flow.LiftNorms));
        double data = oscillation * (dualGap + root * Vectors.Norm(dual.LiftNorms));
        double dualNorm = scheme.Norm(state), dualSpeed = Math.Sqrt(2) * Largest(state), length = measured.Sum(patches.Mesh.EdgeLength);
        double rounding = flow.Noise * length + patches.Viscosity
            * (flow.Noise * (dualNorm + Largest(state)) + dual.Noise * (solution.VelocityNorm + Largest(flow.State)));

        // The flow that a misfit drives acts through the exact dual flow, whose energy holds the work of its pressure on the misfit's flux.
        double dualEnergy = flow.Lasting.Energy + flow.Shrinking.Energy > 0 ? Energy(dual, dualNorm) + dualGap + dualOscillation : 0;
        double Effect(MisfitFlow misfit) => root * misfit.Energy * dualEnergy + Direct(quantity, misfit, length, dualSpeed);
        double shrinking = Effect(flow.Shrinking);
        rounding += Effect(flow.Lasting);

        // The centre holds (s_h, div u_h) for (s_h, div w). Behind a narrow gap the dual pressure s_h is large, so even a tiny leak counts.
        rounding += patches.PerCell(cell => PressureNorm(state, cell) * flow.LeakNorms[cell]).Sum();
        foreach (var (side, size) in flow.Misfit.Outlets)
            rounding += OutletWeight * size * patches.Mesh.EdgeLength(side.Facet) * dualSpeed;

        static double Per(double amount, double whole) => whole > 0 ? amount / whole : 0;
        double perPrimal = Per(gaps / 2, primalGap * primalGap), perDual = Per((gaps + data) / 2, dualGap * dualGap);
        double perOscillation = Per(data / 2, patches.Viscosity * oscillation * oscillation);
        double[] shares = patches.PerCell(cell =>
            perPrimal * primalSquares[cell] + perDual * dualSquares[cell] + perOscillation * Math.Pow(force.Oscillation(cell), 2)
                + loadErrors[cell]);
        flow.Shrinking.AddShares(shares, shrinking);
        double error = Rounding.Factor * (gaps + data + loadErrors.Sum() + shrinking) + rounding;
        if (!double.IsFinite(centre) || !double.IsFinite(error))
            throw new NoBoundException($"the interval of {quantity.Name} overflows");
        return new QuantityBound(centre, error, shares) { Rounding = rounding };
    }

    private double Largest(double[] state) => Vectors.MaxAbs(scheme.Space.Velocities(state));

    // Bounds ⦀z_h⦀ + ⦀w_z⦀.
    private double Energy(EquilibratedFlow dual, double seminorm)
    {
        double drag = 0, liftDrag = 0, root = Math.Sqrt(patches.Viscosity);
        if (!scheme.Problem.Reaction.IsZero)
        {
            drag = Vectors.Norm(patches.PerCell(cell => Math.Sqrt(patches.Reaction(cell)) * Norm(dual.State, cell)));
            liftDrag = Vectors.Norm(patches.PerCell(cell => Math.Sqrt(dual.Lift.Drag(dual.Lift, cell))));
        }

        return double.Hypot(root * seminorm, drag) + double.Hypot(root * Vectors.Norm(dual.LiftNorms), liftDrag);
    }

    // What a misfit m adds by itself: to a flux its own flux, and to a load the integral of ν(∂m/∂s)^⊥·z along the body, taken by parts.
    private double Direct(Quantity quantity, MisfitFlow misfit, double measuredLength, double dualSpeed)
    {
        if (quantity is not LoadQuantity load)
            return misfit.Flux(measuredLength);
        return 4 * patches.Viscosity * dualSpeed * misfit.Edges.Where(edge => edge.Side.IsIn(load.Boundary)).Sum(edge => edge.Size);
    }

    // This solves for the dual flow minus the load's rigid motion. It has the traction n on the measured edges, and no body force.
    private double[] SolveDual(Functional functional, HashSet<int> measured)
    {
        var space = scheme.Space;
        var rightSide = new double[scheme.Unknowns];
        var kernel = scheme.JacobianKernel(flow.State, Stage.Steady(), Linearisation.Newton);
        double[] matrix = new double[space.LocalSize * space.LocalSize], local = new double[space.LocalSize];
        foreach (var (cell, test) in functional.TestedCells(space))
        {
            Array.Clear(matrix);
            kernel(cell, matrix);
            for (int i = 0; i < local.Length; i++)
                local[i] = -Vectors.Dot(test, matrix.AsSpan(i * local.Length));
            space.Add(cell, local, rightSide);
        }

        int n = scheme.VelocityElement.Count;
        foreach (var side in scheme.Sides.Where(side => measured.Contains(side.Facet) && !side.Condition.FixesVelocity))
        {
            var rule = Quadrature.OnSide(ReferenceCell.Triangle, side.Side, scheme.Degree);
            var normal = (side.Position(1) - side.Position(0)).Clockwise;
            double[] shapes = scheme.VelocityElement.Tabulate(rule).Values;
            Array.Clear(local);
            for (int at = 0; at < shapes.Length; at++)
                (local[at % n], local[n + at % n]) =
                    new Point(local[at % n], local[n + at % n]) + rule.Weights[at / n] * shapes[at] * normal;
            space.Add(side.Cell, local, rightSide);
        }

        if (!scheme.HasFactors)
            scheme.Factorise(flow.State, 1, Linearisation.Newton);
        scheme.Gauge.Balance(space.Pressure(rightSide));
        double[] state = scheme.Solve(rightSide, refine: true);

        // The scheme's residual is balanced in each closed part of the domain, so the dual pressure that tests it must have zero mean
        // there.
        scheme.Gauge.RemoveMeans(state);
        return state;
    }

    // This is the L² norm ‖z_h‖ of the dual velocity on the cell.
    private double Norm(double[] state, int cell)
    {
        int n = patches.Modes.Own;
        Span<Point> nodal = stackalloc Point[n], modes = stackalloc Point[n];
        var nodes = scheme.Space.VelocityNodes.CellUnknowns(cell);
        for (int i = 0; i < n; i++)
            nodal[i] = scheme.Space.VelocityAt(state, nodes[i]);
        Modes.Accumulate(nodal, patches.Modes.Velocity, modes);
        double sum = 0;
        foreach (var mode in modes)
            sum += mode.Dot(mode);
        return Math.Sqrt(2 * patches.Mesh.Measure(cell) * sum);
    }

    // This is the L² norm ‖s_h‖ of the dual pressure on the cell.
    private double PressureNorm(double[] state, int cell)
    {
        var nodes = scheme.Space.PressureNodes.CellUnknowns(cell);
        double sum = 0;
        for (int m = 0; m < nodes.Length; m++)
        {
            double mode = 0;
            for (int i = 0; i < nodes.Length; i++)
                mode += state[scheme.Space.PressureUnknown(nodes[i])] * patches.Modes.Pressure[i * nodes.Length + m];
            sum += mode * mode;
        }

        return Math.Sqrt(2 * patches.Mesh.Measure(cell) * sum);
    }

    // These are the cell's parts of ⟨U, U⟩, of ⟨Z, Z⟩ and of the correction that is added to Q_h.
    private (double Primal, double Dual, double Correction) OnCell(EquilibratedFlow dual, int cell)
    {
        var basis = LiftBasis.Of(scheme.Degree);
        Span<PlaneTensor> mine = stackalloc PlaneTensor[basis.Count], theirs = stackalloc PlaneTensor[basis.Count];
        basis.Restrict(flow.Stress[cell], mine);
        basis.Restrict(dual.Stress[cell], theirs);
        double area = 2 * patches.Mesh.Measure(cell), nu = patches.Viscosity, drag = flow.Lift.Drag(dual.Lift, cell);

        // A lift's gradient lies in the modes of the cell's three pieces, so a stress enters its product only through its projection onto
        // them.
        double Product(
            EquilibratedFlow a, ReadOnlySpan<PlaneTensor> aProjected, EquilibratedFlow b, ReadOnlySpan<PlaneTensor> bProjected) => area * (
            TensorFields.DeviatorDot(a.Stress[cell], b.Stress[cell]) / nu + nu * TensorFields.DeviatorDot(a.Lift[cell], b.Lift[cell])
            + TensorFields.DeviatorDot(aProjected, b.Lift[cell]) + TensorFields.DeviatorDot(a.Lift[cell], bProjected));

        double known = area * (TensorFields.Dot(mine, dual.Lift[cell]) + TensorFields.Dot(theirs, flow.Lift[cell])
            + nu * TensorFields.Dot(flow.Lift[cell], dual.Lift[cell])) + drag;
        return (
            Math.Abs(Product(flow, mine, flow, mine)) + flow.Lift.Drag(flow.Lift, cell),
            Math.Abs(Product(dual, theirs, dual, theirs)) + dual.Lift.Drag(dual.Lift, cell),
            0.5 * (Product(flow, mine, dual, theirs) + drag) - known);
    }
}
