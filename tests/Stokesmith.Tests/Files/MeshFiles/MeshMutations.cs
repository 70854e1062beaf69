using System.Text;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Meshes;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>Damages small mesh files at random. Each must then give a valid mesh, or one message with its place.</summary>
internal static class MeshMutations
{
    private static readonly string[] Words =
    [
        "0", "1", "2", "3", "5", "-1", "0.5", "15", "1e-300", "1e99", "1e999", "nan",
        "2147483647", "-2147483648", "99999999", "9223372036854775807", "", "\n", "#", "$",
    ];

    private static readonly string[] Marks = ["*", ",", "=", "%", "\"", ".", "4,", "11", "12", "generate", "*Elset,elset=a", "S9", "118"];

    private static readonly (string Name, byte[] Content)[] Samples =
        [.. ForeignSamples.All.Select(sample => (sample.Name, Encoding.UTF8.GetBytes(sample.Text)))];

    /// <summary>Whether the damaged file of this seed was accepted. TetGen's files are written to the folder.</summary>
    /// <exception cref="InvalidOperationException">The reader crashed, or gave neither a valid mesh nor a proper message.</exception>
    public static bool Try(int seed, string folder)
    {
        try
        {
            var file = MeshReader.Assemble(Parse(seed, folder), new MeshChoice());
            return file.Measure > 0 && double.IsFinite(file.Measure) && file.Mesh.FindInvertedCell() is null
                ? true
                : throw new InvalidDataException("the mesh is not valid");
        }
        catch (InputException refusal)
            when (refusal.Faults is [{ Place: { } place }] && place.Contains("m.") && !refusal.Message.Contains('\n'))
        {
            return false;
        }
        catch (Exception exception)
        {
            throw new InvalidOperationException($"seed {seed}: {exception.Message}", exception);
        }
    }

    public static byte[] Mutate(byte[] content, Random random, string[]? words = null)
    {
        words ??= Words;
        for (int changes = random.Next(1, 4); changes > 0 && content.Length > 0; changes--)
        {
            int at = random.Next(content.Length), end = Math.Min(content.Length, at + random.Next(1, 30));
            int wordStart = content.AsSpan(0, at).LastIndexOfAny(" \n"u8) + 1;
            int wordEnd = at + Math.Max(0, content.AsSpan(at).IndexOfAny(" \n"u8));
            content = random.Next(6) switch
            {
                0 => [.. content[..at], (byte)random.Next(256), .. content[(at + 1)..]],
                1 => [.. content[..at], (byte)random.Next(8), .. content[(at + 1)..]],
                2 => [.. content[..at], .. content[end..]],
                3 => [.. content[..end], .. content[at..]],
                _ => [.. content[..wordStart], .. Encoding.ASCII.GetBytes(words[random.Next(words.Length)]), .. content[wordEnd..]],
            };
        }

        return content;
    }

    private static RawMesh Parse(int seed, string folder)
    {
        var random = new Random(seed);
        int sample = seed % (Samples.Length + 1);
        if (sample < Samples.Length)
        {
            byte[] content = Mutate(Samples[sample].Content, random, random.Next(3) == 0 ? Marks : Words);
            content = random.Next(20) == 0 ? content[..random.Next(content.Length)] : content;
            return MeshReader.Parse(new Scanner(Samples[sample].Name, content));
        }

        int damaged = random.Next(3);
        foreach (var (index, (name, text)) in ForeignSamples.TetGen.Index())
        {
            byte[] content = Encoding.UTF8.GetBytes(text);
            File.WriteAllBytes(Path.Join(folder, name), index == damaged ? Mutate(content, random) : content);
        }

        return MeshReader.Parse(Path.Join(folder, "m.1"));
    }
}
