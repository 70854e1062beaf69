using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Geometry.Plane;

/// <summary>The operations that ignore z. They stand apart so that the layering test finds each use in shared code.</summary>
internal static class PlaneOperations
{
    extension(Point vector)
    {
        /// <summary>This vector turned clockwise by a right angle: the outward normal of an anticlockwise tangent.</summary>
        public Point Clockwise { [MethodImpl(Compile.Inline)] get => new(vector.Y, -vector.X); }

        /// <summary>The z component of the cross product.</summary>
        [MethodImpl(Compile.Inline)]
        public double Cross(Point other) => vector.X * other.Y - vector.Y * other.X;

        [MethodImpl(Compile.Inline)]
        public void Deconstruct(out double x, out double y) => (x, y) = (vector.X, vector.Y);
    }

    extension(Tensor tensor)
    {
        /// <summary>The upper left 2×2 block.</summary>
        public PlaneTensor InPlane { [MethodImpl(Compile.Inline)] get => new(tensor.XX, tensor.XY, tensor.YX, tensor.YY); }
    }
}
