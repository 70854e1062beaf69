using System.Text;
using System.Text.Json;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;

namespace Stokesmith.Reports.Viewing;

/// <summary>What the viewers of plane and solid flows share on a page.</summary>
internal static class Viewer
{
    /// <summary>The bytes that the data aim to stay under; base 64 makes 13.3 MB of them.</summary>
    public const int Budget = 10_000_000;

    public const string NoScript = "The viewer needs JavaScript. The pictures speed.svg, pressure.svg and mesh.svg are beside this file.";

    // The law is tabulated over these decades of the rate, which cover any units.
    private const int LowestDecade = -16, Decades = 32, StepsPerDecade = 64;

    public static Markup FitButton =>
        $"""<button data-toggle="fit" title="Spread the colours over the values in view">local colours</button>""";

    public static Markup ViewButtons => $"""
        <button data-action="in" aria-label="Zoom in">+</button><button data-action="out" aria-label="Zoom out">−</button>
        <button data-action="home">whole</button><button data-action="save">save PNG</button>
        """;

    public static Markup FieldButtons(List<ShownField> fields) => $"""
        <span class="choice" role="group" aria-label="Field">{fields.Select(Markup (field) =>
            $"""<button data-field="{field.Key}">{field.Label}</button>""")}</span>
        """;

    /// <summary>Gives a page the shared scripts, and then those of one viewer.</summary>
    public static void Equip(Page page, string[] scripts) =>
        page.Use(["bits.js", "colours.js", "streamlines.js", "frame.js", "gestures.js", "shell.js", .. scripts]);

    /// <summary>The element with the fields' scales and the law. No text of the user's may go in here.</summary>
    public static Markup Settings(Fluid fluid, List<ShownField> fields, Action<Utf8JsonWriter> more)
    {
        var stream = new MemoryStream();
        JsonOutput.Write(stream, json =>
        {
            more(json);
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
        var text = Markup.Verbatim(Encoding.UTF8.GetString(stream.ToArray()));
        return $"<script type=\"application/json\" id=\"settings\">{text}</script>\n";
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
