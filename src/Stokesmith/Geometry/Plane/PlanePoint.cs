using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Geometry.Plane;

/// <summary>
/// A point or a vector of the plane as it is stored: two numbers, x before y. The digest of a mesh and the states of the dual-mixed
/// scheme rely on this layout. Arithmetic is done with <see cref="Point"/>.
/// </summary>
internal readonly record struct PlanePoint(double X, double Y)
{
    [MethodImpl(Compile.Inline)]
    public static implicit operator Point(PlanePoint point) => new(point.X, point.Y);

    [MethodImpl(Compile.Inline)]
    public static implicit operator PlanePoint(Point point) => new(point.X, point.Y);
}
