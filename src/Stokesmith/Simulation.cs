using System.Collections.Immutable;
using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files;
using Stokesmith.Files.Cases;
using Stokesmith.Flows.Fields;
using Stokesmith.Runtime;

namespace Stokesmith;

/// <summary>
/// The description of a flow to compute: a case file's content, in C#. It is immutable, so every <c>With</c> method returns a changed
/// copy, and any number of threads may share and run one. Faults of the description show when it is validated or run.
/// </summary>
/// <example>
/// <code>
/// var result = Simulation.InRectangle(0, 0, 4, 1)
///     .WithViscosity(0.01)
///     .WithVelocity("left", (x, y) => (4 * y * (1 - y), 0))
///     .WithOutlet("right")
///     .WithQuantity("inlet", Measure.MeanPressure("left").Within(1e-6))
///     .Run();
/// </code>
/// </example>
public sealed partial class Simulation
{
    private readonly Description description;

    private Simulation(Description description) => this.description = description;

    /// <summary>Reads a case file. A mesh file that it names is found from the case file's folder.</summary>
    /// <param name="path">The case file.</param>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static Simulation Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(new Description(Invariant.Run(() => CaseFile.ReadText(path)), Path.GetFullPath(path)));
    }

    /// <summary>Takes the text of a case file. A mesh file that it names is found from the current directory.</summary>
    /// <param name="toml">The case, in TOML.</param>
    public static Simulation Parse(string toml)
    {
        ArgumentNullException.ThrowIfNull(toml);
        return new(new Description(new(TextFile.Clean(toml)), "case"));
    }

    /// <summary>Limits the threads of a run, which else uses all cores. The digits do not depend on it.</summary>
    /// <param name="count">At least 1.</param>
    public Simulation WithThreads(int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        return new(description with { Threads = count });
    }

    /// <summary>Starts the nonlinear iteration from the flow of a similar problem, as in a sweep. The domains may differ.</summary>
    /// <param name="earlier">That problem's result. One without a solution has no effect.</param>
    public Simulation StartingFrom(SimulationResult earlier)
    {
        ArgumentNullException.ThrowIfNull(earlier);
        return new(description with { Guess = earlier.Field });
    }

    /// <summary>Checks the description and makes its first mesh, without solving.</summary>
    /// <returns>The warnings about it.</returns>
    /// <exception cref="InputException">With all faults of the description.</exception>
    public IReadOnlyList<string> Validate() => Invariant.Run(() => Read().Problem.Warnings.ToImmutableArray());

    /// <inheritdoc cref="Run(IProgress{SimulationProgress}, CancellationToken)" path="/*[not(self::param)]"/>
    public SimulationResult Run() => Run(null, CancellationToken.None);

    /// <inheritdoc cref="Run(IProgress{SimulationProgress}, CancellationToken)" path="/*[not(self::param[@name='progress'])]"/>
    public SimulationResult Run(CancellationToken cancellationToken) => Run(null, cancellationToken);

    /// <summary>Solves, and refines until the tolerances are met or a budget is spent. It blocks, and writes no file.</summary>
    /// <param name="progress">Hears of each nonlinear step, step of time and finished mesh, on the calling thread. May be null.</param>
    /// <param name="cancellationToken">Ends the run with <see cref="SimulationStatus.Interrupted"/> and its last finished mesh.</param>
    /// <returns>The result, also of a run that missed a tolerance or failed: see <see cref="SimulationResult.Status"/>.</returns>
    /// <exception cref="InputException">With all faults of the description.</exception>
    public SimulationResult Run(IProgress<SimulationProgress>? progress, CancellationToken cancellationToken)
    {
        var report = Invariant.Outside<SimulationProgress>(news => progress?.Report(news));
        return Invariant.Run(() =>
        {
            var source = Read();
            RunResult? last = null;
            List<TimeFrame> frames = [];
            var options = new RunOptions
            {
                Threads = description.Threads,
                Cancellation = cancellationToken,
                Guess = description.Guess,
                OnStep = step => report(new SimulationProgress(step)),
                OnTime = step => report(new SimulationProgress(step)),
                OnFrame = frame =>
                {
                    while (frames is [.., var before] && before.Level == frame.Level && before.Index >= frame.Index)
                        frames.RemoveAt(frames.Count - 1);
                    frames.Add(frame);
                },
                OnLevel = soFar =>
                {
                    frames.RemoveAll(frame => frame.Level != soFar.Levels.Count);
                    report(new SimulationProgress(last = soFar));
                },
            };
            RunResult result;
            try
            {
                result = AdaptiveLoop.Run(source.Problem, options);
            }
            catch (InputException exception)
            {
                result = source.Failed(last, exception);
            }

            return new SimulationResult(source, result, frames.FindAll(frame => frame.Level == result.Levels.Count), description.Threads);
        });
    }

    private CaseFile Read()
    {
        using var workers = Workers.Use(description.Threads, CancellationToken.None);
        try
        {
            return CaseFile.Parse(description.File, description.Path, description.Settings);
        }
        catch (InputException exception) when (description.File.Text.Length == 0)
        {
            // A description made in code has no text, so a fault that belongs to no call gets no line number.
            string top = new Place(description.Path, 1, 1).ToString();
            Fault Unplaced(Fault fault) => fault.Place == top ? fault with { Place = description.Path } : fault;
            throw new InputException([.. exception.Faults.Select(Unplaced)]);
        }
    }

    private Simulation Add(CodeSetting setting) => new(description with { Settings = description.Settings.Add(setting) });

    /// <param name="Path">Names the text in messages; a mesh file is found from here.</param>
    private sealed record Description(DecodedText File, string Path)
    {
        public ImmutableList<Setting> Settings { get; init; } = [];

        public int Threads { get; init; } = Environment.ProcessorCount;

        public FlowField? Guess { get; init; }
    }
}
