using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>
/// The two triangular solves, up the tree and down again. Every front has a vector of its own and exchanges values only with
/// its parent, so threads never add to the same entry and the digits do not depend on them.
/// </summary>
internal sealed unsafe class Substitution<T>(AssemblyTree tree, FrontFactors<T>[] fronts) where T : unmanaged, IEntry<T>
{
    private const int Block = 8;
    private T[] work = [];

    /// <summary>Lays out the work vector for the current factors: per front its unknowns, then room to permute its candidates.</summary>
    public void Prepare()
    {
        long length = 0;
        foreach (var lu in fronts)
        {
            lu.WorkOffset = length;
            length = length + lu.Order + lu.Candidates;
        }
        if (work.Length < length)
            work = new T[length + length / 16];
    }

    public void Run(double[] vector, bool transposed)
    {
        fixed (T* pinned = work)
        {
            T* all = pinned;
            tree.Schedule.Upward(() => vector, (rhs, front) => Forward(fronts[front.Index], all, rhs, transposed));
            tree.Schedule.Downward(front => Backward(fronts[front.Index], all, vector, transposed));
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Forward(FrontFactors<T> lu, T* all, double[] rhs, bool transposed)
    {
        var front = lu.Front;
        T* x = all + lu.WorkOffset, spare = x + lu.Order;
        if (front.Index + 1 < fronts.Length)
            Fetch(fronts[front.Index + 1], upper: transposed);
        new Span<T>(x, lu.Order).Clear();
        for (int k = 0; k < front.Pivots; k++)
            x[k] = Read(rhs, tree.Unknowns[front.FirstUnknown + k], transposed);
        int pivots = front.Pivots, gap = lu.Candidates - pivots;
        foreach (var childFront in front.Children)
        {
            var child = fronts[childFront.Index];
            T* source = all + child.WorkOffset + child.Eliminated;
            for (int i = 0; i < child.Delayed; i++)
                x[child.DelayedInParent + i] = *source++;
            foreach (int place in childFront.InParent)
                x[place < pivots ? place : place + gap] += *source++;
        }
        if (lu.IsSymmetric)
            lu.Shear(x, transposed: false);
        var order = lu.Permutations.AsSpan(transposed ? lu.Candidates : 0, lu.Candidates);
        new Span<T>(x, order.Length).CopyTo(new Span<T>(spare, order.Length));
        for (int i = 0; i < order.Length; i++)
            x[i] = spare[order[i]];
        if (transposed && !lu.IsSymmetric)
            SolveUpperTransposed(lu, x);
        else
            SolveLower(lu, x);
    }

    [MethodImpl(Compile.Hot)]
    private void Backward(FrontFactors<T> lu, T* all, double[] solution, bool transposed)
    {
        var front = lu.Front;
        T* x = all + lu.WorkOffset, spare = x + lu.Order;
        if (front.Index > 0)
            FetchForBackward(fronts[front.Index - 1], transposed);
        if (front.Parent is { } parentFront)
        {
            var parent = fronts[parentFront.Index];
            T* source = all + parent.WorkOffset, target = x + lu.Eliminated;
            int pivots = parentFront.Pivots, gap = parent.Candidates - pivots;
            for (int i = 0; i < lu.Delayed; i++)
                *target++ = source[lu.DelayedInParent + i];
            foreach (int place in front.InParent)
                *target++ = source[place < pivots ? place : place + gap];
        }
        for (int k = 0; lu.IsSymmetric && k < lu.Eliminated; k++)
            x[k] /= lu.Lower[k * lu.LowerStride + k];
        if (transposed || lu.IsSymmetric)
            SolveLowerTransposed(lu, x);
        else
            SolveUpper(lu, x);
        var order = lu.Permutations.AsSpan(transposed ? 0 : lu.Candidates, lu.Candidates);
        new Span<T>(x, order.Length).CopyTo(new Span<T>(spare, order.Length));
        for (int i = 0; i < order.Length; i++)
            x[order[i]] = spare[i];
        if (lu.IsSymmetric)
            lu.Shear(x, transposed: true);
        for (int k = 0; k < front.Pivots; k++)
            Write(x[k], solution, tree.Unknowns[front.FirstUnknown + k], transposed);
    }

    // A complex vector has all its real parts first. Its transposed solve is with the adjoint, and Aᴴx = b is Aᵀx̄ = b̄.
    [MethodImpl(Compile.Inline)]
    private static T Read(double[] vector, int unknown, bool conjugate) =>
        T.From(vector[unknown], !T.IsComplex ? 0 : (conjugate ? -1 : 1) * vector[vector.Length / 2 + unknown]);

    [MethodImpl(Compile.Inline)]
    private static void Write(T value, double[] vector, int unknown, bool conjugate)
    {
        vector[unknown] = value.RealPart;
        if (T.IsComplex)
            vector[vector.Length / 2 + unknown] = conjugate ? -value.ImaginaryPart : value.ImaginaryPart;
    }

    [MethodImpl(Compile.Inline)]
    private static void Fetch(FrontFactors<T> lu, bool upper) =>
        Cache.Fetch(upper ? lu.Upper : lu.Lower, (upper ? lu.UpperStride : lu.LowerStride) * lu.Candidates * sizeof(T));

    [MethodImpl(Compile.Inline)]
    private static void FetchForBackward(FrontFactors<T> lu, bool transposed)
    {
        Fetch(lu, upper: !transposed && !lu.IsSymmetric);
        for (int j = 0; j < Math.Min(lu.Candidates, 64); j++)
            Cache.Fetch(lu.Lower + j * lu.LowerStride, (j + 1) * sizeof(T));
    }

    [MethodImpl(Compile.Hot)]
    private static void SolveLower(FrontFactors<T> lu, T* x)
    {
        nint stride = lu.LowerStride;
        for (int first = 0; first < lu.Eliminated; first += Block)
        {
            int end = Math.Min(first + Block, lu.Eliminated);
            for (int k = first; k < end; k++)
            {
                for (int i = k + 1; i < end; i++)
                    x[i] -= lu.Lower[k * stride + i] * x[k];
            }
            T.SubtractProduct(x + end, lu.Lower + first * stride + end, stride, x + first, lu.Order - end, end - first);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void SolveUpper(FrontFactors<T> lu, T* x)
    {
        nint stride = lu.LowerStride;
        T.SubtractTransposedProduct(x, lu.Upper, lu.UpperStride, x + lu.Candidates, lu.Front.Border, lu.Eliminated);
        T.SubtractProduct(x, lu.Lower + lu.Eliminated * stride, stride, x + lu.Eliminated, lu.Eliminated, lu.Delayed);
        for (int end = lu.Eliminated, first; end > 0; end = first)
        {
            first = (end - 1) / Block * Block;
            for (int k = end - 1; k >= first; k--)
            {
                T value = x[k] /= lu.Lower[k * stride + k];
                for (int i = first; i < k; i++)
                    x[i] -= lu.Lower[k * stride + i] * value;
            }
            T.SubtractProduct(x, lu.Lower + first * stride, stride, x + first, first, end - first);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void SolveUpperTransposed(FrontFactors<T> lu, T* x)
    {
        nint stride = lu.LowerStride;
        for (int first = 0; first < lu.Eliminated; first += Block)
        {
            int end = Math.Min(first + Block, lu.Eliminated);
            T.SubtractTransposedProduct(x + first, lu.Lower + first * stride, stride, x, first, end - first);
            for (int k = first; k < end; k++)
            {
                T sum = x[k];
                for (int i = first; i < k; i++)
                    sum -= lu.Lower[k * stride + i] * x[i];
                x[k] = sum / lu.Lower[k * stride + k];
            }
        }
        T.SubtractTransposedProduct(x + lu.Eliminated, lu.Lower + lu.Eliminated * stride, stride, x, lu.Eliminated, lu.Delayed);
        T.SubtractProduct(x + lu.Candidates, lu.Upper, lu.UpperStride, x, lu.Front.Border, lu.Eliminated);
    }

    [MethodImpl(Compile.Hot)]
    private static void SolveLowerTransposed(FrontFactors<T> lu, T* x)
    {
        nint stride = lu.LowerStride;
        for (int end = lu.Eliminated, first; end > 0; end = first)
        {
            first = (end - 1) / Block * Block;
            T.SubtractTransposedProduct(x + first, lu.Lower + first * stride + end, stride, x + end, lu.Order - end, end - first);
            for (int k = end - 1; k >= first; k--)
            {
                T sum = x[k];
                for (int i = k + 1; i < end; i++)
                    sum -= lu.Lower[k * stride + i] * x[i];
                x[k] = sum;
            }
        }
    }
}
