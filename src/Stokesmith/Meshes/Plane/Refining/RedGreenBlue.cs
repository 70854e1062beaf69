using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Plane.Refining;

/// <summary>Red-green-blue refinement by longest edges. Green and blue splits are never undone.</summary>
internal sealed class RedGreenBlue : ICoarsener
{
    public static RedGreenBlue Instance { get; } = new();

    public bool IsLocal => true;

    public bool Bisects => false;

    /// <summary>Cuts marked triangles into four similar ones, and others into two, three or four as conformity needs.</summary>
    public static Refinement Refine(Mesh mesh, ReadOnlySpan<bool> marked)
    {
        if (mesh.Reference != ReferenceCell.Triangle)
            throw new ArgumentException("Only triangles can be refined locally.", nameof(mesh));
        var flagged = FlagEdges(mesh, marked, out int cellCount);
        var builder = new RefinementBuilder(mesh, mesh.EdgeCount, cellCount);
        for (int cell = 0; cell < mesh.CellCount; cell++)
            Cut(mesh, cell, flagged, builder);
        return builder.Build();
    }

    Refinement IRefiner.Refine(Mesh mesh, ReadOnlySpan<byte> depths)
    {
        var marked = new bool[depths.Length];
        for (int cell = 0; cell < marked.Length; cell++)
            marked[cell] = depths[cell] > 0;
        return Refine(mesh, marked);
    }

    /// <summary>Its own cuts cannot be taken back one by one, so the mesh is rebuilt by bisection.</summary>
    public Refinement Rebuild(Mesh mesh, ReadOnlySpan<sbyte> depthChanges) => Coarsening.Rebuild(mesh, depthChanges);

    private static void AddLongestFirst(RefinementBuilder builder, int cell, params ReadOnlySpan<RootedVertex> corners)
    {
        int side = Triangles.LongestSide(builder.Position(corners[0]), builder.Position(corners[1]), builder.Position(corners[2]));
        builder.Add(cell, cell, corners[side], corners[(side + 1) % 3], corners[(side + 2) % 3]);
    }

    private static int LongestSide(Mesh mesh, int cell) =>
        Triangles.LongestSide(mesh.Corner(cell, 0), mesh.Corner(cell, 1), mesh.Corner(cell, 2));

    // Flags all edges of marked cells, and then the longest edge of each cell that has a flagged one. Each flag adds a cell on either side
    // of its edge.
    private static bool[] FlagEdges(Mesh mesh, ReadOnlySpan<bool> marked, out int cellCount)
    {
        var flagged = new bool[mesh.EdgeCount];
        var pending = new Stack<int>();
        cellCount = mesh.CellCount;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int side = 0; side < 3 && marked[cell]; side++)
                pending.Push(mesh.CellEdges(cell)[side]);
            while (pending.TryPop(out int edge))
            {
                if (flagged[edge])
                    continue;
                flagged[edge] = true;
                var (first, second) = mesh.FacetCells(edge);
                cellCount += second < 0 ? 1 : 2;
                pending.Push(mesh.CellEdges(first)[LongestSide(mesh, first)]);
                if (second >= 0)
                    pending.Push(mesh.CellEdges(second)[LongestSide(mesh, second)]);
                else if (mesh.Partner(edge) is >= 0 and var partner)
                    pending.Push(partner);
            }
        }

        return flagged;
    }

    private static void Cut(Mesh mesh, int cell, bool[] flagged, RefinementBuilder builder)
    {
        int i = LongestSide(mesh, cell), j = (i + 1) % 3, k = (i + 2) % 3;
        var edges = mesh.CellEdges(cell);
        RootedVertex a = builder.Corner(cell, i), b = builder.Corner(cell, j), c = builder.Corner(cell, k);
        if (!flagged[edges[i]])
        {
            builder.Add(cell, cell, a, b, c);
            return;
        }

        if (flagged[edges[j]] && flagged[edges[k]])
        {
            UniformRefinement.CutTriangle(mesh, cell, builder);
            return;
        }

        var m = builder.Midpoint(cell, edges[i], a, b);
        AddHalf(edges[k], c, a);
        AddHalf(edges[j], b, c);

        void AddHalf(int edge, RootedVertex from, RootedVertex to)
        {
            if (!flagged[edge])
            {
                AddLongestFirst(builder, cell, from, to, m);
                return;
            }

            var middle = builder.Midpoint(cell, edge, from, to);
            AddLongestFirst(builder, cell, m, from, middle);
            AddLongestFirst(builder, cell, to, m, middle);
        }
    }
}
