using Stokesmith.Adaptivity;
using Stokesmith.Tests.Honesty.Generators;

namespace Stokesmith.Tests.Honesty;

/// <summary>The first seeds of each kind of random case. The benchmark <c>honesty</c> runs thousands.</summary>
public class GeneratedCaseTests
{
    private const int Seeds = 5, SolidSeeds = 1, TimeSeeds = 2;

    public static TheoryData<string> Kinds => [.. CaseKind.All.Select(kind => kind.Name)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void NoProofIsFalseAndNoToleranceIsMetFalsely(string name)
    {
        var kind = CaseKind.All.Single(kind => kind.Name == name);
        var seeds = name.StartsWith("solid", StringComparison.Ordinal) ? Enumerable.Range(2, SolidSeeds)
            : Enumerable.Range(1, name.StartsWith("time", StringComparison.Ordinal) ? TimeSeeds : Seeds);
        var trials = seeds.Select(seed => Trial.Of(kind.Case(seed), TestContext.Current.CancellationToken)).ToList();
        Assert.All(trials, trial => Assert.True(
            trial is { Run.Status: RunStatus.Converged or RunStatus.Budget, Claims: [_], HasFalseProof: false, IsFalselyMet: false },
            $"{trial}"));
        Assert.True(trials.Count == 1 || trials.Exists(trial => trial.IsMet));

        // An estimate is no bound, so one of them may fall short.
        Assert.True(trials.Count(trial => trial.HasLowEstimate) <= trials.Count / Seeds, string.Join('\n', trials));
    }
}
