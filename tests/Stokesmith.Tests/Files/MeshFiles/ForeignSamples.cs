namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>Small files of solids, and of the formats with named sets. Each has one facet at x = 0 in the group "inlet", or 7.</summary>
internal static class ForeignSamples
{
    /// <summary>The unit cube, a prism on top of it, a pyramid on its side, and a tetrahedron under that.</summary>
    public const double HouseVolume = 1 + 0.5 + 1 / 3.0 + 1.25 / 6;

    public const string HouseNodes = "0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1, 0.5 0 2, 0.5 1 2, 2 0.5 0.5, 1.5 0.5 -1";

    public const string Medit = """
        MeshVersionFormatted 2
        Dimension 3
        Hexahedra 1
        1 2 3 4 5 6 7 8 1
        Vertices 12
        0 0 0 0  1 0 0 0  1 1 0 0  0 1 0 0  0 0 1 0  1 0 1 0  1 1 1 0  0 1 1 0
        0.5 0 2 0  0.5 1 2 0  2 0.5 0.5 0  1.5 0.5 -1 0
        Quadrilaterals 1
        1 4 8 5 7
        Prisms 1
        5 6 9 8 7 10 1
        Pyramids 1
        2 3 7 6 11 2
        Tetrahedra 1
        2 3 11 12 2
        End

        """;

    public const string Su2 = """
        %
        % Problem dimension
        %
        NDIME=3
        NELEM= 4
        12 0 1 2 3 4 5 6 7 0
        13 4 5 8 7 6 9 1
        14 1 2 6 5 10
        10 1 2 10 11 3 % the last
        NPOIN= 12 12
        0 0 0 0
        1 0 0 1
        1 1 0 2
        0 1 0 3
        0 0 1
        1 0 1
        1 1 1
        0 1 1
        0.5 0 2
        0.5 1 2
        2 0.5 0.5
        1.5 0.5 -1
        NMARK= 1
        MARKER_TAG= inlet
        MARKER_ELEMS= 1
        9 0 3 7 4
        FFD_NBOX= 0

        """;

    /// <summary>As Abaqus/CAE lays it out. The instance is shifted and turned, which brings the face S6 of the cube to y = 2.</summary>
    public const string Abaqus = """
        *Heading
         A house, with 4 cells
        ** PARTS
        *Part, name=House
        *Node
         1, 0., 0., 0.
         2, 1.
         3, 1., 1.
         4, , 1., 0.
         5, 0., 0., 1.
         6, 1., 0., 1.
        ** a remark among the data
         7, 1., 1., 1.
         8, 0., 1., 1.
         9, .5, 0., 2.
         10, .5, 1., 2.
         11, 2., .5, .5
         12, 1.5, 5.E-1, -1.
        *Element, type=C3D8R
        1, 1, 2, 3, 4,
           5, 6, 7, 8
        *ELEMENT, TYPE=c3d6,
         ELSET=Roof
        2, 5, 6, 9, 8, 7, 10,
        *Element, type=C3D5
        3, 2, 3, 7, 6, 11
        *Element, type=C3D4
        4, 2, 3, 11, 12
        *Nset, nset="All of it", generate
         1, 2000000000, 1
        *Elset, elset="All of it"
         1, ROOF, 3, 4
        *End Part
        *Assembly, name=Assembly
        *Instance, name=House-1, part=House
         2., 0., 0.
         0., 0., 0., 0., 0., 1., 90.
        *End Instance
        *Node
         1, 9., 9., 9.
        *Elset, elset=_inlet_S6, internal, instance=House-1
         1,
        *Surface, type=ELEMENT, name=inlet
        _inlet_S6, S6
        *End Assembly
        *Node Output
        U

        """;

    /// <summary>The rectangle [0, 2] × [0, 1], whose inlet is a set of nodes.</summary>
    public const string PlaneAbaqus = """
        *NODE, NSET=Nall
        1, 0, 0
        2, 1, 0
        3, 2, 0
        4, 2, 1
        5, 1, 1
        6, 0, 1
        *ELEMENT, TYPE=CPE4, ELSET=fluid
        1, 1, 2, 5, 6
        *ELEMENT, TYPE=CPS3, ELSET=fluid
        2, 2, 3, 4
        3, 2, 4, 5
        *NSET, NSET=inlet
        1, 6
        *ELSET, ELSET=inlet
        1

        """;

