using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>What all maps of curved tetrahedra share: the volume and the extent of their faces, which are found from samples.</summary>
/// <remarks>Checkpoints store the data of each kind of map, so its formula must never change.</remarks>
/// <param name="cells">A first mesh with the vertices and cells that are mapped. Its own tags and curves do not count.</param>
internal abstract class SolidMap(Mesh cells) : ICurvedMap
{
    // A face is sampled on a lattice with this many steps along each edge, which holds the lattices of all its divisors.
    private const int Steps = 24, CoarseSteps = 6;

    // A face is flat if it leaves its plane by less than this share of its size, which allows for a file with seven digits.
    private const double FlatFace = 1e-6;

    private static readonly int[] Divisors = [1, 2, 3, 4, 6, 8, 12, 24];

    private Dictionary<int, Box>? bounds;
    private Dictionary<int, double>? volumes;

    public Mesh Cells { get; } = cells;

    public abstract bool Bends(int cell);

    public abstract Point Position(int cell, Point reference);

    /// <summary>What the face adds to the cone that it spans with the first vertex. Only the sum over the boundary has a meaning.</summary>
    public double MeasureBeyond(int facet) => (volumes ??= OnBentBoundary(ConeBeyond)).GetValueOrDefault(facet);

    public Box Bounds(int facet) =>
        (bounds ??= OnBentBoundary(face => Box.Around(Sample(face, CoarseSteps)))).GetValueOrDefault(facet, Box.Empty);

    /// <summary>Whether a face leaves the plane of its vertices.</summary>
    public bool Bulges(int face)
    {
        if (!Bends(Cells.FacetCells(face).First))
            return false;
        Point normal = Cells.FaceNormal(face), centre = Cells.FacetCentre(face);
        double margin = FlatFace * (Cells.FacetSize(face) + 1e-6 * centre.Length);
        return Array.Exists(Sample(face, CoarseSteps), point => Math.Abs((point - centre).Dot(normal)) > margin);
    }

    /// <summary>The position of a reference point in the straight-sided cell.</summary>
    protected Point Straight(int cell, Point reference) => Cells.Corner(cell, 0) + Cells.Jacobian(cell) * reference;

    private static int Index(int steps, int i, int j) => j * (2 * steps + 3 - j) / 2 + i;

    private Dictionary<int, T> OnBentBoundary<T>(Func<int, T> measure)
    {
        int[] faces = [.. Cells.BoundaryFacets.Where(face => Bends(Cells.FacetCells(face).First))];
        var values = new T[faces.Length];
        Workers.For(faces.Length, i => values[i] = measure(faces[i]));
        return faces.Zip(values).ToDictionary();
    }

    private Point[] Sample(int face, int steps)
    {
        int cell = Cells.FacetCells(face).First;
        int[] corners = Cells.Reference.Facet(Cells.SideOf(cell, face));
        Point a = Cells.Reference.Vertices[corners[0]], b = Cells.Reference.Vertices[corners[1]], c = Cells.Reference.Vertices[corners[2]];
        var points = new Point[(steps + 1) * (steps + 2) / 2];
        for (int j = 0; j <= steps; j++)
        {
            for (int i = 0; i + j <= steps; i++)
                points[Index(steps, i, j)] = Position(cell, ((steps - i - j) * a + i * b + j * c) / steps);
        }

        return points;
    }

    // Inscribed polyhedra miss the cone's volume by even powers of their step, so Neville's scheme extrapolates to the step zero.
    private double ConeBeyond(int face)
    {
        var points = Sample(face, Steps);
        Point At(int i, int j) => points[Index(Steps, i, j)];
        double Cone(Point a, Point b, Point c) => (a - Cells.Vertices[0]).Dot(Point.VectorProduct(b - a, c - a)) / 6;
        double straight = Cone(At(0, 0), At(Steps, 0), At(0, Steps));
        Span<double> table = stackalloc double[Divisors.Length];
        for (int level = 0; level < Divisors.Length; level++)
        {
            table[level] = -straight;
            for (int step = Steps / Divisors[level], j = 0; j < Steps; j += step)
            {
                for (int i = 0; i + j < Steps; i += step)
                {
                    table[level] += Cone(At(i, j), At(i + step, j), At(i, j + step));
                    if (i + j + step < Steps)
                        table[level] += Cone(At(i + step, j), At(i + step, j + step), At(i, j + step));
                }
            }

            for (int k = level - 1; k >= 0; k--)
                table[k] = table[k + 1] + (table[k + 1] - table[k]) / (Math.Pow((double)Divisors[level] / Divisors[k], 2) - 1);
        }

        return table[0];
    }
}
