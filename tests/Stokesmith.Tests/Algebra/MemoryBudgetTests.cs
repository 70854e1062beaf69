using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Algebra;

public partial class MemoryBudgetTests
{
    // With the first variable the runtime behaves as under a container's limit.
    [Fact]
    public void AContainerAllowsAsMuchAsAHeapLimitOfItsSize() =>
        Assert.Equal(FreeMegabytes("DOTNET_GCHeapHardLimit"), FreeMegabytes("DOTNET_GCTotalPhysicalMemory"), 3.0);

    private static double FreeMegabytes(string variable)
    {
        using var workspace = Workspace.With(SampleCases.Channel);
        string[] run = workspace.RunArguments("--set", "domain.divisions=[80, 80]", "--set", "method.linear_solver=builtin");
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(host, [Path.Join(AppContext.BaseDirectory, "Stokesmith.Tool.dll"), .. run])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [variable] = "0x4000000" },
        };
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd() + process.StandardError.ReadToEnd();
        var found = Free().Match(output);
        Assert.True(found.Success, output);
        return double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex("([0-9]+) MB are free")]
    private static partial Regex Free();
}
