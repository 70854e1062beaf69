using Stokesmith.Runtime;

namespace Stokesmith.Files;

/// <summary>The disk as the first rank sees it, so that all ranks read the same and the others need no files.</summary>
internal static class InputFiles
{
    public static bool Exists(string path) => Team.Current.HoldsOnFirst(() => File.Exists(path));

    /// <summary>A stream that can seek.</summary>
    public static Stream Open(string path) => Team.Current is { IsShared: true } team
        ? new MemoryStream(team.FromFirst(() => File.ReadAllBytes(path)).ToArray())
        : File.OpenRead(path);
}
