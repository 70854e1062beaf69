using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Stokesmith.Adaptivity;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;
using Stokesmith.Reports.Solid;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static Stokesmith.Tests.Reports.ReportCases;

namespace Stokesmith.Tests.Reports;

public class SolidViewerTests
{
    [Fact]
    public void ShowsACurvedSolidAndAnswersThePointerInANarrowWindow()
    {
        Browser.SkipIfMissing();
        var (source, result) = Solve(SolidCouette.Replace("\"outer\"", QuotedName), "method.degree=3");
        var seen = Browser.Run(Write(source, result), """
            const canvas = viewer.canvas, seen = { probes: [], inside: 0, wrong: 0, images: document.images.length, names: viewer.names };
            document.body.style.width = "340px";
            seen.overflow = document.body.scrollWidth - 340;
            document.body.style.width = "";
            seen.cut = [viewer.options.axis, viewer.options.position];
            const send = (type, x, y) => {
              const { left, top } = canvas.getBoundingClientRect();
              canvas.dispatchEvent(new PointerEvent(type, { clientX: left + margins.left + x, clientY: top + margins.top + y }));
            };
            const press = key => canvas.dispatchEvent(new KeyboardEvent("keydown", { key }));
            const probe = () => {
              for (let i = 0; i < 30; i++) {
                const centre = viewer.shifted(viewer.width * (0.618 * i % 1 - 0.5) / 2, viewer.height * (i / 30 - 0.5));
                seen.probes.push(viewer.flow.valuesAt({ ...viewer.window, centre }, viewer.options));
              }
            };
            probe();
            const before = viewer.window.near;
            send("pointerdown", 200, 100);
            send("pointermove", 150, 130);
            send("pointerup", 150, 130);
            seen.turned = Math.acos(dot(before, viewer.window.near));
            press("y");
            probe();
            press("z");
            press("PageUp");
            press("f");
            await drawn();
            send("pointermove", viewer.width / 2 + 1.5 * viewer.window.scaleX, viewer.height / 2);
            seen.read = Object.fromEntries(viewer.outputs.map(output => [output.name, Number(output.value.replace("−", "-"))]));
            const plain = { ...viewer.options, streamlines: false };
            const { canvas: picture, window, field } = finish(viewer.flow.picture(viewer.window, plain, 1));
            const { data } = picture.getContext("2d").getImageData(0, 0, picture.width, picture.height);
            for (let i = 0; i < data.length / 4; i++) {
              const x = i % picture.width + 0.5 - picture.width / 2, y = Math.floor(i / picture.width) + 0.5 - picture.height / 2;
              const r = Math.hypot(x, y) / window.scaleX, depth = Math.min(r - 1, 2 - r) * window.scaleX;
              const green = field.colours[3 * Math.min(255, Math.floor(256 * (4 / r - r) / 3 / field.high)) + 1];
              seen.inside += depth > 0;
              seen.wrong += depth < -1 ? data[4 * i + 3] !== 0 : depth > 1 && Math.abs(data[4 * i + 1] - green) > 4;
            }
            press("0");
            for (const button of document.querySelectorAll("[data-toggle], [data-field=indicator], [data-axis='2']")) button.click();
            await drawn();
            seen.outside = viewer.flow.valuesAt({ ...viewer.window, centre: [1.5, 0, 1] }, viewer.options).part;
            return seen;
            """, width: 500);
        Assert.Equal("[2,0.5]", seen["cut"]!.ToJsonString());
        Assert.Equal([Name.Replace('\a', '\uFFFD'), "back", "front", "inner"], seen["names"].Deserialize<string[]>()!);
        Assert.Equal((0, 0, 2), ((int)seen["images"]!, (int)seen["wrong"]!, (int)seen["outside"]!));
        Assert.InRange((int)seen["inside"]!, 30_000, int.MaxValue);
        Assert.InRange((int)seen["overflow"]!, -20, 0);
        Assert.InRange((double)seen["turned"]!, 0.2, 0.4);
        Assert.Equal(0.525, (double)seen["read"]!["z"]!, 1e-9);
        Assert.Equal((4 / 1.5 - 1.5) / 3, (double)seen["read"]!["v"]!, 1e-2);
        var probes = seen["probes"]!.AsArray().Where(values => (int?)values?["part"] == -1).ToList();
        Assert.InRange(probes.Count, 10, 60);
        foreach (var values in probes)
        {
            var flow = result.Flow!.Field.At(Vector(values!, "xyz"))!.Value;
            Assert.InRange((Vector(values!, "uvw") - flow.Velocity).Length, 0, 1e-4);
            Assert.Equal(flow.Pressure, (double)values!["pressure"]!, 1e-4);
            Assert.Equal(2.0 / 3, (double)values["vorticity"]!, 0.1);
        }
    }

