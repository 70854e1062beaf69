using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>The exact shape of a first mesh that has curved facets. The maps of two cells agree on the facet between them.</summary>
internal interface ICurvedMap
{
    /// <summary>Whether a cell differs from the straight-sided one.</summary>
    bool Bends(int cell);

    /// <summary>The exact position of a reference point.</summary>
    Point Position(int cell, Point reference);

    /// <summary>What a boundary facet adds to the measure of its straight-sided cell; negative where it curves inwards.</summary>
    double MeasureBeyond(int facet);

    /// <summary>A box around sample points inside a facet; empty for a straight one.</summary>
    Box Bounds(int facet);
}
