using Stokesmith.Flows.Boundaries;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Features;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Unsteady;

/// <summary>
/// What a problem's data do in time: where they jump or kink, and how long a step may be so that it misses no pulse. Both come from
/// enclosures of the formulas, as in space, so no feature is too narrow to be found.
/// </summary>
internal sealed class DataTimeline
{
    // A switch is located to this share of its time, and lies just after the break that is reported for it.
    private const double Sharpness = 2e-13;

    // Switches that are nearer to each other than this share of the time are one.
    private const double Apart = 1e-9;

    // A formula that switches without end is given up after so many enclosures for one switch.
    private const int MostEnclosures = 200_000;

    // A formula in which time and position are entangled is followed at so many places of each boundary, and of the domain.
    private const int Places = 12;

    private const int EvenInstants = 64, MostInstants = 2048;

    private readonly FeatureSearch? search;
    private readonly bool maySwitch;

    public DataTimeline(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        List<Formula> outer = [], inner = [];
        void Follow(Formula[]? formulas, Func<IEnumerable<Point>> places)
        {
            IsRough |= formulas is null;
            formulas = Array.FindAll(formulas ?? [], formula => formula.UsesTime);
            inner.AddRange(TimeFactors.Parts(formulas, part => !part.UsesSpace));
            outer.AddRange(Outermost(formulas));
            var entangled = TimeFactors.Parts(formulas, part => part.UsesTime && part.UsesSpace && IsFunction(part));
            IsRough |= Array.Exists(entangled, Moves);
            foreach (var point in entangled.Length > 0 ? Spread([.. places()]) : [])
                outer.AddRange(entangled.Select(part => part.With(0, point.X).With(1, point.Y).With(2, point.Z)));
        }

        if (problem.Force.VariesInTime)
            Follow(problem.Force.Formulas,
                () => Enumerable.Range(0, mesh.CellCount).Select(cell => mesh.Position(cell, mesh.Reference.Centroid)));
        foreach (var condition in problem.Boundaries.Where(condition => condition.VariesInTime))
            Follow(condition.Formulas,
                () => mesh.FacetsOf(condition.Name).SelectMany(facet => BoundarySide.Of(problem, mesh, facet).InnerLattice(3)));

        // A part within a function, as the phase of a travelling wave, may hide a pulse, but need not repeat itself when the data do.
        Courses = AlongX(outer);
        var courses = AlongX([.. inner, .. outer]);
        maySwitch = Array.Exists(courses, course => !course.IsSmooth);
        if (FeatureTape.Of(courses) is { } tape)
            search = new FeatureSearch(tape, new Interval(0, problem.Time?.End ?? 1e9), 0, 0);
        Varies = IsRough || courses.Length > 0;
    }

    public bool Varies { get; }

    /// <summary>
    /// Whether the data may have kinks that no step ends on: those that travel, or those of a function without a formula.
    /// </summary>
    public bool IsRough { get; private set; }

    /// <summary>Functions of x that vary as the data do with the time x.</summary>
    public IReadOnlyList<Formula> Courses { get; }

    /// <summary>Whether no function of the data has a scale of its own that is short beside this interval. Switches do not count.</summary>
    public bool IsBroad(double from, double to) => Find(from, to) is not { IsSwitch: false };

    /// <summary>The last moment before the first jump or kink after a time; null if there is none up to the limit.</summary>
    public double? BreakAfter(double time, double limit)
    {
        int budget = MostEnclosures;
        double scale = 1e-6 * limit;
        double? First(double from, double to)
        {
            if (Find(from, to) is not { } feature || budget-- < 0)
                return null;

            // Just after t = 0 rounding makes a root, as that of sin(t)², look narrow on every scale.
            if (!feature.IsSwitch && to < scale)
                return null;
            if (to - from <= Sharpness * Math.Max(to, scale))
                return feature.IsSwitch ? from - (to - from) : null;

            // The halves overlap, since a switch that lies on an interval's end is not in it.
            return First(from, from + 0.55 * (to - from)) ?? First(from + 0.45 * (to - from), to);
        }

        double start = time + Apart * Math.Max(time, scale), end = limit * (1 + Apart);
        double? found = maySwitch && start < end ? First(start, end) : null;
        IsRough |= budget < 0;
        return found;
    }

    /// <summary>Times in an interval at which the data show all that they do in it. None is a round number.</summary>
    public double[] Instants(double end)
    {
        const double Odd = 0.3819660112501051;
        var pieces = new Queue<(double From, double To)>(
            Enumerable.Range(0, EvenInstants).Select(i => (end * i / EvenInstants, end * (i + 1) / EvenInstants)));
        List<double> instants = [];
        while (pieces.TryDequeue(out var piece))
        {
            var (from, to) = piece;
            instants.Add(from + Odd * (to - from));
            if (instants.Count + pieces.Count >= MostInstants || to - from < Apart * end || Find(from, to) is null)
                continue;
            pieces.Enqueue((from, 0.5 * (from + to)));
            pieces.Enqueue((0.5 * (from + to), to));
        }

        instants.Sort();
        return [.. instants];
    }

    // The parts without the position that lie in no function of it.
    private static IEnumerable<Formula> Outermost(Formula[] formulas)
    {
        var seen = new HashSet<Formula>(ReferenceEqualityComparer.Instance);
        for (var open = new Stack<Formula?>(formulas); open.TryPop(out var part);)
        {
            if (part is not { UsesTime: true } || !seen.Add(part))
                continue;
            if (!part.UsesSpace)
                yield return part;
            else if (!IsFunction(part))
                Array.ForEach([part.A, part.B, part.C], open.Push);
        }
    }

    private static bool IsFunction(Formula part) =>
        part.Operation is >= Operation.Power and not (Operation.Chain or Operation.If or Operation.And or Operation.Or or Operation.Not)
        || (part.Operation == Operation.Divide && part.B is { UsesTime: true, UsesSpace: true });

    private static bool Moves(Formula part) => new Tape([part]).Nodes.Any(node => node is { UsesTime: true, UsesSpace: true }
        && node.Operation is >= Operation.Abs and not (Operation.If or Operation.And or Operation.Or or Operation.Not));

    private static IEnumerable<Point> Spread(Point[] points) =>
        Enumerable.Range(0, Math.Min(Places, points.Length))
            .Select(i => points[(int)((i + 0.5) * points.Length / Math.Min(Places, points.Length))]);

    // The search for features runs along x, so the time takes its slot.
    private static Formula[] AlongX(List<Formula> parts) =>
        [.. parts.Where(part => part.UsesTime).DistinctBy(part => part.ToString()).Select(AlongX)];

    private static Formula AlongX(Formula course)
    {
        var tape = new Tape([course]);
        return tape.Replace(step => tape.Steps[step].Slot == Variables.TimeSlot ? Formula.Variable(0) : null);
    }

    private Feature? Find(double from, double to) =>
        search?.Find(new(new Affine(0.5 * (from + to), 0.5 * (to - from), 0, 0, 1e-15 * to), default), [-1, 0, 0, 1, 0, 0]);
}
