using System.Text;
using System.Text.Json.Nodes;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Tool;

/// <summary>How a command ended, and what it printed.</summary>
internal sealed record Outcome(ExitCode Code, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    public Outcome Expect(ExitCode code)
    {
        Assert.True(Code == code, $"exit {Code}, not {code}:\n{Error}\n{Output}");
        return this;
    }
}

/// <summary>A temporary folder in which to use the tool.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("stokesmith-");

    public string Case => this["case.toml"];

    public string this[string name] => Path.Join(folder.FullName, name);

    public static Workspace With(string toml)
    {
        var workspace = new Workspace();
        File.WriteAllText(workspace.Case, toml);
        return workspace;
    }

    /// <summary>Runs the tool in this process, with both streams piped.</summary>
    public static Outcome Command(params string[] arguments) => Command(arguments, new MemoryStream(), CancellationToken.None);

    public static Outcome Command(
        string[] arguments, MemoryStream error, CancellationToken interruption, bool screen = false, bool colours = false)
    {
        using var output = new MemoryStream();
        var terminal = new Terminal(output, error) { Width = screen ? 100 : null, ColoursError = colours, ColoursOutput = colours };
        var code = CommandLine.Run(arguments, terminal, () => interruption);
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    /// <summary>A file of the repository.</summary>
    public static string Source(string relative)
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Join(root.FullName, "Stokesmith.slnx")))
            root = root.Parent ?? throw new FileNotFoundException("The tests run outside the repository.");
        return Path.Join(root.FullName, relative);
    }

    public string[] RunArguments(params string[] options) => ["run", Case, "--threads", "1", "--no-report", .. options];

    public Outcome Run(params string[] options) => Command(RunArguments(options));

    public string Result(string name) => this[$"case.results/{name}"];

    /// <summary>The content of every file in the folder of results.</summary>
    public SortedDictionary<string, byte[]> Snapshot() =>
        new(Directory.GetFiles(this["case.results"])
            .ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes), StringComparer.Ordinal);

    public void Dispose() => folder.Delete(recursive: true);
}
