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
    private readonly CaseNode root;
    private readonly CaseNode? table;
    private readonly RawMesh? parsed;
    private readonly string casePath;

    /// <summary>Reads the mesh file at once, since its dimension decides what the names in formulas mean.</summary>
    public DomainReader(CaseNode root, string casePath, CaseFaults faults)
    {
        this.root = root;
        this.casePath = casePath;
        table = root["domain"];
        parsed = table?["mesh"]?.Text is { } written ? Attempt(faults, () => MeshReader.Parse(Find(written, casePath))) : null;
        Dimension = (table?["box"] ?? table?["extrude"]) is not null ? 3
            : table?["mesh"] is not null ? DimensionOfFile()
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
        if (shape != "mesh")
            RefuseKeysOfFiles(table, values);
        if (shape == "box")
            return (solid.Box(), null);
        if (shape != "mesh")
            return (Extruded(new OutlineReader(values, written => Find(written, casePath)).Read(solid.Section(), shape)), null);

        values.Allow(
            table, "a mesh file is taken as it is, so this has no effect", "axis", "depth", "mesh", "scale", "fluid", "extrude", "layers");
        var file = MeshSource.Choice(root, values) is { } choice && parsed is not null
            ? Attempt(values.Faults, () => MeshReader.Assemble(parsed, choice))
            : null;
        return file is null ? default
            : file.Mesh.Dimension == 3 ? (solid.Meshed(file), file)
            : (Extruded(new MeshedDomain(file.Mesh, file.Order)), file);

        IDomain? Extruded(Domain? section) => table["extrude"] is null ? section
            : solid.Extent() is { } extent && section is not null ? new ExtrudedDomain(section, extent)
            : null;
    }

    /// <summary>The problem, with warnings of where it may not be the one that its mesh file stands for.</summary>
    public static FlowProblem Warned(FlowProblem problem, MeshFile? file) => file is null ? problem : problem with
    {
        Warnings =
        [
            .. problem.Warnings, .. MeshSource.UnusedLinks(file, problem),
            .. problem.Mesh.Dimension == 2 ? ChordedCurves.Warnings(problem) : [],
        ],
    };

    // A surface that is not flat may well be meant as a solid, so the case's vectors are not held against it.
    private int? DimensionOfFile() =>
        parsed is { Dimension: 2 } && table!["fluid"] is null && parsed.FlatAxis() is null ? null : parsed?.Dimension;

    // They are taken out, so that the shape's reader does not refuse them again.
    private static void RefuseKeysOfFiles(CaseNode table, CaseValues values)
    {
        values.Forbid(table, "only a mesh file has this; draw a shape as the fluid is, and at its size", "scale", "fluid");
        table.Members!.Remove("scale");
        table.Members.Remove("fluid");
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

    // A fault of the mesh file keeps its own place, after that of the key that names the file.
    private T? Attempt<T>(CaseFaults faults, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException exception)
        {
            foreach (var fault in exception.Faults)
            {
                if (fault.Key == MeshChoice.FluidKey)
                    faults.Locate(fault, root);
                else
                    faults.Add(table!["mesh"]!.Place, fault.ToString(), table["mesh"]!.Key);
            }

            return null;
        }
    }
}
