using System.Text.RegularExpressions;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Tool;

public class TutorialTests
{
    [Fact]
    public void EveryCommandOfTheTutorialSucceeds()
    {
        string page = File.ReadAllText(Workspace.Source("docs/tutorial.md"));
        using var workspace = new Workspace();
        File.WriteAllText(workspace["post.toml"], Regex.Match(page, "(?s)```toml\n(.*?)```").Groups[1].Value);
        string Located(string word) => word is "post.toml" or "post.svg" or "speeds" or "square" ? workspace[word] : word.Trim('\'');
        var outputs = Regex.Matches(page, "(?m)^    stokesmith (.*)$")
            .Select(line => Regex.Matches(line.Groups[1].Value, @"'[^']*'|\S+").Select(word => Located(word.Value)).ToArray())
            .Select(arguments => Workspace.Command(arguments).Expect(ExitCode.Success).Output).ToList();
        Assert.Equal(7, outputs.Count);
        Assert.Matches("drag .* estimated", outputs[2]);
        Assert.Matches("drag .* proven; within", outputs[^1]);
        Assert.True(File.Exists(workspace["speeds/sweep.svg"]));
    }
}
