using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Reports.Plane;

/// <summary>The stream function at the points of whichever cell a map is on.</summary>
internal sealed class StreamProbe(StreamFunction stream, CellPoints map)
{
    private readonly Tabulation shapes = stream.Space.Element.Tabulate(map.Rule);
    private readonly double[] local = new double[stream.Space.Element.Count];
    private int cell = -1;

    public double Value(int q) => shapes.Value(q, Local());

    /// <summary>The direction of the flow from ±(∂ᵧψ, −∂ₓψ), whose lines close even where those of a coarse velocity spiral.</summary>
    public Point Curl(int q) => stream.Frame.StreamSign * (map.Inverses[q].Transposed * shapes.Combine(q, Local()).Gradient).Clockwise;

    private double[] Local()
    {
        if (cell != map.Cell)
            stream.Space.Gather(cell = map.Cell, stream.Values, local);
        return local;
    }
}
