using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Flows.Fields;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;
using Stokesmith.Reports.Viewing;

namespace Stokesmith.Reports.Solid;

/// <summary>The viewer and the figures of a solid flow. They all start from the same cut, and have the same colours.</summary>
internal sealed class SolidPictures : IFlowPictures
{
    // The flow is sampled at least this often, in a figure's units, and is linear in between.
    private const double Spacing = 9;

    private readonly RunResult result;
    private readonly FlowField field;
    private readonly Skin skin;
    private readonly CutPlane cut;
    private readonly Section section;
    private readonly List<ShownField> fields;
    private readonly Lazy<Markup> speed;
    private readonly int budget;

    public SolidPictures(RunResult result, int budget = Viewer.Budget)
    {
        this.result = result;
        this.budget = budget;
        field = result.Flow!.Field;
        skin = new Skin(field.Mesh);
        cut = FirstCut.Of(result.FinalProblem, field);
        section = new Section(field, cut, Spacing);
        fields = ShownField.Of(result, section.EvenPlaces(ShownField.Samples));
        speed = new(() => CutFigure.Of(result.Problem.Title, field.Mesh, cut, section, fields[0], streamlines: true));
    }

    public Markup Speed() => speed.Value;

    public Markup Pressure() => CutFigure.Of(result.Problem.Title, field.Mesh, cut, section, fields[1], streamlines: false);

    public Markup Mode(FlowField mode, int number) => CutFigure.Of(
        result.Problem.Title, mode.Mesh, cut, new Section(mode, cut, Spacing), ShownField.OfMode(mode, number), streamlines: true);

    public Markup Cells(string title) => SkinFigure.Of(field.Mesh, skin, cut, title);

    public void AddViewer(Page page)
    {
        var data = new SolidData(result, skin, budget);
        bool isThinned = data.CellCount < field.Mesh.CellCount;
        Viewer.Equip(page, ["solid-cells.js", "solid-scene.js", "solid-raster.js", "solid-fields.js", "solid-viewer.js"]);
        page.Data.Add($"{Viewer.Settings(result.Problem.Fluid, fields, WriteView)}{data.Blocks}");
        string reduced = isThinned ? $"with linear values on {Page.Count(data.CellCount)} merged cells" : $"with degree {data.Degree}";
        Markup? note = isThinned || data.Degree < field.Degree
            ? Page.Note($"To keep this page small, the viewer shows the flow {reduced}. solution.vtu has all of it.", Tone.Notice)
            : null;
        page.Add("flow", "Flow", $"""
            <div class="viewer solid"><div class="controls">{Viewer.FieldButtons(fields)}
            <span class="choice"><button data-toggle="streamlines" title="The lines of the velocity within the cut">in-plane flow</button>
            {(isThinned ? null : (Markup)$"""<button data-toggle="mesh">mesh</button>""")}
            <button data-toggle="outside" title="Show the walls that face you, up to the cut">near walls</button>
            <button data-toggle="walls" title="Colour the walls by the field instead of their names">field on walls</button>
            {Viewer.FitButton}</span>
            <span class="choice cut" role="group" aria-label="Cut"><button data-axis="0">cut x</button><button data-axis="1">cut y</button>
            <button data-axis="2">cut z</button><input type="range" min="0" max="1" step="any" aria-label="Move the cut">
            <input type="number" step="any" aria-label="The cut's coordinate"></span>
            <span class="choice last"><button data-action="face">face the cut</button>{Viewer.ViewButtons}</span></div>
            <canvas tabindex="0" role="img" aria-label="The flow. Arrow keys turn it, and with Shift move it. Plus and minus zoom,
             x, y and z choose the cut, Page Up and Page Down move it, and 0 shows the first view."></canvas>
            <p class="parts">{Enumerable.Range(0, Math.Min(skin.Names.Length, Skin.MostNamesShown)).Select(Swatch)}</p>
            <div class="readout"></div>
            <p class="small">Drag to turn, with Shift or two fingers to move, and scroll or pinch to zoom. The vorticity is its magnitude.
            A pointed end of the colour bar means that values go beyond it.</p>{note}</div>
            <noscript>{Page.Note(Viewer.NoScript, Tone.Notice)}{Page.Figure(Speed())}</noscript>
            """);
    }

    private Markup Swatch(int part) =>
        $"""<span><i style="background: #{Convert.ToHexStringLower(skin.Tint(part))}"></i>{skin.Label(part)}</span> """;

    private void WriteView(Utf8JsonWriter json)
    {
        json.WriteNumber("axis", cut.Axis);
        json.WriteNumber("position", cut.Position);
        json.WriteNumber("yaw", SkinFigure.Yaw);
        json.WriteNumber("pitch", SkinFigure.Pitch);
        json.WriteNumber("leastShareInPlane", CutFigure.LeastShareInPlane);
        json.WriteBase64String("tints", [.. Enumerable.Range(0, skin.Names.Length).SelectMany(skin.Tint)]);
    }
}
