using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Plane.Following;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Solid;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Features;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Data;

/// <summary>Finds the cells and sides on which a field has a jump, kink, peak or singularity, and rules that follow it.</summary>
internal sealed class DataFeatures
{
    // Coordinates are known to this fraction of their size, so a jump that near to a mesh line lies on it.
    private const double CoordinateNoise = 1e-14;

    // Functions that cannot be enclosed are sampled on pieces no wider than these fractions of the domain's diameter.
    private const double SampledVolume = 1.0 / 16, SampledArea = 1.0 / 64, SampledLength = 1.0 / 2048;

    private const int CellsPerTask = 512;

    private readonly ScalarData[] entries;
    private readonly Formula[]? formulas;
    private readonly FeatureTape? tape;

    /// <param name="entries">The two or three entries of a vector.</param>
    /// <param name="sources">For data that are no formulas but are smooth functions of these, and so have the same features.</param>
    public DataFeatures(ScalarData[] entries, Formula[]? sources = null)
    {
        this.entries = entries;
        formulas = Array.TrueForAll(entries, entry => entry.Formula is not null)
            ? Array.ConvertAll(entries, entry => entry.Formula!)
            : sources;

        // Of data that vary in time, these are the features that stay in their places.
        if (formulas is not null && Array.Exists(formulas, formula => formula.UsesTime))
        {
            formulas = [0, .. TimeFactors.Parts(formulas, part => !part.UsesTime)];
            this.entries = [new(formulas.Aggregate((sum, part) => sum + Formula.Apply(Operation.Abs, part))), ScalarData.Zero];
        }

        tape = formulas is null ? null : FeatureTape.Of(formulas);
    }

    /// <summary>Whether there may be any feature. There is none in data that no rule can miss, such as polynomials of low degree.</summary>
    public bool MayExist => tape is not null || IsSampled;

    /// <summary>Whether they are formulas that may jump or kink.</summary>
    public bool MaySwitch => tape is not null && !Array.TrueForAll(formulas!, formula => formula.IsSmooth);

    private bool IsSampled => formulas is null;

    /// <summary>A jump this near to a mesh line lies on it.</summary>
    public static double Rounding(Mesh mesh) => Noise(Around(mesh));

    /// <summary>The straight-sided triangles that a straight jump or kink crosses, each with one such line.</summary>
    public List<(int Cell, StraightCut Line)> StraightSwitches(Mesh mesh)
    {
        var domain = Around(mesh);
        var search = Search(domain);
        List<(int, StraightCut)> found = [];
        foreach (int cell in Suspects(new MeshGeometry(mesh, 1), domain))
        {
            var piece = new Piece([mesh.Corner(cell, 0), mesh.Corner(cell, 1), mesh.Corner(cell, 2)]);
            Affine x = new(piece.Centre.X, 1, 0, 0, Noise(domain)), y = new(piece.Centre.Y, 0, 1, 0, Noise(domain));
            if (mesh.IsCurved(cell) || search.Find(new(x, y), piece.Offsets) is not { IsStraightSwitch: true } feature)
                continue;
            var level = feature.Argument;
            var normal = new Point(level.X, level.Y) / level.Slope;
            found.Add((cell, new StraightCut(piece.Centre - level.Centre / level.Slope * normal, normal)));
        }

        return found;
    }

