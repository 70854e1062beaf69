using Stokesmith.Meshes;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>How small cells may become.</summary>
internal static class CellRoom
{
    // Coordinates must keep a few digits to tell a cell's corners apart.
    private const double SmallestRelativeSize = 1e-12;

    /// <summary>The size down to which a cell's descendants keep their corners apart.</summary>
    public static double SmallestSize(Mesh mesh, int cell) =>
        SmallestRelativeSize * Math.Max(mesh.Corner(cell, 0).Length, mesh.Root.Size(mesh.RootCell(cell)));

    /// <summary>How often each cell may be bisected before its size is down to <paramref name="smallest"/>.</summary>
    public static sbyte[] Of(Mesh mesh, ErrorModel model, double smallest)
    {
        var room = new sbyte[mesh.CellCount];
        for (int cell = 0; cell < room.Length; cell++)
        {
            double limit = Math.Max(smallest, SmallestSize(mesh, cell));
            room[cell] = (sbyte)Math.Clamp(Math.Ceiling(model.Bisections(mesh.Size(cell) / limit) - 1e-9), 0, 100);
        }

        return room;
    }
}
