using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Solid;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Fluxes;

/// <summary>A quadrature point on the boundary, with its shares of the length or area, of ∫u·n and of ∫|u|.</summary>
internal readonly record struct FluxPoint(BoundarySide Side, Point Position, double Measure, double Flux, double Speed);

/// <summary>The integrals of the given velocities over some sides, as they are written and on the exact boundary.</summary>
internal interface IGivenFluxes
{
    /// <summary>A boundary that turns by less than this angle between two sides may stand for a curved one.</summary>
    const double CornerAngle = 0.7;

    List<FluxPoint> Points { get; }

    /// <summary>By how much the sum of the points' fluxes may be off, apart from rounding.</summary>
    double Uncertainty { get; }

    /// <exception cref="InputException">A velocity is not finite.</exception>
    static IGivenFluxes Through(BoundarySide[] sides, Frame frame) =>
        frame.Dimension == 2 ? new FluxQuadrature(sides, frame) : new FaceFluxes(sides);

    /// <summary>For each of these sides, the share of its flux that may be wrong because it stands for a curved one.</summary>
    Func<BoundarySide, double> ChordDefects(BoundarySide[] all);
}
