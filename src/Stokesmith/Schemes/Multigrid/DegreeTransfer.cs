using Stokesmith.Elements.Systems;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>Interpolation from one degree to a higher one on the same cells, and its transpose.</summary>
internal sealed class DegreeTransfer
{
    // A shape function that is smaller than this at a node vanishes there.
    private const double Zero = 1e-12;

    private readonly DegreeSpace fine, coarse;
    private readonly NodeRows[] upward, downward;

    public DegreeTransfer(DegreeSpace fine, DegreeSpace coarse)
    {
        this.fine = fine;
        this.coarse = coarse;
        int width = fine.Components;
        var velocity = Interpolation(fine.Space.VelocityNodes, coarse.Space.VelocityNodes, 0, 0, 0, fine.VelocitySize / width, width);
        var pressure = Interpolation(
            fine.Space.PressureNodes, coarse.Space.PressureNodes, fine.VelocityNodes, coarse.VelocityNodes,
            fine.VelocitySize, fine.Size - fine.VelocitySize, 1);
        upward = [velocity, pressure];
        downward =
        [
            velocity.Transposed(0, coarse.VelocitySize / width, fine.Portions),
            pressure.Transposed(coarse.VelocitySize, coarse.Size - coarse.VelocitySize, fine.Portions),
        ];
    }

    public void Prolong(float[] x, float[] y)
    {
        foreach (var rows in upward)
            rows.Multiply(x, y);
        fine.Constrain(y);
    }

    public void Restrict(float[] x, float[] y)
    {
        foreach (var rows in downward)
            rows.Multiply(x, y);
        coarse.Sum(y);
        coarse.Constrain(y);
    }

    // The nodes are numbered in the order in which the cells meet them, so the rows are found in their own order.
    private NodeRows Interpolation(Space to, Space from, int firstOfFine, int firstOfCoarse, int first, int count, int width)
    {
        double[] shapes = from.Element.Tabulate(to.Element.NodeRule).Values;
        int n = from.Element.Count;
        var starts = new int[count + 1];
        var entries = new List<NodeEntry>(3 * count);
        for (int cell = 0, row = 0; row < count; cell++)
        {
            ReadOnlySpan<int> targets = fine.PlacesOf(cell)[firstOfFine..], sources = coarse.PlacesOf(cell)[firstOfCoarse..];
            for (int i = 0; i < to.Element.Count && row < count; i++)
            {
                if (targets[i] != first + row * width)
                    continue;
                for (int j = 0; j < n; j++)
                {
                    if (Math.Abs(shapes[i * n + j]) > Zero)
                        entries.Add(new(sources[j], (float)shapes[i * n + j]));
                }

                starts[++row] = entries.Count;
            }
        }

        return new NodeRows(first, width, starts, [.. entries]);
    }

    private readonly record struct NodeEntry(int Place, float Weight);

    /// <summary>A sparse matrix that acts on each component alike. Its rows are consecutive nodes from the place First on.</summary>
    private sealed record NodeRows(int First, int Width, int[] Starts, NodeEntry[] Entries)
    {
        private const int RowsPerTask = 4096;

        public void Multiply(float[] x, float[] y) =>
            Workers.For((Starts.Length + RowsPerTask - 2) / RowsPerTask, task => Multiply(x, y, task * RowsPerTask), 1);

        public NodeRows Transposed(int first, int count, float[] portions)
        {
            var starts = new int[count + 1];
            foreach (var entry in Entries)
                starts[(entry.Place - first) / Width]++;
            for (int row = 0; row < count; row++)
                starts[row + 1] += starts[row];
            var entries = new NodeEntry[Entries.Length];
            for (int row = Starts.Length - 2; row >= 0; row--)
            {
                int place = First + row * Width;
                foreach (var entry in Entries.AsSpan(Starts[row]..Starts[row + 1]))
                    entries[--starts[(entry.Place - first) / Width]] = new(place, portions[place] * entry.Weight);
            }

            return new NodeRows(first, Width, starts, entries);
        }

        private void Multiply(float[] x, float[] y, int firstRow)
        {
            // With fewer than three components the last is simply found again.
            int second = Math.Min(1, Width - 1), third = Width - 1;
            for (int row = firstRow, end = Math.Min(Starts.Length - 1, row + RowsPerTask); row < end; row++)
            {
                float a = 0, b = 0, c = 0;
                foreach (var (place, weight) in Entries.AsSpan(Starts[row]..Starts[row + 1]))
                {
                    a += weight * x[place];
                    b += weight * x[place + second];
                    c += weight * x[place + third];
                }

                int target = First + row * Width;
                y[target] = a;
                y[target + second] = b;
                y[target + third] = c;
            }
        }
    }
}
