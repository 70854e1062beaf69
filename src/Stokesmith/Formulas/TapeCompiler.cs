using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Stokesmith.Formulas;

/// <summary>Turns a tape into machine code that does the same roundings in the same order.</summary>
internal static class TapeCompiler
{
    private const int MostSteps = 10_000;

    // The compiled method takes the tape, the variables and the outputs, in this order.
    private const byte FirstVariableArgument = 1, OutputsArgument = FirstVariableArgument + Variables.Slots;

    public delegate void Code(double x, double y, double z, double t, ref double outputs);

    /// <summary>Null where the tape is too long to gain, or the platform cannot generate code.</summary>
    public static Code? Compile(Tape tape)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled || tape.Steps.Length > MostSteps)
            return null;

        // A delegate bound to a first argument is called without a thunk that shifts the others.
        Type[] parameters = [typeof(Tape), typeof(double), typeof(double), typeof(double), typeof(double), typeof(double).MakeByRefType()];
        var method = new DynamicMethod("Formula", null, parameters, typeof(Tape).Module, skipVisibility: true) { InitLocals = false };
        var il = method.GetILGenerator();
        var locals = new LocalBuilder[tape.Steps.Length];
        for (int i = 0; i < locals.Length; i++)
        {
            Emit(il, tape.Steps[i], tape.Steps, locals);
            il.Emit(OpCodes.Stloc, locals[i] = il.DeclareLocal(typeof(double)));
        }

        for (int i = 0; i < tape.Outputs.Length; i++)
        {
            il.Emit(OpCodes.Ldarg_S, OutputsArgument);
            il.Emit(OpCodes.Ldc_I4, i * sizeof(double));
            il.Emit(OpCodes.Add);
            il.Emit(OpCodes.Ldloc, locals[tape.Outputs[i]]);
            il.Emit(OpCodes.Stind_R8);
        }

        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Code>(tape);
    }

    private static void Emit(ILGenerator il, TapeStep step, TapeStep[] steps, LocalBuilder[] locals)
    {
        switch (step.Operation)
        {
            case Operation.Constant:
                il.Emit(OpCodes.Ldc_R8, step.Value);
                break;
            case >= Operation.X and <= Operation.T:
                il.Emit(OpCodes.Ldarg_S, (byte)(FirstVariableArgument + step.Slot));
                break;
            case Operation.Add:
                Instruction(OpCodes.Add, step.A, step.B);
                break;
            case Operation.Subtract:
                Instruction(OpCodes.Sub, step.A, step.B);
                break;
            case Operation.Multiply:
                Instruction(OpCodes.Mul, step.A, step.B);
                break;
            case Operation.Divide:
                Instruction(OpCodes.Div, step.A, step.B);
                break;
            case Operation.Negate:
                Instruction(OpCodes.Neg, step.A);
                break;
            case Operation.Power when steps[step.B] is { Operation: Operation.Constant, Value: 2 }:
                Instruction(OpCodes.Mul, step.A, step.A);
                break;
            default:
                il.Emit(OpCodes.Ldc_I4, (int)step.Operation);
                Load(step.A, step.B, step.C);
                il.Emit(OpCodes.Call, typeof(Operations).GetMethod(nameof(Operations.Apply))!);
                break;
        }

        void Instruction(OpCode code, params ReadOnlySpan<int> operands)
        {
            Load(operands);
            il.Emit(code);
        }

        void Load(params ReadOnlySpan<int> operands)
        {
            foreach (int operand in operands)
            {
                if (operand < 0 || steps[operand].Operation == Operation.Constant)
                    il.Emit(OpCodes.Ldc_R8, operand < 0 ? 0.0 : steps[operand].Value);
                else
                    il.Emit(OpCodes.Ldloc, locals[operand]);
            }
        }
    }
}
