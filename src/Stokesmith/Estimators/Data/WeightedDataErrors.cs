using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Data;

/// <summary>
/// What the <see cref="DataErrors"/> do to one quantity, by its dual velocity z and dual pressure q. A load that polynomials cannot
/// answer acts through the part of z that they cannot show, and a misfit e of the given velocity as ∫e·(μ∂z/∂n − qn + ρ(u·n)z).
/// </summary>
internal sealed class WeightedDataErrors
{
    private readonly DataErrors data;
    private readonly Quantity quantity;
    private readonly Solution enriched;
    private readonly PrimalField dual;
    private readonly double[] seminorms, finest, finestSeminorms, local;

    /// <param name="enriched">The flow on whose space the dual solution is given.</param>
    /// <param name="given">The scheme whose error is sought.</param>
    public WeightedDataErrors(DataErrors data, Quantity quantity, Solution enriched, PrimalField dual, Discretisation given)
    {
        this.data = data;
        this.quantity = quantity;
        this.enriched = enriched;
        this.dual = dual;
        finest = dual.State[..dual.Space.Size];
        if (given is PrimalScheme { Space: var lower })
            Vectors.AddScaled(finest, -1, dual.Space.Interpolate(lower, lower.Interpolate(dual.Space, dual.State)));
        seminorms = enriched.Scheme.CellNorms(dual.State);
        finestSeminorms = enriched.Scheme.CellNorms(finest);
        local = new double[dual.Space.LocalSize];
    }

    /// <summary>By how much the unseen load of a cell may make the pressure jump across it.</summary>
    public static double PressureStep(DataErrors data, MeshGeometry geometry, int cell)
    {
        var mesh = geometry.Mesh;
        double breadth = mesh.Dimension > 2 ? 0.5 * mesh.Size(cell) : geometry.Frame.Girth(mesh.Position(cell, mesh.Reference.Centroid));
        return (data.Loads[cell].Gross + data.Loads[cell].Missed) / (mesh.Size(cell) * breadth);
    }

    public QuantityError AddTo(QuantityError error)
    {
        var parts = new double[error.Shares.Length];
        double rounding = error.Rounding;
        for (int cell = 0; cell < parts.Length; cell++)
        {
            if (data.Loads[cell].Total == 0)
                continue;
            double speed = LargestIn(cell, dual.State).Speed;
            parts[cell] = OfLoad(cell, speed);
            rounding += data.Loads[cell].Unreachable * speed;
        }

        AddWherePressureIsRead(parts);
        List<Point> foci = [.. error.Foci];
        foreach (var misfit in data.Misfits)
        {
            parts[misfit.Side.Cell] += TrustMargins.UnseenData.Safety * OfMisfit(misfit);
            foci.AddRange(misfit.Jumps());
        }

        return error.Plus(parts.Sum(), parts) with { Foci = foci, Rounding = rounding };
    }

    // The exact dual solution of a pressure is discontinuous where that pressure is read, and the discrete one is smooth. So a load in a
    // cell there acts directly: the pressure jumps across it, and the reading may lie on either side.
    private void AddWherePressureIsRead(double[] parts)
    {
        var mesh = dual.Mesh;
        double Gross(int cell) => data.Loads[cell].Gross + data.Loads[cell].Missed;
        if (quantity is MeanPressureQuantity mean)
        {
            int[] facets = [.. mesh.FacetsOf(mean.Boundary)];
            double length = facets.Sum(facet => mesh.FacetMeasure(facet) * dual.Space.Frame.Girth(mesh.FacetCentre(facet)));
            foreach (int cell in facets.Select(facet => mesh.FacetCells(facet).First))
                parts[cell] += TrustMargins.UnseenData.Safety * Gross(cell) / length;
        }

        foreach (var point in quantity is PressureQuantity ? quantity.Points : [])
        {
            if (dual.Locate(point) is not var (holder, _))
                continue;

            // A continuous pressure spreads a jump over all the cells around a vertex.
            int[] vertices = mesh.CellVertices(holder).ToArray();
            int worst = Enumerable.Range(0, parts.Length)
                .Where(cell => Gross(cell) > 0 && mesh.CellVertices(cell).ContainsAny(vertices))
                .DefaultIfEmpty(holder).MaxBy(cell => PressureStep(data, dual.Geometry, cell));
            parts[worst] += TrustMargins.UnseenData.Safety * PressureStep(data, dual.Geometry, worst);
        }
    }

