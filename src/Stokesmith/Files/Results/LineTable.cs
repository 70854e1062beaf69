using Stokesmith.Adaptivity;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Files.Results;

/// <summary><c>NAME.csv</c>: the flow along a line.</summary>
internal static class LineTable
{
    private const int MostShearZeros = 8;

    /// <summary>The samples of each of the problem's lines, which are kept with the flow; none without a flow.</summary>
    public static List<LineSamples> Samples(RunResult result) => result.Flow is { } flow && result.Problem.Lines.Count > 0
        ? flow.Field.Derived.Get(() => result.Problem.Lines.Select(line => LineSamples.Of(line, result.FinalProblem, flow.Field)).ToList())
        : [];

    /// <summary>For people to read: the first few points of separation on each line, and then those of reattachment.</summary>
    public static IEnumerable<(string Kind, string Line, List<string> Places)> ShearZeros(RunResult result)
    {
        foreach (var (line, _, zeros) in Samples(result))
        {
            foreach (var alike in zeros.GroupBy(zero => zero.IsSeparation).OrderByDescending(alike => alike.Key))
            {
                var places = alike.Select(zero => $"({ErrorText.Short(zero.Position.X, 4)}, {ErrorText.Short(zero.Position.Y, 4)})");
                string[] rest = alike.Count() > MostShearZeros ? ["…"] : [];
                yield return (alike.Key ? "separation" : "reattachment", line.Name, [.. places.Take(MostShearZeros), .. rest]);
            }
        }
    }

    public static void Write(Stream stream, RunResult result, Line line)
    {
        var fluid = result.Problem.Fluid;
        int dimension = result.Problem.Mesh.Dimension;
        List<(string Name, Func<LinePoint, double?> Value)> columns = [("distance", point => point.Distance)];
        void AddVector(string prefix, Func<LinePoint, Point> vector)
        {
            foreach (int axis in Enumerable.Range(0, dimension))
                columns.Add((prefix + "xyz"[axis], point => vector(point)[axis]));
        }

        AddVector("", point => point.Flow.Position);
        AddVector("velocity_", point => point.Flow.Velocity);
        if (result.Problem.Frame.HasSwirl)
            columns.Add(("velocity_swirl", point => point.Flow.Velocity.Z));
        columns.Add(("pressure", point => point.Flow.Pressure));
        if (dimension == 3)
            AddVector("vorticity_", point => point.Flow.Curl);
        else
            columns.Add(("vorticity", point => point.Flow.Vorticity));
        if (!fluid.IsUniform)
        {
            columns.Add(("viscosity", point => fluid.ViscosityAt(point.Flow)));
            columns.Add(("shear_rate", point => fluid.RateOf(point.Flow.Gradient)));
        }

        if (line is BoundaryLine)
            columns.Add(("wall_shear_stress", point => point.WallShear));
        if (line is BoundaryLine && result.Problem.Frame.HasSwirl)
            columns.Add(("wall_shear_stress_swirl", point => point.SwirlShear));
        using var csv = new CsvWriter(stream);
        csv.Row(columns.Select(column => column.Name));
        foreach (var point in Samples(result).First(samples => samples.Line.Name == line.Name).Points)
            csv.Row(columns.Select(column => CsvWriter.Number(column.Value(point))));
    }
}
