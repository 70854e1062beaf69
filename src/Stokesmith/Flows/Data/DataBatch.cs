using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>Several fields evaluated together, so that formulas share their common parts.</summary>
internal sealed class DataBatch(params ScalarData[] fields)
{
    // On fewer cells, compiling the vector code takes longer than it saves.
    private const int ManyCells = 3000;

    private FormulaBatch? batch;

    public int Count => fields.Length;

    /// <summary>The highest degree, or null unless all are polynomials.</summary>
    public int? PolynomialDegree => fields.All(f => f.PolynomialDegree is not null) ? fields.Max(f => f.PolynomialDegree) : null;

    private bool AllFormulas { get; } = Array.TrueForAll(fields, f => f.Formula is not null);

    private FormulaBatch Batch => batch ??= new FormulaBatch(Array.ConvertAll(fields, f => f.Formula!));

    /// <summary>Makes a sampler for a rule with so many points, which will be used on so many cells.</summary>
    public DataSampler Sampler(int points, int cells) => new(this, points, AllFormulas && cells >= ManyCells ? Batch.Lanes(points) : null);

    public void Evaluate(Point p, Span<double> values)
    {
        if (AllFormulas)
            Batch.Evaluate(p.X, p.Y, p.Z, 0, values);
        for (int i = 0; i < fields.Length; i++)
            values[i] = AllFormulas ? fields[i].Finite(values[i], p) : fields[i].At(p);
    }
}