    // This estimates the seminorm of what all further degrees would add to the dual solution. It is what the last degree added, or less
    // where the degrees so far have each added less than half of the one before.
    private double Beyond(int cell)
    {
        double last = finestSeminorms[cell];
        return last < seminorms[cell] ? last * Math.Min(1, 2 * Math.Pow(last / seminorms[cell], 1.0 / (dual.Degree - 1))) : last;
    }

    private (double Speed, double Pressure) LargestIn(int cell, double[] state)
    {
        int n = dual.VelocityElement.Count;
        dual.Space.Gather(cell, state, local);
        double speed = 0;
        for (int a = 0; a < dual.Space.Frame.Components; a++)
            speed = double.Hypot(speed, Vectors.MaxAbs(local.AsSpan(a * n, n)));
        return (speed, Vectors.MaxAbs(local.AsSpan(dual.Space.LocalPressureOffset)));
    }

    // Where the reaction has a feature, so has the dual problem's load σz, and the dual solution has an unseen part of its own.
    private double OfLoad(int cell, double speed)
    {
        var load = data.Loads[cell];
        double unseen = Math.Min(load.OfReaction * speed / data.ViscosityIn(cell), seminorms[cell]);
        return load.Norm * (Beyond(cell) + unseen) + load.Missed * speed;
    }

    private double OfMisfit(InflowMisfit misfit)
    {
        var side = misfit.Side;
        var problem = enriched.Problem;
        double viscosity = data.ViscosityIn(side.Cell), density = problem.Inertia(1), size = side.Mesh.FacetSize(side.Facet);
        double viscous = 0, pressure = 0, flux = 0, momentum = 0, traction = 0, squares = 0;
        for (int q = 0; q < misfit.Values.Length; q++)
        {
            var reference = misfit.Rule.Points[q];
            var weighted = misfit.Weights[q] * misfit.Values[q];
            misfit.Rule.Stretch(dual.Geometry.Map(side.Cell, reference).Jacobian, out var normal);
            var z = dual.Sample(side.Cell, reference);
            var stress = viscosity * (problem.Fluid.Deformation(z.Gradient) * normal);
            viscous += stress.Dot(weighted);
            pressure += z.Pressure * normal.Dot(weighted);
            flux += normal.Dot(weighted);
            if (density != 0)
                momentum += 2 * density * enriched.Field.Sample(side.Cell, reference).Velocity.Length * z.Velocity.Dot(weighted);
            squares += weighted.Dot(misfit.Values[q]);
            traction = Math.Max(traction, stress.Length + Math.Abs(z.Pressure));
        }

        double direct = quantity is StreamFunctionQuantity || (quantity is FluxQuantity through && side.IsIn(through.Boundary)) ? 1 : 0;
        double linear = Math.Abs(viscous) + Math.Abs(pressure) + Math.Abs(momentum) + direct * Math.Abs(flux);

        // The dual traction's own error meets e in the trace norm, or by its integral if e is narrow.
        double normPerSpeed = Math.Sqrt(misfit.Thickness);
        double doubt = viscosity * Beyond(side.Cell) + 0.5 * size * normPerSpeed * LargestIn(side.Cell, finest).Pressure;
        double trace = Math.Min(misfit.VelocityError, dual.Degree * misfit.Integral / (size * normPerSpeed));
        double inertia = density * squares * LargestIn(side.Cell, dual.State).Speed;
        return linear + doubt * trace + inertia + (traction + direct) * misfit.Missed + AtPoints(misfit, viscosity);
    }

    // No dual solution on this mesh resolves a point next to the side. There e acts like a source of its integral at that distance.
    private double AtPoints(InflowMisfit misfit, double viscosity)
    {
        var side = misfit.Side;
        double size = side.Mesh.FacetSize(side.Facet), sum = 0;
        foreach (var point in quantity.Points)
        {
            if (!misfit.IsRough || (point - side.Mesh.FacetCentre(side.Facet)).Length > size)
                continue;
            for (int q = 0; q < misfit.Values.Length; q++)
            {
                var source = side.Mesh.Position(side.Cell, misfit.Rule.Points[q]);
                double measure = misfit.Weights[q] > 0 ? misfit.Weights[q] / dual.Space.Frame.Girth(source) : 0;
                int power = side.Mesh.Dimension - 1;
                double distance = Math.Max((point - source).Length, double.RootN(measure, power));
                double response = (quantity is PressureQuantity ? viscosity / distance : 1) / Math.Pow(distance, power);
                sum += distance > 0 ? 2 / Math.PI * response * measure * misfit.Values[q].Length : 0;
            }
        }

        return sum;
    }
}
