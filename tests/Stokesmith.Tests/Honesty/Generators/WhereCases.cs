using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Boundaries that conditions and formulas define. Each answer is an integral over the boundary as it is written.</summary>
internal static class WhereCases
{
    // A coordinate is rounded by a few units in its last place, and the end of a stretch can be no better.
    private const double CoordinateRounding = 1e-15;

    /// <summary>The flux of Poiseuille's flow through stretches of its outlet, or its shear on stretches of a wall.</summary>
    public static void PartOfOutlet(CaseDraft draft)
    {
        double x0 = Offset(draft), y0 = Offset(draft), length = draft.Pick(1, 2, 4);
        draft.Rectangle(x0, y0, x0 + length, y0 + 1);
        draft.EitherEquations();
        draft.Add($"fluid.viscosity = 1");
        draft.Add($"boundary.left.velocity = [\"6*(y - ({y0}))*({y0 + 1} - y)\", 0]");
        draft.Add($"boundary.right.type = \"outlet\"");
        double rounding = 50 * CoordinateRounding * (1 + Math.Abs(x0) + Math.Abs(y0));
        if (draft.Chance(0.75))
        {
            var stretches = Stretches(draft, y0, 1, draft.Whole(1, 4));
            double Below(double y) => (y - y0) * (y - y0) * (3 - 2 * (y - y0));
            draft.Add($"boundary.part.where = \"x == {x0 + length} and ({Condition(draft, "y", stretches)})\"");
            draft.Ask($"flux = \"part\"", stretches.Sum(part => Below(part.To) - Below(part.From)), 1e-7, uncertainty: rounding);
        }
        else
        {
            var stretches = Stretches(draft, x0, length, draft.Whole(1, 3));
            draft.Add($"boundary.part.where = \"y == {y0} and ({Condition(draft, "x", stretches)})\"");
            draft.Ask($"force = \"part\", direction = [1, 0]", 6 * stretches.Sum(part => part.To - part.From), 1e-5, uncertainty: rounding);
        }
    }

    /// <summary>A few inlets in a floor. Their formula does not vanish on the walls between them.</summary>
    public static void Slots(CaseDraft draft)
    {
        double x0 = Offset(draft), length = draft.Pick(1, 2, 4, 10, 50);
        Basin(draft, x0, length);
        bool isUniform = draft.Chance(0.5);
        var slots = Stretches(draft, x0, length, draft.Whole(1, isUniform ? 5 : 2));
        draft.Add($"boundary.slots.where = \"y == 0 and ({Condition(draft, "x", slots)})\"");
        double rounding = 10 * CoordinateRounding * (Math.Abs(x0) + length);
        if (isUniform)
        {
            draft.Add($"boundary.slots.velocity = [0, 1]");
            draft.Add($"boundary.slots.corners = \"own\"");
            draft.Ask($"flux = \"slots\"", -slots.Sum(slot => slot.To - slot.From), 1e-7, uncertainty: rounding);
            return;
        }

        // The product has a root at each end of a slot. It is integrated in x − x0, which loses no digits.
        double Product(double s) => -slots.Aggregate(1.0, (product, slot) => product * (s - (slot.From - x0)) * (s - (slot.To - x0)));
        double scale = CaseDraft.Typed(1 / slots.Max(slot => Product((slot.From + slot.To) / 2 - x0)), 2);
        string factors = string.Concat(slots.Select(slot => Invariant($"*(x - ({slot.From}))*(x - ({slot.To}))")));
        draft.Add($"boundary.slots.velocity = [0, \"-{scale}{factors}\"]");
        double flux = scale * slots.Sum(slot => Profile.Integrate(Product, slot.From - x0, slot.To - x0));
        draft.Ask($"flux = \"top\"", flux, 1e-5, uncertainty: rounding);
    }

    /// <summary>A row of up to 90 inlets, where a sine exceeds a level.</summary>
    public static void ManySlots(CaseDraft draft)
    {
        int count = (int)draft.Spread(3, 90);
        double x0 = Offset(draft), pitch = draft.Pick(0.25, 0.5, 1), level = draft.Pick(0, draft.Between(-0.9, 0.99));
        Basin(draft, x0, count * pitch);
        draft.Add($"parameters.wave = \"-cos(2*pi*(x - ({x0}))/{pitch}) - ({level})\"");
        draft.Add($"boundary.slots.where = \"y == 0 and wave {draft.Pick(">", ">=")} 0\"");
        double half = Math.Acos(level), rounding = 10 * count * CoordinateRounding * (Math.Abs(x0) + count * pitch);
        if (count > 12 || draft.Chance(0.5))
        {
            draft.Add($"boundary.slots.velocity = [0, 1]");
            draft.Add($"boundary.slots.corners = \"own\"");
            draft.Ask($"flux = \"slots\"", -count * pitch * half / Math.PI, 1e-7, uncertainty: rounding);
        }
        else
        {
            draft.Add($"boundary.slots.velocity = [0, \"wave\"]");
            draft.Ask($"flux = \"top\"", count * pitch * (Math.Sin(half) - level * half) / Math.PI, 1e-3, uncertainty: rounding);
        }
    }

