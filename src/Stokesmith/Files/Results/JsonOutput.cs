using System.Text.Encodings.Web;
using System.Text.Json;
using Stokesmith.Geometry;

namespace Stokesmith.Files.Results;

/// <summary>Writes JSON alike on every system.</summary>
internal static class JsonOutput
{
    /// <summary>Writes one object, whose members <paramref name="members"/> gives.</summary>
    public static void Write(Stream stream, Action<Utf8JsonWriter> members)
    {
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>JSON has no NaN and no infinity; they become null.</summary>
    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    public static void Numbers(this Utf8JsonWriter json, IReadOnlyDictionary<string, double> values)
    {
        foreach (var (name, value) in values)
            json.Number(name, value);
    }

    public static void PointValue(this Utf8JsonWriter json, Point point, int dimension = 2)
    {
        json.WriteStartArray();
        for (int axis = 0; axis < dimension; axis++)
            json.WriteNumberValue(point[axis]);
        json.WriteEndArray();
    }

    public static void Strings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    /// <summary>An object with the members that <paramref name="members"/> writes, or null without a value.</summary>
    public static void Object<T>(this Utf8JsonWriter json, string name, T? value, Action<T> members)
        where T : class
    {
        if (value is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        members(value);
        json.WriteEndObject();
    }
}
