using Stokesmith.Flows.Settings;
using static Stokesmith.Files.Cases.Keys.ValueShapes;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>The keys of <c>[time]</c>, <c>[method]</c>, <c>[nonlinear]</c> and <c>[adapt]</c>.</summary>
internal static class SettingKeys
{
    public static readonly TableShape InTime = new(
        new("end", new EitherShape(new ChoiceShape("periodic"), Time), "The last time, or until the flow is periodic.", Required: true),
        new("initial", new EitherShape(new ChoiceShape("rest", "steady", "exact"), Velocity), "The velocity at t = 0; rest."),
        new("frames", Integer, "How many flows are written for ParaView; 40."),
        new("period", Time, "periodic: the period of the data, if their formulas do not show it."),
        new("max_step", Time, "The longest step. The steps are chosen by the run."),
        new("max_steps", Integer, "A budget of steps for each pass."),
        new("variable", Text, "What formulas call the time; t."))
    {
        Foreign =
        [
            ("the run chooses its steps to meet the tolerances; max_step limits them",
                ["dt", "step", "timestep", "deltat", "cfl", "steps"]),
            ("write end", ["endtime", "tend", "final", "finaltime", "duration", "stop", "tmax"]),
            ("time starts at 0; a quantity's 'during' leaves out the beginning", ["start", "begin", "starttime", "t0"]),
        ],
    };

    public static readonly TableShape Method = new(
        new("scheme", Choice<SchemeKind>(), "The finite elements."),
        new("degree", new EitherShape(new ChoiceShape("auto"), Integer), "The velocity's polynomial degree."),
        new("convection", Choice<ConvectionForm>(), "The form of the convection term."),
        new("estimator", Choice<EstimatorKind>(), "How the error is bounded or estimated."),
        new("a_priori", Flag, "Also computes the a priori constants."),
        new("linear_solver", Choice<LinearSolverKind>(), "What solves the linear systems; auto takes LU, and multigrid for a large solid."),
        new("enrich", Flag, "Sharpens the proven pressure bound with a solve one degree higher."),
        new("pressure_degree", Integer, "stabilized: the pressure's degree; the velocity's by default."),
        new("tau", Choice<TauVariant>(), "stabilized: the stabilization parameter."),
        new("vertex_average", Choice<VertexAverage>(), "dual-mixed: how the estimators average at vertices."));

    public static readonly TableShape Nonlinear = new(
        new("iteration", Choice<IterationKind>(), "The nonlinear iteration."),
        new("stop", Choice<StopKind>(), "When it stops on each mesh."),
        new("tolerance", Number, "The absolute limit on the increment; implies stop = \"increment\"."),
        new("gamma", Number, "The limit on the increment over the discretisation's indicator; implies stop = \"balanced\"."),
        new("max_steps", Integer, "The most steps on one mesh."),
        new("start", Choice<StartKind>(), "The first guess on each new mesh."));

    public static readonly TableShape Adapt = new(
        new("tolerance", Number, "On the velocity error in the H¹ seminorm, relative to that seminorm of the solution."),
        new("absolute_tolerance", Any, "On the estimator's own value."),
        new("marking", Choice<MarkingKind>(), "Which cells are refined."),
        new("theta", Number, "The marking's fraction."),
        new("refinement", Choice<RefinementKind>(), "How cells are cut."),
        new("coarsen", Flag, "Also merges cells where the error is small."),
        new("max_vertices", Integer, "A budget of vertices."),
        new("max_levels", Integer, "A budget of meshes, the first included."),
        new("max_seconds", Time, "A budget of time."),
        new("min_size", Length, "Cells no larger than this are not refined."));
}