    /// <summary>A source in a ring: the flux through an arc of either circle is its angle.</summary>
    public static void Arc(CaseDraft draft)
    {
        double x0 = Offset(draft), inner = draft.Between(0.3, 0.7), cut = draft.Between(-0.95, 0.95), second = draft.Spread(1e-3, 0.3);
        draft.Add($"parameters = {{ X = \"x - ({x0})\", rr = \"X^2 + y^2\" }}");
        draft.Add($"domain.circle = {{ center = [{x0}, 0], radius = 1 }}");
        draft.Add($"domain.name = \"rim\"");
        draft.Add($"domain.holes = [{{ name = \"source\", circle = {{ center = [{x0}, 0], radius = {inner} }} }}]");
        draft.Size(draft.Between(0.2, 0.5));
        draft.EitherEquations();
        draft.Add($"fluid.viscosity = 1");
        draft.Add($"boundary.source.velocity = [\"X/rr\", \"y/rr\"]");
        draft.Add($"boundary.rim.{draft.Pick("type = \"outlet\"", "velocity = [\"X/rr\", \"y/rr\"]")}");
        string above = draft.Pick(">", ">="), below = draft.Pick("<", "<=");
        var (condition, angle) = draft.Pick(
            (Invariant($"rr > 0.8 and y {above} {cut}"), 2 * Math.Acos(cut)),
            (Invariant($"rr > 0.8 and abs(X) {below} {second}"), 4 * Math.Asin(second)),
            (Invariant($"rr > 0.8 and abs(atan2(y, X) - ({cut})) {below} {second}"), 2 * second),
            (Invariant($"rr < 0.8 and X {above} {cut}*{inner}"), -2 * Math.Acos(cut)));
        draft.Add($"boundary.part.where = \"{condition}\"");
        draft.Ask($"flux = \"part\"", angle, 1e-5, uncertainty: 50 * CoordinateRounding * (1 + Math.Abs(x0)));
    }

    /// <summary>A fluid at rest weighs as much as its area, from which a low or narrow bump in the floor takes a·w·√π.</summary>
    public static void Bump(CaseDraft draft)
    {
        double length = draft.Pick(2, 5, 10), width = length * draft.Spread(2e-5, 0.03), at = length * draft.Between(0.25, 0.75);
        double height = CaseDraft.Typed(Math.Min(0.3, width * draft.Spread(0.01, 2)) * draft.Pick(1, -1), 2);
        draft.Add($$"""
            domain.name = "all"
            domain.curves = [{ name = "floor", x = "t", y = "{{height}}*exp(-((t - {{at}})/{{width}})^2)", t = [0, {{length}}] },
              { name = "right", x = {{length}}, y = "t", t = [0, 1] }, { name = "top", x = "{{length}} - t", y = 1, t = [0, {{length}}] },
              { name = "left", x = 0, y = "1 - t", t = [0, 1] }]
            fluid.viscosity = 1
            flow.force = [0, -1]
            """);
        draft.EitherEquations();
        double area = height * width * Math.Sqrt(Math.PI);
        draft.Ask($"force = \"all\", direction = [0, -1]", length - area, 1e-2, Math.Max(10 * Math.Abs(area), 1e-7), 1e-13 * length);
    }

    private static double Offset(CaseDraft draft) => draft.Pick(0, 0, 0, -3, 40, 1000);

    private static void Basin(CaseDraft draft, double x0, double length)
    {
        draft.Rectangle(x0, 0, x0 + length, 1);
        draft.EitherEquations();
        draft.Add($"fluid.viscosity = {draft.Pick(1, 10)}");
        draft.Add($"boundary.top.type = \"outlet\"");
    }

    // Each stretch lies in its own share of the side. It is either narrow, or so wide that the wall beside it is.
    private static (double From, double To)[] Stretches(CaseDraft draft, double start, double length, int count) =>
    [
        .. Enumerable.Range(0, count).Select(i =>
        {
            double width = draft.Chance(0.6) ? draft.Spread(1e-3, 0.6) : 1 - draft.Spread(4e-3, 0.4);
            double from = i + (1 - width) * draft.Between(0.1, 0.9), share = length / count;
            return (Math.Round(start + from * share, 6), Math.Round(start + (from + width) * share, 6));
        }),
    ];

    private static string Condition(CaseDraft draft, string s, (double From, double To)[] stretches) =>
        string.Join(" or ", stretches.Select(part =>
        {
            string above = draft.Pick(">", ">="), below = draft.Pick("<", "<=");
            var (a, b) = part;
            return Invariant(draft.Pick<FormattableString>(
                $"({s} {above} {a} and {s} {below} {b})",
                $"({s} {above} {a} and {s} {below} {b})",
                $"abs({s} - ({a} + ({b}))/2) {below} ({b} - ({a}))/2",
                $"({s} - ({a}))*({s} - ({b})) {below} 0",
                $"(not ({s} {below} {a} or {s} {above} {b}))"));
        }));
}
