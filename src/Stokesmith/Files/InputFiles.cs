using System.Globalization;
using Stokesmith.Runtime;

namespace Stokesmith.Files;

/// <summary>The disk as the first rank sees it, so that all ranks read the same and the others need no files.</summary>
internal static class InputFiles
{
    private const int PieceBytes = 1 << 22;

    public static bool Exists(string path) => Team.Current.HoldsOnFirst(() => File.Exists(path));

    /// <summary>A stream that can seek. All ranks must read it alike.</summary>
    public static Stream Open(string path) =>
        Team.Current.IsShared ? new BufferedStream(new FileOfFirst(Team.Current, path), PieceBytes) : File.OpenRead(path);

    /// <summary>The first rank reads each piece, and passes it on.</summary>
    private sealed class FileOfFirst : Stream
    {
        private readonly Team team;
        private FileStream? file;

        public FileOfFirst(Team team, string path)
        {
            this.team = team;
            string length = team.TextFromFirst(() => (file = File.OpenRead(path)).Length.ToString(CultureInfo.InvariantCulture));
            Length = long.Parse(length, CultureInfo.InvariantCulture);
        }

        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length { get; }

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            int count = Math.Min(buffer.Length, PieceBytes);
            var piece = team.FromFirst(() =>
            {
                var bytes = new byte[count];
                file!.Position = Position;
                return bytes.AsMemory(0, file.Read(bytes));
            });
            piece.Span.CopyTo(buffer);
            Position += piece.Length;
            return piece.Length;
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

        public override void Flush()
        {
        }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            file?.Dispose();
            base.Dispose(disposing);
        }
    }
}
