using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Patches;

/// <summary>What a patch problem adds to a tensor field g, and which norm it minimises.</summary>
internal enum PatchGoal
{
    /// <summary>‖g + curl φ‖.</summary>
    Stress,

    /// <summary>‖dev(g + curl φ)‖.</summary>
    Deviator,

    /// <summary>‖g + ∇w‖, with a given flux of w out of each cell.</summary>
    Lift,
}

/// <summary>
/// Adds to a tensor field on a vertex's patch the derivative of the continuous field that makes it smallest. Whatever rounding does to
/// the coefficients, that field is continuous and vanishes where it must, so it can cost sharpness but never validity.
/// </summary>
/// <param name="bases">By corner.</param>
/// <param name="isFree">By edge: whether the added field may differ from zero on this part of the boundary.</param>
internal sealed class PatchSolver(Fans fans, PatchBasis[] bases, PatchGoal goal, bool[]? isFree)
{
    private readonly int count = bases[0].Count, inner = bases[0].Inner, perSpoke = bases[0].PerSpoke, stride = bases[0].Stride;
    private readonly double[] cellMatrices = new double[fans.Largest * bases[0].Count * bases[0].Stride],
        coefficients = new double[bases[0].Count];
    private readonly PlaneTensor[] scratch = new PlaneTensor[bases[0].ModeCount], deviators = new PlaneTensor[bases[0].ModeCount];

    // Spoke s is the side that leaves the vertex in cell s of the fan. The array holds each spoke's first unknown in the patch, or −1.
    private readonly int[] spokes = new int[fans.Largest + 1], nodes = new int[2 * bases[0].PerSpoke + 1];
    private double[] matrix = [], solution = [];
    private int centre, size;

    /// <param name="field">It has <paramref name="width"/> modes per cell.</param>
    /// <param name="isLocal">Whether it holds only the fan's cells, in their order.</param>
    /// <param name="fluxes">For a lift, by cell of the fan; empty for none. The last cell takes what the others leave.</param>
    /// <returns>The added field's value at the vertex.</returns>
    public Point Minimise(int vertex, PlaneTensor[] field, int width, bool isLocal, ReadOnlySpan<double> fluxes = default)
    {
        var fan = fans[vertex];
        int unknowns = Number(vertex, fan.Length);
        size = unknowns + (goal == PatchGoal.Lift ? fan.Length - 1 : 0);
        if (solution.Length <= size)
        {
            matrix = new double[size * Elimination.Stride(size)];
            solution = new double[size + 1];
        }
        matrix.AsSpan(0, size * Elimination.Stride(size)).Clear();
        for (int s = 0; s < fan.Length; s++)
        {
            var jacobian = fans.Mesh.Jacobian(fan[s] / 3).InPlane;
            var basis = bases[fan[s] % 3];
            var cell = cellMatrices.AsSpan(s * count * stride, count * stride);
            Fill(cell, basis, jacobian, field.AsSpan((isLocal ? s : fan[s] / 3) * width, basis.ModeCount));
            if (!Elimination.Reduce(cell, count, inner, inner))
                return default;
            FindNodes(s);
            Assemble(cell, Frame(jacobian));
            if (unknowns + s < size)
                Constrain(unknowns + s, basis.Fluxes!, jacobian, fluxes.IsEmpty ? 0 : fluxes[s]);
        }

        if (!Elimination.Reduce(matrix, size, size, unknowns))
            return default;
        Elimination.Substitute(matrix, size, size, solution);
        for (int s = 0; s < fan.Length; s++)
            Update(s, bases[fan[s] % 3], fans.Mesh.Jacobian(fan[s] / 3).InPlane, field.AsSpan((isLocal ? s : fan[s] / 3) * width));
        return centre < 0 ? default : new Point(solution[centre], solution[centre + 1]);
    }

    // A reference gradient Ĝ stands for left·Ĝ·right: J·Ĝ·J⁻¹ for a lift, and Ĝ·J⁻¹ turned by a right angle for a curl.
    [MethodImpl(Compile.Inline)]
    private (PlaneTensor Left, PlaneTensor Right) Sides(in PlaneTensor jacobian)
    {
        var inverse = jacobian.Inverse;
        return goal == PatchGoal.Lift
            ? (jacobian, inverse) : (PlaneTensor.Identity, new PlaneTensor(inverse.XY, -inverse.XX, inverse.YY, -inverse.YX));
    }

    // This matrix takes a node's physical components to the coefficients of the basis.
    [MethodImpl(Compile.Inline)]
    private PlaneTensor Frame(in PlaneTensor jacobian) => goal == PatchGoal.Lift ? jacobian.Inverse : PlaneTensor.Identity;

    private int Number(int vertex, int cells)
    {
        var ends = fans.Ends(vertex);
        bool first = ends is null || isFree?[ends.Value.First] == true, last = ends is null || isFree?[ends.Value.Last] == true;
        int next = 0;
        for (int s = 0; s <= cells; s++)
        {
            spokes[s] = s == cells && ends is null ? 0 : (s == 0 && !first) || (s == cells && !last) ? -1 : next;
            next += spokes[s] == next ? 2 * perSpoke : 0;
        }

        centre = first && last ? next : -1;
        return centre < 0 ? next : next + 2;
    }

