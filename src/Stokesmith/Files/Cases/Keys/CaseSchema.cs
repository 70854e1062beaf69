using System.Text.Json;
using Stokesmith.Files.Results;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>
/// The JSON Schema (draft 7, which the TOML editors know) of <see cref="CaseKeys"/>. It has each key and choice in its own spelling.
/// </summary>
internal static class CaseSchema
{
    public static void Write(Stream stream) => JsonOutput.Write(stream, json =>
    {
        json.WriteString("$schema", "http://json-schema.org/draft-07/schema#");
        json.WriteString("title", "Stokesmith case file");
        WriteMembers(json, CaseKeys.Root);
    });

    private static void WriteSchema(Utf8JsonWriter json, KeyShape shape, string? meaning = null)
    {
        json.WriteStartObject();
        if (meaning is not null)
            json.WriteString("description", meaning);
        WriteMembers(json, shape);
        json.WriteEndObject();
    }

    private static void WriteMembers(Utf8JsonWriter json, KeyShape shape)
    {
        switch (shape)
        {
            case ScalarShape scalar:
                json.WritePropertyName("type");
                json.WriteRawValue(Types(scalar.Kind));
                break;
            case ChoiceShape choice:
                json.Strings("enum", choice.Choices);
                break;
            case ListShape list:
                json.WriteString("type", "array");
                json.WriteNumber("minItems", list.Least);
                if (list.Most is { } most)
                    json.WriteNumber("maxItems", most);
                json.WritePropertyName("items");
                WriteSchema(json, list.Items);
                break;
            case NamedShape named:
                json.WriteString("type", "object");
                json.WritePropertyName("additionalProperties");
                WriteSchema(json, named.Values);
                break;
            case EitherShape either:
                json.WriteStartArray("anyOf");
                WriteSchema(json, either.First);
                WriteSchema(json, either.Second);
                json.WriteEndArray();
                break;
            case TableShape table:
                WriteTable(json, table);
                break;
        }
    }

    private static void WriteTable(Utf8JsonWriter json, TableShape table)
    {
        json.WriteString("type", "object");
        json.WriteBoolean("additionalProperties", false);
        if (table.Keys.Any(key => key.Required))
            json.Strings("required", table.Keys.Where(key => key.Required).Select(key => key.Name));
        json.WriteStartObject("properties");
        foreach (var key in table.Keys)
        {
            json.WritePropertyName(key.Name);
            WriteSchema(json, key.Shape, key.Meaning);
        }

        json.WriteEndObject();
    }

    // Any number may be a formula, which is a string.
    private static string Types(ScalarKind kind) => kind switch
    {
        ScalarKind.Number => """["number", "string"]""",
        ScalarKind.Field => """["number", "string", "boolean"]""",
        ScalarKind.Integer or ScalarKind.Name => """["integer", "string"]""",
        ScalarKind.Condition => """["string", "boolean"]""",
        ScalarKind.Text => "\"string\"",
        _ => "\"boolean\"",
    };
}
