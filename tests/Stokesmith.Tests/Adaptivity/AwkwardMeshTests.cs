using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Preparation.Plane;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Tests.Files.MeshFiles;
using Stokesmith.Tests.Meshes;

namespace Stokesmith.Tests.Adaptivity;

/// <summary>Flows on meshes that are very coarse, in several parts, pinched or thin.</summary>
public class AwkwardMeshTests
{
    private static readonly Formula X = Formula.Variable(0), Y = Formula.Variable(1);

    // |∇u|² = 15.
    private static readonly VectorData Linear = new(new(1 + X + 2 * Y), new(3 * X - Y));

    /// <summary>Solves for a linear Stokes flow that is given on the whole boundary, and checks that it comes out to rounding.</summary>
    internal static RunResult ReproducesALinearFlow(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var tags = Enumerable.Range(0, mesh.EdgeCount).Where(edge => mesh.IsBoundary(edge) || mesh.TagOfEdge(edge) is not null)
            .Select(edge => mesh.TagOfEdge(edge) ?? new EdgeTag(mesh.EdgeVertices(edge).Low, mesh.EdgeVertices(edge).High, []))
            .Select(tag => tag with { Groups = [new("all")] });
        var result = Run(problem with
        {
            Mesh = mesh.WithTags(tags),
            Boundaries = [new("all", BoundaryKind.Velocity) { Velocity = Linear }],
            Exact = new(Linear, 0),
        });
        Assert.InRange(result.Final.Error.VelocityH1 / result.Final.VelocityNorm, 0, 1e-11);

        // In a channel of length L and width w, the pressure magnifies rounding by (L/w)².
        Assert.InRange(result.Final.Error.PressureL2.Value / result.Final.VelocityNorm, 0, 1e-8);
        return result;
    }

    [Theory]
    [InlineData("2 0 1 2 3", 2)]
    [InlineData("2 0 1 2 3", 4)]
    [InlineData("2 0 1 2 3", 1)]
    [InlineData("2 0 1 2 3, 2 0 1 3 4", 2)]
    [InlineData("3 0 1 2 3 4", 1)]
    public void OneOrTwoTrianglesAreRefinedWithAWarning(string cells, int degree)
    {
        var result = ReproducesALinearFlow(On(MeshSamples.Read(MeshSamples.Gmsh("0 0, 1 0, 1 1, 0 1", cells)).Mesh, degree));
        Assert.Contains("too coarse", Assert.Single(result.Warnings));
    }

    [Fact]
    public void OneQuadrilateralIsRefined() =>
        Assert.Equal(
            4, ReproducesALinearFlow(On(StructuredMesh.Rectangle(default, new(1, 1), 1, 1, GridCells.Quadrilateral), 2)).Final.Cells);

    [Theory]
    [InlineData(2, 2, 1)]
    [InlineData(2, 1, 2)]
    public void AMeshThatWorksIsLeftAlone(int columns, int rows, int degree)
    {
        var problem = On(StructuredMesh.Rectangle(default, new(1, 1), columns, rows, GridCells.Diagonal), degree);
        Assert.Same(problem, FirstMesh.Prepare(problem));
        ReproducesALinearFlow(problem);
    }

    [Fact]
    public void ALinearVelocityGetsVerticesInsideANarrowChannel()
    {
        var mesh = FirstMesh.Prepare(On(StructuredMesh.Rectangle(default, new(8, 1), 8, 1, GridCells.Diagonal), 1)).Mesh;
        MeshAssert.Conforming(mesh, 0);
        Assert.Equal(17, mesh.Vertices.ToArray().Count(vertex => vertex.Y == 0.5));
    }

    // Random cells of a grid make lone cells, pairs, strips and pinches.
    // Under the force (1, 0) the fluid rests, and p = x − the part's mean x.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void EachPartHasItsOwnPressureMean(int degree)
    {
        var grid = StructuredMesh.Rectangle(default, new(1, 1), 4, 4, GridCells.Diagonal);
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var cells = grid.Cells().Where(_ => random.Next(20) < 8 + seed / 2)
                .Select(cell => "2 0 " + string.Join(' ', grid.CellVertices(cell).ToArray().Select(vertex => vertex + 1)));
            var first = MeshSamples.Read(MeshSamples.Gmsh(MeshSamples.Nodes(grid.Vertices.ToArray()), string.Join(", ", cells))).Mesh;
            var flow = Run(On(first, degree) with { Force = new(1, 0) }).Flow.Field;
            foreach (var part in flow.Mesh.Cells().GroupBy(new Connectivity(flow.Mesh).PartOfCell))
            {
                var samples = part.Select(cell => (Area: flow.Mesh.Measure(cell), At: flow.Sample(cell, new Point(1, 1) / 3))).ToList();
                double mean = samples.Sum(sample => sample.Area * sample.At.Position.X) / samples.Sum(sample => sample.Area);
                Assert.All(samples, sample => Assert.Equal(sample.At.Position.X - mean, sample.At.Pressure, 1e-11));
                Assert.All(samples, sample => Assert.Equal(0, sample.At.Velocity.Length, 1e-12));
            }
        }
    }

    [Fact]
    public void AnOutletDoesNotReachThroughAVertex()
    {
        var mesh = MeshSamples.Read(MeshSamples.Gmsh("0 0, 1 0, 1 1, 0 1, 2 1, 2 2, 1 2", "3 0 1 2 3 4, 3 0 3 5 6 7, 1 9 5 6")).Mesh;
        var flow = Run(On(mesh, 2) with { Boundaries = [new("9", BoundaryKind.Outlet) { Pressure = 5 }] }).Flow.Field;
        Assert.Equal(0, flow.At(new(0.9, 0.9)).Value.Pressure, 1e-12);
        Assert.Equal(5, flow.At(new(1.1, 1.1)).Value.Pressure, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ThinCurvedLayersSurviveRefinement(int degree)
    {
        var problem = On(MeshSamples.Read(MeshSamples.QuarterRing(2, 0.005)).Mesh, degree);
        var result = ReproducesALinearFlow(problem with { Adapt = new() { Marking = MarkingKind.Uniform, MaxLevels = 3 } });
        Assert.Equal(degree == 1, result.Warnings.Any(warning => warning.Contains("taken as straight")));
        Assert.Equal(Math.Sqrt(15 * result.Flow.Field.Mesh.TotalMeasure()), result.Final.VelocityNorm, 1e-9);
    }

    private static FlowProblem On(Mesh mesh, int degree) => new(mesh, new Fluid(1))
    {
        Equations = Equations.Stokes,
        Method = new() { Scheme = degree == 1 ? SchemeKind.Mini : SchemeKind.TaylorHood, Degree = degree },
    };

    private static RunResult Run(FlowProblem problem)
    {
        var result = AdaptiveLoop.Run(problem, new() { Threads = 1 });
        Assert.True(result.Status == RunStatus.Converged, result.Message);
        return result;
    }
}
