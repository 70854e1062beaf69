namespace Stokesmith.Flows.Unsteady;

/// <summary>What is taken from a quantity's history. The amplitude is half the distance from the minimum to the maximum.</summary>
internal enum OverTime { End, Max, Min, Mean, Amplitude, Frequency }

/// <summary>A quantity's <c>over_time</c> and <c>during</c>.</summary>
/// <param name="During">Null stands for the whole run, or for one period of a periodic state.</param>
internal sealed record Statistic(OverTime Kind, (double From, double To)? During = null);
