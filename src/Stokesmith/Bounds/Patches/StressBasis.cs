using System.Collections.Concurrent;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// The Raviart–Thomas space RT_k = P_k² + x·P_k on the reference triangle, in three parts: fields with a given normal flux, fields with a
/// given divergence, and the curls of P_(k+1), which change neither. The first two hold each field twice, as both rows of a tensor.
/// </summary>
internal sealed class StressBasis
{
    private static readonly ConcurrentDictionary<int, StressBasis> Cache = new();
    private readonly Modes modes;
    private readonly PlaneTensor[][] fields;

    private StressBasis(Modes modes)
    {
        this.modes = modes;
        int k = modes.Degree, size = 2 * modes.Own + k + 1;
        var members = Array.ConvertAll(modes.Rule.Points, Members);
        List<double[]> conditions = [];
        List<Point> sidePoints = [];
        for (int side = 0; side < 3; side++)
        {
            var rule = Quadrature.OnSide(ReferenceCell.Triangle, side, 2 * k);
            var normal = rule.Normal!.Value;
            sidePoints.AddRange(rule.Points);
            foreach (var point in rule.Points)
                conditions.Add(Array.ConvertAll(Members(point), member => normal.X * member.X.Value + normal.Y * member.Y.Value));
        }

        double[] divergences = modes.Project(size, modes.Own, (q, i) => members[q][i].X.X + members[q][i].Y.Y);
        for (int m = 1; m < modes.Own; m++)
            conditions.Add([.. Enumerable.Range(0, size).Select(i => divergences[i * modes.Own + m])]);
        double[] x = modes.Project(size, modes.High, (q, i) => members[q][i].X.Value),
            y = modes.Project(size, modes.High, (q, i) => members[q][i].Y.Value);
        var inverse = new RightInverse(conditions);
        fields = new PlaneTensor[conditions.Count][];
        for (int condition = 0; condition < fields.Length; condition++)
        {
            double[] solution = inverse.Solve(row => row == condition ? 1 : 0);
            fields[condition] = PatchBasis.Gradient(i => new Point(solution[i], solution[i]), x, y, modes.High);
        }

        OnSides = modes.Table([.. sidePoints], modes.Low);
        Curls = StreamFunctions();
    }

    /// <summary>For each corner, the stream functions of its patch problem, one for each row of the stress.</summary>
    public PatchBasis[] Curls { get; }

    /// <summary>The low modes at the Gauss points of the three sides.</summary>
    public double[] OnSides { get; }

    public static StressBasis Of(int degree) => Cache.GetOrAdd(degree, k => new StressBasis(Modes.Of(k)));

    /// <summary>
    /// The field whose flux density is 1 at this Gauss point of the side and 0 at all others, and whose divergence is constant.
    /// </summary>
    public PlaneTensor[] WithFlux(int side, int point) => fields[side * (modes.Degree + 1) + point];

    /// <summary>The field that has no normal flux, and this mode as its divergence. The mode must not be the constant one.</summary>
    public PlaneTensor[] WithDivergence(int mode) => fields[3 * (modes.Degree + 1) + mode - 1];

    private (Jet X, Jet Y)[] Members(Point point)
    {
        var values = modes.At(point);
        var (x, y, _) = Jet.Coordinates(point);
        var members = new (Jet, Jet)[3 * modes.Own - modes.Low];
        for (int m = 0; m < modes.Own; m++)
        {
            members[2 * m] = (values[m], 0);
            members[2 * m + 1] = (0, values[m]);
            if (m >= modes.Low)
                members[2 * modes.Own + m - modes.Low] = ((x - 1.0 / 3) * values[m], (y - 1.0 / 3) * values[m]);
        }

        return members;
    }

    private PatchBasis[] StreamFunctions()
    {
        var element = Element.Lagrange(ReferenceCell.Triangle, modes.Degree + 1);
        var table = element.Tabulate(modes.Rule);
        var n = element.Count;
        double[] dx = modes.Project(n, modes.Own, (q, i) => table.Jets[q * n + i].X),
            dy = modes.Project(n, modes.Own, (q, i) => table.Jets[q * n + i].Y);
        var all = new PlaneTensor[2 * n][];
        for (int i = 0; i < all.Length; i++)
            all[i] = PatchBasis.Gradient(node => node == i / 2 ? new Point(1 - i % 2, i % 2) : default, dx, dy, modes.Own);
        PatchBasis At(int corner) => new(element, corner, all[(2 * element.RimCount)..], all, null);
        return [At(0), At(1), At(2)];
    }
}
