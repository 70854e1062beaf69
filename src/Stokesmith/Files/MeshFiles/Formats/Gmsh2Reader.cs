namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>Gmsh's format 2. An element's first tag is its physical group, and it is listed once for each of its groups.</summary>
internal sealed class Gmsh2Reader(Scanner scanner, RawMesh mesh, bool isBinary) : GmshReader(scanner, mesh, isBinary)
{
    protected override bool ReadSection(string name)
    {
        if (name is not ("$Nodes" or "$ParametricNodes" or "$Elements"))
            return false;
        int count = Scanner.Count(name == "$Elements" ? "elements" : "nodes", 4);
        if (IsBinary)
            Scanner.StartBinary();
        if (name == "$Elements")
            ReadElements(count);
        else
            ReadNodes(count, isParametric: name != "$Nodes");
        return true;
    }

    // The links are text even in a binary file.
    protected override int ReadTransformation()
    {
        if (char.IsAsciiLetter((char)Scanner.Peek()))
            Scanner.RestOfLine();
        return Scanner.Count("linked nodes", 2);
    }

    private void ReadNodes(int count, bool isParametric)
    {
        for (int i = 0; i < count; i++)
        {
            Mesh.Nodes.Read(Scanner, Scanner.Size("a node number"), hasZ: true);
            if (isParametric)
            {
                int dimension = Scanner.Int("an entity's dimension");
                Scanner.Int("an entity's number");
                for (int k = 0; k < dimension && dimension < 3; k++)
                    Scanner.Real("a parametric coordinate");
            }

            Scanner.EndRecord("a node");
        }
    }

    // A binary file gives the type and the number of tags once for each run of elements.
    private void ReadElements(int count)
    {
        Span<int> nodes = stackalloc int[RawShape.MostNodes];
        var shape = RawShape.Complete(ElementKind.Vertex);
        for (int i = 0, leftInRun = 0, tags = 0; i < count; i++, leftInRun--)
        {
            if (IsBinary && leftInRun == 0)
            {
                shape = ReadShape();
                leftInRun = Scanner.Count("elements", 2);
                tags = Scanner.Count("tags", 1);
            }
            if (IsBinary && (leftInRun == 0 || leftInRun > count - i))
                throw Scanner.Fault("this run of elements does not fit the declared number of elements");
            long label = Scanner.Size("an element number");
            int offset = Scanner.Last, group = 0;
            if (!IsBinary)
            {
                shape = ReadShape();
                tags = Scanner.Count("tags", 1);
            }
            for (int k = 0; k < tags; k++)
            {
                int tag = Scanner.Int("a tag");
                group = k == 0 ? Math.Abs(tag) : group;
            }

            for (int k = 0; k < shape.Nodes; k++)
                nodes[k] = Mesh.Nodes.Find(Scanner, Scanner.Size("a node number"));
            Scanner.EndRecord("an element");
            var groups = Mesh.GroupsOf(shape.Kind.Dimension);
            Mesh.Add(shape, nodes, group == 0 ? groups.Zero : groups.Only(group), label, offset);
        }
    }

    private RawShape ReadShape() => ShapeOf(Scanner.Int("an element type"));
}
