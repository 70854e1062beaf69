using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>Solves on all <see cref="Patches"/> in single precision, and gives each unknown the mean of its patches' values.</summary>
internal sealed unsafe class PatchSmoother : IDisposable
{
    // A task takes patches until they store this many numbers.
    private const int NumbersPerTask = 1 << 16;

    private readonly DegreeSpace space;
    private readonly Patches patches;
    private readonly long[] starts;
    private readonly int[] firstOfTask;
    private readonly OrderedSum sum;
    private readonly float[] buffer, shares;
    private readonly Workspaces<float[]> scratch;
    private readonly NativeBlock store;
    private bool isTransposed;

    public PatchSmoother(DegreeSpace space, VertexChains vertices, bool closesChains)
    {
        this.space = space;
        patches = new Patches(space, vertices, closesChains);
        var all = patches.All;
        starts = new long[all.Length + 1];
        List<int> firsts = [0];
        int longest = 0;
        for (int i = 0; i < all.Length; i++)
        {
            starts[i + 1] = starts[i] + PatchAssembler.Size(all[i], space.Components);
            longest = Math.Max(longest, space.Components * all[i].Velocities + all[i].Pressures + all[i].Holds);
            if (starts[i + 1] - starts[firsts[^1]] >= NumbersPerTask || i == all.Length - 1)
                firsts.Add(i + 1);
        }

        firstOfTask = [.. firsts];
        int[] taskStarts = Array.ConvertAll(firstOfTask, first => first < all.Length ? all[first].First : patches.Places.Length);
        sum = new OrderedSum(space.Size, patches.Places, taskStarts, space.VelocitySize, space.Components);
        buffer = new float[sum.BufferSize];
        scratch = new(() => new float[2 * longest]);
        shares = FindShares();
        long bytes = sizeof(float) * (starts[^1] + 1);
        MemoryBudget.Require(bytes, "the smoother", space.Space.Size);
        store = new NativeBlock(bytes);
    }

    private int Tasks => firstOfTask.Length - 1;

    public void Factorise(OseenMatrices oseen, double[] diagonal)
    {
        isTransposed = false;
        Workers.For(Tasks, () => new PatchAssembler(space, patches, oseen, diagonal), (assembler, task) =>
        {
            for (int i = firstOfTask[task]; i < firstOfTask[task + 1]; i++)
                assembler.Factorise(patches.All[i], Store(i));
        }, grain: 1);
    }

    public void Apply(float[] residual, float[] correction, bool transposed)
    {
        if (transposed != isTransposed)
            Workers.For(patches.All.Length, Transpose);
        isTransposed = transposed;
        scratch.For(Tasks, (work, task) => Solve(task, residual, work));
        sum.Finish(buffer, correction);
        space.Sum(correction);
        space.Constrain(correction);
    }

    public void Dispose() => store.Dispose();

    private static void Transpose(float* matrix, int n)
    {
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
                (matrix[i * n + j], matrix[j * n + i]) = (matrix[j * n + i], matrix[i * n + j]);
        }
    }

    private float* Store(int patch) => (float*)store.Start + starts[patch];

    private void Transpose(int number)
    {
        var patch = patches.All[number];
        int m = patch.Pressures + patch.Holds;
        Transpose(Store(number), patch.Velocities);
        Transpose(Store(number + 1) - m * m, m);
    }

    private float[] FindShares()
    {
        var counts = new float[space.Size];
        foreach (int place in patches.Places)
            counts[place]++;
        space.Sum(counts);
        for (int i = 0; i < counts.Length; i++)
            counts[i] = counts[i] > 0 ? 1 / counts[i] : 0;
        return counts;
    }

    // p = (BA⁻¹Bᵀ + C)⁻¹(BA⁻¹r − g), and then u = A⁻¹(r − Bᵀp).
    [MethodImpl(Compile.Hot)]
    private void Solve(int task, float[] residual, float[] work)
    {
        int components = space.Components;
        fixed (float* x = residual, y = buffer, share = shares, r = work)
        fixed (int* allPlaces = patches.Places, allTargets = sum.Targets)
        {
            for (int number = firstOfTask[task]; number < firstOfTask[task + 1]; number++)
            {
                var patch = patches.All[number];
                int n = patch.Velocities, m = patch.Pressures + patch.Holds, length = components * n;
                int* places = allPlaces + patch.First, targets = allTargets + patch.First;
                float* inverse = Store(number), b = inverse + n * n, schur = b + m * length, u = r + length, g = u + length, p = g + m;
                for (int a = 0; a < components; a++)
                {
                    for (int i = 0; i < n; i++)
                        r[a * n + i] = x[places[i] + a];
                }

                for (int j = 0; j < m; j++)
                {
                    g[j] = j < patch.Pressures ? x[places[n + j]] : 0;
                    p[j] = 0;
                }

                var product = new Product<float>(n, components, n, 1, inverse, n, r, 1, n, u, n) { Overwrite = true };
                product.Run();
                Columns<float>.SubtractTransposedProduct(g, b, length, u, length, m);
                Columns<float>.SubtractProduct(p, schur, m, g, m, m);
                Columns<float>.SubtractProduct(r, b, length, p, length, m);
                product.Run();
                for (int i = 0; i < n; i++)
                {
                    float weight = share[places[i]];
                    for (int a = 0; a < components; a++)
                        y[targets[i] + a] += weight * u[a * n + i];
                }

                for (int j = 0; j < patch.Pressures; j++)
                    y[targets[n + j]] += share[places[n + j]] * p[j];
            }
        }
    }
}
