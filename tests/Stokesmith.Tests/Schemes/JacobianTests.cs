using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Motions;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Solid;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Plane.DualMixed;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stabilized;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Schemes;

/// <summary>
/// Compares the Jacobian and the mass with differences of the residual, for every combination of a scheme, a law, a boundary and a
/// regime. A new one of any of these needs one more row in its table.
/// </summary>
public class JacobianTests
{
    private const double Step = 1e-6, Tolerance = 1e-6;

    // The boundaries after these only add integrals over their sides, so the regime that has all terms serves for them.
    private const int BoundariesInEveryRegime = 5;

    private static readonly Mesh Triangles = Grid(0, 0, 1.3, 1, 2, 2), Quadrilaterals = Grid(0, 0, 1.3, 1, 2, 2, GridCells.Quadrilateral);

    private static readonly Mesh Curved =
        DomainMesher.Generate(Outline.Rectangle(default, new Point(1.3, 1)), [Outline.Circle(new Point(0.6, 0.5), 0.25, "hole")], 1);

    private static readonly Mesh Tetrahedra = BoxMesh.Create(default, new Point(1.3, 1, 0.8), 2, 2, 2);

    private static readonly Mesh CurvedTetrahedra = Extrusion.Of(Curved, 0, 0.5, layers: 1);

    // A plane flow with a third component of velocity reaches every loop over components that a mesh of the plane can.
    private static readonly Frame ThreeComponents = new(Dimension: 2, Components: 3);

    private static readonly Dictionary<string, SchemeRow> Schemes = new()
    {
        ["taylor-hood"] = new(Triangles, problem => GalerkinScheme.TaylorHood(problem, problem.Mesh, 3)),
        ["taylor-hood, curved"] = new(Curved, problem => GalerkinScheme.TaylorHood(problem, problem.Mesh, 2)),
        ["taylor-hood, quadrilaterals"] = new(Quadrilaterals, problem => GalerkinScheme.TaylorHood(problem, problem.Mesh, 2)),
        ["taylor-hood, three components"] =
            new(Triangles, problem => GalerkinScheme.TaylorHood(problem with { Frame = ThreeComponents }, problem.Mesh, 2)),
        ["mini"] = new(Triangles, problem => GalerkinScheme.Mini(problem, problem.Mesh)),
        ["stabilized"] = new(Triangles, problem => new StabilizedScheme(problem, problem.Mesh, 1, 1)),
        ["stabilized, three components"] =
            new(Triangles, problem => new StabilizedScheme(problem with { Frame = ThreeComponents }, problem.Mesh, 1, 2)),
        ["stabilized 2/2, curved"] = new(Curved, problem => new StabilizedScheme(problem, problem.Mesh, 2, 2)) { TakesLaws = false },
        ["stabilized 3/2"] = new(Triangles, problem => new StabilizedScheme(problem, problem.Mesh, 3, 2)) { TakesLaws = false },
        ["round taylor-hood"] = new(Triangles, problem => GalerkinScheme.TaylorHood(Round(problem, Revolution.X, false), problem.Mesh, 2)),
        ["round taylor-hood, swirl, curved"] =
            new(Curved, problem => GalerkinScheme.TaylorHood(Round(problem, Revolution.Y, true), problem.Mesh, 2)),
        ["round mini, swirl"] = new(Triangles, problem => GalerkinScheme.Mini(Round(problem, Revolution.X, true), problem.Mesh)),
        ["round stabilized, swirl"] =
            new(Triangles, problem => new StabilizedScheme(Round(problem, Revolution.X, true), problem.Mesh, 1, 1)),
        ["round stabilized 2/2"] =
            new(Triangles, problem => new StabilizedScheme(Round(problem, Revolution.X, false), problem.Mesh, 2, 2)) { TakesLaws = false },
        ["round stabilized 3/2, swirl"] =
            new(Triangles, problem => new StabilizedScheme(Round(problem, Revolution.Y, true), problem.Mesh, 3, 2)) { TakesLaws = false },
        ["solid taylor-hood"] = new(Tetrahedra, problem => GalerkinScheme.TaylorHood(problem, problem.Mesh, 2)),
        ["solid taylor-hood, curved"] = new(CurvedTetrahedra, problem => GalerkinScheme.TaylorHood(problem, problem.Mesh, 2)),
        ["solid mini"] = new(Tetrahedra, problem => GalerkinScheme.Mini(problem, problem.Mesh)) { TakesLaws = false },
        ["solid stabilized"] = new(Tetrahedra, problem => new StabilizedScheme(problem, problem.Mesh, 1, 1)),
        ["solid stabilized 2/2"] = new(Tetrahedra, problem => new StabilizedScheme(problem, problem.Mesh, 2, 2)) { TakesLaws = false },
        ["dual-mixed"] = new(Triangles, problem => new DualMixedScheme(problem.AsPlaneSteady(), problem.Mesh))
        {
            IsSteadyEnclosedStokes = true,
        },
    };

