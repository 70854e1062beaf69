using System.Text.Json;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Reports.Plane;
using Stokesmith.Reports.Viewing;
using static Stokesmith.Tests.Reports.ReportCases;

namespace Stokesmith.Tests.Reports;

public class ViewerTests
{
    private const string Carreau = "fluid.viscosity={ law = 'carreau', zero_shear = 1, infinite_shear = 0.01, time = 3, index = 0.5 }";

    [Theory]
    [InlineData(Couette, 1, "method.degree=8")]
    [InlineData(Cavity, 2e-8, "adapt={ marking = 'maximum', theta = 0.5, min_size = 1e-8, max_levels = 27 }", "flow.equations=stokes")]
    [InlineData(Cavity, 1, "domain.cells=quadrilateral", "method.degree=3", Carreau)]
    public void ShowsTheSolutionItself(string toml, double smallest, params string[] settings)
    {
        Browser.SkipIfMissing();
        var (source, result) = Solve(toml, settings);
        var field = result.Flow!.Field;
        var indicator = result.Flow.Indicators;
        var mesh = field.Mesh;
        var reference = new Point(0.06, 0.61);
        var cells = Enumerable.Range(0, mesh.CellCount).OrderBy(mesh.Size).Where((_, i) => i % (1 + mesh.CellCount / 60) == 0).ToList();
        Assert.InRange(mesh.Size(cells[0]), 0, smallest);
        var places = cells.Select(cell =>
            (double[])[field.Sample(cell, reference).Position.X, field.Sample(cell, reference).Position.Y, mesh.Size(cell)]);
        var shown = Browser.Run(Write(source, result), $$"""
            return {{JsonSerializer.Serialize(places)}}.map(([x, y, size]) => viewer.flow.valuesAt({ scaleX: 100 / size, scaleY: 100 / size }, x, y));
            """);
        foreach (var (cell, values) in cells.Zip(shown.AsArray()))
        {
            var flow = field.Sample(cell, reference);
            var around = field.Geometry.Element.Nodes.Select(node => field.Sample(cell, node)).ToList();
            void Check(string key, Func<FlowSample, double> value) =>
                Assert.Equal(
                    value(flow), (double)values![key]!, 1e-3 * (around.Max(value) - around.Min(value)) + 1e-6 * Math.Abs(value(flow)));
            Check("u", sample => sample.Velocity.X);
            Check("v", sample => sample.Velocity.Y);
            Check("speed", sample => sample.Velocity.Length);
            Check("pressure", sample => sample.Pressure);
            Check("vorticity", sample => sample.Vorticity);
            if (source.Problem.Fluid.Law is not null)
                Check("viscosity", sample => source.Problem.Fluid.ViscosityAt(sample.Gradient));
            Assert.Equal(indicator[cell], (double)values!["indicator"]!, 1e-4 * indicator[cell]);
        }
    }

    [Fact]
    public void FillsACurvedDomainWithTheRightColoursAndStreamlines()
    {
        Browser.SkipIfMissing();
        var (source, result) = Solve(Couette, "method.degree=6");
        var counts = Browser.Run(Write(source, result), """
            const counts = { inside: 0, wrong: 0 };
            drawStreamlines = (context, lines, scaleX, scaleY) => counts.lines ??= lines.map(line => {
              const points = line.map(([x, y]) => [(x + 0.5) * scaleX - viewer.width / 2, viewer.height / 2 - (y + 0.5) * scaleY]);
              const radii = points.map(point => Math.hypot(...point)), [a, b] = points;
              return line[0] === line.at(-1) && a[0] * b[1] > a[1] * b[0] && Math.max(...radii) - Math.min(...radii) < 0.5;
            });
            for (const [zoom, centre] of [[1, [0, 0]], [40, [0.6, 0.8]]]) {
              viewer.show(zoom, centre);
              await drawn();
              const { canvas, window, field } = viewer.sharp, { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
              for (let i = 0; i < data.length / 4; i++) {
                const x = window.x + (i % canvas.width + 0.5 - canvas.width / 2) / window.scaleX;
                const r = Math.hypot(x, window.y - (Math.floor(i / canvas.width) + 0.5 - canvas.height / 2) / window.scaleY);
                const depth = Math.min(r - 1, 2 - r) * window.scaleX, index = Math.min(255, Math.floor(256 * (4 / r - r) / 3 / field.high));
                counts.inside += depth > 0;
                counts.wrong += depth < -0.5 ? data[4 * i + 3] !== 0 : depth > 0.5 && Math.abs(data[4 * i + 1] - field.colours[3 * index + 1]) > 2;
              }
            }
            return counts;
            """);
        Assert.InRange((int)counts["inside"]!, 200_000, int.MaxValue);
        Assert.Equal(0, (int)counts["wrong"]!);
        Assert.InRange(counts["lines"]!.AsArray().Count, 3, 8);
        Assert.All(counts["lines"]!.AsArray(), isAnticlockwiseCircle => Assert.True((bool)isAnticlockwiseCircle!));
    }

