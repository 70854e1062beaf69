using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>
/// Joins the vertices of stretched cells along their short edges. Those edges couple far more strongly than the others, so an error that
/// is smooth along them and rough across is seen by no single star and by no lower degree, but by the stars of a chain together.
/// </summary>
internal sealed class VertexChains
{
    // A cell is stretched if its longest edge is this many times its least height. Bisecting a cube's cells gives up to 3.5.
    private const double Stretched = 7;

    // A short edge is at most the first factor times the shortest at its vertex, and the second times the longest.
    private const double AboveShortest = 2, BelowLongest = 0.3;

    private readonly Mesh mesh;
    private readonly int[] cells;

    /// <param name="cells">The mesh's numbers of the held cells.</param>
    public VertexChains(Mesh mesh, int[] cells)
    {
        this.mesh = mesh;
        this.cells = cells;
        Vertices = new Stars(mesh, cells, 0);
        IsStretched = new bool[mesh.GluedCount(0)];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            // The gradient of a side's clearance is one over the height above that side.
            var slopes = mesh.Jacobian(cell).Inverse.Transposed;
            double steepest = 0;
            for (int side = 0; side < mesh.Reference.FacetCount; side++)
                steepest = Math.Max(steepest, (slopes * mesh.Reference.Normal(side)).Length);
            foreach (int vertex in steepest * mesh.Size(cell) > Stretched ? mesh.CellVertices(cell) : [])
                IsStretched[mesh.GluedNumber(0, vertex)] = true;
        }
    }

    /// <summary>The star of each vertex alone.</summary>
    public Stars Vertices { get; }

    /// <summary>By glued number, whether a vertex has a stretched cell.</summary>
    public bool[] IsStretched { get; }

    /// <summary>The stars of chains of at most so many vertices, each under its first vertex. A chain lies within one rank.</summary>
    public Stars Join(int most)
    {
        if (!IsStretched.Contains(true))
            return Vertices;
        var firsts = new int[IsStretched.Length];
        Array.Fill(firsts, -1);
        var chain = new List<int>();
        var neighbours = new List<(int Vertex, double Length)>();
        bool IsFree(int vertex) => firsts[vertex] < 0 && IsStretched[vertex] && Vertices.IsOwn(vertex);
        for (int first = 0; first < firsts.Length; first++)
        {
            chain.Clear();
            if (IsFree(first))
                chain.Add(first);
            if (firsts[first] < 0)
                firsts[first] = first;
            for (int i = 0; i < chain.Count; i++)
            {
                double longest = ListNeighbours(chain[i], neighbours);
                foreach (var (other, length) in neighbours)
                {
                    if (length > longest || chain.Count == most || !IsFree(other))
                        continue;
                    firsts[other] = first;
                    chain.Add(other);
                }
            }
        }

        return new Stars(mesh, cells, 0, firsts);
    }

    // Returns the greatest length that a short edge may have there.
    private double ListNeighbours(int vertex, List<(int Vertex, double Length)> neighbours)
    {
        double shortest = double.PositiveInfinity, longest = 0;
        neighbours.Clear();
        foreach (var (cell, corner) in Vertices.Of(vertex))
        {
            var corners = mesh.CellVertices(cells[cell]);
            foreach (int other in corners)
            {
                if (other == corners[corner])
                    continue;
                double length = (mesh.Vertices[other] - mesh.Vertices[corners[corner]]).Length;
                neighbours.Add((mesh.GluedNumber(0, other), length));
                shortest = Math.Min(shortest, length);
                longest = Math.Max(longest, length);
            }
        }

        return Math.Min(AboveShortest * shortest, BelowLongest * longest);
    }
}
