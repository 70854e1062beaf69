using System.Numerics;
using Stokesmith.Algebra;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Systems;
using Stokesmith.Iterations;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>
/// The factors of J + sM for a real or a complex shift s, where J is a scheme's Jacobian and M its <see cref="MassMatrix"/>. They are its
/// own, so a scheme may have several beside its steady ones. A real vector is laid out as a state. A complex one is two of these, the
/// real parts and then the imaginary ones.
/// </summary>
/// <remarks>
/// A solution is a disturbance: it vanishes where the velocity is given, changes no given flow rate beyond what the right side asks,
/// and has a pressure pinned in each closed part. It runs in one process, by the built-in LU.
/// </remarks>
internal sealed class ShiftedSystem : IDisposable
{
    private readonly PrimalScheme scheme;
    private readonly MassMatrix mass;
    private readonly CondensedSystem system;
    private readonly BorderedSystem bordered;
    private readonly int parts;
    private bool hasSweep;

    /// <param name="solvers">Null stands for the built-in solver, which chooses its own precision.</param>
    public ShiftedSystem(MassMatrix mass, bool isComplex, LinearSolverFactory? solvers = null)
    {
        this.mass = mass;
        scheme = mass.Scheme;
        parts = isComplex ? 2 : 1;
        system = scheme.System.Twin(isComplex, solvers);
        bordered = new BorderedSystem(
            (rightSide, transposed, accuracy) => SolveFields(rightSide, transposed, accuracy != Accuracy.Rough), Border(scheme.Rates.Rows));
    }

    /// <summary>The length of a vector.</summary>
    public int Size => parts * scheme.Unknowns;

    /// <summary>Takes J about a state of the steady equations.</summary>
    public void Factorise(double[] state, Complex shift) => Factorise(state, Stage.Steady(), shift, Linearisation.Newton);

    /// <param name="stage">Its own shift is replaced.</param>
    public void Factorise(double[] state, Stage stage, Complex shift, Linearisation linearisation)
    {
        if (parts == 1 && shift.Imaginary != 0)
            throw new ArgumentException("A real system has no complex shift.", nameof(shift));
        hasSweep = false;
        stage = stage with { Shift = shift.Real };
        int entries = scheme.Space.LocalSize * scheme.Space.LocalSize;
        bordered.Renew(Border(scheme.Rates.Columns(state, stage)));
        system.Factorise(() =>
        {
            var jacobian = scheme.JacobianKernel(state, stage, linearisation);
            return (cell, matrix) =>
            {
                jacobian(cell, matrix[..entries]);
                if (parts == 2)
                    mass.AddCell(cell, shift.Imaginary, matrix[entries..]);
            };
        });
    }

    /// <param name="adjoint">Whether to solve with the conjugate transpose.</param>
    /// <param name="refine">False makes one pass through factors that may be in single precision, for callers that iterate anyway.</param>
    public double[] Solve(double[] rightSide, bool adjoint = false, bool refine = true)
    {
        if (scheme.Rates.Count == 0)
            return system.Solve(rightSide, adjoint, refine);

        // A border follows all the fields, so that of the real part moves behind the imaginary part's.
        int fields = scheme.Space.Size, rates = scheme.Rates.Count;
        double[] packed = new double[parts * (fields + rates)], x = new double[Size];
        for (int part = 0; part < parts; part++)
        {
            Array.Copy(rightSide, part * scheme.Unknowns, packed, part * fields, fields);
            Array.Copy(rightSide, part * scheme.Unknowns + fields, packed, parts * fields + part * rates, rates);
        }

        packed = bordered.Solve(packed, adjoint, refine ? Accuracy.Full : Accuracy.Rough);
        for (int part = 0; part < parts; part++)
        {
            Array.Copy(packed, part * fields, x, part * scheme.Unknowns, fields);
            Array.Copy(packed, parts * fields + part * rates, x, part * scheme.Unknowns + fields, rates);
        }

        return x;
    }

    /// <summary>Makes rough solves with the last factors fast. They must be the built-in solver's, in double precision.</summary>
    public void PrepareSweep()
    {
        system.PrepareSweep();
        hasSweep = true;
    }

    /// <summary>Replaces a right side by a solution that is not refined.</summary>
    public void SolveRoughly(double[] x)
    {
        if (hasSweep && scheme.Rates.Count == 0)
            system.SolveBySweep(x);
        else
            Solve(x, refine: false).CopyTo(x, 0);
    }

    /// <summary>Frees the factors.</summary>
    public void Dispose()
    {
        hasSweep = false;
        bordered.Renew([]);
        system.Dispose();
    }

    private double[] SolveFields(double[] rightSide, bool transposed, bool refine)
    {
        double[] x = rightSide[..(parts * scheme.Space.Size)];
        if (hasSweep && !transposed && !refine)
            system.SolveBySweep(x);
        else
            x = system.Solve(x, transposed, refine);
        Array.Resize(ref x, rightSide.Length);
        return x;
    }

    // The rows and columns of the rates are real, so each serves once for the real parts and once for the imaginary ones.
    private double[][] Border(double[][] vectors)
    {
        var border = new double[parts * vectors.Length][];
        for (int i = 0; i < border.Length; i++)
        {
            border[i] = LongVectors.Zeros(parts * scheme.Space.Size);
            vectors[i % vectors.Length].CopyTo(border[i], i / vectors.Length * scheme.Space.Size);
        }

        return border;
    }
}
