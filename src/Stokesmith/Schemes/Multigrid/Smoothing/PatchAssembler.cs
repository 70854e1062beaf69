using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>
/// Gathers a patch's equations Au + Bᵀp = r and Bu − Cp = g from the <see cref="OseenMatrices"/>, and stores A⁻¹, B and
/// (BA⁻¹Bᵀ + C)⁻¹. A direction in which the boundary holds a velocity is one more row of B. Each thread needs its own.
/// </summary>
/// <remarks>
/// A pressure also drives velocities outside its patch. C = BD⁻¹Bᵀ over those, with the diagonal D of A, stands for them; without it the
/// corrections of the pressure are far too large. Beside stretched cells they yield much more than D says, and only the diagonal of C
/// is kept, in which nothing cancels.
/// </remarks>
/// <param name="diagonal">From <see cref="OseenMatrices.Diagonal"/>.</param>
internal sealed unsafe class PatchAssembler(DegreeSpace space, Patches patches, OseenMatrices oseen, double[] diagonal)
{
    // For each place, one more than its number among the patch's velocities or pressures, and else zero.
    // The velocities outside the patch follow those inside.
    private readonly int[] numbers = new int[space.Size];
    private readonly List<int> outside = [];
    private readonly HashSet<int> around = [];
    private double[] a = [], schur = [];

    // Bᵀ has a row for each component of each velocity, inside and outside. The responses are A⁻¹Bᵀ inside, and D⁻¹Bᵀ outside.
    private double[] drives = [], responses = [];

    /// <summary>The numbers that a patch stores.</summary>
    public static long Size(Patch patch, int components)
    {
        long n = patch.Velocities, m = patch.Pressures + patch.Holds;
        return n * n + m * components * n + m * m;
    }

    /// <summary>Writes the inverses by columns, and B by rows with one component after the other. A singular patch stores zeros.</summary>
    public void Factorise(Patch patch, float* store)
    {
        int n = patch.Velocities, m = patch.Pressures + patch.Holds, components = space.Components, width = components * m;
        var places = patches.Places.AsSpan(patch.First, n + patch.Pressures);
        for (int i = 0; i < places.Length; i++)
            numbers[places[i]] = 1 + (i < n ? i : i - n);
        Reserve(ref a, n * n);
        Reserve(ref schur, m * m);
        GatherVelocities(patch);
        GatherDrives(patch);
        AddHolds(places[..n], patch.Pressures, m);
        foreach (int place in places)
            numbers[place] = 0;

        int room = Math.Max((n + outside.Count) * width, Math.Max(n * n, m * m));
        if (responses.Length < room)
            responses = new double[2 * room];
        bool isRegular = n == 0 || BlockInverse.Invert(a, n, responses);
        if (!isRegular)
            Array.Clear(a);
        if (n > 0)
            Dense.Multiply(new(a, n, n), new(drives, n, width), new(responses, n, width));
        RespondOutside(n, m);
        int rows = components * (patch.Kind == PatchKind.Chain ? n : n + outside.Count);
        if (m == 1)
            schur[0] = Vectors.Dot(drives.AsSpan(0, rows), responses);
        else
            Dense.TransposeMultiplyAdd(new(drives, rows, m), new(responses, rows, m), new(schur, m, m));
        for (int at = rows * m; at < (n + outside.Count) * width; at++)
            schur[at % m * (m + 1)] += drives[at] * responses[at];
        if (!isRegular || m > 0 && !BlockInverse.Invert(schur, m, responses))
            Array.Clear(schur);

        store = StoreByColumns(a, n, store);
        for (int j = 0; j < m; j++)
        {
            for (int component = 0; component < components; component++)
            {
                for (int i = 0; i < n; i++)
                    *store++ = (float)drives[i * width + component * m + j];
            }
        }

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
        if (patch.Kind != PatchKind.ClosedChain)
        {
            for (int i = 0; i < star.Length; i++)
            {
                if (i == 0 || star[i].Cell != star[i - 1].Cell)
                    AddCell(star[i].Cell, patch.Velocities);
            }

            return;
        }

        // The nodes on the rim of a closed chain also lie in the cells around it.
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

    private void GatherDrives(Patch patch)
    {
        var star = patches.StarOf(patch.Kind, patch.Centre);
        int n = patch.Velocities, m = patch.Pressures + patch.Holds, width = space.Components * m, dimension = space.Frame.Dimension;
        int perCell = space.VelocityNodes, pressuresPerCell = space.NodesPerCell - perCell, last = -1;
        if (drives.Length < (n + star.Length * perCell) * width)
            drives = new double[2 * (n + star.Length * perCell) * width];
        Array.Clear(drives, 0, n * width);
        int* nodes = stackalloc int[2 * pressuresPerCell], inPatch = nodes + pressuresPerCell;
        outside.Clear();
        foreach (var (cell, _) in star)
        {
            if (cell == last)
                continue;
            var places = space.PlacesOf(last = cell);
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
                    Array.Clear(drives, (n + outside.Count) * width, width);
                    outside.Add(places[i]);
                    numbers[places[i]] = n + outside.Count;
                }

                float* source = oseen.Row(cell, i) + perCell;
                var target = drives.AsSpan((numbers[places[i]] - 1) * width, width);
                for (int axis = 0; axis < dimension; axis++, source += pressuresPerCell)
                {
                    for (int j = 0; j < count; j++)
                        target[axis * m + inPatch[j]] += source[nodes[j]];
                }
            }
        }

        foreach (int place in outside)
            numbers[place] = 0;
    }

    private void RespondOutside(int n, int m)
    {
        var frame = space.Frame;
        int width = space.Components * m;
        for (int i = 0; i < outside.Count; i++)
        {
            int place = outside[i], first = (n + i) * width;
            double yield = space.IsGiven(place) ? 0 : 1 / diagonal[place];
            for (int at = first; at < first + width; at++)
                responses[at] = yield * drives[at];
            for (int j = 0; space.Slides(place) && j < m; j++)
                frame.Write(space.Projector(place) * frame.Read(responses, first + j, m), responses, first + j, m);
        }
    }

    // The held directions span the range of I − P, and are taken from its largest columns.
    private void AddHolds(ReadOnlySpan<int> velocities, int column, int m)
    {
        int components = space.Components;
        for (int i = 0; i < velocities.Length; i++)
        {
            if (!space.Slides(velocities[i]))
                continue;
            var held = (components > 2 ? Tensor.Identity : Tensor.Identity with { ZZ = 0 }) - space.Projector(velocities[i]);
            for (; held.Trace > 0.5; column++)
            {
                var direction = held.Row(held.XX >= Math.Max(held.YY, held.ZZ) ? 0 : held.YY >= held.ZZ ? 1 : 2);
                direction /= direction.Length;
                held -= Tensor.Outer(direction, direction);
                space.Frame.Write(direction, drives, i * components * m + column, m);
            }
        }
    }
}
