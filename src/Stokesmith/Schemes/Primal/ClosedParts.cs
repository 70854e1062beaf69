using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Primal;

/// <summary>The connected parts of the domain that have no outlet, in each of which the pressure is only known up to a constant.</summary>
internal sealed class ClosedParts
{
    private readonly Connectivity connectivity;
    private readonly int[] numbers;

    /// <param name="despiteRates">Whether a part also counts as closed if all its outlets have flow rates.</param>
    public ClosedParts(FlowProblem problem, Mesh mesh, bool despiteRates = false)
    {
        connectivity = new Connectivity(mesh);
        numbers = new int[connectivity.PartCount];
        bool Opens(BoundarySide side) => despiteRates ? side.Condition.HasGivenPressure : side.Condition.IsOpen;
        foreach (var side in BoundarySide.All(problem, mesh).Where(Opens))
            numbers[connectivity.PartOfCell(side.Cell)] = -1;
        for (int part = 0; part < numbers.Length; part++)
            numbers[part] = numbers[part] < 0 ? -1 : Count++;
    }

    public int Count { get; }

    /// <summary>The number of the cell's closed part, or −1 if its part has an outlet.</summary>
    public int Of(int cell) => numbers.Length == 1 ? numbers[0] : numbers[connectivity.PartOfCell(cell)];
}
