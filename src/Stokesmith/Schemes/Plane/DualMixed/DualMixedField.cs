using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// The unknowns t_h, σ_h, p_h and u_h. A sample's gradient is t_h, and its velocity is u_h + t_h(x − x_T), which has the cell's mean
/// u_h and is an order more accurate.
/// </summary>
internal sealed class DualMixedField : FlowField
{
    private readonly PlaneTensor[] meanStresses;

    public DualMixedField(MixedData data, MixedLaw law, double[] state)
        : base(new MeshGeometry(data.Space.Mesh, 1))
    {
        var space = data.Space;
        var cells = Mesh.CellCount;
        Data = data;
        Law = law;
        Pressures = space.Pressures(state).ToArray();
        Gradients = new PlaneTensor[cells];
        Velocities = new Point[cells];
        meanStresses = new PlaneTensor[cells];
        double[] means = data.Tree.Means(cell => space.Areas[cell] * Pressures[cell]);
        Workers.For(cells, cell =>
        {
            var edges = Mesh.CellEdges(cell);
            var w = space.Velocities(state);
            Gradients[cell] = data.Gradient(cell, state);
            Velocities[cell] = ((Point)w[edges[0]] + w[edges[1]] + w[edges[2]]) / 3;
            Pressures[cell] -= means[data.Tree.Parts[cell]];
            meanStresses[cell] = law.Stress(Gradients[cell]) - Pressures[cell] * PlaneTensor.Identity;
        }, CrouzeixRaviart.Grain);
    }

    public MixedData Data { get; }

    public MixedLaw Law { get; }

    /// <summary>t_h.</summary>
    public PlaneTensor[] Gradients { get; }

    /// <summary>u_h.</summary>
    public Point[] Velocities { get; }

    public double[] Pressures { get; }

    /// <summary>σ_h = Ψ(t_h) − p_h·I − ½f_T ⊗ (x − x_T), whose rows are Raviart–Thomas fields.</summary>
    public PlaneTensor Stress(int cell, Point position) =>
        meanStresses[cell] - 0.5 * PlaneTensor.Outer(Data.Forces[cell], position - Data.Space.Centroid(cell));

    /// <summary>What stands for 2ηD − pI.</summary>
    public PlaneTensor PhysicalStress(int cell, Point position) =>
        Stress(cell, position) + Law.Missing(Gradients[cell]) * Gradients[cell].Transposed;

    public Point Velocity(int cell, Point position) => Velocities[cell] + Gradients[cell] * (position - Data.Space.Centroid(cell));

    public override FlowSample Sample(int cell, Point reference)
    {
        var position = Mesh.Corner(cell, 0) + Mesh.Jacobian(cell).InPlane * reference;
        return new FlowSample(position, Velocity(cell, position), Gradients[cell], Pressures[cell]);
    }
}