    private static readonly Dictionary<string, ViscosityLaw> Laws = new()
    {
        ["none"] = null,
        ["carreau"] = new CarreauLaw(2, 0.2, 1.5, 0.5, 1.3),
        ["power"] = new PowerLaw(1, 1.5),
        ["herschel-bulkley"] = new HerschelBulkleyLaw(0.4, 0.6, 0.7, 3),
        ["formula"] = new FormulaLaw(Formula.Parse("0.5 + 1/(1 + s)", name => name == "s" ? Formula.Variable(0) : null, ["s"])),
    };

    // Each holds on two sides that meet in a corner, and on the hole if there is one.
    private static readonly BoundaryCondition[] Boundaries =
    [
        new("", BoundaryKind.Wall),
        Given("", Vector("y*(1 - y)", "0")),
        new("", BoundaryKind.Outlet) { Pressure = Field("1 + x*y") },
        new("", BoundaryKind.Outlet) { FlowRate = 0.1 },
        new("", BoundaryKind.Slip),
        new("", BoundaryKind.Outlet) { DampsBackflow = true },
        new("", BoundaryKind.Slip) { SlipLength = 0.3 },
        new("", BoundaryKind.PressureInlet) { Pressure = Field("1 + x*y") },
        new("", BoundaryKind.Traction) { Traction = Vector("x*y", "1") },
    ];

    // The densities put the stabilization's parameters on their viscous, reactive and convective branches.
    private static readonly Regime[] Regimes =
    [
        new("steady Stokes", Equations.Stokes, ConvectionForm.Plain, Density: 1.7, Reaction: "0", Blend: 1, Shift: 0),
        new("unsteady Stokes", Equations.Stokes, ConvectionForm.Plain, Density: 1.7, Reaction: "200", Blend: 0.6, Shift: 3),
        new("steady, plain", Equations.NavierStokes, ConvectionForm.Plain, Density: 2, Reaction: "5*x^2", Blend: 1, Shift: 0),
        new("unsteady, plain", Equations.NavierStokes, ConvectionForm.Plain, Density: 8, Reaction: "1", Blend: 1, Shift: 3),
        new("unsteady, skew", Equations.NavierStokes, ConvectionForm.Skew, Density: 500, "if(x + y > 1.1, 9, 0)", Blend: 0.8, Shift: 3),
    ];

    public static TheoryData<string, string> SchemesAndLaws =>
        [.. from scheme in Schemes
            from law in Laws
            where law.Value is null || (scheme.Value.TakesLaws && (!scheme.Value.IsSolid || law.Key == "carreau"))
            select (scheme.Key, law.Key)];

    public static TheoryData<string> PrimalSchemes =>
        [.. from scheme in Schemes where !scheme.Value.IsSteadyEnclosedStokes select scheme.Key];

    [Theory]
    [MemberData(nameof(SchemesAndLaws))]
    public void JacobianAndMassAreTheResidualsDerivatives(string schemeName, string lawName)
    {
        var row = Schemes[schemeName];
        var cases =
            from law in Laws[lawName] is { } named ? Enum.GetValues<RateKind>().Select(rate => named with { Rate = rate }) : [null]
            from boundary in Boundaries
            from regime in Regimes
            where !row.IsSteadyEnclosedStokes || (boundary.FixesVelocity && regime == Regimes[0])
            where Array.IndexOf(Boundaries, boundary) < BoundariesInEveryRegime || regime == Regimes[^1]
            where !row.IsSolid || (regime == Regimes[^1] && (!row.Mesh.HasCurves || boundary.Kind == BoundaryKind.Slip))
            select (law, boundary, regime);
        Assert.NotEmpty(cases);
        foreach (var (law, boundary, regime) in cases)
        {
            using var scheme = row.Create(Problem(row.Mesh, law, boundary, regime));
            var trial = new Trial(scheme, regime, $"{law?.Rate} {boundary.Kind}, {regime.Name}");
            trial.CheckFactorisedJacobian();
            if (row.IsSteadyEnclosedStokes)
                continue;
            trial.CheckCellJacobians();
            trial.CheckMass();
            if (scheme is GalerkinScheme { Degree: > 1 } galerkin)
                trial.CheckMatrixFreeJacobian(galerkin);
        }
    }

