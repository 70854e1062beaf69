using System.Globalization;
using System.Text.RegularExpressions;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Library;

public class ManualTests
{
    [Theory]
    [InlineData("docs/library.md", 4)]
    [InlineData("docs/shapes.md", 1)]
    [InlineData("README.md", 1)]
    public void EveryBlockOfCodeIsOneOfTheSnippets(string page, int least)
    {
        static string Lines(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()).Where(line => line != ""));
        string snippets = Lines(File.ReadAllText(Workspace.Source("tests/Stokesmith.Tests/Library/ManualSnippets.cs")));
        var blocks =
            Regex.Matches(File.ReadAllText(Workspace.Source(page)), "```csharp\n(?:using Stokesmith;)?(.*?)```", RegexOptions.Singleline);
        Assert.True(blocks.Count >= least);
        Assert.All(blocks, block => Assert.Contains($"()\n{{\n{Lines(block.Groups[1].Value)}\n}}", snippets));
    }

    [Fact]
    public void TheCylindersErrorCoversThePublishedDrag()
    {
        string[] lines = Printed(snippets => snippets.Cylinder());
        Assert.Equal("Converged", lines[0]);
        double[] drag = Numbers(lines[1], @"^drag = (\S+) ± (\S+) \(estimated\)$");
        Assert.InRange(drag[1], Math.Abs(drag[0] - 5.57953523), 1.1e-3);
        Assert.StartsWith("velocity (0.", lines[2]);
    }

    [Fact]
    public void ThePorousChannelIsThinnedByShear()
    {
        double[] figures = Numbers(Printed(snippets => snippets.Porous())[0], @"speed (\S+), viscosity (\S+)");
        Assert.InRange(figures[0], 0.01, 0.5);
        Assert.InRange(figures[1], 0.5, 0.999);
    }

    [Fact]
    public void TheChipOfShapesIsSound() => Assert.Equal("0 warnings", Printed(snippets => snippets.Chip())[0]);

    [Fact]
    public void TheStokesCavityHasAProof() =>
        Assert.Matches(@"^velocity error ≤ 0\.0\d+, .*\(proven\), assuming: Stokes flow", Printed(snippets => snippets.Proof())[0]);

    [Fact]
    public async Task TheSweepFindsAVortexThatMovesDownstream()
    {
        var writer = new StringWriter(CultureInfo.InvariantCulture);
        var shared = TextWriter.Synchronized(writer);
        await new ManualSnippets(shared).Sweep();
        string text;
        lock (shared)
            text = writer.ToString();
        double[] centres = Numbers(text, @"(?s)Re 50: vortex = -0\.0.*? at \((\S+),.*Re 100: vortex = -0\.0.*? at \((\S+),");
        Assert.InRange(centres[0], 0.52, centres[1] - 0.01);
    }

    // Inertia makes the lid pull hardest before it is fastest.
    [Fact]
    public void TheLidThatStartsAndStopsPullsHardestBeforeHalfTime()
    {
        string[] lines = Printed(snippets => snippets.InTime());
        Assert.InRange(Numbers(lines[0], @"^pull = \S+ ± \S+ \(estimated\) at t = (\S+)$")[0], 0.4, 0.5);
        Assert.Matches(@"^at t = 0\.[45]\d*: velocity", lines[1]);
    }

    [Fact]
    public void TheMessagesAreThoseOfTheManual()
    {
        string[] lines = Printed(snippets => snippets.BadInput());
        Assert.Equal(2, lines.Length);
        Assert.All(lines, line => Assert.Contains($"    {line}\n", File.ReadAllText(Workspace.Source("docs/library.md"))));
    }

    private static string[] Printed(Action<ManualSnippets> snippet)
    {
        var writer = new StringWriter(CultureInfo.InvariantCulture);
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        snippet(new ManualSnippets(writer));
        CultureInfo.CurrentCulture = culture;
        return writer.ToString().TrimEnd().ReplaceLineEndings("\n").Split('\n');
    }

    private static double[] Numbers(string text, string pattern)
    {
        Assert.Matches(pattern, text);
        return [.. Regex.Match(text, pattern).Groups.Values.Skip(1)
            .Select(group => double.Parse(group.Value, CultureInfo.InvariantCulture))];
    }
}