    [Fact]
    public void ALargeSolidLosesDegreesAndThenCellsButNeverItsShape()
    {
        var result = Made("divisions = [16, 12, 4], box = [0, 0, 0, 4, 3, 1]", degree: 2, at => new(at.Y, at.Z, at.X));
        var skin = new Skin(result.Problem.Mesh);
        foreach (var (budget, degree, isWhole) in new[] { (200_000, 2, true), (100_000, 1, true), (25_000, 1, false) })
        {
            var data = new SolidData(result, skin, budget);
            Assert.Equal((degree, isWhole), (data.Degree, data.CellCount == result.Problem.Mesh.CellCount));
            Assert.InRange(data.Blocks.ToString().Length, 0, 4 * budget / 3 + 1500);
        }

        Browser.SkipIfMissing();
        var page = new Page("large", new Markup());
        new SolidPictures(result, budget: 25_000).AddViewer(page);
        Assert.Contains("merged cells", Words(page.ToMarkup().ToString()));
        var probes = Browser.Run(page.ToMarkup().ToString(), """
            viewer.cut(2, 0.37);
            viewer.face();
            return Array.from({ length: 200 }, (_, i) => [0.01 + 3.98 * (0.618 * i % 1), 0.01 + 2.98 * i / 199, 0])
              .map(centre => viewer.flow.valuesAt({ ...viewer.window, centre }, viewer.options));
            """).AsArray();
        Assert.All(probes, values => Assert.Equal(0.37, (double)values!["z"]!, 1e-6));
        Assert.All(probes, values => Assert.InRange((Vector(values!, "uvw") - Vector(values!, "yzx")).Length, 0, 1e-2));
    }

    [Fact]
    public void TheFirstCutLiesInThePlaneOfTheFlow()
    {
        static CutPlane Cut(string box, Func<Point, Point> velocity, params string[] settings)
        {
            var result = Made($"divisions = [3, 3, 3], box = [0, 0, 0, {box}]", degree: 1, velocity, settings);
            return FirstCut.Of(result.Problem, result.Flow!.Field);
        }

        Assert.Equal(new CutPlane(2, 0), Cut("2, 1, 0.5", at => new(at.Y, 0, 0), "boundary.back.type=slip"));
        Assert.Equal(new CutPlane(1, 0.5), Cut("1, 1, 1", at => new(at.Z - 0.5, 0, 0.5 - at.X)));
        Assert.Equal(new CutPlane(0, 0.5), Cut("1, 1, 1", at => new(0, at.Z - 0.5, 0.5 - at.Y)));
        Assert.Equal(new CutPlane(1, 0.05), Cut("8, 0.1, 2", at => new(at.Y * (0.1 - at.Y) * at.Z * (2 - at.Z), 0, 0)));
    }

    [Fact]
    public void ReadersWithoutScriptsGetFigures()
    {
        var result = Made("divisions = [2, 2, 2], box = [0, 0, 0, 2, 1, 1]", degree: 1, at => new(0.5 - at.Y, at.X - 1, 0));
        var pictures = new SolidPictures(result);
        var page = new Page("still", new Markup());
        pictures.AddViewer(page);
        Assert.Matches("(?s)<noscript>.*<svg.*z = 0.5.*</svg>.*</noscript>", page.ToMarkup().ToString());
        var lines = XElement.Parse(pictures.Speed().ToString()).Elements()
            .Single(part => (string?)part.Attribute("class") == "streamlines");
        Assert.InRange(lines.Elements().First().Attribute("d")!.Value.Count(letter => letter == 'm'), 8, 80);

        // Three of the six sides are seen from within, and each has eight faces.
        using var workspace = Workspace.With(Text("divisions = [2, 2, 2], box = [0, 0, 0, 2, 1, 1]"));
        Workspace.Command("mesh", workspace.Case, "--draw", workspace["box.svg"]).Expect(ExitCode.Success);
        var faces = XElement.Load(workspace["box.svg"]).Elements().First(part => part.Name.LocalName == "g").Elements();
        var fills = faces.Select(face => face.Attribute("fill")!.Value).Where(fill => fill != "none");
        Assert.Equal([8, 8, 8], fills.CountBy(fill => fill).Select(pair => pair.Value));
    }

    private static Point Vector(JsonNode values, string keys) =>
        new((double)values[keys[..1]]!, (double)values[keys[1..2]]!, (double)values[keys[2..]]!);

    private static string Text(string domain) => $"domain = {{ {domain} }}\nfluid.viscosity = 1\nboundary.top.velocity = [1, 0, 0]";

    private static RunResult Made(string domain, int degree, Func<Point, Point> velocity, params string[] settings)
    {
        var problem = SampleCases.Parse(Text(domain), settings).Problem;
        var field = new GivenField(new MeshGeometry(problem.Mesh, degree), velocity);
        var flow = new FinalFlow(field, new double[problem.Mesh.CellCount], new Dictionary<string, double[]>());
        return new RunResult(problem, RunStatus.Converged, [], flow);
    }

    private sealed class GivenField(MeshGeometry geometry, Func<Point, Point> velocity) : FlowField(geometry)
    {
        public override FlowSample Sample(int cell, Point reference)
        {
            var at = Mesh.Position(cell, reference);
            Point Slope(int axis) => (velocity(at + 1e-6 * Point.Unit(axis)) - velocity(at)) / 1e-6;
            return new FlowSample(at, velocity(at), Tensor.FromColumns(Slope(0), Slope(1), Slope(2)), at.X);
        }
    }
}
