using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Reports;

/// <summary>Opens a page in headless Chromium, with no GPU and no network.</summary>
internal static partial class Browser
{
    private static readonly string? Program = (
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        from name in (string[])["chromium", "google-chrome"]
        select Path.Join(folder, name)).FirstOrDefault(File.Exists);

    public static void SkipIfMissing() =>
        Assert.SkipWhen(Program is null, "chromium is not on the PATH, so the report's viewer cannot be tried");

    /// <summary>
    /// Runs the body of an async function once the viewer has drawn, and gives what it returns. Any error of the page fails the test.
    /// </summary>
    /// <param name="script">It may <c>await drawn()</c> after a change.</param>
    public static JsonNode Run(string page, string script, int width = 1000)
    {
        using var space = new Workspace();
        const string Watch = """
            <script>
            const faults = [];
            addEventListener("error", event => faults.push(event.message));
            addEventListener("securitypolicyviolation", event => faults.push(`blocked: ${event.blockedURI}`));
            </script>
            """;
        string drive = $$"""
            <script>
            const drawn = async () => {
              while (faults.length === 0 && document.querySelector("[aria-busy=true]")) await new Promise(resolve => setTimeout(resolve, 20));
            };
            drawn().then(async () => { {{script}} }).catch(error => faults.push(error.stack))
              .then(value => document.documentElement.textContent = `RESULT${JSON.stringify({ value, faults })}END`);
            </script>
            """;
        File.WriteAllText(space["page.html"], page.Replace("</head>", $"{Watch}</head>").Replace("</body>", $"{drive}</body>"));
        string[] arguments =
        [
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
            "--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND", $"--user-data-dir={space["profile"]}", $"--window-size={width},800",
            "--virtual-time-budget=60000", "--dump-dom", new Uri(space["page.html"]).AbsoluteUri,
        ];
        using var process =
            Process.Start(new ProcessStartInfo(Program!, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), log = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
            process.Kill(entireProcessTree: true);
        var found = Result().Match(output.Result);
        Assert.True(found.Success, $"the page gave no result:\n{log.Result}");
        var result = JsonNode.Parse(WebUtility.HtmlDecode(found.Groups[1].Value))!;
        Assert.Equal("[]", result["faults"]!.ToJsonString());
        return result["value"]!;
    }

    [GeneratedRegex("RESULT(\\{\".*)END")]
    private static partial Regex Result();
}
