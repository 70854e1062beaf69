using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Algebra.Sparse;

/// <summary>
/// Lets all tasks add into one vector at once, with digits that do not depend on the threads. The first task that touches a place adds
/// to it directly. Any other gets a spare place after the vector's end, and the spare places are added in a fixed order afterwards.
/// </summary>
internal sealed class OrderedSum
{
    private readonly int size;

    // Each spare entry with the entry that it belongs to, grouped by the latter's piece of the vector.
    private readonly (int Home, int Spare)[] spares;
    private readonly int[] pieceStarts;

    /// <param name="places">The places to which the tasks add, task after task.</param>
    /// <param name="taskStarts">Where each task's places start, and where the last ends.</param>
    /// <param name="wideSize">A place below this is the first of <paramref name="width"/> entries; any other is one entry.</param>
    public OrderedSum(int size, int[] places, int[] taskStarts, int wideSize, int width)
    {
        this.size = BufferSize = size;
        Targets = new int[taskStarts[^1]];
        pieceStarts = new int[size / LongVectors.Piece + 2];
        int[] lastTask = new int[size], lastTarget = new int[size];
        var found = new List<(int Home, int Spare)>();
        for (int task = 1; task < taskStarts.Length; task++)
        {
            for (int at = taskStarts[task - 1]; at < taskStarts[task]; at++)
            {
                int place = places[at];
                if (lastTask[place] != task)
                {
                    bool isFirst = lastTask[place] == 0;
                    lastTask[place] = task;
                    lastTarget[place] = isFirst ? place : BufferSize;
                    for (int i = 0; !isFirst && i < (place < wideSize ? width : 1); i++)
                    {
                        found.Add((place + i, BufferSize++));
                        pieceStarts[(place + i) / LongVectors.Piece]++;
                    }
                }

                Targets[at] = lastTarget[place];
            }
        }

        for (int piece = 1; piece < pieceStarts.Length; piece++)
            pieceStarts[piece] += pieceStarts[piece - 1];
        spares = new (int, int)[found.Count];
        for (int i = spares.Length - 1; i >= 0; i--)
            spares[--pieceStarts[found[i].Home / LongVectors.Piece]] = found[i];
    }

    /// <summary>For each of the given places, where in the buffer its task adds.</summary>
    public int[] Targets { get; }

    public int BufferSize { get; }

    /// <summary>Moves the sums from the buffer to y, and leaves the buffer cleared.</summary>
    public void Finish<T>(T[] buffer, T[] y) where T : unmanaged, INumber<T> =>
        LongVectors.InPieces(size, (from, count) => Finish(buffer, y, from, count));

    [MethodImpl(Compile.Hot)]
    private void Finish<T>(T[] buffer, T[] y, int from, int count) where T : unmanaged, INumber<T>
    {
        Array.Copy(buffer, from, y, from, count);
        Array.Clear(buffer, from, count);
        int piece = from / LongVectors.Piece;
        foreach (var (home, spare) in spares.AsSpan(pieceStarts[piece]..pieceStarts[piece + 1]))
        {
            y[home] += buffer[spare];
            buffer[spare] = T.Zero;
        }
    }
}
