using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Motions;

/// <summary>The work of the force, the given pressures and the given tractions in a rigid motion of one part of the fluid.</summary>
/// <param name="Net">The work itself, which is a net force or a net torque.</param>
/// <param name="Gross">What it would be if all loads were along the motion.</param>
/// <param name="Doubt">How much it changed with finer rules and with cells of a higher degree.</param>
internal readonly record struct NetDrive(double Net, double Gross, double Doubt)
{
    public static NetDrive[] Of(FlowProblem problem, int[] cells, BoundarySide[] sides, List<RigidMotion> motions)
    {
        NetDrive[] rough = Integrate(problem, cells, sides, motions, 0), fine = Integrate(problem, cells, sides, motions, 1);
        return [.. fine.Zip(rough, (better, first) => better with { Doubt = Math.Abs(better.Net - first.Net) })];
    }

    private static NetDrive[] Integrate(FlowProblem problem, int[] cells, BoundarySide[] sides, List<RigidMotion> motions, int refinement)
    {
        var mesh = problem.Mesh;
        var drives = new NetDrive[motions.Count];
        void Add(Point position, Point load)
        {
            for (int i = 0; i < drives.Length; i++)
            {
                var velocity = motions[i].At(position);
                drives[i] = new(drives[i].Net + load.Dot(velocity), drives[i].Gross + load.Length * velocity.Length, 0);
            }
        }

        bool isSolid = mesh.Dimension > 2, isPlain = !mesh.HasCurves && problem.Force.PolynomialDegree <= 2;
        var geometry = new MeshGeometry(mesh, (!mesh.HasCurves ? 2 : isSolid ? 3 : 5) + refinement, problem.Frame);
        int degree = (isSolid ? 8 : 14) + 3 * refinement;
        if (!problem.Force.IsZero)
        {
            var rules = new FollowingRule?[mesh.CellCount];
            if (problem.Force.Features.MayExist)
                problem.Force.Features.FindInCells(geometry, geometry.Element, rules);
            var usual = new CellPoints(geometry, Quadrature.OnCell(mesh.Reference, isPlain ? 4 : degree));
            foreach (int cell in cells)
            {
                usual.MoveTo(cell);
                var own = rules[cell] is { } following ? new RulePoints(geometry, cell, following.Rule) : null;
                foreach (var (position, weight) in (own?.Positions ?? usual.Positions).Zip(own?.Weights ?? usual.Weights))
                    Add(position, weight * problem.Force.At(position));
            }
        }

        foreach (var side in sides.Where(side => !side.Condition.Pressure.IsZero || !side.Condition.Traction.IsZero))
        {
            var condition = side.Condition;
            var rule = condition.LoadFeatures.OnSides(mesh, degree)(side)?.Rule ?? Quadrature.OnSide(mesh.Reference, side.Side, degree);
            var map = new CellPoints(geometry, rule);
            map.MoveTo(side.Cell);
            foreach (var (q, position) in map.Positions.Index())
                Add(position, map.Weights[q] * (condition.Traction.At(position) - condition.Pressure.At(position) * map.Normal(q)));
        }

        return drives;
    }
}
