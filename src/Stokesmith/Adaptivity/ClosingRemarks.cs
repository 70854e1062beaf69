using Stokesmith.Flows;

namespace Stokesmith.Adaptivity;

/// <summary>What to tell the user about the quantities of a run's last level.</summary>
internal static class ClosingRemarks
{
    public static IEnumerable<string> On(FlowProblem problem, LevelResult final)
    {
        for (int i = 0; i < final.Quantities.Count; i++)
        {
            var asked = problem.Quantities[i];
            double size = Math.Abs(final.Quantities[i].Value);
            if (!double.IsFinite(size) && asked.WhyNoValue is { } reason)
            {
                yield return $"{asked.Name} has no value on the last mesh: {reason}";
            }
            else if (!double.IsFinite(size))
            {
                yield return $"the formula of {asked.Name} has no finite value; look for a division by zero, or a root of a negative value";
            }
            else if (!asked.IsToleranceRelative && asked.Tolerance > size)
            {
                yield return FormattableString.Invariant($"the tolerance of {asked.Name}, {asked.Tolerance:g3}, is larger than its value ")
                    + FormattableString.Invariant($"of {size:g2}, and so asks for no digit; for three, write tolerance = \"0.1%\"");
            }
        }
    }
}
