using Stokesmith.Meshes;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// Paths of least resistance from every triangle to an exit, along which a surplus in the cells is carried off. That turns whatever the
/// linear solver and the quadrature leave unbalanced into an explicit field, so the velocity bound needs no constant of the domain.
/// </summary>
internal sealed class Drainage
{
    private readonly Mesh mesh;
    private readonly List<int> order, sinks = [];

    // Each cell drains through one of its sides. In a part without an exit, the one cell that collects the surplus has −1.
    private readonly sbyte[] sides;

    /// <param name="exits">Boundary edges.</param>
    /// <param name="resistance">Of each cell.</param>
    public Drainage(Mesh mesh, IEnumerable<int> exits, Func<int, double> resistance)
    {
        this.mesh = mesh;
        order = new List<int>(mesh.CellCount);
        sides = new sbyte[mesh.CellCount];
        var queue = new PriorityQueue<int, double>();
        var distances = new double[mesh.CellCount];
        var done = new bool[mesh.CellCount];
        Array.Fill(distances, double.PositiveInfinity);
        void Offer(int cell, int edge, double beyond)
        {
            int side = edge < 0 ? -1 : mesh.SideOf(cell, edge);
            double distance = side < 0 ? 0 : beyond + resistance(cell);
            if (distance < distances[cell])
            {
                distances[cell] = distance;
                sides[cell] = (sbyte)side;
                queue.Enqueue(cell, distance);
            }
        }

        foreach (int edge in exits)
            Offer(mesh.FacetCells(edge).First, edge, 0);
        while (order.Count < mesh.CellCount)
        {
            if (queue.Count == 0)
            {
                sinks.Add(LargestLeft(done));
                Offer(sinks[^1], -1, 0);
            }

            int cell = queue.Dequeue();
            if (done[cell])
                continue;
            done[cell] = true;
            order.Add(cell);
            for (int side = 0; side < 3; side++)
            {
                if (mesh.Neighbour(cell, side) is >= 0 and var next && !done[next])
                    Offer(next, mesh.CellEdges(cell)[side], distances[cell]);
            }
        }
    }

    /// <summary>The cell that collects the surplus in each part without an exit.</summary>
    public IReadOnlyList<int> Sinks => sinks;

    /// <summary>The flux out of each cell through each side, at 3·cell + side, which adds up to the cell's surplus.</summary>
    public double[] Fluxes(double[] surplus)
    {
        double[] fluxes = new double[3 * surplus.Length], carried = (double[])surplus.Clone();
        for (int i = order.Count - 1; i >= 0; i--)
        {
            int cell = order[i], side = sides[cell];
            if (side < 0)
                continue;
            fluxes[3 * cell + side] = carried[cell];
            if (mesh.Neighbour(cell, side) is >= 0 and var next)
            {
                fluxes[3 * next + mesh.SideOf(next, mesh.CellEdges(cell)[side])] = -carried[cell];
                carried[next] += carried[cell];
            }
        }

        return fluxes;
    }

    private int LargestLeft(bool[] done)
    {
        var best = -1;
        var largest = double.NegativeInfinity;
        for (int cell = 0; cell < done.Length; cell++)
        {
            if (!done[cell] && mesh.Measure(cell) > largest)
            {
                best = cell;
                largest = mesh.Measure(cell);
            }
        }

        return best;
    }
}
