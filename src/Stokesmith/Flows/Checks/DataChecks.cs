using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Checks;

/// <summary>Tries a problem's fields and points on its first mesh, so that their faults show before anything is solved.</summary>
internal sealed class DataChecks(FlowProblem problem)
{
    private const int CellSamples = 2000, FacetSamples = 8;

    private const string OnThinWall = "lies on a wall of no thickness, across which the pressure jumps; move it a little to one side";

    private readonly Mesh mesh = problem.Mesh;
    private readonly List<Fault> faults = [];

    public static List<Fault> Faults(FlowProblem problem)
    {
        var checks = new DataChecks(problem);
        checks.CheckInside();
        checks.CheckBoundaries();
        checks.CheckPoints();
        return [.. checks.faults.DistinctBy(fault => fault.Key ?? fault.Cause)];
    }

    private string Show(Point point) => point.ToString(mesh.Dimension);

    private void CheckInside()
    {
        ScalarData?[] fields = [.. problem.Exact?.Velocity.Entries ?? [], problem.Exact?.Pressure, .. problem.Force.Entries];
        foreach (var field in fields)
        {
            if (!(problem.ForceIsExact && faults.Count > 0 && field?.Key == problem.Force.X.Key))
                Try(field, InteriorPoints(_ => true));
        }

        CheckCoefficient(problem.Reaction, "flow.reaction", mayVanish: true);
        if (problem.QuadraticDrag is { } drag)
            CheckCoefficient(drag.Coefficient, QuadraticDrag.Key, mayVanish: true);
        if (problem.Fluid.Field is { } viscosity)
            CheckViscosity(viscosity);
    }

    // A misspelt region has its own fault, of which its uncovered cells are only the consequence.
    private void CheckViscosity(ViscosityField viscosity)
    {
        var regions = viscosity.Values.Regions;
        CheckCoefficient(viscosity.Values, ViscosityField.Key, mayVanish: false);
        bool IsCovered(int cell) => regions.Any(pair => mesh.IsInRegion(cell, pair.Region));
        var cells = Enumerable.Range(0, mesh.CellCount);
        if (viscosity.HasDefault || !regions.All(pair => cells.Any(cell => mesh.IsInRegion(cell, pair.Region))) || cells.All(IsCovered))
            return;
        int bare = cells.First(cell => !IsCovered(cell));
        string place = mesh.Regions(bare) is [var region, ..] ? $"in the region '{region.Label}'" : $"at {Show(mesh.Corner(bare, 0))}";
        faults.Add(new Fault($"the table gives no viscosity {place}; add default = … for the rest of the fluid", ViscosityField.Key));
    }

    private void CheckCoefficient(RegionalData data, string key, bool mayVanish)
    {
        string needed = mayVanish ? "must be zero or positive" : "must be positive";
        bool Fails(double? value) => value < 0 || (value == 0 && !mayVanish);
        foreach (var field in data.Fields)
        {
            if (Fails(field.ConstantValue))
                faults.Add(new Fault(Invariant($"{needed}, not {field.ConstantValue}"), field.Key ?? key));
            Try(field, InteriorPoints(cell => data.In(mesh, cell) == field), value => Fails(value) ? needed : null);
        }

        for (int cell = 0; data.Regions.Count > 1 && cell < mesh.CellCount; cell++)
        {
            var covering = data.Regions.Where(pair => mesh.IsInRegion(cell, pair.Region)).ToList();
            if (covering.FindIndex(pair => !BoundaryChecks.Same(pair.Value, covering[0].Value)) is not (>= 0 and var other))
                continue;
            string cause = $"it shares the cell at {Show(mesh.Corner(cell, 0))} with '{covering[0].Region}', which has another value";
            faults.Add(new Fault(cause, $"{key}.{covering[other].Region}"));
            break;
        }
    }

