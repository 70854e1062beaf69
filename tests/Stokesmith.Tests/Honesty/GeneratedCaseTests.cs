using Stokesmith.Adaptivity;
using Stokesmith.Tests.Honesty.Generators;

namespace Stokesmith.Tests.Honesty;

/// <summary>The first seeds of each kind of random case. The benchmark <c>honesty</c> runs thousands.</summary>
public class GeneratedCaseTests
{
    private const int Seeds = 5;

    public static TheoryData<string> Kinds => [.. CaseKind.All.Select(kind => kind.Name)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void NoProofIsFalseAndNoToleranceIsMetFalsely(string name)
    {
        var kind = CaseKind.All.Single(kind => kind.Name == name);
        var trials = Enumerable.Range(1, Seeds).Select(seed => Trial.Of(kind.Case(seed), TestContext.Current.CancellationToken)).ToList();
        Assert.All(trials, trial => Assert.True(
            trial is { Run.Status: RunStatus.Converged or RunStatus.Budget, Claims: [_], HasFalseProof: false, IsFalselyMet: false },
            $"{trial}"));
        Assert.Contains(trials, trial => trial.IsMet);

        // An estimate is no bound, so one of them may fall short.
        Assert.True(trials.Count(trial => trial.HasLowEstimate) <= 1, string.Join('\n', trials));
    }
}
