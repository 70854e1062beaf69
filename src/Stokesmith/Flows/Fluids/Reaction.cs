using Stokesmith.Flows.Data;

namespace Stokesmith.Flows.Fluids;

/// <summary>The coefficient σ of the drag term σu.</summary>
internal sealed record Reaction(ScalarData Elsewhere, IReadOnlyList<(string Region, ScalarData Value)> Regions)
    : RegionalData(Elsewhere, Regions)
{
    public Reaction(ScalarData everywhere)
        : this(everywhere, [])
    {
    }

    public static Reaction None { get; } = new(ScalarData.Zero);

    /// <summary>This reaction, as it was written, with a multiple of another coefficient added.</summary>
    public Reaction Plus(double factor, RegionalData other)
    {
        ScalarData Sum(ScalarData own, ScalarData added) => own.Formula is { } formula && added.Formula is { } addend
            ? new ScalarData(formula + factor * addend, own.Key ?? added.Key)
            : new ScalarData(point => own.At(point) + factor * added.At(point), own.Key ?? added.Key);
        (string, ScalarData)[] regions =
        [
            .. Regions.Select(own => (own.Region, Sum(own.Value, other.Elsewhere))),
            .. other.Regions.Select(added => (added.Region, Sum(Elsewhere, added.Value))),
        ];
        return new Reaction(Sum(Elsewhere, other.Elsewhere), regions)
        {
            Overlaps = [.. from own in Regions from added in other.Regions select (own.Region, added.Region, Sum(own.Value, added.Value))],
        };
    }
}
