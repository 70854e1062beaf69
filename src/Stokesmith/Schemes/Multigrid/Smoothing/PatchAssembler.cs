using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>
/// Gathers a patch's equations Au + Bᵀp = r and Bu − Cp = g from the <see cref="OseenMatrices"/>, and stores A⁻¹, B and
/// (BA⁻¹Bᵀ + C)⁻¹. A direction in which the boundary holds a velocity is one more row of B. Each thread needs its own.
/// </summary>
/// <remarks>
/// A pressure also drives velocities outside its patch. The diagonal C stands for them with 2 Σ B_ji²/|A_ii|; without it the corrections
/// of the pressure are far too large.
/// </remarks>
/// <param name="diagonal">From <see cref="OseenMatrices.Diagonal"/>.</param>
internal sealed unsafe class PatchAssembler(DegreeSpace space, Patches patches, OseenMatrices oseen, double[] diagonal)
{
    private static readonly double OutsideWeight = 2;

    // For each place, one more than its number among the patch's velocities or pressures, and else zero.
    // The velocities outside the patch follow those inside.
    private readonly int[] numbers = new int[space.Size];
    private readonly List<int> outside = [];
    private readonly HashSet<int> around = [];
    private double[] a = [], b = [], reach = [], solved = [], schur = [];

    /// <summary>The numbers that a patch stores.</summary>
    public static long Size(Patch patch, int components)
    {
        long n = patch.Velocities, m = patch.Pressures + patch.Holds;
        return n * n + m * components * n + m * m;
    }

    /// <summary>Writes the inverses by columns, and B by rows with one component after the other. A singular patch stores zeros.</summary>
    [MethodImpl(Compile.Hot)]
    public void Factorise(Patch patch, float* store)
    {
        int n = patch.Velocities, m = patch.Pressures + patch.Holds, row = space.Components * n;
        var places = patches.Places.AsSpan(patch.First, n + patch.Pressures);
        for (int i = 0; i < places.Length; i++)
            numbers[places[i]] = 1 + (i < n ? i : i - n);
        Reserve(ref a, n * n);
        Reserve(ref b, m * row);
        Reserve(ref schur, m * m);
        Reserve(ref solved, m * row);
        GatherVelocities(patch);
        GatherDivergence(patch);
        AddHolds(places[..n], patch.Pressures);
        foreach (int place in places)
            numbers[place] = 0;

        bool isRegular = n == 0 || Dense.Invert(a, n);
        if (isRegular && n > 0)
        {
            Dense.Multiply(new(b, m * space.Components, n), new(a, n, n), new(solved, m * space.Components, n));
            for (int i = 0; i < m; i++)
            {
                for (int j = 0; j < m; j++)
                    schur[i * m + j] += Vectors.Dot(solved.AsSpan(i * row, row), b.AsSpan(j * row));
            }
        }

        if (!isRegular)
            Array.Clear(a);
        if (!isRegular || m > 0 && !Dense.Invert(schur, m))
            Array.Clear(schur);
        store = StoreByColumns(a, n, store);
        for (int i = 0; i < m * row; i++)
            *store++ = (float)b[i];
        StoreByColumns(schur, m, store);
    }

    private static void Reserve(ref double[] array, int length)
    {
        if (array.Length < length)
            array = new double[2 * length];
        else
            Array.Clear(array, 0, length);
    }

    [MethodImpl(Compile.Inline)]
    private static float* StoreByColumns(double[] matrix, int n, float* store)
    {
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
                *store++ = (float)matrix[i * n + j];
        }

