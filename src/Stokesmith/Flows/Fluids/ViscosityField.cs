using System.Collections.Concurrent;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Fluids;

/// <summary>A Newtonian viscosity that varies from place to place. Threads may share one.</summary>
/// <param name="hasDefault">Whether the value outside all regions was given, and is not just a stand-in.</param>
internal sealed class ViscosityField(RegionalData values, bool hasDefault = true)
{
    public const string Key = "fluid.viscosity";

    // A field that may jump is read this share of the coordinates further inside its cell, which is beyond the rounding of a mesh line.
    private const double Inset = 1e-12;

    private readonly bool mayJump = values.Fields.Any(field => field.Formula?.IsSmooth != true);
    private readonly ConcurrentDictionary<ScalarData, VectorData> slopes = new();

    public RegionalData Values => values;

    public bool HasDefault => hasDefault;

    /// <summary>η as a cell sees it, which on a side along a jump is the cell's own value.</summary>
    /// <exception cref="InputException">It is negative or not finite.</exception>
    public double At(Mesh mesh, int cell, Point position)
    {
        var field = values.In(mesh, cell);
        double value = field.ConstantValue ?? field.At(mayJump ? Inside(mesh, cell, position) : position);
        return value >= 0 ? value : throw NotPositive(field, value, position.ToString(mesh.Dimension));
    }

    /// <summary>η at a cell's centre.</summary>
    public double In(Mesh mesh, int cell) => At(mesh, cell, mesh.Position(cell, mesh.Reference.Centroid));

    /// <summary>∇η, without what it has in jumps.</summary>
    public Point SlopeAt(Mesh mesh, int cell, Point position)
    {
        var field = values.In(mesh, cell);
        if (field.ConstantValue is not null)
            return default;
        if (field.Formula is not null)
            return slopes.GetOrAdd(field, static own => new(own.Derivative(0, 1), own.Derivative(1, 1), own.Derivative(2, 1))).At(position);

        // Of the two one-sided differences of a function, the smaller does not reach across a jump.
        double step = 1e-6 * mesh.Size(cell) + 1e-12 * position.Length, here = field.At(position);
        Point slope = default;
        for (int axis = 0; axis < mesh.Dimension; axis++)
        {
            var shift = step * Point.Unit(axis);
            slope += double.MinMagnitudeNumber(field.Unchecked(position + shift) - here, here - field.Unchecked(position - shift))
                / step * Point.Unit(axis);
        }

        return slope;
    }

    /// <summary>The geometric mean over some cells.</summary>
    public double MeanOver(Mesh mesh, IEnumerable<int> cells)
    {
        double logarithm = 0, measure = 0;
        foreach (int cell in cells)
        {
            logarithm += mesh.Measure(cell) * Math.Log(In(mesh, cell));
            measure += mesh.Measure(cell);
        }

        return Math.Exp(logarithm / measure);
    }

    private static InputException NotPositive(ScalarData field, double value, string place) =>
        new(FormattableString.Invariant($"must be positive, but is {value:G6} at {place}"), field.Key ?? Key);

    private static Point Inside(Mesh mesh, int cell, Point position)
    {
        var inward = mesh.Corner(cell, 0) + mesh.Jacobian(cell) * mesh.Reference.Centroid - position;
        return position + Math.Min(1, Inset * (1 + position.Length / Math.Max(inward.Length, double.Epsilon))) * inward;
    }
}
