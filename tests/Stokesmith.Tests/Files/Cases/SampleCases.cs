using Stokesmith.Files.Cases;
using Stokesmith.Flows;

namespace Stokesmith.Tests.Files.Cases;

internal static class SampleCases
{
    /// <summary>A duct of length 2 with a title, in which p = 4(2 − x).</summary>
    public static readonly string Channel = "title = \"Kanal für Öl\"\n" + Duct(length: 2, viscosity: 0.5);

    /// <summary>Four adapted levels around an ellipse.</summary>
    public const string Ellipse = """
        [parameters]
        a = 0.3
        levels = 4
        [domain]
        rectangle = [0, 0, 2, 1]
        size = 0.5
        [[domain.holes]]
        name = "body"
        curves = [{ x = "0.8 + a*cos(t)", y = "0.5 + 0.2*sin(t)", t = [0, "2*pi"] }]
        [fluid]
        viscosity = 0.1
        [boundary.left]
        velocity = ["4*y*(1 - y)", 0]
        [boundary.right]
        type = "outlet"
        [method]
        degree = 2
        [adapt]
        max_levels = "levels"
        theta = 0.3
        [quantity.drag]
        force = "body"
        direction = [1, 0]

        """;

    /// <summary>Poiseuille flow, which Taylor-Hood solves exactly: u = 4y(1 − y), p = 8μ(length − x).</summary>
    public static string Duct(int length, double viscosity) => FormattableString.Invariant($"""
        [parameters]
        U = 1.0
        [domain]
        rectangle = [0, 0, {length}, 1]
        divisions = [{2 * length}, 2]
        [fluid]
        viscosity = {viscosity}
        [boundary.left]
        velocity = ["4*U*y*(1 - y)", 0]
        [boundary.right]
        type = "outlet"
        [quantity.drop]
        pressure_difference = [[0, 0.5], [{length}, 0.5]]

        """);

    public static CaseFile Parse(string toml, params string[] settings) =>
        CaseFile.Parse(toml, "case.toml", [.. settings.Select(setting => Setting.Parse(setting))]);

    public static FlowProblem Problem(string toml, params string[] settings) => Parse(toml, settings).Problem;

    /// <summary>The lines of the message that refuses a case.</summary>
    public static string[] Faults(string toml, params string[] settings) =>
        Assert.Throws<InputException>(() => Parse(toml, settings)).Message.Split('\n');
}
