using System.Xml.Linq;

namespace Stokesmith.Tests.Files.Unsteady;

internal static class TimeCases
{
    /// <summary>The channel's flow is 4y(1 − y)·sin 2t, so its flux is ⅔·sin 2t, and its pressure is (2 − x)·sin 2t.</summary>
    public const string Channel = """
        domain = { rectangle = [0, 0, 2, 1], divisions = [2, 2] }
        fluid.viscosity = 0.5
        flow.force = "exact"
        exact = { velocity = ["4*y*(1 - y)*sin(2*t)", 0], pressure = "(2 - x)*sin(2*t)" }
        boundary.left.velocity = ["4*y*(1 - y)*sin(2*t)", 0]
        boundary.right.type = "outlet"
        time = { end = 1, frames = 5 }
        quantity.flux = { flux = "right", over_time = "max", during = [0.25, 1], unit = "L/s/m" }
        quantity.time = { pressure = [1, 0.5] }
        method.degree = 2
        adapt.max_levels = 2

        """;

    /// <summary>The times in a folder's <c>solution.pvd</c>, and the files of its frames.</summary>
    public static List<(double Time, string File)> Listed(string folder) =>
    [
        .. XDocument.Load(Path.Join(folder, "solution.pvd")).Descendants("DataSet").Select(frame =>
            ((double)frame.Attribute("timestep")!, Path.Join(folder, frame.Attribute("file")!.Value))),
    ];

    /// <summary>An array of a VTU file. Its first eight bytes are its length.</summary>
    public static double[] Numbers(string file, string name)
    {
        string text = XDocument.Load(file).Descendants("DataArray").Single(array => array.Attribute("Name")!.Value == name).Value;
        return [.. Convert.FromBase64String(text).Chunk(8).Skip(1).Select(number => BitConverter.ToDouble(number))];
    }
}
