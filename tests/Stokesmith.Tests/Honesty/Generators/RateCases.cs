namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Outlets with a given flow rate, whose pressure is found.</summary>
internal static class RateCases
{
    /// <summary>Developed flow of a power-law fluid or through a porous channel, with the rate at one end or at both.</summary>
    public static void Channel(CaseDraft draft)
    {
        double length = draft.Pick(1, 2, 3), gradient = draft.Spread(0.5, 4), rate, speed, shear;
        draft.Rectangle(0, -0.5, length, 0.5);
        draft.EitherEquations();
        if (draft.Chance(0.5))
        {
            double index = draft.Between(0.35, 1.8);
            draft.Add($"fluid.viscosity = {{ law = \"power\", consistency = 1, index = {index} }}");
            var flow = new DevelopedFlow(s => Math.Pow(s, index), gradient, 0.5);
            rate = flow.Flux;
            speed = flow.Speed(0.2);
            shear = gradient / 2;
        }
        else
        {
            double reaction = draft.Spread(1, 3000), x = Math.Sqrt(reaction) / 2;
            draft.Add($"fluid.viscosity = 1\nflow.reaction = {reaction}");
            rate = gradient / reaction * (1 - Math.Tanh(x) / x);
            speed = gradient / reaction * (1 - Math.Cosh(0.4 * x) / Math.Cosh(x));
            shear = gradient / 2 * Math.Tanh(x) / x;
        }

        AnyScheme(draft);
        bool atBothEnds = draft.Chance(0.4);
        draft.Add($"boundary.left = {{ type = \"outlet\", flow_rate = {-rate} }}");
        draft.Add($"boundary.right = {{ type = \"outlet\", {(atBothEnds ? "flow_rate" : "pressure")} = {(atBothEnds ? rate : 0)} }}");
        double inlet = gradient * length * (atBothEnds ? 0.5 : 1);
        switch (draft.Whole(0, 4))
        {
            case 0:
                draft.Ask($"force = \"top\", direction = [1, 0]", shear * length, 1e-3);
                break;
            case 1:
                draft.Ask($"force = \"left\", direction = [1, 0]", -inlet, 1e-3);
                break;
            case 2:
                draft.Ask($"velocity = [{0.4 * length}, 0.2], direction = [1, 0]", speed, 3e-3);
                break;
            default:
                draft.Ask($"mean_pressure = \"left\"", inlet, 1e-3);
                break;
        }
    }

    /// <summary>A power-law fluid in a pipe of radius 1, whose rate is πn/(3n + 1)·(G/2)^(1/n).</summary>
    public static void Pipe(CaseDraft draft)
    {
        double length = draft.Pick(1, 2, 3), gradient = draft.Spread(1, 4), index = draft.Between(0.35, 1.8);
        double rate = Math.PI * index / (3 * index + 1) * Math.Pow(gradient / 2, 1 / index);
        bool atBothEnds = draft.Chance(0.4);
        draft.Rectangle(0, 0, length, 1);
        draft.EitherEquations();
        AnyScheme(draft);
        draft.Add($$"""
            domain.axis = "x"
            fluid.viscosity = { law = "power", consistency = 1, index = {{index}} }
            boundary.left = { type = "outlet", flow_rate = {{-rate}} }
            boundary.right = { type = "outlet", {{(atBothEnds ? "flow_rate" : "pressure")}} = {{(atBothEnds ? rate : 0)}} }
            """);
        double speed = rate / Math.PI * (3 * index + 1) / (index + 1) * (1 - Math.Pow(0.6, 1 + 1 / index));
        if (draft.Chance(0.25))
            draft.Ask($"velocity = [{0.4 * length}, 0.6], direction = [1, 0]", speed, 3e-3);
        else if (draft.Chance(0.3))
            draft.Ask($"force = \"top\", direction = [1, 0]", Math.PI * gradient * length, 1e-3);
        else
            draft.Ask($"mean_pressure = \"left\"", gradient * length * (atBothEnds ? 0.5 : 1), 1e-3);
    }

    /// <summary>Mostly the default scheme, and else one of degree 1.</summary>
    public static void AnyScheme(CaseDraft draft) =>
        draft.Add($"method.scheme = \"{draft.Pick("taylor-hood", "taylor-hood", "taylor-hood", "mini", "stabilized")}\"");
}
