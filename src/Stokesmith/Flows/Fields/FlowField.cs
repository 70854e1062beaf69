using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Fields;

/// <summary>A computed flow at one point.</summary>
internal readonly record struct FlowSample(Point Position, Point Velocity, Tensor Gradient, double Pressure)
{
    /// <summary>With <see cref="Cell"/>, where it was taken. That decides the viscosity on the border of a region.</summary>
    public Mesh? Mesh { get; init; }

    public int Cell { get; init; }

    /// <summary>The z component of the <see cref="Curl"/>, which is all of it in a plane flow.</summary>
    public double Vorticity => Gradient.YX - Gradient.XY;

    public Point Curl => new(Gradient.ZY - Gradient.YZ, Gradient.XZ - Gradient.ZX, Vorticity);
}

/// <summary>A computed flow, whatever the scheme. It is immutable and safe to sample from several threads.</summary>
internal abstract class FlowField(MeshGeometry geometry)
{
    private CellLocator? locator;

    public MeshGeometry Geometry => geometry;

    public Mesh Mesh => geometry.Mesh;

    public DerivedOutputs Derived { get; } = new();

    /// <summary>The degree of the polynomials that show it faithfully on a cell.</summary>
    public int Degree => geometry.Element.Degree;

    /// <summary>Its highest polynomial degree, for choosing a quadrature.</summary>
    public virtual int HighestDegree => Degree;

    /// <summary>The pressure, or the pressure drop, that each of the problem's given flow rates needs.</summary>
    public virtual double[] FoundPressures => [];

    public abstract FlowSample Sample(int cell, Point reference);

    /// <summary>A fast way to sample at the same reference points of many cells.</summary>
    public virtual FlowProbe Probe(Quadrature rule) => new PointwiseProbe(this, rule);

    /// <summary>The cell and reference point at a position; null outside the fluid.</summary>
    public (int Cell, Point Reference)? Locate(Point position)
    {
        if ((locator ??= new CellLocator(Mesh)).Find(position) is not var (cell, reference))
            return null;

        // The locator follows the exact shape, which this field's cells only interpolate.
        for (int step = 0; step < 3 && Mesh.IsCurved(cell); step++)
        {
            var (reached, jacobian) = geometry.Map(cell, reference);
            reference += jacobian.Inverse * (position - reached);
        }

        return (cell, reference);
    }

    /// <summary>The flow at a position; null outside the fluid.</summary>
    public FlowSample? At(Point position) => Locate(position) is var (cell, reference) ? Sample(cell, reference) : null;

    private sealed class PointwiseProbe(FlowField field, Quadrature rule) : FlowProbe(new CellPoints(field.Geometry, rule))
    {
        public override FlowSample this[int q] => field.Sample(Map.Cell, Map.Rule.Points[q]);
    }
}
