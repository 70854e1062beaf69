namespace Stokesmith.Tests.Library;

/// <summary>Small problems described through the public types alone.</summary>
internal static class Samples
{
    /// <summary>u = (4y(1 − y), 0) and p = 4(2 − x), which the elements hold exactly.</summary>
    public static Simulation Channel { get; } = Simulation.InRectangle(0, 0, 2, 1).With("domain.size", 0.4).WithThreads(1)
        .WithViscosity(0.5).WithVelocity("left", (x, y) => (4 * y * (1 - y), 0)).WithOutlet("right");

    public static Simulation Cavity { get; } = Simulation.InRectangle(0, 0, 1, 1).With("domain.divisions", "[6, 6]").WithThreads(1)
        .WithViscosity(0.02).WithVelocity("top", (x, y) => (4 * x * (1 - x), 0))
        .WithQuantity("u", Measure.Velocity((0.5, 0.5), (1, 0)));

    public static SimulationResult Solve(this Simulation simulation, Action<SimulationProgress> listen = null) =>
        simulation.Run(listen is null ? null : new Listener(listen), CancellationToken.None);

    /// <summary>Hears of progress at once, on the thread that reports it.</summary>
    internal sealed class Listener(Action<SimulationProgress> listen) : IProgress<SimulationProgress>
    {
        public void Report(SimulationProgress value) => listen(value);
    }
}