    [Fact]
    public void AnswersThePointerInANarrowWindowAndKeepsNamesAsText()
    {
        Browser.SkipIfMissing();
        var (source, result) = Solve($"title = {QuotedName}\n{Channel}[quantity.{QuotedName}]\nflux = 'right'\n# {Name[..^1]}");
        var seen = Browser.Run(Write(source, result), """
            const canvas = viewer.canvas, seen = { title: document.querySelector("h1").textContent, images: document.images.length };
            const send = (kind, type, x, y, more) => {
              const { left, top } = canvas.getBoundingClientRect();
              canvas.dispatchEvent(new kind(type, { clientX: left + x, clientY: top + y, cancelable: true, ...more }));
            };
            const read = (x, y) => {
              send(PointerEvent, "pointermove", x, y);
              return Object.fromEntries(viewer.outputs.map(output => [output.name, Number(output.value.replace("−", "-"))]));
            };
            seen.overflow = document.documentElement.scrollWidth - innerWidth;
            seen.first = read(200, 110);
            seen.right = read(220, 110);
            seen.up = read(200, 90);
            for (let i = 0; i < 4; i++) send(WheelEvent, "wheel", 200, 110, { deltaY: -200 });
            seen.zoomed = read(200, 110);
            seen.zoom = viewer.zoom;
            send(PointerEvent, "pointerdown", 200, 110);
            send(PointerEvent, "pointermove", 150, 130);
            send(PointerEvent, "pointerup", 150, 130);
            seen.dragged = read(150, 130);
            for (const button of document.querySelectorAll("[data-field], [data-toggle]")) {
              button.click();
              await drawn();
            }
            canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "0" }));
            seen.outside = read(200, 30);
            seen.fetched = performance.getEntriesByType("resource").length;
            seen.saved = await new Promise(resolve => {
              download = blob => resolve(blob.type);
              document.querySelector("figure button, [data-action=save]").click();
            });
            return seen;
            """, width: 500);
        double At(string state, string key) => (double)seen[state]![key]!;
        Assert.Equal(Name.Replace('\a', '\uFFFD'), (string)seen["title"]!);
        Assert.Equal((0, 0, "image/png"), ((int)seen["images"]!, (int)seen["fetched"]!, (string)seen["saved"]!));
        Assert.InRange((int)seen["overflow"]!, -20, 0);
        Assert.Equal(4 * At("first", "y") * (1 - At("first", "y")), At("first", "speed"), 3e-3);
        Assert.Equal(8 * (4 - At("first", "x")), At("first", "pressure"), 2e-2);
        Assert.Equal(At("right", "x") - At("first", "x"), At("up", "y") - At("first", "y"), 2e-3);
        Assert.InRange((double)seen["zoom"]!, 5, 20);
        foreach (string key in (string[])["x", "y"])
        {
            Assert.Equal(At("first", key), At("zoomed", key), 1e-2);
            Assert.Equal(At("zoomed", key), At("dragged", key), 1e-3);
        }

        Assert.Null(seen["outside"]!["speed"]);
    }

    // A fortieth of 200,000 cells gets a fortieth of the bytes; a finer mesh is smoother, and needs fewer for each cell.
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void KeepsToItsBudget(int degree)
    {
        var (_, result) = Solve(Cavity, "domain.divisions=[50, 50]", "flow.equations=stokes", $"method.degree={degree}");
        var data = new ViewerData(result, Viewer.Budget / 40);
        Assert.InRange(data.Blocks.ToString().Length, 0, 14_000_000 / 40);
        Assert.InRange(data.Bits, 6, 15);
    }
}
