using Stokesmith.Flows.Settings;
using Stokesmith.Formulas.Units;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>The shapes of the values that many keys share, each with what it measures.</summary>
internal static class ValueShapes
{
    public static readonly ScalarShape Number = new(ScalarKind.Number), Integer = new(ScalarKind.Integer),
        Text = new(ScalarKind.Text), Name = new(ScalarKind.Name), Flag = new(ScalarKind.Flag);

    public static readonly ScalarShape Length = NumberOf(Dimensions.Length), Time = NumberOf(Dimensions.Time),
        Viscosity = NumberOf(Dimensions.Viscosity), Stress = NumberOf(Dimensions.Pressure), Density = NumberOf(Dimensions.Density),
        Consistency = new(ScalarKind.Number, new(Dimensions.Viscosity) { HasAnyTime = true }),
        FlowRate = new(ScalarKind.Number, new(Dimensions.VolumeRate) { GrowsWithDepth = true }),
        Any = new(ScalarKind.Number, ExpectedUnit.Any);

    public static readonly ScalarShape Coordinate = FieldOf(Dimensions.Length), Pressure = FieldOf(Dimensions.Pressure),
        Resistance = FieldOf(Dimensions.Density / Dimensions.Time), AnyField = new(ScalarKind.Field, ExpectedUnit.Any);

    public static readonly ScalarShape InertialResistance = FieldOf(Dimensions.Density / Dimensions.Length);

    public static readonly ListShape Point = new(Length, "[x, y]", 2, 2), Velocity = Vector(Dimensions.Speed);

    public static readonly ListShape Position = new(Length, "[x, y], or [x, y, z] in a solid", 2, 3);
    public static readonly ListShape SolidPoint = new(Length, "[x, y, z]", 3, 3);

    public static readonly TableShape Circle = new(
        new("center", Point, "The circle's centre.", Required: true),
        new("radius", Length, "The circle's radius.", Required: true));

    public static ScalarShape NumberOf(Dimensions dimensions) => new(ScalarKind.Number, new(dimensions));

    public static ScalarShape FieldOf(Dimensions dimensions) => new(ScalarKind.Field, new(dimensions));

    public static ListShape Vector(Dimensions dimensions) => new(FieldOf(dimensions), "[x component, y component]", 2, 3);

    public static NamedShape ByRegion(ScalarShape value) => new(value, "a table of REGION = value");

    public static EitherShape OrExact(ListShape vector) => new(new ChoiceShape("exact"), vector);

    public static ChoiceShape Choice<T>()
        where T : struct, Enum => new(Array.ConvertAll(typeof(T).GetEnumNames(), SettingWords.Kebab));
}
