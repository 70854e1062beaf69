using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Flows.Fields;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;
using Stokesmith.Reports.Viewing;

namespace Stokesmith.Reports.Plane;

/// <summary>The viewer and the figures of a flow on a plane mesh.</summary>
internal sealed class PlanePictures(RunResult result) : IFlowPictures
{
    private readonly List<ShownField> fields = ShownField.Of(result);
    private Markup? speed;

    public Markup Speed()
    {
        lock (fields)
            return speed ??= FieldFigure.Of(result.FinalProblem, result.Flow!.Field, fields[0], streamlines: true);
    }

    public Markup Pressure() => FieldFigure.Of(result.Problem, result.Flow!.Field, fields[1], streamlines: false);

    public Markup Mode(FlowField mode, int number) =>
        FieldFigure.Of(result.Problem, mode, ShownField.OfMode(mode, number), streamlines: false);

    public Markup Cells(string title) => MeshFigure.Of(result.Flow!.Field.Mesh, title);

    public void AddViewer(Page page)
    {
        var film = Film.Of(result);
        var data = new ViewerData(result, film is null ? Viewer.Budget : Viewer.Budget - Film.Budget);
        var shown = film?.Widen(fields) ?? fields;
        var frames = film?.Pack(data);
        void WriteSettings(Utf8JsonWriter json)
        {
            json.WriteNumber("bits", data.Bits);
            film?.WriteTimes(json);
        }

        Viewer.Equip(page, ["cells.js", "raster.js", "fields.js", .. film is null ? [] : (string[])["player.js"], "viewer.js"]);
        page.Data.Add($"{Viewer.Settings(result.Problem.Fluid, shown, WriteSettings)}{data.Blocks}{frames}");
        page.Add("flow", "Flow", $"""
            <div class="viewer"><div class="controls">{Viewer.FieldButtons(fields)}
            <span class="choice"><button data-toggle="streamlines">streamlines</button><button data-toggle="mesh">mesh</button>
            {Viewer.FitButton}<button data-toggle="stretch" title="Give up the true aspect ratio" hidden>stretch</button></span>
            <span class="choice last">{Viewer.ViewButtons}</span>{film?.Controls}</div>
            <canvas tabindex="0" role="img" aria-label="The flow. Arrow keys pan, plus and minus zoom, 0 shows the whole domain."></canvas>
            <div class="readout"></div></div>
            <noscript>{Page.Note(Viewer.NoScript, Tone.Notice)}{(result.History is null ? null : Page.Figure(Speed()))}</noscript>
            <p class="small">Scroll or pinch to zoom, and drag to pan. A pointed end of the colour bar means that values go beyond it.
            {film?.Remark}</p>
            """);
    }
}
