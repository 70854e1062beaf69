using Stokesmith.Files.Cases;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using static System.FormattableString;

namespace Stokesmith.Tests.Drawing;

/// <summary>
/// A seeded domain of random shapes. In three of four they lie on a coarse grid, so that they touch, share sides and are tangent, and in
/// one of eight they miss that grid by 1e-16 to 1e-7. The areas of the fluid and of a region are integrated along level lines, with none of
/// the code that composes or meshes.
/// </summary>
internal sealed class RandomDrawing
{
    private readonly List<RandomShape> fluid = [], holes = [], regions = [];

    // The first steps of the integration between two levels.
    private int panels = 8;

    public RandomDrawing(int seed)
    {
        var random = new Random(seed);
        bool isOnGrid = seed % 4 != 0;
        double jitter = seed % 8 == 7 ? Math.Pow(10, -random.Next(7, 17)) : 0;
        IsJittered = jitter > 2e-11;
        double Draw(double from, double to) => !isOnGrid ? from + (to - from) * random.NextDouble()
            : from + 0.5 * random.Next((int)(2 * (to - from)) + 1) + (jitter > 0 ? jitter * random.NextDouble() : 0);
        Point Place() => new(Draw(-1.5, 1.5), Draw(-1.5, 1.5));
        string Item(List<RandomShape> list, string name)
        {
            var shape = random.Next(8) > 0 ? RandomShape.Any(random, Draw, list == holes ? 1 : 1.5)
                : RandomShape.Turned(new Point(Draw(0.5, 1), 0.5), Math.PI / 2 * Draw(0, 4), Place());
            var pitch = new Point(Draw(0.5, 2), Draw(0.5, 2));
            int columns = random.Next(6) == 0 ? 2 : 1, rows = random.Next(6) == 0 ? 2 : 1;
            list.AddRange(Enumerable.Range(0, columns * rows)
                .Select(i => shape.Shifted(new Point(i / rows * pitch.X, i % rows * pitch.Y))));
            return Invariant(
                $"{{ name = '{name}', {shape.Keys}, repeat = {{ count = [{columns}, {rows}], pitch = {RandomShape.Text(pitch)} }} }}");
        }

        string Plate() => Place() is var start && Place() is var end && (end - start).Length > 0.1
            ? $"{{ name = 'plate', points = {RandomShape.Text(random.Next(3) == 0 ? [start, end, Place()] : [start, end])} }}"
            : Plate();
        string List(int count, Func<string> item) => $"[{string.Join(",\n  ", Enumerable.Range(0, count).Select(_ => item()))}]";
        fluid.Add(random.Next(3) == 0 ? RandomShape.Any(random, Draw, 3)
            : RandomShape.Polygon([new(-2, -2), new(2, -2), new(2, 2), new(-2, 2)]));
        Text = $$"""
            domain = { {{fluid[0].Keys}}, size = 1,
            additions = {{List(random.Next(3), () => Item(fluid, "addition"))}},
            holes = {{List(random.Next(4), () => Item(holes, "hole"))}},
            regions = {{List(random.Next(3), () => Item(regions, "region"))}},
            plates = {{List(random.Next(4) / 2 * random.Next(1, 4), Plate)}} }
            fluid.viscosity = 1
            """.Replace(",\n", ", ");
    }

    public string Text { get; }

    // Only one that misses the grid by about the resolution or more may be refused for outlines that all but meet.
    private bool IsJittered { get; }

    /// <summary>What became of it: "meshed", a refusal that is right or has a remedy, or a text that starts with "wrong".</summary>
    public string Try()
    {
        // A small lens of fluid may lie between the first steps.
        string outcome = Compare();
        panels = 512;
        return outcome.StartsWith("wrong area", StringComparison.Ordinal) ? Compare() : outcome;
    }

