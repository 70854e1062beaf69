using Stokesmith.Geometry;

namespace Stokesmith.Schemes;

/// <summary>The parts of a <see cref="MomentumTangent"/> that may differ from zero, beside its drag and its viscosity.</summary>
[Flags]
internal enum TangentParts
{
    None = 0,
    Advection = 1,
    Response = 2,
    Compression = 4,

    /// <summary>The softening and the dual.</summary>
    Law = 8,
}

/// <summary>
/// How the weak form's source and flux change at one point, if the velocity changes by δ and its gradient by G:
/// δsource = G·Advection + Drag·δ + Response·δ + (tr G)·Compression, and
/// δflux = Viscosity·Deformation(G) + (Softening : G)·Dual + (Dual : G)·Softening − δp·I.
/// Assembled and matrix-free Jacobians are both made from it.
/// </summary>
internal struct MomentumTangent
{
    public Point Advection, Compression;
    public double Drag, Viscosity;
    public Tensor Response, Softening, Dual;
}
