using System.Runtime.InteropServices;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles;

/// <summary>Leaves each cell of a file once, and only those of the fluid.</summary>
internal static class CellSelection
{
    /// <summary>A cell that is listed several times, as Gmsh's format 2 does for each of its groups, gets the groups of all.</summary>
    public static void MergeRepeated(RawMesh raw)
    {
        var cells = CollectionsMarshal.AsSpan(raw.Cells);
        var distinct = new HashSet<int>(cells.Length, new SameCorners(raw));
        var kept = 0;
        var needless = 0;
        var firstNeedless = default(RawElement);
        foreach (var cell in cells)
        {
            cells[kept] = cell;
            if (distinct.Add(kept))
            {
                kept++;
                continue;
            }

            distinct.TryGetValue(kept, out int index);
            var groups = cells[index].Groups.With(cell.Groups, raw.Source, cell.Offset);
            if (groups == cells[index].Groups && needless++ == 0)
                firstNeedless = cell;
            cells[index] = cells[index] with { Groups = groups };
        }

        CollectionsMarshal.SetCount(raw.Cells, kept);
        if (needless > 0)
            raw.Warnings.Add($"{raw.Source.Place(firstNeedless.Offset)}: "
                + $"{raw.Describe(firstNeedless)} is listed again and counts once{RawMesh.Likewise(needless)}");
    }

    /// <exception cref="InputException">One of the names is that of no region with cells.</exception>
    public static void KeepRegions(RawMesh raw, IReadOnlyList<string> names)
    {
        HashSet<GroupSet> sets = [.. raw.Cells.Select(cell => cell.Groups)];
        var regions = sets.SelectMany(set => set.Numbers).Distinct().Order().Select(raw.Regions.GroupOf).ToList();
        if (names.FirstOrDefault(name => !regions.Exists(region => region.Matches(name))) is { } unknown)
        {
            var labels = regions.ConvertAll(region => region.Label);
            string list = string.Join(", ", labels.Take(20)) + (labels.Count > 20 ? ", ..." : "");
            string known = labels.Count == 0
                ? ". The mesh file has no regions"
                : $"{Spelling.Hint(unknown, labels)} The regions are {list}";
            throw new InputException($"there is no region '{unknown}'{known}", MeshChoice.FluidKey);
        }

        sets.RemoveWhere(set => !set.Numbers.Exists(number => names.Any(raw.Regions.GroupOf(number).Matches)));
        raw.Cells.RemoveAll(cell => !sets.Contains(cell.Groups));
    }

    /// <summary>Compares cells by their corners, whichever they start with and whichever way they turn.</summary>
    private sealed class SameCorners(RawMesh raw) : IEqualityComparer<int>
    {
        public bool Equals(int first, int second)
        {
            ReadOnlySpan<int> these = raw.Corners(raw.Cells[first]), those = raw.Corners(raw.Cells[second]);
            return these.Length == those.Length && !these.ContainsAnyExcept(those) && !those.ContainsAnyExcept(these);
        }

        public int GetHashCode(int cell)
        {
            int sum = 0;
            foreach (int node in raw.Corners(raw.Cells[cell]))
                sum += HashCode.Combine(node);
            return sum;
        }
    }
}
