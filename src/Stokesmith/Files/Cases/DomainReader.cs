using Stokesmith.Files.Cases.Plane;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Flows.Plane;

namespace Stokesmith.Files.Cases;

/// <summary>Reads <c>[domain]</c>, which is a mesh file or a shape.</summary>
internal sealed class DomainReader(CaseValues values, string casePath)
{
    /// <summary>The domain, which is null after a fault, and the mesh file if it is one.</summary>
    public (Domain? Domain, MeshFile? File) Read(CaseNode? table)
    {
        if (table?.Members is null || values.OneOf(table, "rectangle", "polygon", "circle", "curves", "mesh") is not { } shape)
            return default;
        if (shape == "mesh")
        {
            values.Allow(table, "a mesh file is taken as it is, so this has no effect", "axis", "depth", "mesh");
            return ReadMesh(table["mesh"]!) is { } file ? (new MeshedDomain(file.Mesh, file.Order), file) : default;
        }

        return (new OutlineReader(values).Read(table, shape), null);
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

    private MeshFile? ReadMesh(CaseNode node)
    {
        if (node.Text?.Replace('\\', '/') is not { } written)
            return null;
        string folder = Path.GetDirectoryName(casePath) ?? "", path = Path.Combine(folder, written);
        if (!Path.Exists(path) && !Path.IsPathRooted(written))
            path = InAnyCase(folder.Length == 0 ? "." : folder, written) ?? path;
        try
        {
            return MeshReader.Read(path);
        }
        catch (InputException exception)
        {
            foreach (var fault in exception.Faults)
                values.Faults.Add(node.Place, fault.ToString(), node.Key);
            return null;
        }
    }
}
