using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Distributed;

/// <summary>PETSc's copy of an equilibrated matrix, to which each rank gives the rows that it owns.</summary>
internal sealed unsafe class PetscMatrix
{
    private readonly PetscTeam team;
    private readonly SparseMatrix source;
    private readonly SparsePattern pattern;

    // PETSc's number of each local unknown. It counts through the owned ones of all ranks in turn.
    private readonly int[] numbers;
    private nint handle;

    public PetscMatrix(PetscTeam team, SparseMatrix source)
    {
        this.team = team;
        this.source = source;
        pattern = source.Pattern;
        var overlap = pattern.Overlap;
        var counted = new double[overlap.Size];
        for (int i = 0, next = team.CountBefore(overlap.OwnedCount); i < counted.Length; i++)
            counted[i] = overlap.Owns(i) ? next++ : 0;
        overlap.Spread(counted);
        numbers = Array.ConvertAll(counted, number => (int)number);
        int least = int.MaxValue, most = 1;
        for (int node = 0; node < pattern.NodeCount; node++)
        {
            least = Math.Min(least, pattern.SizeOf(node));
            most = Math.Max(most, pattern.SizeOf(node));
        }

        most = (int)overlap.Largest(most);
        BlockSize = overlap.Any(least < most) ? 1 : most;
    }

    /// <summary>The unknowns of a node if all nodes have as many, and else 1.</summary>
    public int BlockSize { get; }

    /// <summary>Zero until the first <see cref="Fill"/>.</summary>
    public nint Handle => handle;

    /// <summary>All ranks call it together, inside <see cref="PetscTeam.InPetsc"/>.</summary>
    public void Fill(Equilibration scaling)
    {
        if (handle == 0)
            Create();
        int[] indices = [];
        double[] values = [];
        for (int node = 0; node < pattern.NodeCount; node++)
        {
            int first = pattern.NodeStarts[node], rows = pattern.SizeOf(node);
            if (!pattern.Overlap.Owns(first))
                continue;
            var columns = pattern.ColumnsOf(node);
            if (indices.Length < rows + columns.Length || values.Length < rows * columns.Length)
            {
                indices = new int[Math.Max(indices.Length, rows + columns.Length)];
                values = new double[Math.Max(values.Length, rows * columns.Length)];
            }

            numbers.AsSpan(first, rows).CopyTo(indices);
            for (int j = 0; j < columns.Length; j++)
                indices[rows + j] = numbers[columns[j]];
            for (int row = first, at = 0; row < first + rows; row++)
            {
                foreach (int column in columns)
                    values[at] = source.Values[pattern.ValueStarts[node] + at++] * scaling.Rows[row] * scaling.Columns[column];
            }

            Insert(indices.AsSpan(0, rows + columns.Length), rows, values);
        }

        team.Petsc.Call("MatAssemblyBegin", handle);
        team.Petsc.Call("MatAssemblyEnd", handle);
    }

    public void Destroy() => team.Petsc.Destroy("MatDestroy", ref handle);

    private void Create()
    {
        var petsc = team.Petsc;
        var overlap = pattern.Overlap;

        // PETSc counts in blocks.
        int[] ownColumns = new int[overlap.OwnedCount / BlockSize], otherColumns = new int[ownColumns.Length];
        for (int node = 0, row = 0; node < pattern.NodeCount; node++)
        {
            if (!overlap.Owns(pattern.NodeStarts[node]))
                continue;
            int own = 0, rows = pattern.SizeOf(node) / BlockSize;
            foreach (int column in pattern.ColumnsOf(node))
                own += overlap.Owns(column) ? 1 : 0;
            ownColumns.AsSpan(row, rows).Fill(own / BlockSize);
            otherColumns.AsSpan(row, rows).Fill((pattern.ColumnsOf(node).Length - own) / BlockSize);
            row += rows;
        }

        handle = petsc.Get("MatCreate", team.Communicator);
        petsc.Call("MatSetSizes", handle, overlap.OwnedCount, overlap.OwnedCount, overlap.WholeSize, overlap.WholeSize);
        petsc.Call("MatSetBlockSize", handle, BlockSize);
        petsc.Call("MatSetType", handle, petsc.Text("aij"));
        petsc.Call("MatSetFromOptions", handle);
        fixed (byte* own = petsc.Indices(ownColumns), others = petsc.Indices(otherColumns))
            petsc.Call("MatXAIJSetPreallocation", handle, BlockSize, (nint)own, (nint)others);
    }

    // The indices are the rows and then the columns of a dense block.
    private void Insert(Span<int> indices, int rows, double[] values)
    {
        var converted = team.Petsc.Indices(indices);
        fixed (byte* start = converted)
        fixed (double* block = values)
        {
            nint columns = (nint)start + rows * (converted.Length / indices.Length);
            team.Petsc.Call("MatSetValues", handle, rows, (nint)start, indices.Length - rows, columns, (nint)block, Petsc.Insert);
        }
    }
}
