using Stokesmith.Files.Cases;
using static Stokesmith.Arguments;

namespace Stokesmith;

public sealed partial class Simulation
{
    /// <summary>Starts a description with any closed shape, which must be neither moved nor repeated.</summary>
    /// <param name="name">The name of its whole outline. A rectangle's sides are also left, right, bottom and top.</param>
    /// <param name="shape">The outline.</param>
    public static Simulation InShape(string name, Shape shape) => In(Call(name), Given(shape).ToTable(Given(name)));

    /// <summary>Joins a shape to the outline. The holes are cut afterwards, whatever the order of the calls.</summary>
    /// <param name="name">The name of the boundary that it adds.</param>
    /// <param name="shape">A closed shape.</param>
    public Simulation WithAddition(string name, Shape shape) => Draw(Call(name), "additions", name, shape);

    /// <summary>Cuts a shape out of the domain. It may overlap other holes, and cut the outline.</summary>
    /// <param name="name">The name of the boundary that it leaves.</param>
    /// <param name="shape">A closed shape.</param>
    public Simulation WithHole(string name, Shape shape) => Draw(Call(name), "holes", name, shape);

    /// <summary>Names the fluid inside a shape, for values by region. The mesh follows its outline.</summary>
    /// <param name="name">The region's name.</param>
    /// <param name="shape">A closed shape.</param>
    public Simulation WithRegion(string name, Shape shape) => Draw(Call(name), "regions", name, shape);

    /// <summary>Puts a wall of no thickness into the fluid.</summary>
    /// <param name="name">The name of both its sides.</param>
    /// <param name="line">A shape that <see cref="Shape.Polyline"/> has made.</param>
    public Simulation WithPlate(string name, Shape line) => Draw(Call(name), "plates", name, Given(line));

    private Simulation Draw(string call, string list, string name, Shape shape) =>
        Add(new CodeSetting(call, $"domain.{list}", Given(shape).ToTable(Given(name))) { Appends = true });
}
