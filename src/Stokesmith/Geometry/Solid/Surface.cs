namespace Stokesmith.Geometry.Solid;

/// <summary>The true shape of a boundary of a solid.</summary>
internal abstract record Surface
{
    /// <summary>The signed distance of a point from the surface, and the unit vector along which that grows.</summary>
    public abstract (double Distance, Point Normal) Offset(Point point);

    /// <summary>The nearest point of the surface.</summary>
    public Point Project(Point point)
    {
        var (distance, normal) = Offset(point);
        return point - distance * normal;
    }
}

/// <summary>A surface whose points all lie at one distance from a centre or an axis.</summary>
internal abstract record RoundSurface(double Radius) : Surface
{
    /// <summary>The case's word for it.</summary>
    public abstract string Word { get; }

    public override (double Distance, Point Normal) Offset(Point point)
    {
        var radial = Radial(point);
        double length = radial.Length;
        return (length - Radius, radial / length);
    }

    protected abstract Point Radial(Point point);
}

internal sealed record SphereSurface(Point Center, double Radius) : RoundSurface(Radius)
{
    public override string Word => "sphere";

    protected override Point Radial(Point point) => point - Center;
}

/// <summary>A cylinder without ends, whose axis runs through a point. The direction may have any length but zero.</summary>
internal sealed record CylinderSurface(Point Through, Point Direction, double Radius) : RoundSurface(Radius)
{
    public override string Word => "cylinder";

    protected override Point Radial(Point point) =>
        point - Through - (point - Through).Dot(Direction) / Direction.Dot(Direction) * Direction;
}

/// <summary>The plane through a point that has this unit normal.</summary>
internal sealed record FlatSurface(Point Through, Point Normal) : Surface
{
    public override (double Distance, Point Normal) Offset(Point point) => ((point - Through).Dot(Normal), Normal);
}