    // Each coefficient varies everywhere, and jumps inside a few cells. The border that removes a motion works for any velocity.
    [Theory]
    [MemberData(nameof(PrimalSchemes))]
    public void SoAreTheyWithCoefficientsByPlaceAndWithARemovedMotion(string schemeName)
    {
        var row = Schemes[schemeName];
        var viscosity = new ViscosityField(new RegionalData(Field("if(x + y > 2.1, 30, 0.5 + x*y)"), []));
        var drag = new QuadraticDrag(new RegionalData(Field("if(x - y > 1.1, 0, 400 + 90*x)"), []));
        var open =
            Boundaries.Where(boundary => boundary is { Kind: BoundaryKind.Outlet, Pressure.IsZero: false } or { SlipLength: not null });
        foreach (var (boundary, regime) in open.Zip([Regimes[1], Regimes[^1]]).Skip(row.IsSolid && row.Mesh.HasCurves ? 1 : 0))
        {
            var problem = Problem(row.Mesh, null, boundary, regime);
            problem = problem with { Fluid = problem.Fluid with { Field = viscosity }, QuadraticDrag = drag };
            using var scheme = row.Create(problem);
            var trial = new Trial(scheme, regime, $"{boundary.Kind}, {regime.Name}");
            trial.CheckFactorisedJacobian();
            trial.CheckCellJacobians();
            trial.CheckMass();
            if (scheme is GalerkinScheme { Degree: > 1 } galerkin)
                trial.CheckMatrixFreeJacobian(galerkin);
        }

        var motion = new RigidMotion(default, default, Point.Unit(0), default);
        using var floating = row.Create(Problem(row.Mesh, null, Boundaries[2], Regimes[2]) with { FreeMotions = [motion] });
        new Trial(floating, Regimes[2], "a removed motion").CheckFactorisedJacobian();
    }

    [Fact]
    public void DualMixedSchemeSaysThatItHasNoMass()
    {
        using var scheme = Schemes["dual-mixed"].Create(Problem(Triangles, null, Boundaries[0], Regimes[0]));
        var unsteady = Stage.Steady() with { Shift = 1 };
        Action[] uses =
        [
            () => scheme.Mass(scheme.Rest(), Stage.Steady(), scheme.Rest()),
            () => scheme.Residual(scheme.Rest(), unsteady),
            () => scheme.Factorise(scheme.Rest(), unsteady, Linearisation.Newton),
        ];
        Assert.All(uses, use => Assert.Matches("dual-mixed.*no mass", Assert.Throws<NotSupportedException>(use).Message));
    }

    private static FlowProblem Problem(Mesh mesh, ViscosityLaw law, BoundaryCondition boundary, Regime regime) =>
        new(mesh, law is null ? new Fluid(0.7, regime.Density) : Fluid.Of(law, regime.Density))
        {
            Frame = Frame.Cartesian(mesh.Dimension),
            Equations = regime.Equations,
            Reaction = new Reaction(Field(regime.Reaction)),
            Force = Vector("sin(y)", "x"),
            Method = new() { Convection = regime.Convection },
            Boundaries =
            [
                Given("left", Vector("y*(1 - y)", "0")),
                .. from name in (string[])["right", "top", "hole"] select boundary with { Name = name },
            ],
            Rates = boundary.FlowRate is not { } rate ? [] :
            [
                new GivenRate("right", rate) { IsImplied = true },
                new GivenRate("top", rate),
                .. mesh.HasCurves ? [new GivenRate("hole", rate)] : (GivenRate[])[],
            ],
        };

    private static FlowProblem Round(FlowProblem problem, Revolution axis, bool hasSwirl) =>
        problem with { Frame = Frame.Round(axis, hasSwirl) };

    private sealed record SchemeRow(Mesh Mesh, Func<FlowProblem, Discretisation> Create)
    {
        public bool TakesLaws { get; init; } = true;

        public bool IsSteadyEnclosedStokes { get; init; }

        /// <summary>Tetrahedra are dear, so they get one law and the regime that has all terms, and curved ones only slip.</summary>
        public bool IsSolid => Mesh.Dimension > 2;
    }

