namespace Stokesmith.Tests.Library;

/// <summary>The C# blocks of the manual, word for word. They print to this writer, which takes the console's name.</summary>
internal sealed class ManualSnippets(TextWriter writer)
{
    private TextWriter Console { get; } = TextWriter.Synchronized(writer);

    public void Cylinder()
    {
        const double H = 0.41, D = 0.1, U = 0.2;
        var cylinder = Simulation.InRectangle(0, 0, 2.2, H)
            .WithCircularHole("cylinder", center: (0.2, 0.2), radius: D / 2)
            .WithViscosity(1e-3)
            .WithVelocity("left", (x, y) => (6 * U * y * (H - y) / (H * H), 0))
            .WithOutlet("right")
            .WithQuantity("drag", Measure.Force("cylinder", direction: (1, 0)).Times(2 / (U * U * D)).Within(1e-3));

        var result = cylinder.Run();
        Console.WriteLine(result.Status);
        Console.WriteLine(result.Quantities["drag"]);
        Console.WriteLine(result.Sample(0.5, 0.2));
    }

    public void Porous()
    {
        var porous = Simulation.InRectangle(0, 0, 2, 1)
            .With("domain.divisions", "[16, 8]")
            .With("fluid.viscosity", "{ law = 'carreau', zero_shear = 1, time = 2, index = 0.5 }")
            .With("flow.reaction", (x, y) => 50 * Math.Exp(-10 * (x - 1) * (x - 1)))
            .With("nonlinear.max_steps", 50)
            .WithOutlet("left", pressure: 5)
            .WithOutlet("right");

        if (porous.Run().Sample(1, 0.25) is { } flow)
            Console.WriteLine($"speed {flow.Velocity.Length}, viscosity {flow.Viscosity}");
    }

    public void Chip()
    {
        var pillars = Shape.Circle((0.5, 0.5), 0.3).Repeated(count: (8, 5), pitch: (1, 1));
        var chip = Simulation.InShape("shell", Shape.Rectangle(-2, 0, 10, 5))
            .WithHole("pillars", pillars)
            .WithPlate("baffle", Shape.Polyline((-1, 1), (-1, 4)).Rotated(0.2, about: (-1, 2.5)))
            .WithViscosity(1);

        Console.WriteLine($"{chip.Validate().Count} warnings");
    }

    public void Proof()
    {
        var result = Simulation.InRectangle(0, 0, 1, 1)
            .AsStokesFlow()
            .WithViscosity(1)
            .WithVelocity("top", "16*x^2*(1 - x)^2", "0")
            .WithTolerance(0.01)
            .Run();

        if (result.Bound is { } bound)
            Console.WriteLine($"{bound}, assuming: {string.Join("; ", bound.Assumptions)}");
        else
            Console.WriteLine($"nothing is proven: {result.NoBoundReason}");
    }

    public async Task Sweep()
    {
        var cavity = Simulation.InRectangle(0, 0, 1, 1)
            .WithVelocity("top", (x, y) => (4 * x * (1 - x), 0))
            .WithQuantity("vortex", Measure.StreamFunctionMinimum().Within(1e-4));
        var progress = new Progress<SimulationProgress>(news => Console.WriteLine(news));
        using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(10));

        foreach (int reynolds in new[] { 50, 100 })
        {
            var result = await Task.Run(() => cavity.WithViscosity(1.0 / reynolds).Run(progress, timeout.Token));
            if (result.Status != SimulationStatus.Converged)
                break;
            Console.WriteLine($"Re {reynolds}: {result.Quantities["vortex"]} at {result.Quantities["vortex"].Position}");
            cavity = cavity.StartingFrom(result);
        }
    }

    public void InTime()
    {
        var result = Simulation.InRectangle(0, 0, 1, 1)
            .WithViscosity(0.5)
            .WithVelocityInTime("top", (x, y, t) => (16 * Math.Pow(x * (1 - x) * Math.Sin(Math.PI * t), 2), 0))
            .Until(1)
            .WithQuantity("pull", Measure.Force("top", direction: (-1, 0)).MaxOverTime().WithinPercent(1))
            .Run();

        Console.WriteLine($"{result.Quantities["pull"]} at t = {result.Quantities["pull"].Time}");
        if (result.History is { } history)
            Console.WriteLine($"at t = {history.FrameTimes[19]}: {history.Sample(19, 0.5, 0.75)}");
    }

    public void BadInput()
    {
        try
        {
            Simulation.InRectangle(0, 0, 2, 1).WithViscosity(-1).WithOutlet("rigth").Validate();
        }
        catch (InputException exception)
        {
            Console.WriteLine(exception.Message);
        }
    }
}
