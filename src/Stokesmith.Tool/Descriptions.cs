using Stokesmith.Files.Cases;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Files.Results;
using Stokesmith.Files.Stability;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Plane;
using Stokesmith.Reports.Solid;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Tool;

/// <summary>What <c>check</c> and <c>mesh</c> print.</summary>
internal static class Descriptions
{
    public static void OfMesh(string path, IReadOnlyList<Setting> settings, bool json, string? drawing, Terminal terminal)
    {
        var file = MeshDescription.Read(path, settings);
        int dimension = file.Mesh.Dimension;
        string title = Path.GetFileName(path);
        if (drawing is not null)
            Svg.Save(drawing, dimension == 2 ? MeshFigure.Of(file.Mesh, title) : SkinFigure.Of(file.Mesh, title));
        foreach (string warning in file.Warnings)
            terminal.Warn(warning);
        if (json)
        {
            MeshDescription.WriteJson(terminal.Output, file);
            return;
        }

        static string Label(Group group) => group is { Name: not null, Number: not null } ? $"{group.Name} ({group.Number})" : group.Label;
        var (lower, upper) = file.Mesh.BoundingBox();
        string facet = dimension == 3 ? "face" : "edge", measure = dimension == 3 ? "volume" : "area";
        terminal.Print(path, Ink.Bold);
        TextColumns.Print(terminal,
        [
            ["mesh", Size(file)],
            ["extent", $"{lower.ToString(dimension)} to {upper.ToString(dimension)}; {measure} {Short(file.Measure, 10)}"],
            ["smallest angle", $"{Short(file.Mesh.SmallestAngle(), 3)}°"],
            ["boundary", TextColumns.Count(file.BoundaryFacets, facet)],
            .. file.Boundaries.Select(pair => new[] { $"  {Label(pair.Group)}", TextColumns.Count(pair.Facets, facet) }),
            .. file.Regions.Select(pair => new[] { $"region {Label(pair.Group)}", TextColumns.Count(pair.Cells, "cell") }),
        ]);
    }

    public static void OfCase(CaseFile source, Terminal terminal)
    {
        var problem = source.Problem;
        var mesh = MeshDescription.Of(source);
        foreach (string warning in problem.Warnings)
            terminal.Warn(warning);
        var fluid = problem.Fluid;
        var method = problem.Method;
        int dimension = problem.Mesh.Dimension;
        var walls = DefaultWalls.Of(problem);
        var passed = InnerWalls.Passed(problem.Mesh);
        string viscosity = fluid.IsUniform ? Short(fluid.Viscosity, 6)
            : fluid.Field is { } field ? $"by {(field.Values.Regions.Count > 0 ? "region" : "place")}, about {Short(fluid.Viscosity, 3)}"
            : $"by the law {source.Root["fluid"]!["viscosity"]!["law"]!.Text}";
        string terms = (problem.Depth is { } depth ? $", averaged over the depth {Short(depth, 6)}" : "")
            + (dimension == 3 ? " in three dimensions" : "")
            + (problem.Frame.IsRound ? $", axisymmetric about {problem.Frame.Axis.Word()}" : "")
            + (problem.Frame.HasSwirl ? " with swirl" : "")
            + (problem.Reaction.IsZero || source.Root["flow"]?["reaction"] is null or { Value: 0.0 } ? "" : ", with a reaction")
            + (problem.QuadraticDrag is null ? "" : ", with a quadratic drag")
            + (problem.Force.IsZero ? "" : ", with a force");
        terminal.Print($"{problem.Title ?? source.Path}: the case is valid", Ink.Green);
        TextColumns.Print(terminal,
        [
            ["equations", $"{problem.Equations.Word()}{terms}; viscosity {viscosity}, density {Short(fluid.Density, 6)}"],
            .. problem.Time is { } time ? (string[][])[["time", TimeText.Describe(time)]] : [],
            ["first mesh", $"{Size(mesh)}; {(dimension == 3 ? "volume" : "area")} {Short(problem.Mesh.TotalMeasure(), 8)}"],
            ["method", $"{method.Scheme.Word()}, degree {(object?)method.Degree ?? "auto"}, estimator {method.Estimator.Word()}"],
            ["run", problem.HasTolerance ? "refines to its tolerances" : problem.IsAdaptive ? "refines to its budget"
                : problem.Time is null ? "one solve" : "one pass"],
            .. problem.Stability is { } stability ? (string[][])[["stability", StabilityText.Describe(stability)]] : [],
            .. problem.Boundaries.Select(on => new[] { $"boundary {on.Name}", Describe(on, problem.Depth, source.Root) }),
            .. walls.Count == 0 ? [] : (string[][])[["walls at rest", $"{string.Join(", ", walls)} (no condition covers them)"]],
            .. passed.Count == 0
            ? []
            : (string[][])[["inside the fluid", $"{string.Join(", ", passed)} (no walls, as no condition covers them)"]],
            .. problem.Quantities.Select(quantity => new[] { $"quantity {quantity.Name}", Describe(quantity, problem) }),
            .. problem.Lines.Select(line => new[] { $"line {line.Name}", Describe(line, dimension) }),
        ]);
    }

    private static string Size(MeshFile file) =>
        $"{file.Format}{(file.Order > 1 ? $", order {file.Order}" : "")}; "
        + $"{file.Vertices:N0} vertices, {TextColumns.Count(file.Cells, "cell")}";

    private static string Describe(BoundaryCondition condition, double? depth, CaseNode root)
    {
        string AsWritten(ScalarData field) =>
            field.ConstantValue is { } value ? Short(value, 6) : root.Nearest(field.Key ?? "").Text is { Length: <= 50 } text ? text : "…";
        return BoundaryText.Describe(condition, depth, AsWritten);
    }

    private static string Describe(Line line, int dimension) =>
        line is StraightLine straight
            ? $"{straight.Points} points from {straight.From.ToString(dimension)} to {straight.To.ToString(dimension)}"
            : $"along {((BoundaryLine)line).Boundary}";

    private static string Describe(Quantity quantity, FlowProblem problem) =>
        quantity.Describe(problem.Mesh.Dimension) + (TimeText.Describe(quantity, problem) is { } statistic ? $"; {statistic}" : "")
        + (quantity.Unit is { } unit ? $", in {unit.Text}" : "")
        + (quantity.Tolerance is null ? "" : $", to within {quantity.ToleranceText()}");
}
