using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Values;

/// <summary>
/// The Cartesian axes of a flow. A <see cref="Point"/> always has three entries, while arrays hold only those that the frame has,
/// so vectors pass between the two through this type.
/// </summary>
/// <param name="Dimension">The number of coordinates that the flow depends on, which is the mesh's dimension.</param>
/// <param name="Components">The number of components of a velocity, which is at least the dimension.</param>
internal readonly record struct Frame(int Dimension, int Components)
{
    public static Frame Plane => Cartesian(2);

    public static Frame Cartesian(int dimension) => new(dimension, dimension);

    /// <summary>The vector whose component a is at first + a·stride.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Read(ReadOnlySpan<double> values, int first, int stride) =>
        new(values[first], values[first + stride], Components > 2 ? values[first + 2 * stride] : 0);

    /// <summary>Stores component a of a vector at first + a·stride.</summary>
    [MethodImpl(Compile.Inline)]
    public void Write(Point vector, Span<double> values, int first, int stride)
    {
        values[first] = vector.X;
        values[first + stride] = vector.Y;
        if (Components > 2)
            values[first + 2 * stride] = vector.Z;
    }

    /// <summary>Adds component a of a vector to the entry first + a·stride.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(Point vector, Span<double> values, int first, int stride)
    {
        values[first] += vector.X;
        values[first + stride] += vector.Y;
        if (Components > 2)
            values[first + 2 * stride] += vector.Z;
    }
}