    private string Compare()
    {
        double area = Area(onlyRegion: false);
        CaseFile file;
        try
        {
            file = CaseFile.Parse(Text, "case.toml");
        }
        catch (InputException refusal)
        {
            return refusal.Message.Contains("no fluid is left") && area < 1e-9 ? "no fluid"
                : refusal.Message.Contains("the region 'region' lies outside") && regions.Any(region => Area([region]) < 1e-9)
                    ? "item outside"
                : refusal.Message.Contains("the hole 'hole' lies outside") && holes.Any(hole => Area([hole], []) < 1e-9) ? "item outside"
                : refusal.Message.Contains("the plate 'plate' lies outside") ? "item outside"
                : IsJittered && refusal.Message.Contains("all but meet") ? "near miss"
                : $"wrong refusal: {refusal.Message}";
        }

        // The last cell of a cusp is straight, of which a warning tells.
        var mesh = file.Problem.Mesh;
        bool isExact = file.Problem.BoundaryFault is null && !fluid.Concat(holes).Concat(regions).Any(shape => shape.IsSampled);
        double tolerance = isExact ? 1e-7 : 3e-4;
        double meshed = mesh.TotalMeasure(), region = RegionArea(mesh), expected = Area(onlyRegion: true);
        return Math.Abs(meshed - area) > tolerance ? Invariant($"wrong area: {meshed} instead of {area}")
            : Math.Abs(region - expected) > tolerance ? Invariant($"wrong area of the region: {region} instead of {expected}")
            : mesh.BoundaryFacets.Any(edge => mesh.FacetGroups(edge).Count == 0) ? "wrong: a boundary edge has no name"
            : Enumerable.Range(0, mesh.FacetCount).Any(edge => !mesh.IsBoundary(edge) && mesh.FacetGroups(edge).Count > 0)
                ? "wrong: shut plate"
            : "meshed";
    }

    private static double RegionArea(Mesh mesh)
    {
        double area = Enumerable.Range(0, mesh.CellCount).Where(cell => mesh.Regions(cell).Count > 0).Sum(mesh.Measure);
        for (int edge = 0; edge < mesh.FacetCount && mesh.HasCurves; edge++)
        {
            var (first, second) = mesh.FacetCells(edge);
            area += (mesh.Regions(first).Count - (second < 0 ? 0 : mesh.Regions(second).Count)) * mesh.Curves!.MeasureBeyond(edge);
        }

        return area;
    }

    // Simpson's rule, halved until it agrees with itself.
    private static double Integral(Func<double, double> f, double from, double to, (double From, double Middle, double To) at, int depth)
    {
        double middle = 0.5 * (from + to), left = f(0.5 * (from + middle)), right = f(0.5 * (middle + to));
        double coarse = (to - from) / 6 * (at.From + 4 * at.Middle + at.To);
        double fine = (to - from) / 12 * (at.From + 4 * left + 2 * at.Middle + 4 * right + at.To);
        return depth > 30 || Math.Abs(fine - coarse) < 1e-9 ? fine + (fine - coarse) / 15
            : Integral(f, from, middle, (at.From, left, at.Middle), depth + 1)
                + Integral(f, middle, to, (at.Middle, right, at.To), depth + 1);
    }

    private double Area(bool onlyRegion) => Area(onlyRegion ? regions : null);

    // The area of the fluid within some shapes, if these are given. Between two levels, y = cos θ takes away the roots at a curve's top.
    private double Area(List<RandomShape> within, List<RandomShape> without = null)
    {
        List<RandomShape>[] lists = [fluid, without ?? holes, within ?? []];
        var steps = new List<(double X, int List, int Step)>();
        var crossings = new List<double>();
        double Width(double y)
        {
            steps.Clear();
            for (int list = 0; list < lists.Length; list++)
            {
                foreach (var shape in lists[list])
                {
                    crossings.Clear();
                    crossings.AddRange(shape.Crossings(y));
                    crossings.Sort();
                    for (int i = 0; i < crossings.Count; i++)
                        steps.Add((crossings[i], list, 1 - 2 * (i % 2)));
                }
            }

            steps.Sort();
            Span<int> depths = [0, 0, within is null ? 1 : 0];
            double width = 0;
            for (int i = 0; i + 1 < steps.Count; i++)
            {
                depths[steps[i].List] += steps[i].Step;
                width += depths is [> 0, 0, > 0] ? steps[i + 1].X - steps[i].X : 0;
            }

            return width;
        }

        double[] levels = [.. lists.SelectMany(list => list).SelectMany(shape => shape.Levels).Distinct().Order()];
        double area = 0;
        for (int i = 0; within is not [] && i < panels * (levels.Length - 1); i++)
        {
            double low = levels[i / panels], half = 0.5 * (levels[i / panels + 1] - low);
            double from = i % panels / (double)panels, to = from + 1.0 / panels;
            double Weighted(double s) => Math.PI * half * double.SinPi(s) * Width(low + half * (1 - double.CosPi(s)));
            area += Integral(Weighted, from, to, (Weighted(from), Weighted(0.5 * (from + to)), Weighted(to)), 0);
        }

        return area;
    }
}
