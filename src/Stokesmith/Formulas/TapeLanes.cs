using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Stokesmith.Formulas;

/// <summary>
/// Runs a tape on many points at once, each step over all of them in vector registers. Sines, cosines and exponentials may differ from
/// those of single points in the last place. Each thread needs its own.
/// </summary>
internal sealed unsafe class TapeLanes
{
    private readonly Tape tape;
    private readonly int width;

    // There is a row for each step, and after those a row for each variable.
    private readonly Vector<double>[] rows;

    public TapeLanes(Tape tape, int points)
    {
        this.tape = tape;
        width = (points + Vector<double>.Count - 1) / Vector<double>.Count;
        rows = new Vector<double>[(tape.Steps.Length + Variables.Slots) * width];
        for (int i = 0; i < tape.Steps.Length; i++)
            Row(i).Fill(new Vector<double>(tape.Steps[i].Value));
    }

    /// <summary>
    /// Where the caller puts one variable's values at the points. They are zero at first, and a run leaves them as they are.
    /// The places beyond the last point may hold anything.
    /// </summary>
    public Span<double> Input(int slot) => Numbers(Row(tape.Steps.Length + slot));

    /// <summary>One formula's values, after <see cref="Run"/>.</summary>
    public ReadOnlySpan<double> Output(int formula) => Numbers(Row(tape.Outputs[formula]));

    public void Run()
    {
        var steps = tape.Steps;
        fixed (Vector<double>* first = rows)
        {
            var row = first;
            foreach (ref readonly var step in steps.AsSpan())
            {
                bool squares = step.Operation == Operation.Power && steps[step.B] is { Operation: Operation.Constant, Value: 2 };
                int a = step.A < 0 ? steps.Length + step.Slot : step.A;
                int b = squares ? a : Math.Max(step.B, 0), c = Math.Max(step.C, 0);
                if (step.Operation != Operation.Constant)
                    Apply(squares ? Operation.Multiply : step.Operation, first + a * width, first + b * width, first + c * width, row);
                row += width;
            }
        }
    }

    private static Span<double> Numbers(Span<Vector<double>> row) => MemoryMarshal.Cast<Vector<double>, double>(row);

    private static Vector<double> Function(Operation operation, Vector<double> a, Vector<double> b, Vector<double> c)
    {
        switch (operation)
        {
            case >= Operation.X and <= Operation.T: return a;
            case Operation.Divide: return a / b;
            case Operation.Negate: return -a;
            case Operation.Sqrt: return Vector.SquareRoot(a);
            case Operation.Sin: return Vector.Sin(a);
            case Operation.Cos: return Vector.Cos(a);
            case Operation.Exp: return Vector.Exp(a);
        }

        var lanes = a;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            lanes = lanes.WithElement(lane, Operations.Apply(operation, a[lane], b[lane], c[lane]));
        return lanes;
    }

    // The commonest steps have loops of their own.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply(Operation operation, Vector<double>* a, Vector<double>* b, Vector<double>* c, Vector<double>* result)
    {
        var end = result + width;
        switch (operation)
        {
            case Operation.Add:
                while (result < end)
                    *result++ = *a++ + *b++;
                break;
            case Operation.Subtract:
                while (result < end)
                    *result++ = *a++ - *b++;
                break;
            case Operation.Multiply:
                while (result < end)
                    *result++ = *a++ * *b++;
                break;
            case Operation.Chain:
                for (; result < end; a++, b++)
                    *result++ = Vector.AndNot(*a * *b, Vector.Equals<double>(*b, default));
                break;
            default:
                while (result < end)
                    *result++ = Function(operation, *a++, *b++, *c++);
                break;
        }
    }

    private Span<Vector<double>> Row(int step) => rows.AsSpan(step * width, width);
}
