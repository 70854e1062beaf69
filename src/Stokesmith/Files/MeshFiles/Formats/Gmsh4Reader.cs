namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>
/// Gmsh's format 4.1. Nodes and elements come in blocks, one for each entity, and the entities carry the physical groups.
/// </summary>
internal sealed class Gmsh4Reader(Scanner scanner, RawMesh mesh, bool isBinary) : GmshReader(scanner, mesh, isBinary)
{
    private readonly Dictionary<int, GroupSet>[] entities = [[], [], [], []];
    private readonly HashSet<int>[] partitionsOfDimension = [[], [], [], []];

    protected override bool HasBinaryLinks => IsBinary;

    protected override bool ReadSection(string name)
    {
        if (name is not ("$Entities" or "$PartitionedEntities" or "$Nodes" or "$Elements"))
            return false;
        if (IsBinary)
            Scanner.StartBinary();
        if (name is "$Nodes" or "$Elements")
            ReadBlocks(areNodes: name == "$Nodes");
        else
            ReadEntities(arePartitioned: name != "$Entities");
        return true;
    }

    protected override int ReadTransformation()
    {
        for (int count = Scanner.Count("values", 1); count > 0; count--)
            Scanner.Real("an entry of the transformation");
        return Scanner.Count("linked nodes", 2);
    }

    private GroupSet GroupsOf(int dimension, int entity) =>
        entities[dimension].TryGetValue(entity, out var groups) ? groups : entities[dimension][entity] = new GroupSet();

    private void ReadEntities(bool arePartitioned)
    {
        int partitions = arePartitioned ? Scanner.Count("partitions", 0) : 0;
        if (arePartitioned)
            SkipTags(2 * Scanner.Count("ghost entities", 2));

        int[] counts = [Scanner.Count("points", 5), Scanner.Count("curves", 9), Scanner.Count("surfaces", 9), Scanner.Count("volumes", 9)];
        for (int dimension = 0; dimension < 4; dimension++)
        {
            for (int i = 0; i < counts[dimension]; i++)
                ReadEntity(dimension, arePartitioned);
        }

        var partitionsWithCells = partitionsOfDimension[counts[3] > 0 ? 3 : 2];
        if (partitionsWithCells.Count < partitions)
            Mesh.Warnings.Add($"{Scanner.Path}: the file holds only {partitionsWithCells.Count} of the mesh's {partitions} partitions");
    }

    private void ReadEntity(int dimension, bool isPartitioned)
    {
        var groups = GroupsOf(dimension, Scanner.Int("an entity's number"));
        int parentDimension = dimension;
        if (isPartitioned)
        {
            parentDimension = Scanner.Int("the parent's dimension");
            SkipTags(1);
            for (int count = Scanner.Count("partitions", 1); count > 0; count--)
                partitionsOfDimension[dimension].Add(Scanner.Int("a partition's number"));
        }

        for (int k = 0; k < (dimension == 0 ? 3 : 6); k++)
            Scanner.Real("a coordinate");
        for (int count = Scanner.Count("physical groups", 1); count > 0; count--)
        {
            // The sign gives an orientation. A cut between partitions repeats the groups of the surface that it cuts.
            int number = Math.Abs(Scanner.Int("a group's number"));
            if (parentDimension == dimension)
                groups.Numbers.Add(number);
            if (groups.Numbers.Count > Limits.GroupsPerItem)
                throw Scanner.Fault($"an entity is in more groups than the limit of {Limits.GroupsPerItem}");
        }

        if (dimension > 0)
            SkipTags(Scanner.Count("bounding entities", 1));
    }

    private void SkipTags(int count)
    {
        for (int i = 0; i < count; i++)
            Scanner.Int("a tag");
    }

    private void ReadBlocks(bool areNodes)
    {
        string items = areNodes ? "nodes" : "elements";
        int blocks = Scanner.Count("blocks", 4);
        long declared = Scanner.Count(items, 2), found = 0;
        int offset = Scanner.Last;
        Scanner.Size("the smallest number");
        Scanner.Size("the largest number");
        for (int block = 0; block < blocks; block++)
        {
            int dimension = Scanner.Int("an entity's dimension");
            if (dimension is < 0 or > 3)
                throw Scanner.Fault("an entity's dimension must be 0, 1, 2 or 3");
            int entity = Scanner.Int("an entity's number");
            found += areNodes ? ReadNodes(dimension) : ReadElements(entity);
        }

        if (found != declared)
            throw Scanner.Fault($"the section declares {declared} {items}, but its blocks hold {found}", offset);
    }

    private int ReadNodes(int dimension)
    {
        int parameters = Scanner.Int("0 or 1 for parametric nodes") == 0 ? 0 : dimension;
        var labels = new long[Scanner.Count("nodes", 4)];
        for (int i = 0; i < labels.Length; i++)
            labels[i] = Scanner.Size("a node number");
        foreach (long label in labels)
        {
            Mesh.Nodes.Read(Scanner, label, hasZ: true);
            for (int k = 0; k < parameters; k++)
                Scanner.Real("a parametric coordinate");
            Scanner.EndRecord("a node");
        }

        return labels.Length;
    }

    private int ReadElements(int entity)
    {
        var shape = ShapeOf(Scanner.Int("an element type"));
        var groups = GroupsOf(shape.Kind.Dimension, entity);
        int count = Scanner.Count("elements", 1 + shape.Nodes);
        Span<int> nodes = stackalloc int[shape.Nodes];
        for (int i = 0; i < count; i++)
        {
            long label = Scanner.Size("an element number");
            int offset = Scanner.Last;
            for (int k = 0; k < nodes.Length; k++)
                nodes[k] = Mesh.Nodes.Find(Scanner, Scanner.Size("a node number"));
            Scanner.EndRecord("an element");
            Mesh.Add(shape, nodes, groups, label, offset);
        }

        return count;
    }
}
