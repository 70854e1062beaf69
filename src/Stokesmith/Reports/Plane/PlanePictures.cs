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

    public Markup Speed() => FieldFigure.Of(result.Problem, result.Flow!.Field, fields[0], streamlines: true);

    public Markup Pressure() => FieldFigure.Of(result.Problem, result.Flow!.Field, fields[1], streamlines: false);

    public Markup Mode(FlowField mode, int number) => FieldFigure.Of(result.Problem, mode, ShownField.OfMode(mode, number), streamlines: false);

    public Markup Cells(string title) => MeshFigure.Of(result.Flow!.Field.Mesh, title);

    public void AddViewer(Page page)
    {
        var data = new ViewerData(result);
        Viewer.Equip(page, ["cells.js", "raster.js", "fields.js", "viewer.js"]);
        page.Data.Add($"{Viewer.Settings(result.Problem.Fluid, fields, json => json.WriteNumber("bits", data.Bits))}{data.Blocks}");
        page.Add("flow", "Flow", $"""
            <div class="viewer"><div class="controls">{Viewer.FieldButtons(fields)}
            <span class="choice"><button data-toggle="streamlines">streamlines</button><button data-toggle="mesh">mesh</button>
            {Viewer.FitButton}<button data-toggle="stretch" title="Give up the true aspect ratio" hidden>stretch</button></span>
            <span class="choice last">{Viewer.ViewButtons}</span></div>
            <canvas tabindex="0" role="img" aria-label="The flow. Arrow keys pan, plus and minus zoom, 0 shows the whole domain."></canvas>
            <div class="readout"></div></div>
            <noscript>{Page.Note(Viewer.NoScript, Tone.Notice)}</noscript>
            <p class="small">Scroll or pinch to zoom, and drag to pan. A pointed end of the colour bar means that values go beyond it.</p>
            """);
    }
}
