using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Ordering;

/// <summary>
/// One dissection for all patterns that have the same cells and nodes, however many unknowns a node has in each.
/// </summary>
/// <param name="weightOf">The unknowns that a node counts for, so that it does not matter which pattern asks first.</param>
internal sealed class SharedDissection(Func<int, int> weightOf)
{
    // A Lazy is avoided here, because it would keep the exception of a cancelled run for every later run on the same mesh.
    private readonly Lock gate = new();
    private (Dissection.Part Root, int[] Cells)? found;

    public (Dissection.Part Root, int[] Cells) Of(SparsePattern pattern)
    {
        lock (gate)
        {
            if (found is null)
            {
                var dissection = new Dissection(pattern, weightOf);
                found = (dissection.Root, dissection.Cells);
            }
            return found.Value;
        }
    }
}
