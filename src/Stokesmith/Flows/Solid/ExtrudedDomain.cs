using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Solid;

/// <summary>How far a section is extruded along z.</summary>
/// <param name="Layers">Null chooses.</param>
internal sealed record ExtrusionExtent(double From, double To, int? Layers);

/// <summary>A plane domain that is drawn out along z. Its section is meshed as for a plane problem with the same boundaries.</summary>
internal sealed record ExtrudedDomain(Domain Section, ExtrusionExtent Extent) : SolidDomain
{
    // A selection is cut at this many heights. If more of these cuts differ than the second number, its border is not upright.
    private const int Heights = 32, MostCuts = 4;

    // An edge is tiny below this fraction of the section's diameter.
    private const double TinyEdge = 1e-4;

    // A section that the mesher chose is made coarser at most this often.
    private const int MostCoarsenings = 2;

    public override IDomain Opened(Func<FacetTag, bool> isWall) => this with { Section = (Domain)Section.Opened(isWall) };

    protected override SolidMesher Mesher(FlowDescription description, IReadOnlyList<BoundaryShape> shapes)
    {
        var section = PlaceSection(description, shapes);
        HashSet<string> selected = [.. shapes.Where(shape => shape.Where is not null).Select(shape => shape.Name)];
        var sides = section.Mesh.RootTags.SelectMany(tag => tag.Groups).Select(group => group.Label);
        if (sides.Except(selected).FirstOrDefault(IsEnd) is { } taken)
            throw new InputException($"the ends are called back and front, so the side '{taken}' needs another name", "domain.extrude");

        List<string> warnings = [.. section.Warnings];
        var written = section.Written is null ? null : section.Written with { Selected = null };
        var fault = Section.Audit(section with { Written = written }, warnings).BoundaryFault;

        Mesh? Make(IReadOnlyList<FlatSurface> planes, int coarsening, int halvings)
        {
            if ((coarsening == 0 ? section.Mesh : section.CoarserMesh?.Invoke(coarsening)) is not { } plane)
                return null;
            int? layers = Extent.Layers is { } given ? Math.Max(1, given >> Math.Min(halvings, 30)) : null;
            double[] levels = LevelsThrough(Extrusion.Levels(plane, Extent.From, Extent.To, layers), planes, axis: 2);
            var solid = Extrusion.Of(plane, levels, isGraded: layers is null);
            return solid.WithTags(solid.FaceTags().Select(tag => tag with { Period = null, Groups = [.. tag.Groups.Where(IsWritten)] }));
        }

        int first = 0;
        while (Section is OutlinedDomain { Size: null } && first < MostCoarsenings
            && Make([], first, 0)!.CellCount > 1.5 * UsualCells(description) && section.CoarserMesh?.Invoke(first + 1) is not null)
        {
            first++;
        }

        return new SolidMesher((planes, n) => Make(planes, first + n, n))
        {
            IsGenerated = section.MeshIsGenerated,
            FileOrder = Section is MeshedDomain ? Section.Order : null,
            HasSection = true,
            Warnings = warnings,
            Fault = fault,
        };
    }

    // The further cuts of a selection have names that no case can write.
    private static bool IsWritten(Group group) => !group.Label.StartsWith('\0');

    private static bool IsEnd(string name) => name.Trim().ToLowerInvariant() is "back" or "front";

    // The section needs only what shapes its mesh: the pairs of its sides, the ends of selections, circles, and the quantities' points.
    private FlowProblem PlaceSection(FlowDescription description, IReadOnlyList<BoundaryShape> shapes)
    {
        bool IsSide(string name) => shapes.FirstOrDefault(shape => shape.Name == name)?.Where is { } where ? !where.Uses(2) : !IsEnd(name);
        var pairs = description.Boundaries.Where(pair => pair.Partner is { } partner && IsSide(pair.Name) && IsSide(partner));
        var points = description.Quantities.SelectMany(quantity => quantity.Points);
        var plain = new FlowDescription(description.Fluid)
        {
            Adapt = new AdaptSettings(),
            Boundaries = [.. pairs.Select(pair => new BoundaryCondition(pair.Name, pair.Kind) { Partner = pair.Partner })],
            Quantities = [.. points.Select(point => new PressureQuantity("", point with { Z = 0 }))],
        };
        List<Fault> faults = [];
        bool IsNeeded(BoundaryShape cut) =>
            cut.Ball is not null || pairs.Any(pair => pair.Name == cut.Name || pair.Partner == cut.Name) || !MakesTinyEdge(cut);
        var section = Section.Place(plain, [.. shapes.SelectMany(InSection).Where(IsNeeded)], faults);

        // All other faults are found again in the solid, or are none there.
        var own = faults.FindAll(fault => fault.Key?.Split('.') is ["domain", ..] or [.., "circle" or "periodic"]);
        return section is not null && own.Count == 0 ? section : throw new InputException(own.Count > 0 ? own : faults);
    }

    // The plane mesher would grade down to the sliver that "x < 1e-6" selects of the next side. The solid moves such a border instead.
    private bool MakesTinyEdge(BoundaryShape cut)
    {
        var ends = new BoundaryFitter(Section, [cut], []).Cuts();
        return ends.Any(end => ends.Select(other => other.Point).Append(end.Track.Side.From).Append(end.Track.Side.To)
            .Any(other => other != end.Point && (other - end.Point).Length < TinyEdge * end.Track.Size));
    }

    private IEnumerable<BoundaryShape> InSection(BoundaryShape shape)
    {
        if (shape.Where is not { } where)
            return shape.Ball is null ? [] : [shape];
        var heights = Enumerable.Range(0, Heights).Select(i => Extent.From + (i + 0.5) / Heights * (Extent.To - Extent.From));
        var cuts = heights.GroupBy(z => where.With(slot: 2, z).ToString(), z => where.With(slot: 2, z), (_, same) => same.ToList())
            .OrderByDescending(same => same.Count).Select(same => same[0]).ToList();
        return cuts.Take(cuts.Count <= MostCuts ? MostCuts : shape.Ball is null ? 0 : 1)
            .Select((cut, i) => i == 0 ? shape with { Where = cut } : new BoundaryShape($"\0{i}{shape.Name}", cut));
    }
}
