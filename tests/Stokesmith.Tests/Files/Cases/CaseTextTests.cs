using System.Text;
using Stokesmith.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Files.Cases;

public class CaseTextTests
{
    // Each is tried alone, and beside a typographic quote, for which the text has to be mended.
    [Theory]
    [InlineData("flow.reaction={1=100,2=0}", "flow.reaction.1", 100.0)]
    [InlineData("flow.reaction={1=100,2nd-bed = 7}", "flow.reaction.2nd-bed", 7.0)]
    [InlineData("parameters.h_mesh=\"\"\"1 + \\\n 2\"\"\"", "parameters.h_mesh", "1 + 2")]
    [InlineData("parameters.a = +1_000e-0_2", "parameters.a", 10.0)]
    [InlineData("title = \"a\\tb \\\"c\\\" # d\"", "title", "a\tb \"c\" # d")]
    [InlineData(@"domain.mesh = ""sub/\u00e9cluse.msh""", "domain.mesh", "sub/écluse.msh")]
    [InlineData(@"domain.mesh = ""sub/\U000000e9cluse.msh""", "domain.mesh", "sub/écluse.msh")]
    [InlineData(@"domain.mesh = ""build\x64\new\tube.msh""", "domain.mesh", "build/x64/new/tube.msh")]
    [InlineData(@"domain.mesh = ""C:\Users\me\under\tube.msh""", "domain.mesh", "C:/Users/me/under/tube.msh")]
    [InlineData(@"domain.mesh = ""new\\tube.msh""", "domain.mesh", @"new\tube.msh")]
    [InlineData(@"domain.mesh = 'new\tube.msh'", "domain.mesh", "new/tube.msh")]
    public void TomlMeansWhatItSaysAndAPathMayHaveBackslashes(string line, string key, object value)
    {
        foreach (string text in (string[])[line, $"{line}\nboundary.top.type = “slip”"])
        {
            var faults = new CaseFaults();
            var root = TomlTree.Read(text, "case.toml", faults);
            faults.ThrowIfAny();
            Assert.Equal(value, root!.Nearest(key).Value);
        }
    }

    [Fact]
    public void ADateIsNoFormula() => Assert.Contains("needs quotes", Assert.Single(Faults(Channel.Replace("= 0.5", "= 2020-10-10"))));

    [Theory]
    [InlineData(1251, "Течение в канале", true, "case.toml is not UTF-8, and was read as Windows-1252 (first on line 2)")]
    [InlineData(932, "円柱の性能表", false, "The encoding may be the cause: this line is not UTF-8")]
    public void AGuessedEncodingIsNamed(int codePage, string title, bool isRead, string message)
    {
        using var workspace = new Workspace();
        string text = $"# A channel\r\ntitle = \"{title}\"{Channel[Channel.IndexOf('\n')..]}";
        File.WriteAllBytes(workspace.Case, CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(text));
        var run = Workspace.Command("check", workspace.Case).Expect(isRead ? ExitCode.Success : ExitCode.BadInput);
        Assert.Contains(message, run.Output + run.Error);
        File.WriteAllText(workspace.Case, text);
        Assert.Empty(CaseFile.Read(workspace.Case).Problem.Warnings);
    }

    [Fact]
    public void SoIsThatOfAMeshFilesNames()
    {
        using var workspace = new Workspace();
        const string Triangle = """
            $MeshFormat
            2.2 0 8
            $EndMeshFormat
            $PhysicalNames
            1
            2 1 "Öl"
            $EndPhysicalNames
            $Nodes
            3
            1 0 0 0
            2 1 0 0
            3 0 1 0
            $EndNodes
            $Elements
            1
            1 2 2 1 1 1 2 3
            $EndElements
            """;
        File.WriteAllText(workspace["a.msh"], Triangle, Encoding.Latin1);
        Assert.Matches("a.msh is not UTF-8.*Öl", Workspace.Command("mesh", workspace["a.msh"]).Expect(ExitCode.Success).Error);
    }
}
