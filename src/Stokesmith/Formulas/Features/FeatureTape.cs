namespace Stokesmith.Formulas.Features;

/// <summary>
/// Formulas with the steps that can give them a feature: a jump, a kink, a singularity, or a scale of their own. Sums and products
/// make none, so the height of a feature, and what it is added to, play no part in finding it.
/// </summary>
internal sealed class FeatureTape
{
    /// <summary>Up to this degree, a power or a polynomial is too broad to hide between the points of a rule.</summary>
    public const int BroadDegree = 12;

    private readonly Tape tape;
    private readonly Formula?[] levels;

    private FeatureTape(Formula[] formulas)
    {
        tape = new Tape(formulas);
        levels = new Formula?[Steps.Length];
        CanHaveFeature = new bool[Steps.Length];
        Decides = new bool[Steps.Length];
        for (int i = Steps.Length - 1; i >= 0; i--)
        {
            var step = Steps[i];
            CanHaveFeature[i] = step.Operation switch
            {
                Operation.Divide => Steps[step.B].Operation != Operation.Constant,
                Operation.Power => !IsLowPower(tape.Nodes[i]),
                Operation.If or Operation.And or Operation.Or or Operation.Not or Operation.Equal => false,
                _ => step.Operation >= Operation.Sin,
            };
            Decides[i] |= step.Operation >= Operation.Abs && step.Operation != Operation.If;
            if (step.A >= 0)
                Decides[step.A] |= Decides[i] || CanHaveFeature[i] || step.Operation == Operation.If;
            if (step.B >= 0)
                Decides[step.B] |= Decides[i] || CanHaveFeature[i];
            if (step.C >= 0)
                Decides[step.C] |= Decides[i];
        }
    }

    public TapeStep[] Steps => tape.Steps;

    public int[] Outputs => tape.Outputs;

    public bool[] CanHaveFeature { get; }

    /// <summary>Whether a step's range is needed to find the features.</summary>
    public bool[] Decides { get; }

    /// <summary>The tape of these formulas, or null if they can have no feature.</summary>
    public static FeatureTape? Of(params Formula[] formulas)
    {
        if (Array.TrueForAll(formulas, formula => formula.PolynomialDegree <= BroadDegree))
            return null;
        var features = new FeatureTape(formulas);
        return Array.IndexOf(features.CanHaveFeature, true) < 0 ? null : features;
    }

    /// <summary>The function whose sign chooses the branch of a switching step.</summary>
    public Formula Level(int step)
    {
        var node = tape.Nodes[step];
        return levels[step] ??= node.B is null || node.Operation == Operation.Atan2 ? node.A! : node.A! - node.B;
    }

    // A power of a power multiplies the exponents, so it counts as low only if its whole degree is known to be low.
    private static bool IsLowPower(Formula power) =>
        power.B!.ConstantValue is >= 0 and <= BroadDegree and var exponent && double.IsInteger(exponent)
        && (power.PolynomialDegree is { } degree ? degree <= BroadDegree : power.A!.Operation != Operation.Power);
}
