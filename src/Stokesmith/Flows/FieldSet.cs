using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows;

/// <summary>Several fields evaluated together, so that formulas share their common parts.</summary>
internal sealed class FieldSet(params Field[] fields)
{
    private FormulaBatch? batch;

    /// <summary>The highest degree, or null unless all are polynomials.</summary>
    public int? PolynomialDegree => fields.All(f => f.PolynomialDegree is not null) ? fields.Max(f => f.PolynomialDegree) : null;

    private bool AllFormulas { get; } = Array.TrueForAll(fields, f => f.Formula is not null);

    public void Evaluate(Point p, Span<double> values)
    {
        if (AllFormulas)
            (batch ??= new FormulaBatch(Array.ConvertAll(fields, f => f.Formula!))).Evaluate(p.X, p.Y, values);
        for (int i = 0; i < fields.Length; i++)
            values[i] = AllFormulas ? fields[i].Finite(values[i], p) : fields[i].At(p);
    }
}
