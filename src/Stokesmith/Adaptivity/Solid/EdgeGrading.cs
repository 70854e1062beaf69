using Stokesmith.Flows;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Adaptivity.Solid;

/// <summary>
/// Where the flow goes like r^λ at an edge, a cell on it has a share of the error like h^(2λ+1), and the whole edge like h^2λ. These cells
/// are bisected further towards the edge, but only a few times a level, since each halving of h doubles their number.
/// </summary>
internal sealed class EdgeGrading
{
    private readonly Mesh mesh;
    private readonly Singularities singularities;
    private readonly double[] shares;
    private readonly sbyte[] room;
    private readonly Dictionary<int, double> exponents = [];

    /// <param name="shares">Each cell's share of the error.</param>
    /// <param name="room">How often each cell may be bisected.</param>
    public EdgeGrading(Mesh mesh, Singularities singularities, double[] shares, sbyte[] room)
    {
        this.mesh = mesh;
        this.singularities = singularities;
        this.shares = shares;
        this.room = room;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            if (ExponentOn(mesh, singularities, cell) is { } exponent)
                exponents[cell] = exponent;
        }
    }

    public IEnumerable<int> Cells => exponents.Keys;

    /// <summary>The λ of a cell that lies along a singular edge; null for any other.</summary>
    public static double? ExponentOn(Mesh mesh, Singularities singularities, int cell) =>
        singularities.EdgeContact(mesh, cell) > 1
        && singularities.CornerOf(mesh, cell) is (_, < CostTuning.Edges.MildExponent and var exponent)
            ? exponent
            : null;

    /// <summary>The part of these shares that lies in cells which touch a singular edge.</summary>
    public static double PartAtEdges(Mesh mesh, Singularities singularities, double[] shares)
    {
        double part = 0;
        for (int cell = 0; cell < shares.Length && singularities.Edges.Count > 0; cell++)
            part += singularities.CornerOf(mesh, cell) is (_, < CostTuning.Edges.MildExponent) ? shares[cell] : 0;
        return part > 0 ? part / shares.Sum() : 0;
    }

    public int Bisections(int cell, double threshold)
    {
        int most = Math.Min(CostTuning.Edges.MostBisections, (int)room[cell]);
        double decay = (2 * exponents[cell] + 1) / 3;
        return shares[cell] < threshold ? 0 : (int)Math.Min(1 + Math.Log2(shares[cell] / threshold) / decay, most);
    }

    /// <summary>What is left of the share of one of <see cref="Cells"/> after so many bisections.</summary>
    public double Remaining(int cell, double bisections) => Math.Pow(2, -2 * exponents[cell] * bisections / 3);

    /// <summary>Goes on from a refinement until the pieces along the edges have been bisected often enough.</summary>
    public Refinement Refine(IRefiner bisector, Refinement refinement, double threshold)
    {
        var wanted = exponents.Keys.ToDictionary(cell => cell, cell => Bisections(cell, threshold));
        for (int pass = 0; pass < CostTuning.Edges.MostBisections; pass++)
        {
            var (current, origins) = refinement;
            var depths = new byte[current.CellCount];
            for (int cell = 0; cell < depths.Length; cell++)
            {
                bool isOpen = wanted.TryGetValue(origins[cell], out int bisections)
                    && RootMeasure(current, cell) > 1.5 * Math.ScaleB(RootMeasure(mesh, origins[cell]), -bisections);
                depths[cell] = isOpen && singularities.EdgeContact(current, cell) > 1 ? (byte)1 : (byte)0;
            }

            if (!depths.AsSpan().ContainsAnyExcept((byte)0))
                break;
            var next = bisector.Refine(current, depths);
            refinement = new Refinement(next.Mesh, Array.ConvertAll(next.Origins, cell => origins[cell]));
        }

        return refinement;
    }

    // A bisection halves this exactly, also on a curved cell.
    private static double RootMeasure(Mesh mesh, int cell) => Math.Abs(mesh.Reference.Jacobian(mesh.RootCorners(cell)).Determinant);
}