    /// <summary>Writes the rule of each cell that needs one.</summary>
    /// <param name="element">The rules integrate the data times two of its functions.</param>
    /// <param name="counts">Whether the field holds on a cell; null if on all.</param>
    public void FindInCells(MeshGeometry geometry, Element element, FollowingRule?[] rules, Func<int, bool>? counts = null)
    {
        var mesh = geometry.Mesh;
        var domain = Around(mesh);
        if (mesh.Dimension == 3)
        {
            FindInTetrahedra(geometry, element, rules, counts);
            return;
        }

        var whole = new Piece([.. mesh.Reference.Vertices]);

        // Each degree of the element gets more points, so that an enriched solution shows the error of the pieces' rules.
        int degree = mesh.Reference.IsSimplex ? 2 * element.Degree + 8 : 4 * element.Degree + 4;
        if (IsSampled)
        {
            double scale = 0;
            for (int cell = 0; cell < rules.Length; cell += 1 + rules.Length / CellsPerTask)
                scale = counts?.Invoke(cell) == false ? scale : double.MaxNumber(scale, Size(mesh.Position(cell, whole.Centre)));
            Workers.For(rules.Length, cell =>
            {
                if (counts?.Invoke(cell) == false)
                    return;
                var partition = new SampledPartition(reference => At(geometry.Map(cell, reference).Position), scale);
                rules[cell] = partition.Follow(whole, SampledArea * domain.Extent.Length / mesh.Size(cell) * Math.Sqrt(2), degree);
            }, 16);
            return;
        }

        var suspects = Suspects(geometry, domain);
        Workers.For(suspects.Count, () => Search(domain), (search, i) =>
        {
            int cell = suspects[i];
            Point Position(Point reference) => geometry.Map(cell, reference).Position;
            if (counts?.Invoke(cell) != false)
                rules[cell] = new FeaturePartition(search, Position, geometry.IsCurved(cell), Noise(domain), Size).Follow(whole, degree);
        }, 4);
    }

    /// <summary>A way to find a side's rule along its exact shape, or null if it needs none. Each thread needs its own.</summary>
    public Func<BoundarySide, FollowingRule?> OnSides(Mesh mesh, int degree)
    {
        if (!MayExist)
            return _ => null;
        var domain = Around(mesh);
        var search = IsSampled ? null : Search(domain);
        if (mesh.Dimension == 3)
            return side => OnFace(side, search, domain, degree);
        return side =>
        {
            var whole = new Piece([side.Reference(0), side.Reference(1)]);
            Point Position(Point reference) => mesh.Position(side.Cell, reference);
            if (search is not null)
                return new FeaturePartition(search, Position, mesh.IsCurved(side.Cell), Noise(domain), Size).Follow(whole, degree);
            double width = SampledLength * domain.Extent.Length / mesh.FacetMeasure(side.Facet) * whole.Chord.Length;
            return new SampledPartition(reference => At(Position(reference)), 0).Follow(whole, width, degree);
        };
    }

    private static Box Around(Mesh mesh)
    {
        var (lower, upper) = mesh.BoundingBox();
        return new Box(lower, upper);
    }

    private static double Noise(Box domain) => CoordinateNoise * Math.Max(domain.Lower.Length, domain.Upper.Length);

    // A curved cell lies within the box of its corners, widened by its offsets times the Lebesgue constant of their nodes.
    private static Box Around(MeshGeometry geometry, int cell)
    {
        const double Lebesgue = 4;
        var mesh = geometry.Mesh;
        var box = mesh.CornerBox(cell);
        return geometry.IsCurved(cell) ? box.Widened(Lebesgue * Vectors.MaxAbs(geometry.Offsets(cell))) : box;
    }

    private FeatureSearch Search(Box domain) =>
        new(tape!, new(domain.Lower.X, domain.Upper.X), new(domain.Lower.Y, domain.Upper.Y), new(domain.Lower.Z, domain.Upper.Z));

    // The pieces are smooth and broad, so they need few more points than a cell without a feature. Each degree still gets more.
    private void FindInTetrahedra(MeshGeometry geometry, Element element, FollowingRule?[] rules, Func<int, bool>? counts)
    {
        var mesh = geometry.Mesh;
        var domain = Around(mesh);
        var whole = new SimplexPiece([.. mesh.Reference.Vertices]);
        List<int> suspects = IsSampled ? [.. Enumerable.Range(0, rules.Length)] : Suspects(geometry, domain);
        double scale = 0;
        for (int cell = 0; cell < rules.Length; cell += 1 + rules.Length / CellsPerTask)
        {
            if (counts?.Invoke(cell) != false && Size(mesh.Position(cell, whole.Centre)) is var size && double.IsFinite(size))
                scale = Math.Max(scale, size);
        }

        Workers.For(suspects.Count, () => IsSampled ? null : Search(domain), (search, i) =>
        {
            int cell = suspects[i];
            if (counts?.Invoke(cell) == false)
                return;
            Point Position(Point reference) => geometry.Map(cell, reference).Position;
            var partition = new SolidPartition(search, Position, geometry.IsCurved(cell), Noise(domain), Unchecked) { Scale = scale };
            double width = SampledVolume * domain.Extent.Length / mesh.Size(cell) * Math.Sqrt(2);
            rules[cell] = partition.Follow(whole, null, 2 * element.Degree + 3, width);
        }, 4);
    }

