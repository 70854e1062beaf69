using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>A case being drawn at random: its dice, its text so far, and its answers. A seed always gives the same case.</summary>
internal sealed class CaseDraft(int seed)
{
    // The budget keeps a run short. One that spends it must still report honest errors.
    private const int MostPlaneVertices = 2000, MostSolidVertices = 300;

    // A solid's plane twin may ask for more digits than so few tetrahedra can give.
    private const double TightestInSolid = 3e-4;

    // The closed forms and their quadrature are good to this share of the answer's size.
    private const double Precision = 1e-11;

    private const double ShareOfSingleSolves = 0.3;

    private readonly StringBuilder text = new();
    private readonly Dictionary<string, Answer> answers = [];
    private ulong state = (ulong)seed * 0xD1342543DE82EF95;
    private bool hasMesh;

    /// <summary>Whether the kinds that draw a channel draw a pipe about the x axis instead.</summary>
    public bool IsRound { get; set; }

    /// <summary>Whether the case is, or will be made, a solid. It then gets coarse meshes and a small budget.</summary>
    public bool IsSolid { get; set; }

    private int MostVertices => IsSolid ? MostSolidVertices : MostPlaneVertices;

    public KnownCase Finish() => new(text.ToString(), answers);

    /// <summary>Rounds to the few digits that a user would type.</summary>
    public static double Typed(double value, int digits = 4) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public double Between(double low, double high) => Typed(low + (high - low) * Next());

    /// <summary>Uniform in the logarithm.</summary>
    public double Spread(double low, double high) => Typed(low * Math.Pow(high / low, Next()), 2);

    public int Whole(int least, int most) => least + (int)((most - least + 1) * Next());

    public bool Chance(double probability) => Next() < probability;

    public T Pick<T>(params T[] choices) => choices[Whole(0, choices.Length - 1)];

    /// <summary>Adds lines of dotted keys, whose order does not matter.</summary>
    public void Add(FormattableString lines) => text.Append(Invariant(lines)).Append('\n');

    public void Rewrite(Func<string, string> change)
    {
        string changed = change(text.ToString());
        text.Clear().Append(changed);
    }

    public void Bricks(int nx, int ny, int nz)
    {
        Add($"domain.divisions = [{nx}, {ny}, {nz}]");
        hasMesh = true;
    }

    /// <summary>A rectangle with a grid, a mesh of a given size, or the default mesh.</summary>
    public void Rectangle(double x0, double y0, double x1, double y1)
    {
        if (IsSolid)
        {
            Add($"domain.rectangle = [{x0}, {y0}, {x1}, {y1}]");
            Size(Math.Sqrt((x1 - x0) * (y1 - y0)) * Between(0.25, 0.4));
            return;
        }

        if (Chance(0.35))
        {
            int rows = Whole(2, 8);
            Grid(x0, y0, x1, y1, Math.Clamp((int)(rows * (x1 - x0) / (y1 - y0) * Between(0.5, 1)), 2, 60), rows);
            return;
        }

        Add($"domain.rectangle = [{x0}, {y0}, {x1}, {y1}]");
        if (Chance(0.5))
            Size(Math.Sqrt((x1 - x0) * (y1 - y0)) * Between(0.1, 0.4));
    }

    public void Grid(double x0, double y0, double x1, double y1, int columns, int rows)
    {
        Add($"domain.rectangle = [{x0}, {y0}, {x1}, {y1}]");
        Add($"domain.divisions = [{columns}, {rows}]");
        Add($"domain.cells = \"{Pick("diagonal", "diagonal", "crossed")}\"");
        hasMesh = true;
    }

    public void Size(double size)
    {
        Add($"domain.size = {Typed(size, 2)}");
        hasMesh = true;
    }

    /// <summary>For a flow that solves both: Stokes's equations may get a proof, and Navier and Stokes's get an estimate.</summary>
    public void EitherEquations() => Add($"flow.equations = \"{Pick("stokes", "navier-stokes")}\"");

    /// <summary>Stokes's equations, at times with an estimate where there could be a proof.</summary>
    public void Stokes()
    {
        Add($"flow.equations = \"stokes\"");
        if (Chance(0.3))
            Add($"method.estimator = \"enriched\"");
    }

    /// <summary>Asks for a quantity in a single solve, or to between <paramref name="tightest"/> and a tenth of its size.</summary>
    /// <param name="keys">The keys of its table.</param>
    /// <param name="size">What the tolerance refers to, if not the answer.</param>
    /// <param name="uncertainty">What the answer may be off by beyond the usual, as through the rounding of large coordinates.</param>
    public void Ask(FormattableString keys, double answer, double tightest, double? size = null, double uncertainty = 0)
    {
        double scale = size ?? Math.Abs(answer);
        answers["q"] = new Answer(answer, Precision * scale + uncertainty);

        // The default mesh of a single solve is too large for thousands of runs, so only cases with a mesh of their own get one.
        if (hasMesh && Chance(ShareOfSingleSolves))
        {
            Add($"quantity.q = {{ {Invariant(keys)} }}");
            return;
        }

        double share = Spread(IsSolid ? Math.Max(tightest, TightestInSolid) : tightest, 0.1);
        Add($"quantity.q = {{ {Invariant(keys)}, tolerance = {Typed(scale * share, 2)} }}");
        Add($"adapt.max_vertices = {MostVertices}");
    }

    /// <summary>Asks for the velocity in the H¹ seminorm, which needs an <c>[exact]</c> table.</summary>
    public void AskVelocity(double tightest, double loosest = 0.1)
    {
        Add($"adapt.tolerance = {Spread(IsSolid ? Math.Max(tightest, Math.Sqrt(TightestInSolid) / 2) : tightest, loosest)}");
        Add($"adapt.max_vertices = {MostVertices}");
    }

    // SplitMix64, whose streams are unrelated even for neighbouring seeds.
    private double Next()
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return ((z ^ (z >> 31)) >> 11) / (double)(1UL << 53);
    }
}
