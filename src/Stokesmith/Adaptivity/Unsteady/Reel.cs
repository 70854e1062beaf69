namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>A frame that has been written.</summary>
/// <param name="Name">Of its file, within the folder of frames.</param>
internal sealed record FrameFile(int Index, double Time, string Name);

/// <summary>A frame that is kept for the report's film.</summary>
/// <param name="State">In the space of its pass's last flow.</param>
internal sealed record Still(int Index, double Time, double[] State);

/// <summary>What is left of the frames that one pass has handed out. Both lists ascend in time.</summary>
internal sealed record Reel(IReadOnlyList<FrameFile> Files, IReadOnlyList<Still> Stills)
{
    public static Reel Empty { get; } = new([], []);
}