    private FollowingRule? OnFace(BoundarySide side, FeatureSearch? search, Box domain, int degree)
    {
        var mesh = side.Mesh;
        Point Position(Point reference) => mesh.Position(side.Cell, reference);
        var partition = new SolidPartition(search, Position, mesh.IsCurved(side.Cell), Noise(domain), Unchecked);
        double width = SampledArea * domain.Extent.Length / mesh.FacetSize(side.Facet) * Math.Sqrt(2);
        return partition.Follow(SimplexPiece.OfSide(side.Side), mesh.Reference.Normal(side.Side), degree, width);
    }

    private Point Unchecked(Point position) =>
        new(entries[0].Unchecked(position), entries[1].Unchecked(position), entries.Length > 2 ? entries[2].Unchecked(position) : 0);

    private Point At(Point position) =>
        new(entries[0].At(position), entries[1].At(position), entries.Length > 2 ? entries[2].At(position) : 0);

    private double Size(Point position)
    {
        double size = double.Hypot(entries[0].Unchecked(position), entries[1].Unchecked(position));
        return entries.Length > 2 ? double.Hypot(size, entries[2].Unchecked(position)) : size;
    }

    // The children of a cell follow each other, so one box around a run of cells often clears them all.
    private List<int> Suspects(MeshGeometry geometry, Box domain)
    {
        int cells = geometry.Mesh.CellCount;
        var found = new List<int>[(cells + CellsPerTask - 1) / CellsPerTask];
        Workers.For(found.Length, () => (Search: Search(domain), Boxes: new Box[2 * CellsPerTask]), (work, task) =>
        {
            // A binary tree in which node i has the children 2i and 2i + 1, and the cells are the leaves.
            var boxes = work.Boxes;
            int start = task * CellsPerTask;
            for (int i = 0; i < CellsPerTask; i++)
                boxes[CellsPerTask + i] = start + i < cells ? Around(geometry, start + i) : Box.Empty;
            for (int node = CellsPerTask - 1; node > 0; node--)
                boxes[node] = boxes[2 * node].With(boxes[2 * node + 1]);
            found[task] = [];
            Visit(1);

            void Visit(int node)
            {
                if (boxes[node] == Box.Empty || IsClear(work.Search, boxes[node], Noise(domain)))
                    return;
                if (node >= CellsPerTask)
                {
                    found[task].Add(start + node - CellsPerTask);
                    return;
                }

                Visit(2 * node);
                Visit(2 * node + 1);
            }
        }, 1);
        List<int> suspects = [];
        foreach (var part in found)
            suspects.AddRange(part);
        return suspects;
    }

    private static bool IsClear(FeatureSearch search, Box box, double noise)
    {
        Affine x = new(box.Center.X, box.Extent.X / 2, 0, 0, noise), y = new(box.Center.Y, 0, box.Extent.Y / 2, 0, noise);
        Affine z = new(box.Center.Z, 0, 0, 0, noise, box.Extent.Z / 2);
        ReadOnlySpan<double> corners = [-1, -1, -1, 1, -1, -1, 1, 1, -1, -1, 1, -1, -1, -1, 1, 1, -1, 1, 1, 1, 1, -1, 1, 1];
        return search.Find(new(x, y, z), box.Extent.Z > 0 ? corners : corners[..12]) is null;
    }
}
