using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra;

/// <summary>Short names for the compilation options of the kernels.</summary>
internal static class Compile
{
    /// <summary>Fully optimised from the first call: a whole factorisation ends before tiered compilation would catch up.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
