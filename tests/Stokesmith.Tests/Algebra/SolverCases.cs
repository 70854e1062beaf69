using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using static System.FormattableString;

namespace Stokesmith.Tests.Algebra;

/// <summary>Flows that each try an iterative solver in another way. Their meshes have about n cells across.</summary>
internal static class SolverCases
{
    private const string Box = """
        domain = { box = [0, 0, 0, 1, 1, 1], divisions = ["n", "n", "n"] }
        """;

    private const string Lid = """

        boundary.front.velocity = [1, 0, 0]
        """;

    private const string Through = """

        boundary.left = { type = "outlet", pressure = 10 }
        boundary.right.type = "outlet"
        """;

    public static IReadOnlyDictionary<string, string> Texts { get; } = new Dictionary<string, string>
    {
        ["cube-1"] = Box + Lid + "\nfluid.viscosity = 1",
        ["cube-100"] = Box + Lid + "\nfluid.viscosity = 0.01",
        ["cube-400"] = Box + Lid + "\nfluid.viscosity = 0.0025",
        ["cube-1000"] = Box + Lid + "\nfluid.viscosity = 0.001",
        ["adapted-100"] = Box + Lid + "\nfluid.viscosity = 0.01",
        ["adapted-400"] = Box + Lid + "\nfluid.viscosity = 0.0025",
        ["flat-10"] = """domain = { box = [0, 0, 0, 1, 1, 0.1], divisions = ["n", "n", "n"] }""" + Lid + "\nfluid.viscosity = 1",
        ["flat-100"] = """domain = { box = [0, 0, 0, 1, 1, 0.01], divisions = ["n", "n", "n"] }""" + Lid + "\nfluid.viscosity = 1",
        ["needles-20"] = """domain = { box = [0, 0, 0, 20, 1, 1], divisions = ["n", "n", "n"] }""" + Through + "\nfluid.viscosity = 0.1",
        ["thin-gap"] = """domain = { box = [0, 0, 0, "n", "n/2", 1], divisions = ["2*n", "n", 2] }""" + Through + "\nfluid.viscosity = 1",
        ["porous"] = Box + Through + "\nfluid.viscosity = 1\nflow.reaction = 1e6",
        ["porous-block"] = Box + Through + "\nfluid.viscosity = 1\nflow.reaction = \"if(x > 0.25 and x < 0.75 and y < 0.5, 1e8, 0)\"",
        ["power-law"] = Box + Lid + "\nfluid.viscosity = { law = \"power\", consistency = 0.1, index = 0.5, max = 100 }",
        ["bingham"] = Box + Lid
            + "\nfluid.viscosity = { law = \"herschel-bulkley\", yield_stress = 2, consistency = 1, regularisation = 100 }",
        ["slip"] = Box + Lid + """

            fluid.viscosity = 0.01
            boundary.bottom.type = "slip"
            boundary.top.type = "slip"
            boundary.back.type = "slip"
            """,
        ["periodic"] = """
            fluid.viscosity = 0.05
            boundary.left = { periodic = "right", flow_rate = -0.3 }
            boundary.back.periodic = "front"
            boundary.post.type = "slip"
            [domain]
            rectangle = [0, 0, 1, 1]
            extrude = [0, 0.5]
            size = "1/n"
            holes = [{ name = "post", circle = { center = [0.5, 0.45], radius = 0.2 } }]
            """,
        ["cylinder"] = """
            fluid.viscosity = 1e-3
            boundary.left.velocity = ["7.2*y*z*(0.41 - y)*(0.41 - z)/0.41^4", 0, 0]
            boundary.right.type = "outlet"
            boundary.front.type = "slip"
            [domain]
            rectangle = [0, 0, 2.5, 0.41]
            extrude = [0, 0.205]
            size = "0.5/n"
            holes = [{ name = "post", circle = { center = [0.5, 0.2], radius = 0.05 } }]
            """,
        ["micro"] = """
            domain = { box = [0, 0, 0, 4e-6, 1e-6, 1e-6], divisions = ["2*n", "n", "n"] }
            fluid = { viscosity = 1e-3, density = 1000 }
            boundary.left = { type = "outlet", flow_rate = -1e-15 }
            boundary.right = { type = "outlet", pressure = 1e5 }
            """,
        ["plane"] = """
            domain = { rectangle = [0, 0, 1, 1], divisions = ["4*n", "4*n"], cells = "quadrilateral" }
            fluid.viscosity = 0.01
            boundary.top.velocity = [1, 0]
            """,
        ["round"] = """
            domain = { rectangle = [0, 0, 1, 1], divisions = ["4*n", "4*n"], axis = "y" }
            fluid.viscosity = 0.01
            boundary.top.velocity = [0, 0, "x"]
            boundary.right.type = "slip"
            """,
    };

    public static FlowProblem Problem(string name, int n, LinearSolverKind solver)
    {
        var problem = CaseFile.Parse(Invariant($"parameters.n = {n}\n{Texts[name]}"), "case.toml").Problem;
        problem = PreparedProblem.Of(problem, resume: null);
        return problem with
        {
            Method = problem.Method with { LinearSolver = solver },
            Mesh = name.StartsWith("adapted", StringComparison.Ordinal) ? Graded(problem.Mesh) : problem.Mesh,
        };
    }

    // The cells along one edge of the lid are bisected three times, and those at one of its corners eighteen times.
    private static Mesh Graded(Mesh mesh)
    {
        for (int round = 0; round < 18; round++)
        {
            var depths = new byte[mesh.CellCount];
            for (int cell = 0; cell < depths.Length; cell++)
            {
                foreach (int vertex in mesh.CellVertices(cell))
                {
                    if (mesh.Vertices[vertex] is { X: 1, Z: 1 } corner && (round < 3 || corner.Y == 0))
                        depths[cell] = 1;
                }
            }

            mesh = Refiners.For(mesh.Reference, RefinementKind.Bisection).Refine(mesh, depths).Mesh;
        }

        return mesh;
    }
}
