using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Memory;

namespace Stokesmith.Algebra.Krylov;

/// <summary>Sets y to a matrix times x. The two are different arrays.</summary>
internal delegate void VectorMap<T>(T[] x, T[] y);

/// <summary>One cycle of a restarted iteration that leaves the least residual.</summary>
internal interface IKrylovCycle<T>
{
    /// <summary>The steps of the last cycle.</summary>
    int Steps { get; }

    /// <summary>
    /// Adds to x the correction that leaves the least residual, and returns the norm of that residual. It is not a number if the
    /// matrix or the preconditioner gave none.
    /// </summary>
    /// <param name="residual">That of x. It is not changed.</param>
    /// <param name="isEnough">Says from the steps taken and the residual's norm whether the cycle may end.</param>
    double Cycle(VectorMap<T> matrix, VectorMap<T> preconditioner, T[] residual, T[] x, Func<int, double, bool>? isEnough = null);
}

/// <summary>
/// Saad's flexible GMRES. It keeps the preconditioned vectors Z beside the basis V, with AZ = VH, so the preconditioner may change from
/// step to step, and may be an iteration itself. Vectors are allocated when a step first needs them.
/// </summary>
/// <param name="depth">The most steps of one cycle.</param>
/// <param name="passes">Of Gram–Schmidt in each step. One serves a few steps, and two keep the basis orthogonal to rounding.</param>
internal sealed class FlexibleGmres<T>(KrylovSpace<T> space, int depth, int passes) : IKrylovCycle<T>
    where T : unmanaged, INumber<T>
{
    // A new direction that keeps less than this share of its length after Gram–Schmidt is rounding: the space holds the solution.
    private static readonly double Exhausted = typeof(T) == typeof(float) ? 1e-6 : 1e-14;

    private readonly T[][] basis = new T[depth + 1][], directions = new T[depth][];

    // H is stored by columns, and turned into a triangle by Givens rotations, which turn the right side too.
    private readonly double[] hessenberg = new double[depth * (depth + 1)], rightSide = new double[depth + 1];
    private readonly (double Cos, double Sin)[] rotations = new (double, double)[depth];

    public int Steps { get; private set; }

    public double Cycle(VectorMap<T> matrix, VectorMap<T> preconditioner, T[] residual, T[] x, Func<int, double, bool>? isEnough = null)
    {
        Steps = 0;
        double norm = rightSide[0] = space.Norm(residual);
        if (!(norm > 0))
            return norm;
        space.Combine(basis[0] ??= Allocate(), 0, [residual], [1 / norm]);
        for (bool goesOn = true; goesOn && Steps < depth;)
        {
            int j = Steps++;
            preconditioner(basis[j], directions[j] ??= Allocate());
            matrix(directions[j], basis[j + 1] ??= Allocate());
            goesOn = Orthonormalise(j);
            norm = Rotate(j);
            goesOn &= norm > 0 && isEnough?.Invoke(Steps, norm) != true;
        }

        Span<double> factors = stackalloc double[Steps];
        for (int i = Steps - 1; i >= 0; i--)
        {
            double sum = rightSide[i];
            for (int j = i + 1; j < Steps; j++)
                sum -= Column(j)[i] * factors[j];
            factors[i] = sum / Column(i)[i];
        }

        space.Combine(x, 1, directions, factors);
        return norm;
    }

    /// <summary>Replaces the residual that the last cycle was given by the one that it left, without applying the matrix.</summary>
    public void Update(T[] residual)
    {
        if (Steps == 0)
            return;
        Span<double> factors = stackalloc double[Steps + 1];
        factors[Steps] = rightSide[Steps];
        for (int i = Steps - 1; i >= 0; i--)
        {
            factors[i] = -rotations[i].Sin * factors[i + 1];
            factors[i + 1] *= rotations[i].Cos;
        }

        space.Combine(residual, 0, basis, factors);
    }

    private Span<double> Column(int j) => hessenberg.AsSpan(j * (depth + 1), j + 2);

    // Returns whether a new direction is left.
    private bool Orthonormalise(int j)
    {
        var column = Column(j);
        column.Clear();
        Span<double> parts = stackalloc double[j + 1];
        for (int pass = 0; pass < passes; pass++)
        {
            space.Dots(basis, basis[j + 1], parts);
            for (int i = 0; i <= j; i++)
            {
                column[i] += parts[i];
                parts[i] = -parts[i];
            }

            space.Combine(basis[j + 1], 1, basis, parts);
        }

        double length = column[j + 1] = space.Norm(basis[j + 1]);
        if (length > 0)
            space.Combine(basis[j + 1], 1 / length, basis, []);
        return length > Exhausted * Math.Abs(column[j]);
    }

    // Returns the norm of the least residual.
    private double Rotate(int j)
    {
        var column = Column(j);
        for (int i = 0; i < j; i++)
        {
            var (cos, sin) = rotations[i];
            (column[i], column[i + 1]) = (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }

        double length = double.Hypot(column[j], column[j + 1]);
        rotations[j] = (column[j] / length, column[j + 1] / length);
        column[j] = length;
        rightSide[j + 1] = -rotations[j].Sin * rightSide[j];
        rightSide[j] *= rotations[j].Cos;
        return Math.Abs(rightSide[j + 1]);
    }

    private T[] Allocate()
    {
        MemoryBudget.Require((long)Unsafe.SizeOf<T>() * space.Size, "the iteration", space.Size);
        return HugePages.Allocate<T>(space.Size);
    }
}