    [MethodImpl(Compile.Inline)]
    private void FindNodes(int s)
    {
        nodes[0] = centre;
        for (int j = 0; j < perSpoke; j++)
        {
            nodes[1 + j] = spokes[s] < 0 ? -1 : spokes[s] + 2 * j;
            nodes[1 + perSpoke + j] = spokes[s + 1] < 0 ? -1 : spokes[s + 1] + 2 * j;
        }
    }

    // This assembles the normal equations of the least-squares problem on one cell.
    private unsafe void Fill(Span<double> cell, PatchBasis basis, in PlaneTensor jacobian, ReadOnlySpan<PlaneTensor> given)
    {
        var (left, right) = Sides(jacobian);
        double area = jacobian.Determinant;
        var images = stackalloc Vector256<double>[4];
        var weights = stackalloc Vector256<double>[PatchBasis.Pairs];
        for (int s = 0; s < 4; s++)
        {
            var image = PlaneTensor.Outer(left.Transposed.Row(s / 2), right.Row(s % 2));
            images[s] = (goal == PatchGoal.Deviator ? image.Deviator() : image).Lanes();
        }

        for (int s = 0, pair = 0; s < 4; s++)
        {
            for (int t = s; t < 4; t++)
                weights[pair++] = Vector256.Create(area * Vector256.Sum(images[s] * images[t]));
        }

        fixed (double* target = cell, products = basis.Products)
        {
            for (nint i = 0, step = cell.Length; i < count; i++)
            {
                for (nint at = i * stride + (i & ~3), end = (i + 1) * stride; at < end; at += 4)
                {
                    Vector256<double> even = default, odd = default;
                    for (nint pair = 0; pair < PatchBasis.Pairs; pair += 2)
                    {
                        even = Vector256.MultiplyAddEstimate(weights[pair], Vector256.Load(products + pair * step + at), even);
                        odd = Vector256.MultiplyAddEstimate(weights[pair + 1], Vector256.Load(products + (pair + 1) * step + at), odd);
                    }

                    (even + odd).Store(target + at);
                }
            }
        }

        for (int m = 0; m < given.Length && goal == PatchGoal.Deviator; m++)
            deviators[m] = given[m].Deviator();
        scratch.AsSpan().Clear();
        TensorFields.Add(scratch, -area * left.Transposed, goal == PatchGoal.Deviator ? deviators : given, right.Transposed);
        for (int i = 0; i < count; i++)
            cell[i * stride + count] = TensorFields.Dot(scratch, basis.Gradients.AsSpan(i * scratch.Length));
    }

    private void Assemble(ReadOnlySpan<double> cell, in PlaneTensor frame)
    {
        int width = Elimination.Stride(size);
        var target = matrix;
        var back = frame.Transposed;
        for (int a = 0; a < nodes.Length; a++)
        {
            if (nodes[a] < 0)
                continue;
            int i = inner + 2 * a;
            ReadOnlySpan<double> upper = cell.Slice(i * stride, stride), lower = cell.Slice((i + 1) * stride, stride);
            var load = back * new Point(upper[count], lower[count]);
            target[nodes[a] * width + size] += load.X;
            target[(nodes[a] + 1) * width + size] += load.Y;
            for (int b = a, j = i; b < nodes.Length; b++, j += 2)
            {
                if (nodes[b] < 0)
                    continue;
                var block = new PlaneTensor(upper[j], upper[j + 1], a == b ? upper[j + 1] : lower[j], lower[j + 1]);
                block = goal == PatchGoal.Lift ? back * block * frame : block;
                bool ordered = nodes[a] <= nodes[b];
                int at = ordered ? nodes[a] * width + nodes[b] : nodes[b] * width + nodes[a];
                target[at] += block.XX;
                target[at + 1] += ordered ? block.XY : block.YX;
                target[at + width] += ordered ? block.YX : block.XY;
                target[at + width + 1] += block.YY;
            }
        }
    }

    private void Constrain(int multiplier, double[] fluxes, in PlaneTensor jacobian, double flux)
    {
        int width = Elimination.Stride(size);
        var back = jacobian.Determinant * jacobian.Inverse.Transposed;
        for (int a = 0; a < nodes.Length; a++)
        {
            if (nodes[a] >= 0)
            {
                (matrix[nodes[a] * width + multiplier], matrix[(nodes[a] + 1) * width + multiplier]) =
                    back * new Point(fluxes[inner + 2 * a], fluxes[inner + 2 * a + 1]);
            }
        }

        matrix[multiplier * width + size] = flux;
    }

    private void Update(int s, PatchBasis basis, in PlaneTensor jacobian, Span<PlaneTensor> field)
    {
        FindNodes(s);
        var frame = Frame(jacobian);
        for (int a = 0; a < nodes.Length; a++)
            (coefficients[inner + 2 * a], coefficients[inner + 2 * a + 1]) =
                nodes[a] < 0 ? default : frame * new Point(solution[nodes[a]], solution[nodes[a] + 1]);
        Elimination.Substitute(cellMatrices.AsSpan(s * count * stride), count, inner, coefficients);
        scratch.AsSpan().Clear();
        for (int i = 0; i < count; i++)
            TensorFields.Add(scratch, coefficients[i], basis.Gradients.AsSpan(i * scratch.Length, scratch.Length));
        var (left, right) = Sides(jacobian);
        TensorFields.Add(field, left, scratch, right);
    }
}