    public const string PlaneSu2 = """
        NDIME= 2
        NELEM= 2
        5 0 1 2 0
        5 0 2 3 1
        NPOIN= 4
        0 0 0
        2 0 1
        2 1 2
        0 1 3
        NMARK= 1
        MARKER_TAG= inlet
        MARKER_ELEMS= 1
        3 3 0

        """;

    /// <summary>As Salome lays it out: the unit tetrahedron of the second order, whose edge along x bulges by 0.1 towards −y.</summary>
    public const string Unv = """
            -1
           164
                 1  SI: Meter (newton)         2
            1.0000000000000000E+0    1.0000000000000000E+0    1.0000000000000000E+0
            2.7314999999999998E+2
            -1
            -1
          2420
                 1
        SMESH_Mesh
                -1
            -1
            -1
          2411
                 1         1         1        11
           0.0000000000000000E+00   0.0000000000000000E+00   0.0000000000000000E+00
                 2         1         1        11
           1.0D+00 0.0 0.0
                 3         1         1        11
           0.0 1.0 0.0
                 4         1         1        11
           0.0 0.0 1.0
                 5         1         1        11
           0.5 -0.1 0.0
                 6         1         1        11
           0.5 0.5 0.0
                 7         1         1        11
           0.0 0.5 0.0
                 8         1         1        11
           0.0 0.0 0.5
                 9         1         1        11
           0.5 0.0 0.5
                10         1         1        11
           0.0 0.5 0.5
            -1
            -1
          2412
                 1        22         2         1         7         3
                 0         1         1
                 1         5         2
                 2        42         2         1         7         6
                 1         7         3        10         4         8
                 3       118         2         1         7        10
                 1         5         2         6         3         7         8         9
                10         4
            -1
            -1
          2467
                 0         0         0         0         0         0         0         1
        inlet
                 8         2         0         0
                 1         0         0         0         0         0         0         1
        the fluid
                 8         3         0         0
            -1

        """;

    /// <summary>The bulge 0.4 λ₀λ₁ of the face y = 0 has the integral 0.4/24.</summary>
    public const double BulgingVolume = 1 / 6.0 + 0.4 / 24;

    public const string FreeFem = "4 1 1\n0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1 0\n1 2 3 4 0\n1 3 4 7\n";

    public static string Gmsh { get; } =
        Solid(HouseNodes, "3 7 1 4 8 5, 5 1 1 2 3 4 5 6 7 8, 6 1 5 6 9 8 7 10, 7 2 2 3 7 6 11, 4 2 2 3 11 12");

    /// <summary>The same bulging tetrahedron, with its further nodes in the order of TetGen 1.5.</summary>
    public static (string Name, string Text)[] TetGen =>
    [
        ("m.1.node", "10 3 0 0\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 0 0 1\n4 0 .5 .5\n5 0 0 .5\n6 .5 -.1 0\n7 .5 .5 0\n8 .5 0 .5\n9 0 .5 0\n"),
        ("m.1.ele", "1 10 1\n0 0 1 2 3 4 5 6 7 8 9 5\n# Generated by tetgen\n"),
        ("m.1.face", "2 1\n0 0 2 3 4 5 9 7\n1 0 1 2 7 9 6 0\n"),
    ];

    /// <summary>Each single file, with its area or volume.</summary>
    public static (string Name, string Text, double Measure)[] All =>
    [
        ("m.msh", Gmsh, HouseVolume), ("m.mesh", Medit, HouseVolume), ("m.su2", Su2, HouseVolume), ("m.inp", Abaqus, HouseVolume),
        ("m.unv", Unv, BulgingVolume), ("m.msh", FreeFem, 1 / 6.0), ("m.inp", PlaneAbaqus, 2), ("m.su2", PlaneSu2, 2),
    ];

    /// <summary>Gmsh's format 2.2 from "x y z, x y z, …" and "type group node node …, …", both numbered from 1.</summary>
    public static string Solid(string nodes, string elements)
    {
        static string List(string items, Func<string, string> line) =>
            items.Split(", ") is var all ? $"{all.Length}\n{string.Concat(all.Select((item, i) => $"{i + 1} {line(item)}\n"))}" : "";
        return $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{List(nodes, node => node)}$EndNodes\n"
            + $"$Elements\n{List(elements, element => element.Insert(element.IndexOf(' '), " 1"))}$EndElements\n";
    }
}
