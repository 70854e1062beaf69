using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Stokesmith.Formulas;

/// <summary>One step of a tape. A, B and C are the indices of earlier steps; those that the operation does not use are −1.</summary>
internal readonly record struct TapeStep(Operation Operation, int A, int B, int C, double Value)
{
    /// <summary>The slot of a step that reads a variable, or −1.</summary>
    public int Slot =>
        Operation is >= Operation.X and <= Operation.T ? Operation - Operation.X : Operation == Operation.Input ? (int)Value : -1;
}

/// <summary>
/// Formulas as a flat program in which equal subexpressions appear once. It is interpreted at first, which costs nothing to start,
/// and compiled once it has been used enough to repay that.
/// </summary>
internal sealed class Tape
{
    private const int StepsOnStack = 1024;
    private const long StepsBeforeCompiling = 3_000_000;
    private const int RunsBeforeCompiling = 10_000;

    private long runsLeft;
    private TapeCompiler.Code? code;

    public Tape(Formula[] formulas)
    {
        var steps = new List<TapeStep>();
        var nodes = new List<Formula>();
        var indexOfNode = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
        var indexOfStep = new Dictionary<string, int>();
        var pending = new Stack<Formula>();
        Outputs = new int[formulas.Length];
        for (int i = 0; i < formulas.Length; i++)
        {
            pending.Push(formulas[i]);
            while (pending.TryPeek(out var node))
            {
                if (!IsListed(node.A, out int a) || !IsListed(node.B, out int b) || !IsListed(node.C, out int c))
                    continue;
                var step = new TapeStep(node.Operation, a, b, c, node.Value);
                string key = Key(step);
                if (indexOfStep.TryAdd(key, steps.Count))
                {
                    steps.Add(step);
                    nodes.Add(node);
                }

                indexOfNode[pending.Pop()] = indexOfStep[key];
            }

            Outputs[i] = indexOfNode[formulas[i]];
        }

        Steps = steps.ToArray();
        Nodes = nodes;
        runsLeft = Math.Max(RunsBeforeCompiling, StepsBeforeCompiling / (Steps.Length + 4));

        bool IsListed(Formula? operand, out int index)
        {
            index = -1;
            if (operand is null || indexOfNode.TryGetValue(operand, out index))
                return true;
            pending.Push(operand);
            return false;
        }
    }

    /// <summary>Operands come before their users; the last step of a single formula is its value.</summary>
    public TapeStep[] Steps { get; }

    /// <summary>The subexpression that each step computes.</summary>
    public IReadOnlyList<Formula> Nodes { get; }

    public int[] Outputs { get; }

    public bool IsCompiled => code is not null;

    public void Evaluate(double x, double y, double z, double t, Span<double> values)
    {
        if (code is { } compiled)
        {
            compiled(x, y, z, t, ref MemoryMarshal.GetReference(values));
            return;
        }

        Interpret([x, y, z, t], values);
        if (runsLeft > 0 && Interlocked.Decrement(ref runsLeft) == 0)
            code = TapeCompiler.Compile(this);
    }

    /// <param name="variables">By slot.</param>
    [SkipLocalsInit]
    public void Interpret(ReadOnlySpan<double> variables, Span<double> values)
    {
        var steps = Steps;
        double[]? rented = steps.Length < StepsOnStack ? null : ArrayPool<double>.Shared.Rent(steps.Length + 1);

        // Step i writes to r[i + 1], so that an unused operand reads r[0].
        Span<double> r = rented is null ? stackalloc double[steps.Length + 1] : rented;
        r[0] = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly var step = ref steps[i];
            r[i + 1] = step.Operation switch
            {
                Operation.Constant => step.Value,
                >= Operation.X and <= Operation.Input => variables[step.Slot],
                Operation.Add => r[step.A + 1] + r[step.B + 1],
                Operation.Subtract => r[step.A + 1] - r[step.B + 1],
                Operation.Multiply => r[step.A + 1] * r[step.B + 1],
                _ => Operations.Apply(step.Operation, r[step.A + 1], r[step.B + 1], r[step.C + 1]),
            };
        }

        for (int i = 0; i < Outputs.Length; i++)
            values[i] = r[Outputs[i] + 1];
        if (rented is not null)
            ArrayPool<double>.Shared.Return(rented);
    }

    // The key is a string because the runtime ships a ready-compiled dictionary for strings. Its bits tell 0 from −0.
    private static string Key(TapeStep step)
    {
        ReadOnlySpan<long> fields =
            [(long)step.Operation << 32 | (uint)step.A, (long)step.B << 32 | (uint)step.C, BitConverter.DoubleToInt64Bits(step.Value)];
        return new string(MemoryMarshal.Cast<long, char>(fields));
    }
}
