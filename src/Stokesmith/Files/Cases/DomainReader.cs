using Stokesmith.Files.Cases.Plane;
using Stokesmith.Files.Cases.Solid;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Flows;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Solid;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases;

/// <summary>Reads <c>[domain]</c>, which is a mesh file or a shape, in the plane or solid.</summary>
internal sealed class DomainReader
{
    private readonly CaseNode? table;
    private readonly MeshFile? file;
    private readonly string casePath;

    /// <summary>Reads the mesh file at once, since its dimension decides what the names in formulas mean.</summary>
    public DomainReader(CaseNode? table, string casePath, CaseFaults faults)
    {
        this.table = table;
        this.casePath = casePath;
        file = table?["mesh"] is { } node ? ReadMesh(node, casePath, faults) : null;
        Dimension = (table?["box"] ?? table?["extrude"]) is not null ? 3
            : table?["mesh"] is not null ? file?.Mesh.Dimension
            : table is null or { HasUnknownKey: true } ? null
            : 2;
    }

    /// <summary>Null if a fault hides it.</summary>
    public int? Dimension { get; }

    /// <summary>The domain, which is null after a fault, and the mesh file if it is one.</summary>
    public (IDomain? Domain, MeshFile? File) Read(CaseValues values)
    {
        if (table?.Members is null || values.OneOf(table, [.. ShapeReader.Kinds, "box", "mesh"]) is not { } shape)
            return default;
        var solid = new SolidReader(values, table);
        solid.RefuseOtherDimensions();
        if (shape == "box")
            return (solid.Box(), null);
        if (shape != "mesh")
            return (Extruded(new OutlineReader(values, written => Find(written, casePath)).Read(solid.Section(), shape)), null);

        values.Allow(table, "a mesh file is taken as it is, so this has no effect", "axis", "depth", "mesh", "extrude", "layers");
        return file is null ? default
            : file.Mesh.Dimension == 3 ? (solid.Meshed(file), file)
            : (Extruded(new MeshedDomain(file.Mesh, file.Order)), file);

        IDomain? Extruded(Domain? section) => table["extrude"] is null ? section
            : solid.Extent() is { } extent && section is not null ? new ExtrudedDomain(section, extent)
            : null;
    }

    // Where the file is not found as written, a path from another system may still lead to it in another letter case.
    private static string? InAnyCase(string folder, string relative)
    {
        foreach (string part in relative.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            string exact = Path.Join(folder, part);
            var alike = Path.Exists(exact) ? [exact]
                : Directory.Exists(folder) ? Directory.GetFileSystemEntries(folder, "*", new EnumerationOptions())
                    .Where(entry => Path.GetFileName(entry).Equals(part, StringComparison.OrdinalIgnoreCase)).ToArray()
                : [];
            if (alike is not [var only])
                return null;
            folder = only;
        }

        return folder;
    }

    // The path of a file that the case names.
    private static string Find(string written, string casePath)
    {
        written = written.Replace('\\', '/');
        string folder = Path.GetDirectoryName(casePath) ?? "", exact = Path.Combine(folder, written);
        return Team.Current.TextFromFirst(() =>
            Path.Exists(exact) || Path.IsPathRooted(written) ? exact : InAnyCase(folder.Length == 0 ? "." : folder, written) ?? exact);
    }

    private static MeshFile? ReadMesh(CaseNode node, string casePath, CaseFaults faults)
    {
        if (node.Text is not { } written)
            return null;
        string path = Find(written, casePath);
        try
        {
            return MeshReader.Read(path);
        }
        catch (InputException exception)
        {
            foreach (var fault in exception.Faults)
                faults.Add(node.Place, fault.ToString(), node.Key);
            return null;
        }
    }
}
