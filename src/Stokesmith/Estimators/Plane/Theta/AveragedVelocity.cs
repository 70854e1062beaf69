using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Schemes.Plane.DualMixed;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>
/// The continuous, piecewise linear φ: g at boundary vertices, and elsewhere the mean of the cells' φ̃ = u_h + t_h(x − x_T).
/// </summary>
internal sealed class AveragedVelocity
{
    private readonly double[] values;

    public AveragedVelocity(DualMixedField field, VertexAverage average)
    {
        var mesh = field.Mesh;
        var count = field.Mesh.VertexCount;
        Field = field;
        values = new double[2 * count];
        var weights = new double[count];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            double weight = average == VertexAverage.Area ? field.Data.Space.Areas[cell] : 1;
            foreach (int vertex in mesh.CellVertices(cell))
            {
                double share = weight / (weights[vertex] += weight);
                (values[vertex], values[count + vertex]) = At(vertex) + share * (field.Velocity(cell, mesh.Vertices[vertex]) - At(vertex));
            }
        }

        var linear = new Space(mesh, Element.Lagrange(ReferenceCell.Triangle, 1));
        new BoundaryValues(new FlowSpace(Frame.Plane, linear, linear), field.Geometry, [.. field.Data.Boundary.Select(given => given.Side)])
            .Impose(values);
    }

    public DualMixedField Field { get; }

    public Point At(int vertex) => new(values[vertex], values[values.Length / 2 + vertex]);

    public Point At(int cell, int corner) => At(Field.Mesh.CellVertices(cell)[corner]);

    public Point Along(BoundarySide side, double s) => At(side.FirstVertex) + s * (At(side.LastVertex) - At(side.FirstVertex));

    public PlaneTensor Gradient(int cell) =>
        PlaneTensor.FromColumns(At(cell, 1) - At(cell, 0), At(cell, 2) - At(cell, 0)) * Field.Mesh.Jacobian(cell).InPlane.Inverse;
}
