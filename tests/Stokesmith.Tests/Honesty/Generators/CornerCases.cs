using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>The most singular flow at a corner between walls, slip walls and outlets. Most exponents are below ½.</summary>
internal static class CornerCases
{
    public static void Wedge(CaseDraft draft)
    {
        var (lower, upper, least, most) = draft.Pick(
            ("slip", "slip", 115, 168), ("slip", "slip", 200, 330), ("slip", "wall", 150, 340), ("outlet", "wall", 150, 340),
            ("outlet", "slip", 100, 300), ("wall", "wall", 230, 350));
        var (flow, angle, turn) = Domain(draft, lower, upper, least, most);
        string Point(double r, double theta) => Polar(r, theta + turn);
        double r = draft.Spread(0.02, 0.6), theta = angle * draft.Between(-0.45, 0.45);
        switch (draft.Whole(0, 4))
        {
            case 0:
                draft.AskVelocity(0.05, 0.3);
                break;
            case 1 or 2:
                draft.Ask($"velocity = {Point(r, theta)}, direction = {Point(1, theta)}", flow.RadialSpeed(r, theta), 1e-3, size: 1);
                break;
            default:
                double difference = flow.Pressure(r, theta) - flow.Pressure(0.7, 0);
                double size = Math.Pow(r, flow.Exponent.Real - 1);
                draft.Ask($"pressure_difference = [{Point(r, theta)}, {Point(0.7, 0)}]", difference, 1e-3, size);
                break;
        }
    }

    /// <summary>Writes a wedge whose angle is drawn between two numbers of degrees, and which is turned by a second angle.</summary>
    public static (CornerFlow Flow, double Angle, double Turn) Domain(CaseDraft draft, string lower, string upper, int least, int most)
    {
        double angle;
        CornerFlow flow;
        do
        {
            angle = draft.Between(least, most) * Math.PI / 180;
            flow = CornerFlow.Find(angle, lower, upper);
        }
        while (flow is null);

        double turn = draft.Pick(0, draft.Between(0, 6));
        int chords = (int)Math.Ceiling(angle / 0.9);
        var rim = Enumerable.Range(0, chords + 1).Select(i => Polar(1, angle * ((double)i / chords - 0.5) + turn));
        draft.Add($$"""
            # The sides meet at {{angle * 180 / Math.PI:0.#}} degrees, and the exponent is {{flow.Exponent.Real:0.###}}.
            parameters.lr = "log(x^2 + y^2 + 1e-300)/2"
            parameters.th = "atan2(y*cos({{turn}}) - x*sin({{turn}}), x*cos({{turn}}) + y*sin({{turn}}))"
            parameters.ur = "{{flow.Formula(radial: true)}}"
            parameters.ut = "{{flow.Formula(radial: false)}}"
            parameters.phi = "th + {{turn}}"
            domain.polygon = [[0, 0], {{string.Join(", ", rim)}}]
            domain.names = ["lower", {{string.Concat(Enumerable.Repeat("\"far\", ", chords))}}"upper"]
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary = { lower = { type = "{{lower}}" }, upper = { type = "{{upper}}" }, far = { velocity = "exact" } }
            exact.velocity = ["ur*cos(phi) - ut*sin(phi)", "ur*sin(phi) + ut*cos(phi)"]
            """);
        if (draft.Chance(0.6) || draft.IsSolid)
            draft.Size(draft.Between(0.2, 0.5) + (draft.IsSolid ? 0.3 : 0));
        return (flow, angle, turn);
    }

    private static string Polar(double r, double theta) => Invariant($"[{r * Math.Cos(theta)}, {r * Math.Sin(theta)}]");
}
