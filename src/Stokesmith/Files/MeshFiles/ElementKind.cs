using Stokesmith.Geometry;

namespace Stokesmith.Files.MeshFiles;

/// <summary>A kind of element in a file, with its corners, edges and faces in Gmsh's order. Other formats are brought into that.</summary>
internal sealed class ElementKind
{
    /// <param name="corners">The coordinates of each corner, as three digits.</param>
    /// <param name="edges">The corners of each edge, as digits.</param>
    /// <param name="faces">Likewise, anticlockwise as seen from outside.</param>
    private ElementKind(string name, int dimension, string corners, string edges = "", string faces = "")
    {
        Name = name;
        Dimension = dimension;
        Edges = Digits(edges);
        Faces = Digits(faces);
        var coordinates = Digits(corners);
        Corners = new Point[coordinates.Length];
        for (int i = 0; i < Corners.Length; i++)
            Corners[i] = new(coordinates[i][0], coordinates[i][1], coordinates[i][2]);
    }

    public static ElementKind Vertex { get; } = new("point", 0, "000");

    public static ElementKind Line { get; } = new("line", 1, "000 100", "01");

    public static ElementKind Triangle { get; } = new("triangle", 2, "000 100 010", "01 12 20");

    public static ElementKind Quadrilateral { get; } = new("quadrilateral", 2, "000 100 110 010", "01 12 23 30");

    public static ElementKind Tetrahedron { get; } = new("tetrahedron", 3, "000 100 010 001", "01 12 20 30 32 31", "021 013 032 312");

    public static ElementKind Pyramid { get; } =
        new("pyramid", 3, "000 100 110 010 001", "01 03 04 12 14 23 24 34", "014 304 124 234 0321");

    public static ElementKind Prism { get; } =
        new("prism", 3, "000 100 010 001 101 011", "01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254");

    public static ElementKind Hexahedron { get; } =
        new("hexahedron", 3, "000 100 110 010 001 101 111 011", "01 03 04 12 15 23 26 37 45 47 56 67", "0321 0154 0473 1265 2376 4567");

    public string Name { get; }

    public int Dimension { get; }

    /// <summary>Multiplied by an element's order, these span a lattice of whole numbers on which its nodes lie.</summary>
    public Point[] Corners { get; }

    public int[][] Edges { get; }

    /// <summary>Empty unless it is a solid.</summary>
    public int[][] Faces { get; }

    /// <summary>The edges of a plane cell, or the faces of a solid one.</summary>
    public int[][] Sides => Dimension == 3 ? Faces : Edges;

    public static ElementKind OfSide(int corners) => corners == 2 ? Line : corners == 3 ? Triangle : Quadrilateral;

    /// <summary>Turns "01 12" into [[0, 1], [1, 2]].</summary>
    public static int[][] Digits(string words)
    {
        string[] split = words.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var lists = new int[split.Length][];
        for (int i = 0; i < lists.Length; i++)
        {
            lists[i] = new int[split[i].Length];
            for (int k = 0; k < split[i].Length; k++)
                lists[i][k] = split[i][k] - '0';
        }

        return lists;
    }
}
