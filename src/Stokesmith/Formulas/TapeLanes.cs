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

    // There is a row for each variable, and after those a row for each step. A step that reads a variable leaves its own row unused.
    private readonly Vector<double>[] rows;

    // These are the steps that compute something, so that a run spends no time on constants and variables.
    private readonly RowStep[] program;

    public TapeLanes(Tape tape, int points)
    {
        this.tape = tape;
        width = (points + Vector<double>.Count - 1) / Vector<double>.Count;
        var steps = tape.Steps;
        rows = new Vector<double>[(Variables.Slots + steps.Length) * width];
        program = new RowStep[steps.Length];
        int count = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            var step = steps[i];
            if (step.Operation == Operation.Constant)
                rows.AsSpan(Start(i), width).Fill(new Vector<double>(step.Value));
            else if (step.Operation == Operation.Power && steps[step.B] is { Operation: Operation.Constant, Value: 2 })
                program[count++] = new(Operation.Multiply, Start(step.A), Start(step.A), 0, Start(i));
            else if (step.Slot < 0)
                program[count++] = new(step.Operation, Start(step.A), Start(step.B), Start(step.C), Start(i));
        }

        Array.Resize(ref program, count);
    }

    /// <summary>
    /// Where the caller puts one variable's values at the points. They are zero at first, and a run leaves them as they are.
    /// The places beyond the last point may hold anything.
    /// </summary>
    public Span<double> Input(int slot) => Numbers(slot * width);

    /// <summary>One formula's values, after <see cref="Run"/>.</summary>
    public ReadOnlySpan<double> Output(int formula) => Numbers(Start(tape.Outputs[formula]));

    public void Run()
    {
        fixed (Vector<double>* first = rows)
        {
            foreach (ref readonly var step in program.AsSpan())
                Apply(step.Operation, first + step.A, first + step.B, first + step.C, first + step.Result);
        }
    }

    private static Vector<double> Function(Operation operation, Vector<double> a, Vector<double> b, Vector<double> c)
    {
        switch (operation)
        {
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

    // This finds the row that holds a step's values. An operand that the operation does not use gets the first row.
    private int Start(int step) => step < 0 ? 0 : width * (tape.Steps[step].Slot is >= 0 and var slot ? slot : Variables.Slots + step);

    private Span<double> Numbers(int start) => MemoryMarshal.Cast<Vector<double>, double>(rows.AsSpan(start, width));

    /// <summary>A step, with the starts of the rows of its operands and of its result.</summary>
    private readonly record struct RowStep(Operation Operation, int A, int B, int C, int Result);
}