        return store;
    }

    private void GatherVelocities(Patch patch)
    {
        var star = patches.StarOf(patch.Kind, patch.Centre);
        if (patch.Kind != PatchKind.ClosedStar)
        {
            foreach (var (cell, _) in star)
                AddCell(cell, patch.Velocities);
            return;
        }

        // The nodes on the rim of a closed star also lie in the cells around it.
        var mesh = space.Space.Mesh;
        around.Clear();
        foreach (var (cell, _) in star)
        {
            foreach (int vertex in mesh.CellVertices(space.Cells[cell]))
            {
                foreach (var (other, _) in patches.Vertices.Of(mesh.GluedNumber(0, vertex)))
                {
                    if (around.Add(other))
                        AddCell(other, patch.Velocities);
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void AddCell(int cell, int n)
    {
        var places = space.PlacesOf(cell);
        int* nodes = stackalloc int[2 * space.VelocityNodes], inPatch = nodes + space.VelocityNodes;
        int count = 0;
        for (int i = 0; i < space.VelocityNodes; i++)
        {
            nodes[count] = i;
            inPatch[count] = numbers[places[i]] - 1;
            count += inPatch[count] >= 0 ? 1 : 0;
        }

        for (int i = 0; i < count; i++)
        {
            float* source = oseen.Row(cell, nodes[i]);
            var target = a.AsSpan(inPatch[i] * n, n);
            for (int j = 0; j < count; j++)
                target[inPatch[j]] += source[nodes[j]];
        }
    }

    // The rows of Bᵀ of all the star's velocities are summed first, since the entries outside the patch are squared.
    [MethodImpl(Compile.Hot)]
    private void GatherDivergence(Patch patch)
    {
        var star = patches.StarOf(patch.Kind, patch.Centre);
        int n = patch.Velocities, m = patch.Pressures, dimension = space.Frame.Dimension;
        int perCell = space.VelocityNodes, pressuresPerCell = space.NodesPerCell - perCell;
        Reserve(ref reach, (n + star.Length * perCell) * m * dimension);
        int* nodes = stackalloc int[2 * pressuresPerCell], inPatch = nodes + pressuresPerCell;
        outside.Clear();
        foreach (var (cell, _) in star)
        {
            var places = space.PlacesOf(cell);
            int count = 0;
            for (int j = 0; j < pressuresPerCell; j++)
            {
                nodes[count] = j;
                inPatch[count] = numbers[places[perCell + j]] - 1;
                count += inPatch[count] >= 0 ? 1 : 0;
            }

            for (int i = 0; i < perCell; i++)
            {
                if (numbers[places[i]] == 0)
                {
                    outside.Add(places[i]);
                    numbers[places[i]] = n + outside.Count;
                }

                float* source = oseen.Row(cell, i) + perCell;
                var target = reach.AsSpan((numbers[places[i]] - 1) * m * dimension, m * dimension);
                for (int axis = 0; axis < dimension; axis++, source += pressuresPerCell)
                {
                    for (int j = 0; j < count; j++)
                        target[axis * m + inPatch[j]] += source[nodes[j]];
                }
            }
        }

        for (int i = 0, at = 0; i < n; i++)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                for (int j = 0; j < m; j++)
                    b[(j * space.Components + axis) * n + i] = reach[at++];
            }
        }

        for (int i = 0; i < outside.Count; i++)
        {
            int place = outside[i], first = (n + i) * m * dimension;
            numbers[place] = 0;
            if (space.IsGiven(place))
                continue;
            double weight = OutsideWeight / diagonal[place];
            bool slides = space.Slides(place);
            for (int j = 0; j < m; j++)
            {
                var drive = new Point(reach[first + j], reach[first + m + j], dimension > 2 ? reach[first + 2 * m + j] : 0);
                schur[j * (m + patch.Holds + 1)] += weight * drive.Dot(slides ? space.Projector(place) * drive : drive);
            }
        }
    }

    // The held directions span the range of I − P, and are taken from its largest columns.
    private void AddHolds(ReadOnlySpan<int> velocities, int row)
    {
        int components = space.Components;
        for (int i = 0; i < velocities.Length; i++)
        {
            if (!space.Slides(velocities[i]))
                continue;
            var held = (components > 2 ? Tensor.Identity : Tensor.Identity with { ZZ = 0 }) - space.Projector(velocities[i]);
            for (; held.Trace > 0.5; row++)
            {
                var direction = held.Row(held.XX >= Math.Max(held.YY, held.ZZ) ? 0 : held.YY >= held.ZZ ? 1 : 2);
                direction /= direction.Length;
                held -= Tensor.Outer(direction, direction);
                space.Frame.Write(direction, b, row * components * velocities.Length + i, velocities.Length);
            }
        }
    }
}
