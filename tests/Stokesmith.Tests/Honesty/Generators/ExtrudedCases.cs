using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>A plane case, extruded between two slip walls. The flow is the same at every z, but the tetrahedra do not know that.</summary>
internal static partial class ExtrudedCases
{
    public static void Edge(CaseDraft draft) => Extrude(draft, draft.Between(0.3, 0.6), CornerCases.Wedge);

    public static void Law(CaseDraft draft) => draft.Pick<Action<CaseDraft>>(
        twin => Extrude(twin, 0.4, LawCases.Viscometer), SolidCases.PipeWithLaw, SolidCases.PipeWithLaw)(draft);

    public static void Periodic(CaseDraft draft) =>
        Extrude(draft, draft.Between(0.3, 0.6), draft.Pick<Action<CaseDraft>>(PeriodicCases.Vortices, PeriodicCases.Array));

    public static void Data(CaseDraft draft) => Extrude(draft, draft.Between(0.3, 0.6), draft.Pick<Action<CaseDraft>>(
        DataCases.Inflow, DataCases.LayeredForce, DataCases.OutletPressure, PorousCases.Screen));

    public static void Medium(CaseDraft draft) =>
        Extrude(draft, draft.Between(0.3, 0.6), draft.Pick<Action<CaseDraft>>(CoefficientCases.Layers, CoefficientCases.WallLayer));

    public static void Within(CaseDraft draft) =>
        Extrude(draft, draft.Between(0.3, 0.6),
            draft.Pick<Action<CaseDraft>>(InnerCases.Flux, InnerCases.Translation, InnerCases.Rotation));

    /// <summary>Gives every point and vector a third entry, and divides what grows with the depth by it.</summary>
    public static string Twin(string plane, double depth, double z)
    {
        string text = Pair().Replace(plane, match =>
        {
            string key = match.Groups["key"].Value;
            bool isPoint = key is "pressure" or "about" || (key == "velocity" && IsInQuantity(match));
            return Invariant($"{match.Value[..^1]}, {(isPoint ? z : 0)}]") + (key == "about" ? ", direction = [0, 0, 1]" : "");
        });
        text = TwoPoints().Replace(text, Invariant($"$1, {z}], $2, {depth - z}]]"));
        text = Extensive().Replace(text, Invariant($"{{ scale = \"1/{depth}\", $1"));
        text = Rate().Replace(text, Invariant($"flow_rate = \"$1*{depth}\""));
        text = InlineBoundaries().IsMatch(text)
            ? InlineBoundaries().Replace(text, "$0back.type = 'slip', front.type = 'slip', ")
            : $"{text}boundary.back.type = 'slip'\nboundary.front.type = 'slip'\n";
        return Invariant($"{text}domain.extrude = [0, {depth}]\n");

        bool IsInQuantity(Match match) => plane.AsSpan(plane.LastIndexOf('\n', match.Index) + 1).StartsWith("quantity");
    }

    private static void Extrude(CaseDraft draft, double depth, Action<CaseDraft> plane)
    {
        draft.IsSolid = true;
        double z = CaseDraft.Typed(depth * draft.Between(0, 1));
        plane(draft);
        draft.Rewrite(text => Twin(text, depth, z));
    }

    [GeneratedRegex(@"\b(?<key>velocity|force|direction|pressure|about) = \[[^\[\]]*\]")]
    private static partial Regex Pair();

    [GeneratedRegex(@"(pressure_difference = \[\[[^\]]*)\], (\[[^\]]*)\]\]")]
    private static partial Regex TwoPoints();

    [GeneratedRegex(@"\{ ((?:flux|force|torque) = [""'])")]
    private static partial Regex Extensive();

    [GeneratedRegex(@"flow_rate = ([-+.\dE]+)")]
    private static partial Regex Rate();

    [GeneratedRegex(@"^boundary = \{ ", RegexOptions.Multiline)]
    private static partial Regex InlineBoundaries();
}
