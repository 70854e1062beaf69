using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Tests.Schemes;

/// <summary>
/// The dual-mixed equations as the paper writes them, in one dense matrix: t, p and u by cell, the fluxes of σ by edge, and ξ.
/// </summary>
internal sealed class UnreducedSystem(Mesh mesh)
{
    private readonly int size = 7 * mesh.CellCount + 2 * mesh.EdgeCount + 1;
    private double[] x;

    public int Size => size;

    public double Multiplier => x[^1];

    public PlaneTensor Gradient(int cell) => new(x[7 * cell], x[7 * cell + 1], x[7 * cell + 2], x[7 * cell + 3]);

    public double Pressure(int cell) => x[7 * cell + 4];

    public Point Velocity(int cell) => new(x[7 * cell + 5], x[7 * cell + 6]);

    public PlaneTensor Stress(int cell, Point position) => Enumerable.Range(0, 3).Aggregate(default(PlaneTensor), (sum, side) =>
        sum + PlaneTensor.Outer(new Point(x[Flux(cell, side, 0)], x[Flux(cell, side, 1)]), Shape(cell, side, position)));

    /// <summary>Iterates with the matrix of Ψ(t) = t, which contracts while the eigenvalues of DΨ are between 0 and 2.</summary>
    public void Solve(Func<PlaneTensor, PlaneTensor> law, MixedData data)
    {
        double[] inverse = Assemble(), load = new double[size];
        Assert.True(Dense.Invert(inverse, size));
        for (int cell = 0; cell < mesh.CellCount; cell++)
            (load[7 * cell + 5], load[7 * cell + 6]) = mesh.Measure(cell) * data.Forces[cell];
        foreach (var given in data.Boundary)
            (load[Flux(given.Side.Cell, given.Side.Side, 0)], load[Flux(given.Side.Cell, given.Side.Side, 1)]) = -given.Mean;
        x = new double[size];
        for (int step = 0; step < 100; step++)
        {
            var next = (double[])load.Clone();
            for (int cell = 0, at = 0; cell < mesh.CellCount; cell++, at += 7)
                (next[at], next[at + 1], next[at + 2], next[at + 3]) = mesh.Measure(cell) * (Gradient(cell) - law(Gradient(cell)));
            Dense.Multiply(new(inverse, size, size), new(next, size, 1), new(x, size, 1));
        }
    }

    private int Flux(int cell, int side, int row) => 7 * mesh.CellCount + 2 * mesh.CellEdges(cell)[side] + row;

    private double Sign(int cell, int side) => mesh.FacetCells(mesh.CellEdges(cell)[side]).First == cell ? 1 : -1;

    private Point Shape(int cell, int side, Point position) =>
        Sign(cell, side) / (2 * mesh.Measure(cell)) * (position - mesh.Corner(cell, (side + 2) % 3));

    private double[] Assemble()
    {
        var matrix = new double[size * size];
        void Couple(int i, int j, double value) => matrix[j * size + i] = matrix[i * size + j] += value;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var at = 7 * cell;
            var area = mesh.Measure(cell);
            var centre = mesh.Position(cell, new Point(1, 1) / 3);
            for (int i = 0; i < 4; i++)
                Couple(at + i, at + i, area);
            for (int row = 0; row < 2; row++)
            {
                Couple(at + 3 * row, at + 4, -area);
                for (int side = 0; side < 3; side++)
                {
                    var flux = Flux(cell, side, row);
                    var integral = area * Shape(cell, side, centre);
                    Couple(flux, at + 2 * row, -integral.X);
                    Couple(flux, at + 2 * row + 1, -integral.Y);
                    Couple(flux, at + 5 + row, -Sign(cell, side));
                    Couple(flux, size - 1, integral[row]);
                }
            }
        }

        return matrix;
    }
}
