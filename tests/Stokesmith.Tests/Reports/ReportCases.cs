using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Reports.Pages;
using Stokesmith.Tests.Files.Cases;

namespace Stokesmith.Tests.Reports;

internal static partial class ReportCases
{
    /// <summary>Markup, a script, and a character that XML cannot hold.</summary>
    public const string Name = "</title></script><img src=x onerror=alert(1)>&amp;\"'\a";

    public const string QuotedName = """ "</title></script><img src=x onerror=alert(1)>&amp;\"'\u0007" """;

    public static readonly string Channel = SampleCases.Duct(length: 4, viscosity: 1);

    public const string Cavity = """
        [domain]
        rectangle = [0, 0, 1, 1]
        divisions = [6, 6]
        [fluid]
        viscosity = 0.1
        [boundary.top]
        velocity = [1, 0]

        """;

    /// <summary>A cylinder of radius 1 turns inside one of radius 2.</summary>
    public const string Couette = """
        [domain]
        circle = { center = [0, 0], radius = 2 }
        name = "outer"
        size = 1.5
        holes = [{ name = "inner", circle = { center = [0, 0], radius = 1 } }]
        [fluid]
        viscosity = 1
        [boundary.inner]
        velocity = ["-y", "x"]

        """;

    /// <summary>The same between two planes on which the fluid slips. Its speed is (4/r − r)/3.</summary>
    public const string SolidCouette = """
        [domain]
        circle = { center = [0, 0], radius = 2 }
        name = "outer"
        size = 1.5
        holes = [{ name = "inner", circle = { center = [0, 0], radius = 1 } }]
        extrude = [0, 1]
        [fluid]
        viscosity = 1
        [flow]
        equations = "stokes"
        [boundary]
        inner.velocity = ["-y", "x", 0]
        back.type = "slip"
        front.type = "slip"
        [method]
        estimator = "residual"

        """;

    public static (CaseFile Case, RunResult Result) Solve(string toml, params string[] settings)
    {
        var source = SampleCases.Parse(toml, settings);
        return (source, AdaptiveLoop.Run(source.Problem, new RunOptions { Threads = 1 }));
    }

    public static string Write(CaseFile source, RunResult result, string file = "report.html")
    {
        using var stream = new MemoryStream();
        new RunReport(source).Files.Single(other => other.Name == file).Write(stream, result);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The words that a reader sees, with single spaces between them.</summary>
    public static string Words(string html) => WebUtility.HtmlDecode(Spaces().Replace(Tags().Replace(html, " "), " "));

    [GeneratedRegex("<(script|style).*?</\\1>|<[^>]*>", RegexOptions.Singleline)]
    private static partial Regex Tags();

    [GeneratedRegex("\\s+")]
    private static partial Regex Spaces();
}
