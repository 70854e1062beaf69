using System.Globalization;
using System.Text.RegularExpressions;
using Group = Stokesmith.Meshes.Group;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>The element sets, node sets and surfaces of an Abaqus input file. Their names are the same in any letter case.</summary>
internal sealed partial class AbaqusSets(Scanner scanner)
{
    // These are the corners of the faces S1, S2 and so on. A plane element's sides run from each corner to the next.
    private static readonly Dictionary<ElementKind, int[][]> Faces = new()
    {
        [ElementKind.Tetrahedron] = ElementKind.Digits("012 031 132 230"),
        [ElementKind.Pyramid] = ElementKind.Digits("0123 041 142 243 340"),
        [ElementKind.Prism] = ElementKind.Digits("012 345 0143 1254 2035"),
        [ElementKind.Hexahedron] = ElementKind.Digits("0123 4765 0451 1562 2673 3740"),
    };

    private readonly OrderedDictionary<string, LabelSet> elementSets = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, LabelSet> nodeSets = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The numbers in the element set of this name, which a block adds to; null without a name.</summary>
    public HashSet<long>? OfElements(string? name, AbaqusBlock block) => Open(elementSets, name, block);

    public HashSet<long>? OfNodes(string? name, AbaqusBlock block) => Open(nodeSets, name, block);

    /// <summary>Reads the sets and surfaces, and makes groups of them. All nodes and elements must have been read.</summary>
    public void Apply(List<AbaqusBlock> blocks, RawMesh mesh)
    {
        var named = new NamedSets(mesh);
        long[] nodes = [.. Enumerable.Range(0, mesh.Nodes.Count).Select(mesh.Nodes.Label)];
        foreach (var block in blocks)
        {
            if (block.Keyword == "ELSET")
                ReadSet(block, elementSets, named.Labels);
            else if (block.Keyword == "NSET")
                ReadSet(block, nodeSets, nodes);
        }

        // Gmsh puts each entity into a set of its own. Such a name is of use only where the user has given none.
        foreach (var set in elementSets.Values.Where(set => !set.IsInternal).OrderBy(set => EntityOfGmsh().IsMatch(set.Group.Label)))
        {
            bool isOfGmsh = EntityOfGmsh().IsMatch(set.Group.Label) && set.Block.Keyword == "ELEMENT";
            foreach (long label in set.Labels.Where(label => !isOfGmsh || named.Find(label)?.Groups.Numbers.Count == 0))
                named.AddElement(set.Group, label);
        }

        foreach (var block in blocks.Where(block => block.Keyword == "SURFACE"))
            ReadSurface(block, named, mesh);
        foreach (var set in nodeSets.Values.Where(set => !set.IsInternal))
            named.AddNodes(set.Group, set.Labels);
        named.ResolveNodeSets();
    }

    // A set of the assembly hides one of the same name in its part.
    private static HashSet<long>? Open(OrderedDictionary<string, LabelSet> sets, string? name, AbaqusBlock block)
    {
        if (name is null or "")
            return null;
        if (!sets.TryGetValue(name, out var set) || (block.IsOfAssembly && set.Block.Part is not null))
            sets[name] = set = new LabelSet(new Group(name), block, []);
        return set.Labels;
    }

    private static bool IsNumber(string word, out long number) => long.TryParse(word, CultureInfo.InvariantCulture, out number);

    [GeneratedRegex("^(Line|Surface|Volume)[0-9]+$")]
    private static partial Regex EntityOfGmsh();

    private void ReadSet(AbaqusBlock block, OrderedDictionary<string, LabelSet> sets, IReadOnlyCollection<long> known)
    {
        var set = Open(sets, block[block.Keyword], block) ?? throw scanner.Fault($"this set needs {block.Keyword}=NAME", block.Offset);
        for (scanner.Position = block.Data; AbaqusBlock.NextData(scanner);)
        {
            int start = scanner.Position;
            if (block["GENERATE"] is not null)
                set.UnionWith(Range(known));
            else
            {
                foreach (string field in AbaqusBlock.Fields(scanner.RestOfLineAsText()))
                    set.UnionWith(Members(field, sets, start));
            }
        }
    }

    // A range may be far longer than the list of the numbers that exist.
    private IEnumerable<long> Range(IReadOnlyCollection<long> known)
    {
        long first = scanner.Int("the first number"), last = scanner.Int("the last number");
        long step = scanner.AtLineEnd ? 1 : scanner.Int("the step");
        scanner.EndRecord("a range");
        if (step <= 0 || last < first)
            throw scanner.Fault("a range must rise from its first number to its last, by a positive step");
        return (last - first) / step < known.Count
            ? Enumerable.Range(0, (int)((last - first) / step) + 1).Select(i => first + i * step)
            : known.Where(label => label >= first && label <= last && (label - first) % step == 0);
    }

    // A number or a set's name may follow the name of its instance and a point.
    private HashSet<long> Members(string field, OrderedDictionary<string, LabelSet> sets, int offset)
    {
        string own = field[(field.LastIndexOf('.') + 1)..];
        if (sets.TryGetValue(field, out var set) || sets.TryGetValue(own, out set))
            return set.Labels;
        return IsNumber(char.IsAsciiDigit(field[0]) ? field : own, out long label) ? [label]
            : throw scanner.Fault($"{Scanner.Quote(field)} is neither a number nor a set that was defined before", offset);
    }

    private void ReadSurface(AbaqusBlock block, NamedSets named, RawMesh mesh)
    {
        string type = block["TYPE"]?.ToUpperInvariant() ?? "ELEMENT";
        if (type is not ("ELEMENT" or "NODE") || block["COMBINE"] is not null || block["NAME"] is not { Length: > 0 } name)
            return;
        var group = new Group(name);
        for (scanner.Position = block.Data; AbaqusBlock.NextData(scanner);)
        {
            int start = scanner.Position;
            if (AbaqusBlock.Fields(scanner.RestOfLineAsText()) is not [var members, .. var rest])
                continue;
            if (type == "NODE")
            {
                OfNodes(name, block)!.UnionWith(Members(members, nodeSets, start));
                continue;
            }

            long side = rest is [['S' or 's' or 'E' or 'e', .. var digits], ..] && IsNumber(digits, out long number) ? number : 0;
            foreach (long label in Members(members, elementSets, start))
            {
                if (named.Find(label) is not { } element)
                    throw scanner.Fault(FormattableString.Invariant($"there is no element {label}"), start);
                var sides = Faces.GetValueOrDefault(element.Shape.Kind) ?? element.Shape.Kind.Edges;
                if (element.Shape.Kind.Dimension < mesh.Dimension)
                    named.AddElement(group, label);
                else if (side >= 1 && side <= sides.Length)
                    named.AddSide(group, element, sides[side - 1]);
                else if (mesh.Dimension == 3 || rest is not [['S' or 's', 'P' or 'p' or 'N' or 'n', ..], ..])
                    throw scanner.Fault($"name a side of {mesh.Describe(element)} here, from S1 to S{sides.Length}", start);
            }
        }
    }

    private sealed record LabelSet(Group Group, AbaqusBlock Block, HashSet<long> Labels)
    {
        /// <summary>Abaqus/CAE makes such sets to build surfaces from, and hides them.</summary>
        public bool IsInternal => Block["INTERNAL"] is not null;
    }
}
