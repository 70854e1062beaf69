using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The equations cᵢ·state = Qᵢ of the <see cref="GivenRate"/>s, and the derivatives of the residual by their pressures. They are the rows
/// and the columns of a <see cref="BorderedSystem"/>, and follow the unknowns of the space in every state and residual.
/// </summary>
internal sealed class RateEquations
{
    private readonly PrimalScheme scheme;
    private readonly IReadOnlyList<GivenRate> rates;
    private readonly Func<NaturalTerms> createNaturalTerms;

    public RateEquations(PrimalScheme scheme, Func<NaturalTerms> createNaturalTerms)
    {
        this.scheme = scheme;
        this.createNaturalTerms = createNaturalTerms;
        rates = scheme.Problem.Rates;
        MemoryBudget.Require(16L * Count * scheme.Space.Size, "the border", scheme.Space.Size);
        Rows = Assemble(RowKernel);
    }

    public int Count => rates.Count;

    public double[][] Rows { get; }

    public double[][] Columns(double[] state, Stage stage) => Assemble(rate => ColumnKernel(rate, state, stage));

    /// <summary>Writes cᵢ·state − Qᵢ into the end of a residual.</summary>
    public void WriteDefects(double[] state, double[] residual, double time)
    {
        for (int i = 0; i < Count; i++)
            residual[scheme.Space.Size + i] = Vectors.Dot(Rows[i], state) - (rates[i].IsImplied ? 0 : rates[i].At(time));
    }

    /// <summary>Each cell's part of cᵢ·state.</summary>
    public double[] CellParts(int rate, double[] state)
    {
        var parts = new double[scheme.Mesh.CellCount];
        var kernel = RowKernel(rate);
        double[] row = new double[scheme.Space.LocalSize], local = new double[row.Length];
        for (int cell = 0; cell < parts.Length; cell++)
        {
            Array.Clear(row);
            kernel(cell, row);
            scheme.Space.Gather(cell, state, local);
            parts[cell] = Vectors.Dot(row, local);
        }

        return parts;
    }

    /// <summary>One cell's part of the residual's derivative by the pressure of a rate, rows of given velocities included.</summary>
    public CellKernel ColumnKernel(int rate, double[] state, Stage stage)
    {
        var outflow = Outflow(rates[rate]);
        if (!rates[rate].IsPeriodic)
            return outflow;
        var space = scheme.Space;
        var jacobian = scheme.JacobianKernel(state, stage, Linearisation.Newton);
        int pair = space.Lift!.PairAt(rate), size = space.LocalSize;
        var matrix = new double[size * size];
        return (cell, column) =>
        {
            outflow(cell, column);
            if (space.Lift.Of(pair, cell) is not { IsEmpty: false } lift)
                return;
            Array.Clear(matrix);
            jacobian(cell, matrix);
            for (int i = 0; i < size; i++)
                column[i] += Vectors.Dot(lift, matrix.AsSpan(i * size + space.LocalPressureOffset));
        };
    }

    private double[][] Assemble(Func<int, CellKernel> createKernel)
    {
        var vectors = new double[Count][];
        for (int i = 0; i < Count; i++)
            vectors[i] = scheme.System.AssembleVector(() => createKernel(i));
        return vectors;
    }

    private CellKernel RowKernel(int rate) => rates[rate] switch
    {
        { IsImplied: true } implied => PressureIntegral(implied),
        { IsPeriodic: true } => Passage(rate),
        var outlet => Outflow(outlet),
    };

    // ∫v·n over the outlet.
    private CellKernel Outflow(GivenRate rate)
    {
        var natural = createNaturalTerms();
        return (cell, row) => natural.AddOutflow(cell, rate.Boundary, row);
    }

    // ∫v·n − (χ, div v) with the pair's lift χ. Unlike the first term alone, this flux is the same through every cut across the period.
    private CellKernel Passage(int rate)
    {
        var space = scheme.Space;
        var outflow = Outflow(rates[rate]);
        var form = new GalerkinForm(scheme, Stage.Steady(blend: 0));
        var pressure = new double[space.LocalSize];
        int pair = space.Lift!.PairAt(rate);
        return (cell, row) =>
        {
            if (space.Lift.Of(pair, cell) is { IsEmpty: false } lift)
            {
                lift.CopyTo(pressure.AsSpan(space.LocalPressureOffset));
                form.AddResidual(cell, pressure, row);
            }

            outflow(cell, row);
        };
    }

    // ∫q/μ over the outlet's part of the domain. The viscosity gives this equation the unit of a flow rate, as all the others have.
    private CellKernel PressureIntegral(GivenRate rate)
    {
        var parts = new Connectivity(scheme.Mesh);
        int part = parts.PartOfCell(scheme.Sides.First(side => side.Condition.Name == rate.Boundary).Cell);
        var shapes = ShapesOf(scheme.PressureElement);
        return (cell, row) =>
        {
            shapes.Map.MoveTo(cell);
            for (int i = 0; i < shapes.Count && parts.PartOfCell(cell) == part; i++)
                row[scheme.Space.LocalPressureOffset + i] += Integral(shapes, i) / scheme.Problem.Fluid.Viscosity;
        };
    }

    // The rule is exact on curved cells too, and leaves room for a frame's weight of the geometry's degree.
    private CellValues ShapesOf(Element element)
    {
        int ofMap = scheme.Mesh.HasCurves ? 3 * scheme.Degree - 2 : 1;
        return new CellValues(
            element, new CellPoints(scheme.Geometry, Quadrature.OnCell(element.Reference, element.HighestDegree + ofMap)));
    }

    private static double Integral(CellValues shapes, int shape)
    {
        double sum = 0;
        for (int q = 0; q < shapes.Map.Count; q++)
            sum += shapes.Map.Weights[q] * shapes.Values[q * shapes.Count + shape];
        return sum;
    }
}
