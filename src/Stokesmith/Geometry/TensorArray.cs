namespace Stokesmith.Geometry;

/// <summary>Many tensors, of which only the upper left block of the given size is kept, so that a plane flow stores no zeros.</summary>
internal readonly struct TensorArray(int count, int size)
{
    private readonly double[] entries = new double[count * size * size];

    public Tensor this[int index]
    {
        get => Tensor.Read(entries.AsSpan(index * size * size), size);
        set => value.Write(entries.AsSpan(index * size * size), size);
    }
}
