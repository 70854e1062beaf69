using System.Text;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Solid;
using static System.FormattableString;

namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>Gmsh files of the channel [0, 2] × [0, 1], or of that with z in [0, 1], whose groups may lie inside the fluid.</summary>
internal static class PlateMesh
{
    /// <param name="groups">Each gives the facets whose vertices all pass its test. The ends are "left" and "right".</param>
    public static string Text(int dimension, int columns, int rows, params (string Name, Func<Point, bool> Holds)[] groups)
    {
        Mesh mesh = dimension == 2
            ? StructuredMesh.Rectangle(default, new Point(2, 1), columns, rows, GridCells.Diagonal, [])
            : BoxMesh.Create(default, new Point(2, 1, 1), columns, rows, rows);
        return Text(mesh, [("left", point => point.X == 0), ("right", point => point.X == 2), .. groups]);
    }

    /// <summary>The same for the cells of any mesh.</summary>
    public static string Text(Mesh mesh, params (string Name, Func<Point, bool> Holds)[] groups)
    {
        int dimension = mesh.Dimension;
        string[] names = [.. groups.Select(group => group.Name).Distinct()];
        static string Numbers(ReadOnlySpan<int> vertices) => string.Join(' ', vertices.ToArray().Select(vertex => vertex + 1));
        string[] elements =
        [
            .. from facet in Enumerable.Range(0, mesh.FacetCount)
               from each in groups
               where mesh.FacetVertices(facet).ToArray().All(vertex => each.Holds(mesh.Vertices[vertex]))
               select Invariant($"{dimension - 1} 2 {Array.IndexOf(names, each.Name) + 1} 1 {Numbers(mesh.FacetVertices(facet))}"),
            .. Enumerable.Range(0, mesh.CellCount).Select(cell =>
                Invariant($"{2 * dimension - 2} 2 99 1 {Numbers(mesh.CellVertices(cell))}")),
        ];

        var text = new StringBuilder("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n");
        void Section(string title, IEnumerable<string> lines) =>
            text.Append(Invariant($"${title}\n{lines.Count()}\n{string.Join('\n', lines)}\n$End{title}\n"));
        Section("PhysicalNames", names.Select((name, i) => Invariant($"{dimension - 1} {i + 1} \"{name}\"")));
        Section("Nodes", mesh.Vertices.ToArray().Select((point, i) => Invariant($"{i + 1} {point.X} {point.Y} {point.Z}")));
        Section("Elements", elements.Select((element, i) => Invariant($"{i + 1} {element}")));
        return text.ToString();
    }
}
