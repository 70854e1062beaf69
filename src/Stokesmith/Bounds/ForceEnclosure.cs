using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Bounds;

/// <summary>
/// Proves that on each cell the force lies within a remainder ρ of some polynomial whose square <see cref="Rule"/> integrates exactly.
/// The rule's weights are positive, so it then errs by at most 2ρ√|T| in a norm, however narrow a peak between its points.
/// </summary>
internal sealed class ForceEnclosure
{
    // Below this many cells a higher order costs little, and the cells are large enough to need it.
    private const int CoarseMesh = 1500;

    private readonly Formula[] components;
    private readonly Mesh mesh;
    private readonly int order;
    private readonly bool isExact;

    /// <param name="degree">Of the velocity; the rule also integrates the square of one degree more.</param>
    public ForceEnclosure(FlowProblem problem, Mesh mesh, int degree)
    {
        this.mesh = mesh;
        components = [problem.Force.X.Formula!, problem.Force.Y.Formula!];
        isExact = problem.Force.PolynomialDegree < TaylorSeries.MaxOrder;
        order = isExact ? problem.Force.PolynomialDegree!.Value + 1
            : Math.Min(TaylorSeries.MaxOrder, degree + (mesh.CellCount < CoarseMesh || problem.Quantities.Count > 0 ? 6 : 4));
        Rule = Quadrature.OnCell(mesh.Reference, 2 * Math.Max(order - 1, degree + 1));
        Errors = new double[mesh.CellCount];
        IsRough = new bool[mesh.CellCount];
    }

    public Quadrature Rule { get; }

    /// <summary>2ρ√|T| on each cell, after <see cref="Enclose"/>.</summary>
    public double[] Errors { get; }

    /// <summary>Whether the force may have a jump or a kink in the cell, so that refinement lessens ρ slowly or not at all.</summary>
    public bool[] IsRough { get; }

    /// <summary>
    /// The box without a rim as wide as the rounding of its coordinates, so that a formula's switch along a mesh line lies outside it.
    /// </summary>
    public static (Interval X, Interval Y) Inside(Box box)
    {
        static Interval Shrink(double low, double high)
        {
            double rim = 1e-15 * Math.Max(Math.Abs(low), Math.Abs(high));
            return high - low > 2 * rim ? new(low + rim, high - rim) : new(low, high);
        }
        return (Shrink(box.Lower.X, box.Upper.X), Shrink(box.Lower.Y, box.Upper.Y));
    }

    /// <summary>Σ_j |c_j|·x^(n−j)·y^j for the Taylor coefficients c of order n, and the most by which x and y change.</summary>
    public static double Remainder(ReadOnlySpan<Interval> coefficients, Point reach)
    {
        double sum = 0, power = 1;
        foreach (var coefficient in coefficients)
        {
            sum = sum * reach.X + coefficient.Magnitude * power;
            power = power * reach.Y;
        }
        return sum;
    }

    /// <summary>Encloses the coefficients on boxes around many cells at once, and halves a box while a remainder in it matters.</summary>
    /// <param name="harmless">An error of this size in the dual norm of the force, ν·|u − u_h|₁, does not matter.</param>
    /// <exception cref="NoBoundException">The force has no finite enclosure somewhere.</exception>
    public void Enclose(double harmless)
    {
        if (isExact)
            return;
        double negligible = harmless / (mesh.Diameter() * Math.Sqrt(mesh.TotalMeasure()));
        var boxes = new Box[mesh.CellCount];
        for (int cell = 0; cell < boxes.Length; cell++)
            boxes[cell] = mesh.CornerBox(cell);
        Array.Fill(Errors, double.PositiveInfinity);
        for (List<int>[] groups = [[.. Enumerable.Range(0, boxes.Length)]]; groups.Length > 0;)
        {
            var halves = new List<int>[2 * groups.Length];
            Workers.For(groups.Length, i => (halves[2 * i], halves[2 * i + 1]) = Halve(Visit(groups[i], boxes, negligible), boxes), 1);
            groups = Array.FindAll(halves, half => half.Count > 0);
        }

        for (int cell = 0; cell < boxes.Length; cell++)
            Errors[cell] *= 2 * Math.Sqrt(mesh.Measure(cell));
    }

    private static (List<int>, List<int>) Halve(List<int> cells, Box[] boxes)
    {
        var (lower, upper) = cells.Aggregate(Box.Empty, (box, cell) => box.With(boxes[cell].Center));
        int axis = upper.X - lower.X >= upper.Y - lower.Y ? 0 : 1;
        bool IsLow(int cell) => boxes[cell].Center[axis] < 0.5 * (lower[axis] + upper[axis]);
        var low = cells.FindAll(IsLow);
        return low.Count > 0 ? (low, cells.FindAll(cell => !IsLow(cell))) : (cells[..(cells.Count / 2)], cells[(cells.Count / 2)..]);
    }

    // Returns the cells that need a smaller box.
    private List<int> Visit(List<int> cells, Box[] boxes, double negligible)
    {
        var box = cells.Aggregate(Box.Empty, (around, cell) => around.With(boxes[cell]));
        var (x, y) = Inside(box);
        Interval wholeX = new(box.Lower.X, box.Upper.X), wholeY = new(box.Lower.Y, box.Upper.Y);
        double spread = 0.5 * double.Hypot(components[0].Enclose(wholeX, wholeY).Width, components[1].Enclose(wholeX, wholeY).Width);
        Span<Interval> first = stackalloc Interval[TaylorSeries.Length(order)], second = stackalloc Interval[TaylorSeries.Length(order)];
        bool smooth = spread > negligible && double.IsFinite(spread)
            && components[0].TaylorCoefficients(x, y, order, first) && components[1].TaylorCoefficients(x, y, order, second);
        foreach (int cell in cells)
        {
            var reach = boxes[cell].Extent / 2;
            double taylor =
                smooth ? double.Hypot(Remainder(first[^(order + 1)..], reach), Remainder(second[^(order + 1)..], reach)) : spread;
            Errors[cell] = double.MinNumber(Errors[cell], double.MinNumber(spread, taylor));
        }

        if (cells is not [var only])
            return cells.FindAll(cell => !(Errors[cell] <= negligible));
        if (!double.IsFinite(Errors[only]))
            throw new NoBoundException($"the force's formula has no finite enclosure near {box.Center}");
        IsRough[only] = Errors[only] > negligible && Errors[only] == spread
            && !(smooth && components[0].TaylorCoefficients(wholeX, wholeY, 1, first[..3])
                && components[1].TaylorCoefficients(wholeX, wholeY, 1, first[..3]));
        return [];
    }
}
