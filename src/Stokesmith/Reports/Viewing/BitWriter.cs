using System.Numerics;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Viewing;

/// <summary>Packs numbers bit by bit, lowest first. The viewer's bits.js reads them.</summary>
internal sealed class BitWriter
{
    private readonly List<byte> bytes = [];
    private ulong pending;
    private int pendingBits;

    public int Length => bytes.Count;

    /// <summary>The bits that a number from 0 to this one takes.</summary>
    public static int Width(ulong most) => 64 - BitOperations.LeadingZeroCount(most);

    /// <summary>0, −1, 1, −2, ... as 0, 1, 2, 3, ...</summary>
    public static ulong Zigzag(long value) => (ulong)((value << 1) ^ (value >> 63));

    /// <summary>The lowest bits of a value, at most 56.</summary>
    public void Write(ulong value, int bits)
    {
        pending |= (value & ((1UL << bits) - 1)) << pendingBits;
        for (pendingBits += bits; pendingBits >= 8; pendingBits -= 8, pending >>= 8)
            bytes.Add((byte)pending);
    }

    public void Write(double value)
    {
        Write(BitConverter.DoubleToUInt64Bits(value), 32);
        Write(BitConverter.DoubleToUInt64Bits(value) >> 32, 32);
    }

    /// <summary>The change from an earlier value, which is updated, in Elias's gamma code: one bit if there is none.</summary>
    public void WriteChange(ref int earlier, int value)
    {
        ulong code = Zigzag(value - earlier) + 1;
        int zeros = Width(code) - 1;
        Write(1UL << zeros, zeros + 1);
        Write(code, zeros);
        earlier = value;
    }

    /// <summary>The element of a page that holds the bits under this name.</summary>
    public Markup ToBlock(string name) =>
        $"<script type=\"text/plain\" id=\"data-{name}\">{Markup.Verbatim(Convert.ToBase64String([.. bytes, (byte)pending]))}</script>\n";
}