    private sealed record Regime(
        string Name, Equations Equations, ConvectionForm Convection, double Density, string Reaction, double Blend, double Shift);

    /// <summary>A scheme at a random state and stage, with a random direction in which to differentiate.</summary>
    private sealed class Trial
    {
        private readonly Random random = new(1);
        private readonly Discretisation scheme;
        private readonly string name;
        private readonly Stage stage;
        private readonly double[] state, direction;

        public Trial(Discretisation scheme, Regime regime, string name)
        {
            this.scheme = scheme;
            this.name = name;

            // The state ignores the boundary values. With them a linear cell in a corner would rest, where a law has no derivative.
            state = Noise();

            // Solving for noise gives a direction that meets the constraints.
            scheme.Factorise(state, 0, Linearisation.Picard);
            direction = scheme.Solve(Noise(), refine: true);
            Vectors.Scale(direction, 3 / scheme.Norm(direction));
            stage = new Stage(regime.Blend, Time: 0, regime.Shift, regime.Shift == 0 ? null : Noise());
        }

        // This goes through the constraints, the condensation and the pressure's gauge, as Newton's method does.
        public void CheckFactorisedJacobian()
        {
            double[] change = Derivative(t => scheme.Residual(LongVectors.Combine(state, t, direction), stage));
            scheme.Factorise(state, stage, Linearisation.Newton);
            AssertClose(direction, scheme.Solve(change, refine: true), "the factorised Jacobian");
        }

        // Forces and their dual problems also use the rows and columns of the given velocities.
        public void CheckCellJacobians()
        {
            var primal = (PrimalScheme)scheme;
            int size = primal.Space.LocalSize;
            double[] free = Noise(), local = new double[size];
            Array.Clear(free, primal.Space.Size, primal.Rates.Count);
            double[] change = Derivative(t =>
                primal.System.AssembleVector(() => primal.ResidualKernel(LongVectors.Combine(state, t, free), stage)));
            var product = new double[change.Length];
            var kernel = primal.JacobianKernel(state, stage, Linearisation.Newton);
            for (int cell = 0; cell < scheme.Mesh.CellCount; cell++)
            {
                double[] matrix = new double[size * size], rows = new double[size];
                kernel(cell, matrix);
                primal.Space.Gather(cell, free, local);
                Dense.Multiply(new(matrix, size, size), new(local, size, 1), new(rows, size, 1));
                primal.Space.Add(cell, rows, product);
            }

            AssertClose(change, product, "the unconstrained Jacobian");
        }

        public void CheckMatrixFreeJacobian(GalerkinScheme galerkin)
        {
            var other = scheme.HasLaw && stage.Shift != 0 ? Linearisation.PrimalDual(0) : Linearisation.Picard;
            foreach (var linearisation in (Linearisation[])[Linearisation.Newton, other])
            {
                double error = MatrixFreeProducts.Error(galerkin, state, stage, linearisation, Noise());
                Assert.True(error <= 1e-12, $"{name}: the matrix-free Jacobian is off by {error:G2}");
            }
        }

        // The residual is linear in the shift and in the history, so whole steps give its derivatives.
        public void CheckMass()
        {
            double[] residual = scheme.Residual(state, stage), free = Noise();
            double[] Change(Stage other) => LongVectors.Combine(scheme.Residual(state, other), -1, residual);
            AssertClose(Change(stage with { Shift = stage.Shift + 1 }), scheme.Mass(state, stage, state), "the mass, by the shift");
            double[] history = LongVectors.Combine(stage.History ?? new double[free.Length], -1, free);
            AssertClose(Change(stage with { History = history }), scheme.Mass(state, stage, free), "the mass, by the history");
        }

        private static double[] Derivative(Func<double, double[]> function)
        {
            double[] difference = LongVectors.Combine(function(Step), -1, function(-Step));
            Vectors.Scale(difference, 0.5 / Step);
            return difference;
        }

        private double[] Noise() => Array.ConvertAll(scheme.Rest(), _ => random.NextDouble() - 0.5);

        private void AssertClose(double[] expected, double[] found, string what)
        {
            double error = Vectors.MaxAbs(LongVectors.Combine(found, -1, expected)) / Vectors.MaxAbs(expected);
            Assert.True(error <= Tolerance, $"{name}: {what} is off by {error:G2}");
        }
    }
}
