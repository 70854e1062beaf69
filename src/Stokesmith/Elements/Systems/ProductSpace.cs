using Stokesmith.Meshes;

namespace Stokesmith.Elements.Systems;

/// <summary>Several scalar fields on one mesh. Global and local vectors both hold one field after the other.</summary>
internal class ProductSpace
{
    public ProductSpace(params Space[] fields)
    {
        Components = fields;
        Offsets = new int[fields.Length + 1];
        LocalOffsets = new int[fields.Length + 1];
        for (int f = 0; f < fields.Length; f++)
        {
            Offsets[f + 1] = checked(Offsets[f] + fields[f].Size);
            LocalOffsets[f + 1] = LocalOffsets[f] + fields[f].Element.Count;
        }
    }

    public Space[] Components { get; }

    public int[] Offsets { get; }

    public int[] LocalOffsets { get; }

    public Mesh Mesh => Components[0].Mesh;

    public int Size => Offsets[^1];

    public int LocalSize => LocalOffsets[^1];

    public Span<double> Part(double[] global, int field) => global.AsSpan(Offsets[field], Components[field].Size);

    public void CellUnknowns(int cell, Span<int> unknowns)
    {
        for (int f = 0, at = 0; f < Components.Length; f++)
        {
            foreach (int unknown in Components[f].CellUnknowns(cell))
                unknowns[at++] = Offsets[f] + unknown;
        }
    }

    public virtual void Gather(int cell, ReadOnlySpan<double> global, Span<double> local)
    {
        for (int f = 0; f < Components.Length; f++)
            Components[f].Gather(cell, global[Offsets[f]..], local[LocalOffsets[f]..]);
    }

    public void Add(int cell, ReadOnlySpan<double> local, Span<double> global)
    {
        for (int f = 0, at = 0; f < Components.Length; f++)
        {
            var part = global[Offsets[f]..];
            foreach (int unknown in Components[f].CellUnknowns(cell))
                part[unknown] += local[at++];
        }
    }

    /// <summary>Interpolates a vector of <paramref name="source"/>, which has the same fields on the same mesh.</summary>
    public double[] Interpolate(ProductSpace source, double[] values)
    {
        var result = new double[Size];
        Runtime.Workers.For(Components.Length, f =>
            Components[f].Interpolate(source.Components[f], source.Part(values, f), Part(result, f)), 1);
        return result;
    }
}
