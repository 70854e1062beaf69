using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>
/// The vectors of one degree of the multigrid, on the cells that this rank holds. The velocity's nodes come first, each with its
/// components side by side, and then the pressure's; both in the order in which the cells meet them. A place is the first entry of a
/// node. What the boundary holds is zero in every vector, and no pressure is pinned.
/// </summary>
internal sealed class DegreeSpace : IDisposable
{
    private const int Free = -1, Given = -2;

    private readonly SpaceShare share;

    // For each entry, its unknown in the whole space.
    private readonly int[] unknowns;

    // For each node of the velocity: free, given, or its number among the slides.
    private readonly int[] kinds;
    private readonly int[] givenPlaces;
    private readonly (int Place, Tensor Projector)[] slides;

    // A vector in the share's order, where there are other ranks.
    private readonly double[] shared;

    /// <param name="cells">The held cells, the own ones first and along a space-filling curve.</param>
    public DegreeSpace(FlowSpace space, Constraints constraints, int[] cells)
    {
        Space = space;
        Cells = cells;
        OwnCount = space.Mesh.Share.Own.Length;
        share = new SpaceShare(space);
        Size = share.Size;
        Components = space.Frame.Components;
        VelocitySize = share.Offsets[Components];
        VelocityNodes = space.VelocityNodes.Element.Count;
        NodesPerCell = VelocityNodes + space.PressureNodes.Element.Count;
        Places = new int[checked(cells.Length * NodesPerCell)];
        unknowns = new int[Size];
        Number(space.VelocityNodes, 0, Components, 0, 0);
        Number(space.PressureNodes, Components, 1, VelocitySize, VelocityNodes);
        kinds = new int[VelocitySize / Components];
        (givenPlaces, slides) = Classify(constraints);
        shared = new double[Team.Current.Size > 1 ? Size : 0];
        Portions = new float[Size];
        Array.Fill(Portions, 1);
        Sum(Portions);
        for (int i = 0; i < Size; i++)
            Portions[i] = 1 / Portions[i];
    }

    public FlowSpace Space { get; }

    public Frame Frame => Space.Frame;

    public int Degree => Space.VelocityNodes.Element.Degree;

    /// <summary>The mesh's numbers of the held cells. All else here counts cells by their position in this list.</summary>
    public int[] Cells { get; }

    /// <summary>So many of the cells are this rank's own.</summary>
    public int OwnCount { get; }

    public int Size { get; }

    public int VelocitySize { get; }

    public int Components { get; }

    /// <summary>The number of a cell's nodes that carry a velocity.</summary>
    public int VelocityNodes { get; }

    public int NodesPerCell { get; }

    /// <summary>Cell after cell, the places of the velocity's nodes and then of the pressure's.</summary>
    public int[] Places { get; }

    /// <summary>One over the number of ranks that hold each entry, which counts it once in a sum over all of them.</summary>
    public float[] Portions { get; }

    public ReadOnlySpan<int> PlacesOf(int cell) => Places.AsSpan(cell * NodesPerCell, NodesPerCell);

    /// <summary>An entry's number in the whole space.</summary>
    public int Unknown(int entry) => unknowns[entry];

    /// <summary>Whether the boundary gives the whole velocity at a place.</summary>
    public bool IsGiven(int place) => kinds[place / Components] == Given;

    /// <summary>Whether it holds the velocity in some directions only.</summary>
    public bool Slides(int place) => kinds[place / Components] >= 0;

    /// <summary>The projection onto the free directions of the velocity at a place.</summary>
    public Tensor Projector(int place) => kinds[place / Components] switch
    {
        Free => Tensor.Identity with { ZZ = Components - 2 },
        Given => default,
        var slide => slides[slide].Projector,
    };

    /// <summary>This rank's entries of a vector of the whole space.</summary>
    public void Take<T>(double[] whole, T[] x) where T : unmanaged, INumber<T> => LongVectors.InPieces(Size, (from, count) =>
    {
        for (int i = from; i < from + count; i++)
            x[i] = T.CreateTruncating(whole[unknowns[i]]);
    });

    /// <summary>The vector of the whole space of which all ranks hold their entries.</summary>
    public double[] Collect<T>(T[] x) where T : unmanaged, INumber<T> => share.Collect(InSharedOrder(x, new double[Size]));

    /// <summary>Gives each entry the sum of what all ranks have for it.</summary>
    public void Sum<T>(T[] x) where T : unmanaged, INumber<T>
    {
        if (Team.Current.Size == 1)
            return;
        share.Sum(InSharedOrder(x, shared));
        LongVectors.InPieces(Size, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                x[i] = T.CreateTruncating(shared[share.Local(unknowns[i])]);
        });
    }

    /// <summary>Removes what the boundary holds.</summary>
    [MethodImpl(Compile.Hot)]
    public void Constrain<T>(T[] x) where T : unmanaged, INumber<T>
    {
        int components = Components;
        foreach (int place in givenPlaces)
        {
            for (int a = 0; a < components; a++)
                x[place + a] = T.Zero;
        }

        foreach (ref readonly var slide in slides.AsSpan())
        {
            var node = x.AsSpan(slide.Place, components);
            double third = components > 2 ? double.CreateTruncating(node[2]) : 0;
            var free = slide.Projector * new Point(double.CreateTruncating(node[0]), double.CreateTruncating(node[1]), third);
            for (int a = 0; a < components; a++)
                node[a] = T.CreateTruncating(free[a]);
        }
    }

    public void Dispose() => share.Dispose();

    private double[] InSharedOrder<T>(T[] x, double[] ordered) where T : unmanaged, INumber<T>
    {
        LongVectors.InPieces(Size, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                ordered[share.Local(unknowns[i])] = double.CreateTruncating(x[i]);
        });
        return ordered;
    }

    private void Number(Space nodes, int field, int width, int next, int firstInCell)
    {
        var placeOf = new int[nodes.Size];
        Array.Fill(placeOf, -1);
        for (int cell = 0; cell < Cells.Length; cell++)
        {
            int at = cell * NodesPerCell + firstInCell;
            foreach (int node in nodes.CellUnknowns(Cells[cell]))
            {
                if (placeOf[node] < 0)
                {
                    placeOf[node] = next;
                    for (int a = 0; a < width; a++)
                        unknowns[next++] = Space.Offsets[field + a] + node;
                }

                Places[at++] = placeOf[node];
            }
        }
    }

    private (int[] Given, (int, Tensor)[] Slides) Classify(Constraints constraints)
    {
        List<int> given = [], sliding = [];
        for (int node = 0; node < kinds.Length; node++)
        {
            int place = node * Components, held = 0;
            for (int a = 0; a < Components; a++)
                held += constraints.Fixed[unknowns[place + a]] ? 1 : 0;
            kinds[node] = held == 0 ? Free : held == Components ? Given : sliding.Count;
            if (held > 0)
                (held == Components ? given : sliding).Add(place);
        }

        // Each column of a projector is what the constraints leave of a unit vector.
        var found = new (int Place, Tensor Projector)[sliding.Count];
        var whole = new double[sliding.Count > 0 ? Space.Size : 0];
        for (int a = 0; a < Components && sliding.Count > 0; a++)
        {
            Array.Clear(whole);
            Space.Velocity(whole, a).Fill(1);
            constraints.ClearHeldDirections(whole);
            for (int i = 0; i < found.Length; i++)
                found[i] = (sliding[i], found[i].Projector + Tensor.Outer(Space.VelocityAt(whole, unknowns[sliding[i]]), Point.Unit(a)));
        }

        return ([.. given], found);
    }
}
