namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Flows with periodic boundaries.</summary>
internal static class PeriodicCases
{
    /// <summary>A power-law fluid between walls at y = ±1, in a period with upright, slanted or curved ends.</summary>
    public static void Channel(CaseDraft draft)
    {
        double length = draft.Between(0.6, 2), index = draft.Pick(1, 0.5, 0.7, 1.5), gradient = draft.Spread(0.3, 3);
        double lean = draft.Between(-0.6, 0.6), wall = Math.Pow(gradient, 1 / index), flux = 2 * index / (2 * index + 1) * wall;
        switch (draft.Whole(0, 2))
        {
            case 0:
                draft.Rectangle(0, -1, length, 1);
                break;
            case 1:
                draft.Add($"domain.polygon = [[{-lean}, -1], ['{length} + {-lean}', -1], ['{length} + {lean}', 1], [{lean}, 1]]");
                draft.Add($"domain.names = ['bottom', 'right', 'top', 'left']");
                draft.Size(draft.Between(0.3, 0.6));
                break;
            default:
                draft.Add($$"""
                    domain.curves = [
                        { name = "bottom", x = "t", y = -1, t = [0, {{length}}] },
                        { name = "right", x = "{{length}} + {{lean}}*(1 - t^2)/2", y = "t", t = [-1, 1] },
                        { name = "top", x = "t", y = 1, t = [{{length}}, 0] },
                        { name = "left", x = "{{lean}}*(1 - t^2)/2", y = "t", t = [1, -1] }]
                    """);
                draft.Size(draft.Between(0.3, 0.6));
                break;
        }

        // A limit this far from the rates of the flow changes no digit that is checked.
        if (index == 1)
            draft.Add($"fluid.viscosity = 1\nmethod.scheme = '{draft.Pick("mini", "stabilized")}'");
        else
            draft.Add($"fluid.viscosity = {{ law = 'power', consistency = 1, index = {index}, min = 1e-6, max = 1e6 }}");
        draft.Add($"flow.equations = 'stokes'\nboundary.right.periodic = 'left'");
        bool hasRate = draft.Chance(0.5);
        if (hasRate)
            draft.Add($"boundary.right.flow_rate = {flux}");
        else
            draft.Add($"boundary.right.pressure_drop = {gradient * length}");

        double tightest = index == 1 ? 3e-3 : 1e-5, start = 0.3 * length + lean / 4;
        if (!hasRate)
            draft.Ask($"flux = 'right'", flux, tightest);
        else if (draft.Chance(0.5))
            draft.Ask($"force = 'top', direction = [1, 0]", gradient * length, tightest);
        else
            draft.Ask($"pressure_difference = [[{start + 0.3 * length}, 0], [{start}, 0]]", -0.3 * gradient * length, tightest);
    }

    /// <summary>A lattice of vortices in a stream, through a porous cell that is periodic in both directions.</summary>
    public static void Vortices(CaseDraft draft)
    {
        double width = draft.Between(0.7, 2), stream = draft.Between(0.2, 2), drop = draft.Between(-3, 3), phase = draft.Between(0, 6);
        draft.Rectangle(0, 0, width, 1);
        draft.EitherEquations();
        draft.Add($$"""
            parameters = { k = "2*pi/{{width}}", a = "k*x + {{phase}}", b = "2*pi*y + 1" }
            fluid.viscosity = {{draft.Spread(0.3, 3)}}
            flow.reaction = {{draft.Spread(1, 100)}}
            flow.force = "exact"
            exact.velocity = ["{{stream}} + sin(a)*cos(b)", "-k/(2*pi)*cos(a)*sin(b)"]
            exact.pressure = "cos(a)*sin(b) - {{drop}}*(x/{{width}} - 0.5)"
            boundary.top.periodic = "bottom"
            boundary.right.periodic = "left"
            """);
        if (draft.Chance(0.5))
            draft.Add($"boundary.right.flow_rate = {stream}");
        else
            draft.Add($"boundary.right.pressure_drop = {drop}");

        double y = draft.Between(0, 1), across = 2 * Math.PI * y + 1;
        switch (draft.Whole(0, 2))
        {
            case 0:
                draft.AskVelocity(1e-4);
                break;
            case 1:
                draft.Ask($"velocity = [0, {y}], direction = [1, 0]", stream + Math.Sin(phase) * Math.Cos(across), 1e-5, size: 1);
                break;
            default:
                draft.Ask($"pressure = [0, {y}]", Math.Cos(phase) * Math.Sin(across) + drop / 2, 1e-4, size: 1);
                break;
        }
    }

    /// <summary>A square array of cylinders, in a cell whose sides may cut them. Spectral elements give the drag F/μU.</summary>
    public static void Array(CaseDraft draft)
    {
        var (solid, drag, lastDigit) = draft.Pick((0.1, 24.83167525, 1e-8), (0.3, 102.881304, 1e-6), (0.5, 532.5481, 1e-4));
        double radius = Math.Sqrt(solid / Math.PI);
        double[] Places() => draft.Chance(0.5) ? [0.5] : draft.Between(-0.2, 0.2) * radius is var off ? [off, 1 + off] : [];
        double[] across = Places(), up = Places();
        var holes = across.SelectMany(_ => up, (x, y) => FormattableString.Invariant(
            $"{{ name = 'post', circle = {{ center = [{x}, {y}], radius = {radius} }} }}"));
        draft.Add($$"""
            domain.rectangle = [0, 0, 1, 1]
            domain.holes = [{{string.Join(", ", holes)}}]
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.right = { periodic = "left", pressure_drop = 1 }
            boundary.top = { periodic = "bottom", pressure_drop = {{draft.Between(-1, 1)}} }
            """);
        draft.Size(draft.Between(0.15, 0.3) + (draft.IsSolid ? 0.1 : 0));
        draft.Ask($"flux = 'right'", 1 / drag, 1e-6, uncertainty: lastDigit / (drag * drag));
    }
}
