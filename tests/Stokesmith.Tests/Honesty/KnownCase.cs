namespace Stokesmith.Tests.Honesty;

/// <summary>A quantity's true value after scaling, and how far that value may itself be off.</summary>
internal readonly record struct Answer(double Value, double Uncertainty = 0);

/// <summary>The text of a case, with the true values of its quantities by name. Its <c>[exact]</c> table gives the true velocity.</summary>
internal sealed record KnownCase(string Text, IReadOnlyDictionary<string, Answer> Answers);
