using Stokesmith.Files.Checkpoints.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Curved;

namespace Stokesmith.Files.Checkpoints.Solid;

/// <summary>The kinds of map in a checkpoint. Their numbers are part of the format.</summary>
internal enum MapKind : byte { None, Nodal, Extruded, Piece, Surface, Bowed, Opened }

/// <summary>
/// Writes the exact shape of a solid's first mesh, for <see cref="ShapeLoader"/>. A map bends the cells of a mesh, which may have a map
/// of its own, so a shape is a chain of maps and meshes. These mostly share their cells, which are written once.
/// </summary>
/// <param name="root">Its vertices and cells are in the file already.</param>
internal sealed class ShapeSaver(BinaryWriter writer, Mesh root)
{
    private readonly List<Mesh> withNewCells = [root];

    public void WriteMap(ICurvedMap? map)
    {
        switch (map)
        {
            case null:
                writer.Write((byte)MapKind.None);
                break;
            case NodalMap nodal:
                Begin(MapKind.Nodal, nodal.Cells);
                foreach (var offsets in nodal.Offsets)
                    writer.WritePoints(offsets, dimension: 3);
                break;
            case ExtrudedMap extruded:
                Begin(MapKind.Extruded, extruded.Cells);
                StoredMesh.Write(writer, extruded.Section.Root);
                StoredCells.WriteRefinement(writer, extruded.Section);
                writer.WriteArray(extruded.Origins);
                writer.WriteArray(extruded.RaisedCorners);
                break;
            case PieceMap piece:
                Begin(MapKind.Piece, piece.Cells);
                WriteMesh(piece.Original);
                break;
            case SurfaceMap fitted:
                Begin(MapKind.Surface, fitted.Cells);
                WriteLoci(fitted);
                break;
            case BowedMap bowed:
                Begin(MapKind.Bowed, bowed.Cells);
                WriteEdges(bowed.Cells, bowed.Bows.Keys);
                writer.WritePoints([.. bowed.Bows.Values], dimension: 3);
                break;
            case Slits.OpenedMap opened:
                Begin(MapKind.Opened, opened.Open);
                WriteMesh(opened.Closed);
                break;
            default:
                throw new NotSupportedException($"A checkpoint has no form for a {map.GetType().Name}.");
        }
    }

    private static bool HaveSameCells(Mesh first, Mesh second)
    {
        bool same = first.CellCount == second.CellCount && first.VertexCount == second.VertexCount;
        for (int cell = 0; same && cell < first.CellCount; cell++)
            same = first.CellVertices(cell).SequenceEqual(second.CellVertices(cell));
        return same;
    }

    private void Begin(MapKind kind, Mesh cells)
    {
        writer.Write((byte)kind);
        WriteMesh(cells);
    }

    // Of the tags, only the surfaces play a part in a map.
    private void WriteMesh(Mesh mesh)
    {
        var first = mesh.Root;
        int like = withNewCells.FindIndex(other => HaveSameCells(first, other));
        writer.Write(like);
        if (like < 0)
        {
            StoredCells.Write(writer, first);
            withNewCells.Add(first);
        }
        else
        {
            writer.WritePoints(first.Vertices.SequenceEqual(withNewCells[like].Vertices) ? [] : first.Vertices, dimension: 3);
        }

        var tags = first.FaceTags().Where(tag => tag.Surface is not null).ToList();
        writer.WriteArray<int>([.. tags.SelectMany(tag => tag.Vertices)]);
        tags.ForEach(tag => StoredSurface.Write(writer, tag.Surface));
        WriteMap(first.Curves);
        StoredCells.WriteRefinement(writer, mesh);
    }

    private void WriteLoci(SurfaceMap map)
    {
        WriteEdges(map.Cells, Enumerable.Range(0, map.Loci.Count).Where(edge => map.Loci[edge] is not null));
        foreach (var locus in map.Loci.OfType<Locus>())
        {
            writer.Write((byte)locus.Surfaces.Count);
            foreach (var surface in locus.Surfaces)
                StoredSurface.Write(writer, surface);
        }
    }

    private void WriteEdges(Mesh mesh, IEnumerable<int> edges) =>
        writer.WriteArray<int>([.. edges.Select(mesh.EdgeVertices).SelectMany(ends => (int[])[ends.Low, ends.High])]);
}
