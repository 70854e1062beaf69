using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Schemes.Stability;

/// <summary>What the speeds and sizes of a steady flow say about its disturbances before any is computed.</summary>
/// <param name="Rate">The size of λ at which an instability is expected.</param>
/// <param name="HighestFrequency">The angular frequency up to which a search must rule out growing modes.</param>
/// <param name="IsDamped">Whether friction takes more energy from every disturbance than the flow can give it.</param>
internal sealed record FlowScales(double Rate, double HighestFrequency, bool IsDamped)
{
    // Wakes, jets and cavities shed at angular frequencies from 0.7 to 3.2 times U/L, with the U and L of their Reynolds number.
    private const double RatePerTurnover = 1.5, FrequencyReach = 5;

    // A flow gives a disturbance v at most ρU‖v‖‖∇v‖, and friction takes μ‖∇v‖². Between walls ℓ apart, an eddy has ‖∇v‖ > 6‖v‖/ℓ.
    private const double DampedReynolds = 6;

    public static FlowScales Of(FlowProblem problem, FlowField flow)
    {
        var mesh = flow.Mesh;
        var probe = flow.Probe(Quadrature.At([.. mesh.Reference.Vertices, mesh.Reference.Centroid]));
        double inertia = problem.Inertia(1), fastest = 0, drive = 0;
        double thinnest = double.PositiveInfinity, leastDrag = double.PositiveInfinity;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            probe.MoveTo(cell);
            var centre = probe[probe.Count - 1];
            double speed = 0, viscosity = LeastViscosity(problem.Fluid, centre);
            double drag = Math.Max(0, problem.Reaction.In(mesh, cell).At(centre.Position));
            for (int q = 0; q < probe.Count; q++)
                speed = Math.Max(speed, probe[q].Velocity.Length);
            fastest = Math.Max(fastest, speed);
            thinnest = Math.Min(thinnest, viscosity);
            leastDrag = Math.Min(leastDrag, drag);
            drive = Math.Max(drive, inertia * speed - Math.Sqrt(drag * Math.Max(0, viscosity)));
        }

        double width = Width(problem, mesh.Root);
        bool isDamped = thinnest > 0 && drive * width <= DampedReynolds * thinnest;
        double rate = (Math.PI * Math.PI * (thinnest > 0 ? thinnest : problem.Fluid.Viscosity) / (width * width) + leastDrag)
            / problem.Fluid.Density;
        if (!isDamped && inertia > 0 && ReynoldsNumber.Of(problem, flow) is { } reynolds)
            rate += Math.Max(RatePerTurnover * reynolds.Speed.Value, fastest) / reynolds.Length.Value;
        double guess = Math.Tau * problem.Stability?.Frequency ?? rate;
        return new FlowScales(guess, FrequencyReach * Math.Max(guess, rate), isDamped);
    }

    // A law resists a disturbance along the flow's own shear with the slope of its stress.
    private static double LeastViscosity(Fluid fluid, in FlowSample flow)
    {
        if (fluid.Law is not { } law)
            return fluid.Local(flow);
        double rate = double.Hypot(fluid.RateOf(flow.Gradient), fluid.RestRate);
        var (viscosity, slope) = law.At(rate);
        return viscosity + Math.Min(0, slope * rate);
    }

    // This is twice the furthest that the fluid is from a boundary that holds it. Each cell passes its nearest point of one on.
    private static double Width(FlowProblem problem, Mesh mesh)
    {
        var nearest = new Point[mesh.CellCount];
        var distances = new double[mesh.CellCount];
        Array.Fill(distances, double.PositiveInfinity);
        var pending = new Queue<int>();
        void Offer(int cell, Point held)
        {
            double distance = (mesh.Corner(cell, 0) + mesh.Jacobian(cell) * mesh.Reference.Centroid - held).Length;
            if (!(distance < distances[cell]))
                return;
            distances[cell] = distance;
            nearest[cell] = held;
            pending.Enqueue(cell);
        }

        foreach (int facet in mesh.BoundaryFacets)
        {
            if (problem.ConditionOn(mesh, facet).FixesVelocity && !mesh.IsInner(facet))
                Offer(mesh.FacetCells(facet).First, mesh.FacetCentre(facet));
        }

        while (pending.TryDequeue(out int cell))
        {
            for (int side = 0; side < mesh.Reference.FacetCount; side++)
            {
                if (mesh.Neighbour(cell, side) is >= 0 and var next)
                    Offer(next, nearest[cell]);
            }
        }

        double furthest = 0;
        for (int cell = 0; cell < distances.Length; cell++)
            furthest = Math.Max(furthest, distances[cell] + 0.5 * mesh.LeastHeight(cell));
        return 2 * Math.Min(furthest, mesh.Diameter());
    }
}
