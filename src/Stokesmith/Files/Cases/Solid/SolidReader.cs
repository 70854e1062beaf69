using Stokesmith.Files.MeshFiles;
using Stokesmith.Flows.Solid;

namespace Stokesmith.Files.Cases.Solid;

/// <summary>Reads the keys of <c>[domain]</c> that make a solid.</summary>
internal sealed class SolidReader(CaseValues values, CaseNode table)
{
    /// <summary>Refuses the keys of a plane flow in a solid, and the reverse.</summary>
    public void RefuseOtherDimensions()
    {
        if (values.IsSolid)
        {
            values.Forbid(table, "a solid is not axisymmetric; remove 'axis', or give only the plane section", "axis");
            values.Forbid(table, "a solid has its true depth; remove 'depth', or give a plane domain to average over it", "depth");
        }
        else if (table["divisions"] is { Items.Count: 3 } divisions && !values.IsDimensionUnknown)
        {
            values.Faults.Refuse(divisions, "a plane grid has 2 counts, not 3; for a solid give 'box' or 'extrude'");
        }

        if (table["extrude"] is null && !table.HasUnknownKey)
            values.Forbid(table, "only a domain with extrude = [z0, z1] has layers", "layers");
    }

    public BoxDomain? Box()
    {
        if (table["holes"]?.Items is [])
            table.Members!.Remove("holes");
        values.Allow(table, "a box has only 'divisions' or 'size'; for more, give a rectangle with extrude = [z0, z1]",
            "axis", "depth", "layers", "box", "divisions", "size");
        if (table["divisions"] is not null)
            values.Forbid(table, "a structured grid cannot have this; remove it, or remove 'divisions'", "size");
        if (table["divisions"] is { Items.Count: 2 } divisions)
            values.Faults.Refuse(divisions, "a box has 3 counts, not 2; write [nx, ny, nz]");
        var counts = table["divisions"]?.Items?.ConvertAll(values.Integer);
        double? size = values.Number(table["size"]);
        if (values.Numbers(table["box"]) is not [var x0, var y0, var z0, var x1, var y1, var z1] || table["divisions"]?.HasGap == true)
            return null;
        return new BoxDomain(Geometry.Box.Around(new(x0, y0, z0), new(x1, y1, z1)), counts?.Select(count => count!.Value).ToArray(), size);
    }

    public FileSolid Meshed(MeshFile file)
    {
        values.Forbid(table, "the mesh file is a solid already; remove this", "extrude");
        return new FileSolid(file.Mesh, file.Order);
    }

    /// <summary>The table as it describes the plane section of an extrusion.</summary>
    public CaseNode Section()
    {
        if (table["extrude"] is null)
            return table;
        var section = Copy(table, new SortedDictionary<string, CaseNode>(table.Members!, StringComparer.Ordinal));
        section.Members!.Remove("extrude");
        section.Members.Remove("layers");
        if (table["divisions"] is { Items: [var columns, var rows, _] } divisions)
            section.Members["divisions"] = Copy(divisions, new List<CaseNode> { columns, rows });
        return section;
    }

    /// <summary>How far a section is extruded, and into how many layers; null after a fault.</summary>
    public ExtrusionExtent? Extent()
    {
        var counted = table["divisions"]?.Items?.ElementAtOrDefault(2);
        if (counted is not null)
            values.Forbid(table, "the third of the divisions counts the layers already; remove one", "layers");
        counted ??= table["layers"];
        int? layers = values.Integer(counted);
        if (layers < 1)
            values.Faults.Refuse(counted!, FormattableString.Invariant($"must be positive, not {layers}"));
        if (table["cells"] is { Text: "quadrilateral" } cells)
            values.Faults.Refuse(cells, "a solid's cells are tetrahedra, which are made from triangles; write \"diagonal\" or \"crossed\"");
        if (values.Numbers(table["extrude"]) is not [var from, var to] || layers < 1 || table["cells"] is { Value: null })
            return null;
        if (from != to)
            return new ExtrusionExtent(Math.Min(from, to), Math.Max(from, to), layers);
        values.Faults.Refuse(table["extrude"]!, "both ends have the same z, so there is no volume");
        return null;
    }

    private static CaseNode Copy(CaseNode node, object value) =>
        new(node.Key, node.Shape, node.KeyPlace) { Place = node.Place, HasUnknownKey = node.HasUnknownKey, Value = value };
}
