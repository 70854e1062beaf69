using System.Runtime.InteropServices;

namespace Stokesmith.Algebra.Distributed;

/// <summary>One rank's rows of a matrix. All ranks call each method together, and only the first has a source.</summary>
internal sealed unsafe class PetscMatrix(Petsc petsc, Mpi mpi) : IDisposable
{
    private const int Insert = 1;
    private readonly int[] firstRows = new int[mpi.Size + 1];
    private nint handle;

    /// <summary>Zero until the first <see cref="Fill"/>.</summary>
    public nint Handle => handle;

    public int Size => firstRows[^1];

    public int OwnRows => firstRows[mpi.Rank + 1] - firstRows[mpi.Rank];

    public Span<double> PartOf(double[] vector, int rank) => vector.AsSpan(firstRows[rank]..firstRows[rank + 1]);

    public void Fill(RowSource? source)
    {
        if (handle == 0)
            Create(source);
        if (source is null)
            ReceiveRows();
        else
            HandOutRows(source);
        petsc.Call("MatAssemblyBegin", handle);
        petsc.Call("MatAssemblyEnd", handle);
    }

    public void Dispose() => petsc.Destroy("MatDestroy", ref handle);

    private void Create(RowSource? source)
    {
        for (int rank = 0; source is not null && rank <= mpi.Size; rank++)
            firstRows[rank] = source.FirstRow(rank, mpi.Size);
        mpi.Broadcast<int>(firstRows, 0);
        for (int rank = 1; source is not null && rank < mpi.Size; rank++)
            mpi.Send<int>(source.CountEntries(rank, mpi.Size), rank);
        int[] counts = source?.CountEntries(0, mpi.Size) ?? Receive<int>(2 * OwnRows);

        handle = petsc.Get("MatCreate", mpi.World);
        petsc.Call("MatSetSizes", handle, OwnRows, OwnRows, Size, Size);
        petsc.Call("MatSetType", handle, petsc.Text("aij"));
        petsc.Call("MatSetFromOptions", handle);
        fixed (byte* own = petsc.Indices(counts.AsSpan(0, OwnRows)), others = petsc.Indices(counts.AsSpan(OwnRows)))
            petsc.Call("MatXAIJSetPreallocation", handle, 1, (nint)own, (nint)others);
    }

    // Each parcel is announced by its two lengths, and the end by two zeros.
    private void HandOutRows(RowSource source)
    {
        for (int rank = 1; rank < mpi.Size; rank++)
        {
            foreach (var (indices, values) in source.Parcels(rank, mpi.Size))
            {
                mpi.Send([indices.Count, values.Count], rank);
                mpi.Send<int>(CollectionsMarshal.AsSpan(indices), rank);
                mpi.Send<double>(CollectionsMarshal.AsSpan(values), rank);
            }
            mpi.Send([0, 0], rank);
        }
        foreach (var (indices, values) in source.Parcels(0, mpi.Size))
            Unpack(CollectionsMarshal.AsSpan(indices), CollectionsMarshal.AsSpan(values));
    }

    private void ReceiveRows()
    {
        while (Receive<int>(2) is [> 0 and var indices, var values])
            Unpack(Receive<int>(indices), Receive<double>(values));
    }

    private T[] Receive<T>(int count) where T : unmanaged
    {
        var data = new T[count];
        mpi.Receive<T>(data, 0);
        return data;
    }

    private void Unpack(Span<int> indices, Span<double> values)
    {
        var converted = petsc.Indices(indices);
        int width = converted.Length / indices.Length;
        fixed (byte* start = converted)
        fixed (double* first = values)
        {
            for (int at = 0, done = 0; at < indices.Length;)
            {
                int rows = indices[at++], columns = indices[at++];
                nint rowList = (nint)start + at * width;
                petsc.Call("MatSetValues", handle, rows, rowList, columns, rowList + rows * width, (nint)(first + done), Insert);
                at = at + rows + columns;
                done = done + rows * columns;
            }
        }
    }
}
