using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>Short names for the compilation options of the kernels.</summary>
internal static class Compile
{
    /// <summary>
    /// Fully optimised at the first call, for kernels that are generic in their precision. They cannot be compiled ahead of time, and
    /// a whole factorisation ends before tiered compilation would catch up. On other methods it would only delay the tool's start.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
