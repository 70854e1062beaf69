using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;

namespace Stokesmith.Files.Checkpoints;

/// <summary>What a checkpoint of a flow in time holds beyond a steady one's: the study's own state, and the pass's frames.</summary>
internal static class StoredMarch
{
    public static void Write(BinaryWriter writer, MarchState march, Reel reel)
    {
        writer.Write(march.Layout);
        writer.Write(march.IsUnderway);
        writer.WriteArray<byte>(march.Data);
        writer.Write(reel.Files.Count);
        foreach (var (index, time, name) in reel.Files)
        {
            writer.Write(index);
            writer.Write(time);
            writer.Write(name);
        }

        writer.Write(reel.Stills.Count);
        foreach (var (index, time, state) in reel.Stills)
        {
            writer.Write(index);
            writer.Write(time);
            writer.WriteArray<double>(state);
        }
    }

    public static Checkpoint Read(BinaryReader reader, Checkpoint steady)
    {
        List<T> ReadList<T>(Func<T> read) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];
        int layout = reader.ReadInt32();
        if (layout is < 1 or > MarchState.LatestLayout)
            throw new InvalidDataException("another release wrote its state in time");
        var march = new MarchState(reader.ReadBoolean(), reader.ReadArray<byte>()) { Layout = layout };
        var files = ReadList(() => new FrameFile(reader.ReadInt32(), reader.ReadDouble(), reader.ReadString()));
        var stills = ReadList(() => new Still(reader.ReadInt32(), reader.ReadDouble(), reader.ReadArray<double>()));
        return steady with { March = march, Reel = new Reel(files, stills) };
    }
}
