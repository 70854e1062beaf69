using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Checkpoints.Plane;
using Stokesmith.Files.Checkpoints.Solid;
using Stokesmith.Files.Results;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Checkpoints;

/// <summary>
/// <c>checkpoint.bin</c>: a signature, the format's number, JSON with the case's identity and the levels so far, the meshes, the last
/// iterate, and a checksum of all that. Numbers are little-endian. Every later release must read every earlier format.
/// </summary>
/// <remarks>
/// Format 2 has the dimension before the meshes and, if the JSON says <c>in_time</c>, a <see cref="StoredMarch"/> after the iterate.
/// A run that format 1 can hold is written in that.
/// </remarks>
internal static class CheckpointFile
{
    public const string Name = "checkpoint.bin";

    public const int Format = 2;

    private const string Restart = "run without --resume to start afresh", InTime = "in_time";

    private static ReadOnlySpan<byte> Signature => "Stokesmith checkpoint\n"u8;

    /// <param name="stream">It must be able to read and seek too.</param>
    public static void Write(Stream stream, Checkpoint checkpoint, IReadOnlyDictionary<string, string> identity)
    {
        using var header = new MemoryStream();
        JsonOutput.Write(header, json =>
        {
            json.WriteStartObject("case");
            foreach (var (key, value) in identity)
                json.WriteString(key, value);
            json.WriteEndObject();
            ResultJson.WriteLevels(json, checkpoint.Levels);
            if (checkpoint.March is not null)
                json.WriteBoolean(InTime, true);
        });

        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Signature);
        var root = checkpoint.Mesh.Root;
        int format = root.Dimension == 2 && checkpoint.March is null ? 1 : Format;
        writer.Write(format);
        writer.WriteArray<byte>(header.ToArray());
        if (format > 1)
            writer.Write(root.Dimension);
        if (root.Dimension == 2)
            StoredMesh.Write(writer, root);
        else
            StoredSolid.Write(writer, root);
        StoredCells.WriteRefinement(writer, checkpoint.Mesh);
        var (state, linearised, increment, blend) = checkpoint.Iterate;
        writer.WriteArray<double>(state);
        writer.WriteArray<double>(linearised == state ? [] : linearised);
        writer.WriteArray<double>([increment, blend]);
        if (checkpoint.March is { } march)
            StoredMarch.Write(writer, march, checkpoint.Reel);
        long length = stream.Position;
        stream.Position = 0;
        writer.Write(Checksum.Of(stream, length));
    }

    /// <summary>The checkpoint has its own first mesh, which takes the place of the case's.</summary>
    /// <exception cref="InputException">The file is damaged, of a later format, or of another problem.</exception>
    public static Checkpoint Read(string path, CaseFile source)
    {
        using var stream = InputFiles.Open(path);
        using var reader = new BinaryReader(stream);
        int format = Verify(reader, path);
        try
        {
            using var header = JsonDocument.Parse(reader.ReadArray<byte>());
            var stored = header.RootElement.GetProperty("case").EnumerateObject()
                .ToDictionary(member => member.Name, member => member.Value.GetString()!);
            if (Changes(stored, CaseIdentity.Of(source), path) is { Count: > 0 } changes)
                throw source.Locate(new InputException(changes));
            Mesh root = format == 1 || reader.ReadInt32() == 2
                ? StoredMesh.Read(reader, source.Problem.Mesh)
                : StoredSolid.Read(reader, source.Problem.Mesh);
            var mesh = StoredCells.ReadRefinement(reader, root);
            var state = reader.ReadArray<double>();
            var linearised = reader.ReadArray<double>();
            var figures = reader.ReadArray<double>();
            var iterate = new Iterate(state, linearised.Length == 0 ? state : linearised, figures[0], figures[1]);
            var levels = header.RootElement.GetProperty("levels").EnumerateArray().Select(StoredLevel.Read);
            var checkpoint = new Checkpoint(mesh, iterate, [.. levels]);
            return header.RootElement.TryGetProperty(InTime, out _) ? StoredMarch.Read(reader, checkpoint) : checkpoint;
        }
        catch (Exception exception) when (exception is InvalidDataException or EndOfStreamException or JsonException)
        {
            throw new InputException($"the checkpoint cannot be used: {exception.Message}; {Restart}", place: path);
        }
    }

    // It gives the format's number, just after which the reader then stands.
    private static int Verify(BinaryReader reader, string path)
    {
        var stream = reader.BaseStream;
        byte[] start = reader.ReadBytes(Signature.Length + sizeof(int));
        bool signed = stream.Length >= start.Length + sizeof(uint) && start.AsSpan().StartsWith(Signature);
        int format = signed ? BinaryPrimitives.ReadInt32LittleEndian(start.AsSpan(Signature.Length)) : 0;
        if (format > Format)
            throw new InputException(
                $"the checkpoint has format {format}, and this release reads up to {Format}; update Stokesmith, or {Restart}", place: path);
        stream.Position = 0;
        if (!signed || Checksum.Of(stream, stream.Length - sizeof(uint)) != reader.ReadUInt32())
            throw new InputException($"the checkpoint is damaged; {Restart}", place: path);
        stream.Position = start.Length;
        return format;
    }

    private static List<Fault> Changes(Dictionary<string, string> stored, SortedDictionary<string, string> current, string path) =>
    [
        .. from key in current.Keys.Union(stored.Keys)
           let before = stored.GetValueOrDefault(key)
           where before != current.GetValueOrDefault(key)
           let change = key == CaseIdentity.MeshKey ? "the mesh was another" : $"this was {before ?? "not given"}"
           select new Fault($"the problem has changed, so it cannot be resumed: in the run of {path} {change}; {Restart}", key),
    ];
}
