using System.Reflection;
using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Bounds;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes.Plane;
using Stokesmith.Methods;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Tests.Bounds;

/// <summary>A proof exists only for the equations that it is about.</summary>
public class PremiseTests
{
    private static readonly FlowProblem Stokes =
        new(StructuredMesh.Rectangle(default, new Point(1, 1), 2, 2, GridCells.Diagonal), new Fluid(1)) { Equations = Equations.Stokes };

    // When this fails, decide what the new member does to the equations, make PolygonalStokes.Of or PlaneSteadyProblem.Of require the
    // value that the proofs cover, and only then list it.
    [Theory]
    [InlineData(typeof(FlowProblem))]
    [InlineData(typeof(Fluid))]
    [InlineData(typeof(BoundaryCondition))]
    [InlineData(typeof(BoundaryKind))]
    [InlineData(typeof(Equations))]
    public void EveryMemberOfAProblemIsClassified(Type type)
    {
        var classified = PolygonalStokes.Classified.Where(entry => entry.Owner == type).SelectMany(entry => entry.Members);
        var members = type.IsEnum ? Enum.GetNames(type) : StoredMembers(type).Except(["indexOfBoundary"]);
        Assert.Equal(members.Order(), classified.Order());
    }

    [Fact]
    public void OnlyTheStatedEquationsPass()
    {
        static string WhyNot(FlowProblem problem)
        {
            Assert.Equal(PolygonalStokes.Of(problem, out string whyNot) is null, whyNot is not null);
            return whyNot;
        }

        Assert.Null(WhyNot(Stokes));
        Assert.Null(WhyNot(Stokes with { Equations = Equations.NavierStokes, Fluid = new Fluid(1, Density: 0) }));
        Assert.Contains("convection", WhyNot(Stokes with { Equations = Equations.NavierStokes }));
        Assert.Contains("viscosity", WhyNot(Stokes with { Fluid = Fluid.Of(new CarreauLaw(1, 0.1, 1, 0.5), 1) }));
        Assert.Contains("slip", WhyNot(Stokes with { Boundaries = [new("top", BoundaryKind.Slip)] }));
        Assert.NotNull(WhyNot(Stokes with { Equations = (Equations)99 }));
    }

    [Fact]
    public void AnUnlistedKindOfBoundaryGetsNothingThatIsMadeForThePlane()
    {
        var other = Stokes with { Boundaries = [new("top", (BoundaryKind)99)] };
        Assert.NotNull(Stokes.AsPlaneSteady());
        Assert.Null((Stokes with { Frame = Frame.Plane with { Components = 3 } }).AsPlaneSteady());
        Assert.Null(other.AsPlaneSteady());
        Assert.Null(PolygonalStokes.Of(other, out _));
        using var scheme = Method.Of(Stokes).Discretise(Stokes.Mesh, 2);
        var flow = Solution.Of(scheme).Field;
        Assert.NotNull(StreamFunction.Of(Stokes, flow));
        Assert.Null(StreamFunction.Of(other, flow));
        var faults = MethodChecks.Faults(other with { Method = new() { Scheme = SchemeKind.DualMixed } });
        Assert.Contains("needs a steady flow in the plane", Assert.Single(faults).Cause);
    }

    [Fact]
    public void EveryProofIsMadeFromThePremises()
    {
        var proofs = typeof(IProof).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IProof))).ToList();
        Assert.NotEmpty(proofs);
        Assert.All(proofs.SelectMany(proof => proof.GetConstructors()), made =>
            Assert.Contains(made.GetParameters(), parameter => parameter.ParameterType == typeof(Premises)));
        Assert.All([typeof(Premises), typeof(PolygonalStokes), typeof(PlaneSteadyProblem)], type => Assert.Empty(type.GetConstructors()));
    }

    // The field behind a property P is named <P>k__BackingField.
    private static IEnumerable<string> StoredMembers(Type type) => type is null ? [] : type
        .GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
        .Select(field => field.Name.TrimStart('<').Split('>')[0]).Concat(StoredMembers(type.BaseType));
}
