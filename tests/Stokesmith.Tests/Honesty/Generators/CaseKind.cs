namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>A family of random cases with known answers.</summary>
internal sealed record CaseKind(string Name, Action<CaseDraft> Write)
{
    public static IReadOnlyList<CaseKind> All { get; } =
    [
        new("where-outlet", WhereCases.PartOfOutlet),
        new("where-slots", WhereCases.Slots),
        new("where-many", WhereCases.ManySlots),
        new("where-curve", WhereCases.Arc),
        new("curve-bump", WhereCases.Bump),
        new("data-inflow", DataCases.Inflow),
        new("data-force", DataCases.LayeredForce),
        new("data-spot", DataCases.SpotOfForce),
        new("data-pressure", DataCases.OutletPressure),
        new("porous-bed", PorousCases.Bed),
        new("porous-tilted", PorousCases.TiltedBed),
        new("porous-screen", PorousCases.Screen),
        new("law-power", LawCases.Power),
        new("law-carreau", LawCases.Carreau),
        new("law-yield", LawCases.Yield),
        new("law-viscometer", LawCases.Viscometer),
        new("corner", CornerCases.Wedge),
        new("mismatch", MismatchCases.Diffuser),
        new("periodic-channel", PeriodicCases.Channel),
        new("periodic-vortices", PeriodicCases.Vortices),
        new("periodic-array", PeriodicCases.Array),
        new("low-order", LowOrderCases.Proven),
        new("rate-channel", RateCases.Channel),
        new("rate-pipe", RateCases.Pipe),
        new("inlet-rate", BoundaryCases.Rate),
        new("inlet-pressure", BoundaryCases.Pressure),
        new("slip-couette", BoundaryCases.Couette),
        new("traction-corner", BoundaryCases.Corner),
        new("viscosity-layers", CoefficientCases.Layers),
        new("viscosity-couette", CoefficientCases.Couette),
        new("viscosity-inclusion", CoefficientCases.Inclusion),
        new("drag-layer", CoefficientCases.WallLayer),
        new("drag-bed", CoefficientCases.Bed),
        new("inner-wall", InnerCases.Wall),
        new("inner-flux", InnerCases.Flux),
        new("free-rotation", InnerCases.Rotation),
        new("free-translation", InnerCases.Translation),
        new("shallow-duct", ShallowCases.Duct),
        new("shallow-port", ShallowCases.Port),
        new("round-pipe", RoundCases.Pipe),
        new("round-law", RoundCases.Law),
        new("round-annulus", RoundCases.Annulus),
        new("round-spheres", RoundCases.Spheres),
        new("round-method", RoundCases.WithOtherMethod),
        new("field-vortices", FieldCases.Vortices),
        new("field-bubbles", FieldCases.Bubbles),
        new("field-duct", FieldCases.Duct),
        new("field-corner", FieldCases.Corner),
        new("other-method", WithOtherMethod),
        new("time-start", TimeCases.StartUp),
        new("time-pulse", TimeCases.Pulse),
        new("time-vortices", TimeCases.Vortices),
        new("time-womersley", TimeCases.Womersley),
        new("solid-box", SolidCases.Box),
        new("solid-duct", SolidCases.Duct),
        new("solid-pipe", SolidCases.Pipe),
        new("solid-inlet", BoundaryCases.Solid),
        new("solid-slip", SolidCases.Slip),
        new("solid-field", FieldCases.Solid),
        new("solid-law", ExtrudedCases.Law),
        new("solid-periodic", ExtrudedCases.Periodic),
        new("solid-edge", ExtrudedCases.Edge),
        new("solid-medium", ExtrudedCases.Medium),
        new("solid-within", ExtrudedCases.Within),
        new("solid-data", ExtrudedCases.Data),
    ];

    public KnownCase Case(int seed)
    {
        // The name enters the seed, so that the kinds do not all draw the same meshes and tolerances.
        var draft = new CaseDraft(Name.Aggregate(seed, (hash, letter) => unchecked(31 * hash + letter)));
        draft.Add($"title = \"{Name} {seed}\"");
        Write(draft);
        return draft.Finish();
    }

    private static void WithOtherMethod(CaseDraft draft)
    {
        Action<CaseDraft> law = LawCases.Carreau, write = draft.Pick(WhereCases.Slots, WhereCases.Arc, DataCases.Inflow,
            DataCases.LayeredForce, DataCases.OutletPressure, PorousCases.Bed, PorousCases.Screen, law, CornerCases.Wedge,
            MismatchCases.Diffuser);
        write(draft);

        // The stabilized scheme takes a law only at degree 1.
        var (scheme, degree) =
            draft.Pick(("mini", 1), ("stabilized", 1), ("stabilized", write == law ? 1 : 2), ("taylor-hood", 2), ("taylor-hood", 3));
        draft.Add($"method.scheme = \"{scheme}\"");
        draft.Add($"method.degree = {degree}");
    }
}
