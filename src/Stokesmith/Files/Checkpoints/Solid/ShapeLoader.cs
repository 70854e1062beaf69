using Stokesmith.Files.Checkpoints.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Curved;

namespace Stokesmith.Files.Checkpoints.Solid;

/// <summary>Reads a solid's exact shape as <see cref="ShapeSaver"/> wrote it.</summary>
/// <param name="root">The vertices and cells that get the shape.</param>
/// <param name="ofCase">A first mesh of the same domain, which lends the parametric curves of its section.</param>
internal sealed class ShapeLoader(BinaryReader reader, Mesh root, Mesh ofCase)
{
    private readonly List<Mesh> withNewCells = [root];

    public ICurvedMap? ReadMap()
    {
        var kind = (MapKind)reader.ReadByte();
        if (kind == MapKind.None)
            return null;
        var cells = ReadMesh();
        switch (kind)
        {
            case MapKind.Nodal:
                var offsets = Enumerable.Range(0, cells.CellCount).Select(_ => reader.ReadPoints(dimension: 3));
                return new NodalMap(cells, [.. offsets.Select(own => own.Length > 0 ? own : null)]);
            case MapKind.Extruded:
                var section = StoredCells.ReadRefinement(reader, StoredMesh.Read(reader, SectionOf(ofCase)?.Root));
                return new ExtrudedMap(cells, section, reader.ReadArray<int>(), reader.ReadArray<byte>());
            case MapKind.Piece:
                return new PieceMap(cells, ReadMesh());
            case MapKind.Surface:
                return new SurfaceMap(cells, ReadLoci(cells));
            case MapKind.Bowed:
                return new BowedMap(cells, ReadEdges(cells).Zip(reader.ReadPoints(dimension: 3)).ToDictionary());
            case MapKind.Opened:
                var closed = ReadMesh();
                return new Slits.OpenedMap(closed, cells, closed.Curves!);
            default:
                throw new InvalidDataException("it has a kind of curved cell that this version does not know");
        }
    }

    // The plane mesh at the end of a chain of maps; null if the solid is no curved extrusion.
    private static Mesh? SectionOf(Mesh mesh) => mesh.Curves switch
    {
        ExtrudedMap extruded => extruded.Section,
        PieceMap piece => SectionOf(piece.Original),
        Slits.OpenedMap opened => SectionOf(opened.Closed),
        SolidMap map => SectionOf(map.Cells),
        _ => null,
    };

    private Mesh ReadMesh()
    {
        int like = reader.ReadInt32();
        var vertices = reader.ReadPoints(dimension: 3);
        if (like < 0)
        {
            like = withNewCells.Count;
            withNewCells.Add(new Mesh(vertices, ReferenceCell.Tetrahedron, reader.ReadArray<int>(), []));
        }

        var tags = reader.ReadArray<int>().Chunk(3)
            .Select(face => new FaceTag(face[0], face[1], face[2], []) { Surface = (RoundSurface?)StoredSurface.Read(reader) }).ToList();
        return StoredCells.ReadRefinement(reader, withNewCells[like].WithShape(ReadMap(), tags, vertices.Length > 0 ? vertices : null));
    }

    private Locus?[] ReadLoci(Mesh cells)
    {
        var loci = new Locus?[cells.EdgeCount];
        foreach (int edge in ReadEdges(cells))
            loci[edge] = new Locus([.. Enumerable.Range(0, reader.ReadByte()).Select(_ => StoredSurface.Read(reader)!)]);
        return loci;
    }

    private int[] ReadEdges(Mesh mesh) => [.. reader.ReadArray<int>().Chunk(2).Select(ends => mesh.FindEdge(ends[0], ends[1]))];
}