    // A field may be singular at a vertex or on the boundary, so only points inside cells are tried: a lattice, shifted off round places.
    private IEnumerable<Point> InteriorPoints(Func<int, bool> counts)
    {
        bool isSolid = mesh.Dimension == 3;
        double each = (double)CellSamples / mesh.CellCount;
        int n = (int)Math.Ceiling(isSolid ? Math.Cbrt(each) : Math.Sqrt(each));
        var references = new Point[isSolid ? n * n * n : n * n];
        for (int k = 0; k < references.Length; k++)
        {
            var (x, y, z) = new Point(k / n % n + 0.3183, k % n + 0.3679, k / (n * n) + 0.4343) / n;
            references[k] = isSolid ? new Point(x, (1 - x) * y, (1 - x) * (1 - y) * z)
                : mesh.Reference.IsSimplex && x + y > 1 ? new Point(1 - x, 1 - y)
                : new Point(x, y);
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int k = 0; k < references.Length && counts(cell); k++)
                yield return mesh.Position(cell, references[k]);
        }
    }

    private void CheckBoundaries()
    {
        foreach (var condition in problem.Boundaries)
        {
            foreach (var entry in condition.Velocity.Entries)
                Try(entry, BoundaryPoints(condition.Name, withEnds: true));
            Try(condition.Pressure, BoundaryPoints(condition.Name, withEnds: false));
            foreach (var entry in condition.Traction.Entries)
                Try(entry, BoundaryPoints(condition.Name, withEnds: false));
        }
    }

    private IEnumerable<Point> BoundaryPoints(string boundary, bool withEnds)
    {
        foreach (int facet in mesh.FacetsOf(boundary).Where(facet => !problem.Frame.IsOnAxis(mesh, facet)))
        {
            var side = BoundarySide.Of(problem, mesh, facet);
            foreach (int corner in withEnds ? mesh.Reference.Facet(side.Side) : [])
                yield return mesh.Corner(side.Cell, corner);
            foreach (var point in side.InnerLattice(FacetSamples))
                yield return point;
        }
    }

    private void Try(ScalarData? field, IEnumerable<Point> points, Func<double, string?>? unmetNeed = null)
    {
        // A formula of the time alone is a constant at each instant, but need not be a finite one.
        if (field is null || double.IsFinite(field.ConstantValue ?? double.NaN))
            return;
        try
        {
            foreach (var point in points)
            {
                double value = field.At(point);
                if (unmetNeed?.Invoke(value) is { } need)
                    throw new InputException(Invariant($"{need}, but is {value:G6} at {Show(point)}"), field.Key);
            }
        }
        catch (InputException exception)
        {
            faults.AddRange(exception.Faults);
        }
    }

    private void CheckPoints()
    {
        var locator = new CellLocator(mesh);
        foreach (var quantity in problem.Quantities)
        {
            if (quantity is LineFluxQuantity flux && LineCrossings.Of(mesh, flux, point => locator.Find(point) is not null).Count == 0)
                faults.Add(new Fault($"the line from {Show(flux.From)} to {Show(flux.To)} lies outside the fluid",
                    $"quantity.{flux.Name}.flux"));
            Point[] points = [.. quantity.Points];
            for (int i = 0; i < points.Length; i++)
            {
                string key = quantity is VelocityQuantity ? "velocity" : points.Length == 1 ? "pressure" : $"pressure_difference[{i}]";
                if (locator.Find(points[i]) is null)
                    faults.Add(new Fault($"the point {Show(points[i])} lies outside the fluid", $"quantity.{quantity.Name}.{key}"));
                else if (quantity is PressureQuantity && locator.HasSeveralSides(points[i]))
                    faults.Add(new Fault($"the point {Show(points[i])} {OnThinWall}", $"quantity.{quantity.Name}.{key}"));
            }
        }

        foreach (var line in problem.Lines)
        {
            if (line is StraightLine { Points: >= 2 and <= SettingChecks.MaxLinePoints and var count, From: var from, To: var to }
                && Enumerable.Range(0, count).All(i => locator.Find(from + i / (count - 1.0) * (to - from)) is null))
            {
                faults.Add(new Fault($"all points from {Show(from)} to {Show(to)} lie outside the fluid", $"line.{line.Name}"));
            }
        }
    }
}
