using System.Text;
using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;

namespace Stokesmith.Reports.Viewing;

/// <summary>Puts the field viewer on a page.</summary>
internal static class Viewer
{
    // The law is tabulated over these decades of the rate, which cover any units.
    private const int LowestDecade = -16, Decades = 32, StepsPerDecade = 64;

    public static void AddTo(Page page, RunResult result, List<ShownField> fields)
    {
        var data = new ViewerData(result);
        page.Use("cells.js", "raster.js", "streamlines.js", "fields.js", "frame.js", "gestures.js", "viewer.js");
        var settings = Settings(result.Problem.Fluid, fields, data.Bits);
        page.Data.Add($"<script type=\"application/json\" id=\"settings\">{settings}</script>\n{data.Blocks}");
        const string NoScript = "The viewer needs JavaScript. The pictures speed.svg, pressure.svg and mesh.svg are beside this file.";
        page.Add("flow", "Flow", $"""
            <div class="viewer"><div class="controls">
            <span class="choice" role="group" aria-label="Field">{fields.Select(Markup (field) =>
                $"""<button data-field="{field.Key}">{field.Label}</button>""")}</span>
            <span class="choice"><button data-toggle="streamlines">streamlines</button><button data-toggle="mesh">mesh</button><button
             data-toggle="fit" title="Spread the colours over the values in view">local colours</button><button
             data-toggle="stretch" title="Give up the true aspect ratio" hidden>stretch</button></span>
            <span class="choice last"><button data-action="in" aria-label="Zoom in">+</button><button
             data-action="out" aria-label="Zoom out">−</button><button
             data-action="home">whole</button><button data-action="save">save PNG</button></span></div>
            <canvas tabindex="0" role="img" aria-label="The flow. Arrow keys pan, plus and minus zoom, 0 shows the whole domain."></canvas>
            <div class="readout"></div></div>
            <noscript>{Page.Note(NoScript, Tone.Notice)}</noscript>
            <p class="small">Scroll or pinch to zoom, and drag to pan. A pointed end of the colour bar means that values go beyond it.</p>
            """);
    }

    // No text of the user's goes in here.
    private static Markup Settings(Fluid fluid, List<ShownField> fields, int bits)
    {
        var stream = new MemoryStream();
        JsonOutput.Write(stream, json =>
        {
            json.WriteNumber("bits", bits);
            json.Object("law", fluid.Law, law => WriteLaw(json, law));
            json.WriteStartObject("fields");
            foreach (var field in fields)
            {
                json.WriteStartObject(field.Key);
                json.WriteString("label", field.Label);
                json.WriteString("scale", field.Scale.Word());
                json.WriteBase64String("colours", field.Colours.Rgb);
                json.Number("low", field.Range.Low);
                json.Number("high", field.Range.High);
                json.Number("least", field.Range.Least);
                json.Number("most", field.Range.Most);
                json.WriteEndObject();
            }

            json.WriteEndObject();
        });
        return Markup.Verbatim(Encoding.UTF8.GetString(stream.ToArray()));
    }

    // The table holds log₁₀ η at equal steps of log₁₀ s.
    private static void WriteLaw(Utf8JsonWriter json, ViscosityLaw law)
    {
        var table = new float[Decades * StepsPerDecade + 1];
        for (int i = 0; i < table.Length; i++)
            table[i] = (float)Math.Log10(law.At(Math.Pow(10, LowestDecade + (double)i / StepsPerDecade)).Viscosity);
        json.WriteString("rate", law.Rate.Word());
        json.WriteNumber("lowestDecade", LowestDecade);
        json.WriteNumber("stepsPerDecade", StepsPerDecade);
        json.WriteBase64String("table", System.Runtime.InteropServices.MemoryMarshal.AsBytes(table.AsSpan()));
    }
}
