using Stokesmith.Elements.Systems;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Solid;

/// <summary>How well the conditions at its nodes keep the fluid from passing through a face of a slip wall.</summary>
internal enum SlipFace
{
    /// <summary>It is flat, and no velocity of the space passes through it.</summary>
    Mirror,

    /// <summary>It is curved, so a little passes between the nodes.</summary>
    Smooth,

    /// <summary>It ends at a crease around which the fluid flows, where the nodes have the mean of two normals.</summary>
    Creased,
}

/// <summary>
/// The directions in which the nodes of a solid's slip walls are held. On a wall a node moves across the normal, on a ridge between two
/// walls along that ridge, and in a corner not at all. On a pressure inlet it moves along the normal, if all else that meets there lets it.
/// </summary>
/// <remarks>
/// The normals are those of the exact surface. The plane's ∫φn would not do: on a triangle it is wrong in the first order, and at a
/// vertex of degree 2 it vanishes. <see cref="SlipLeaks"/> accounts for what then passes between the nodes.
/// </remarks>
internal static class SlipSurfaces
{
    // A normal that a node's free directions miss by less than this is held: exactly up to rounding, or as well as the faces of a mesh
    // file's curved wall agree with each other.
    private const double Rounding = 1e-9, SmoothMiss = 0.1;

    // Unit vectors whose product is below this are dependent.
    private const double Dependent = 1e-6;

    /// <summary>Holds the nodes that have no given velocity, and returns the kind of each face by its facet.</summary>
    /// <param name="given">Gets the nodes that rest.</param>
    /// <param name="cornerCosine">Normals that are nearer to each other than this belong to one wall.</param>
    public static Dictionary<int, SlipFace> Hold(
        FlowSpace space, BoundarySide[] sides, Dictionary<int, Point> given, Constraints constraints, double cornerCosine)
    {
        var kinds = new Dictionary<int, SlipFace>();
        double speed = given.Count == 0 ? 0 : given.Values.Max(value => value.Length);
        foreach (var (node, contacts) in Contacts(space.VelocityNodes, sides))
        {
            Func<Point, double> miss;
            int[] unknowns = [space.VelocityUnknown(node, 0), space.VelocityUnknown(node, 1), space.VelocityUnknown(node, 2)];
            var inlets = contacts.FindAll(contact => contact.IsInlet);
            contacts.RemoveAll(contact => contact.IsInlet);
            var normals = WallNormals(contacts, cornerCosine);
            var ridge = normals.Select(normal => Point.VectorProduct(normals[0], normal)).DefaultIfEmpty().MaxBy(each => each.Length);
            if (given.TryGetValue(node, out var value))
            {
                miss = normal => speed > 0 ? Math.Abs(normal.Dot(value)) / speed : 0;
            }
            else if (inlets.Count > 0 && Passage(inlets, normals, cornerCosine) is { } passage)
            {
                constraints.Hold(unknowns, passage, mask: ~1);
                miss = normal => Math.Abs(normal.Dot(passage));
            }
            else if (inlets.Count == 0 && ridge.Length < Dependent)
            {
                constraints.Hold(unknowns, normals[0], mask: 1);
                miss = normal => Point.VectorProduct(normal, normals[0]).Length;
            }
            else if (inlets.Count == 0 && normals.TrueForAll(normal => Math.Abs(normal.Dot(ridge)) < Dependent))
            {
                constraints.Hold(unknowns, Unit(ridge), mask: ~1);
                miss = normal => Math.Abs(normal.Dot(Unit(ridge)));
            }
            else
            {
                given[node] = default;
                miss = _ => 0;
            }

            foreach (var contact in contacts)
            {
                var kind = miss(contact.Normal) > (contact.IsCurved ? SmoothMiss : Rounding) ? SlipFace.Creased
                    : contact.IsCurved ? SlipFace.Smooth
                    : SlipFace.Mirror;
                if (kinds.GetValueOrDefault(contact.Facet) <= kind)
                    kinds[contact.Facet] = kind;
            }
        }

        return kinds;
    }

    private static Dictionary<int, List<Contact>> Contacts(Space nodes, BoundarySide[] sides)
    {
        var contacts = new Dictionary<int, List<Contact>>();
        var mesh = nodes.Mesh;
        foreach (var side in sides.Where(side => side.Condition.Kind is BoundaryKind.Slip or BoundaryKind.PressureInlet))
        {
            int[] corners = mesh.Reference.Facet(side.Side);
            var vertices = mesh.Reference.Vertices;
            var centre = (vertices[corners[0]] + vertices[corners[1]] + vertices[corners[2]]) / 3;
            bool isCurved = mesh.Tag(side.Facet) is { IsCurved: true };
            foreach (int i in nodes.Element.SideNodes(side.Side))
            {
                var normal = ExactNormal(side, nodes.Element.Nodes[i], isCurved);
                var inward = mesh.Jacobian(side.Cell) * (centre - nodes.Element.Nodes[i]);
                int node = nodes.CellUnknowns(side.Cell)[i];
                if (!contacts.TryGetValue(node, out var list))
                    contacts[node] = list = [];
                inward = Unit(inward - inward.Dot(normal) * normal);
                list.Add(new Contact(side.Facet, isCurved, normal, inward, mesh.FacetMeasure(side.Facet), side.Condition.IsOpen));
            }
        }

        return contacts;
    }

    // The inlet's normal, if it has only one at the node and the walls there nearly run along that; else null.
    private static Point? Passage(List<Contact> inlets, List<Point> walls, double cornerCosine) =>
        WallNormals(inlets, cornerCosine) is [var normal] && walls.TrueForAll(wall => Math.Abs(wall.Dot(normal)) < SmoothMiss)
            ? normal
            : null;

    // The differences are taken in the root cell, where they lose no digits however small the cell is. They lead towards the two far
    // corners of the root's face, since a surface need not exist beyond it.
    private static Point ExactNormal(BoundarySide side, Point reference, bool isCurved)
    {
        const double Step = 1e-4;
        var root = side.Mesh.Root;
        int cell = side.Mesh.RootCell(side.Cell), rootSide = root.SideOf(cell, side.Mesh.RootFacet(side.Facet));
        var straight = root.Jacobian(cell).Cofactors * root.Reference.Normal(rootSide);
        if (!isCurved)
            return Unit(straight);

        var place = side.Mesh.ToRoot(side.Cell, reference);
        var origin = root.Position(cell, place);
        int[] corners = root.Reference.Facet(rootSide);
        double Weight(int corner) => corner == 0 ? 1 - place.X - place.Y - place.Z : place[corner - 1];
        int nearest = Array.IndexOf(corners, corners.MaxBy(Weight));
        Point Tangent(int turn)
        {
            var step = Step * (root.Reference.Vertices[corners[(nearest + turn) % 3]] - place);
            return 4 * (root.Position(cell, place + step) - origin) - (root.Position(cell, place + 2 * step) - origin);
        }

        var normal = Unit(Point.VectorProduct(Tangent(1), Tangent(2)));
        return normal.Dot(straight) < 0 ? -normal : normal;
    }

    // One unit normal for each wall at the node. Walls around whose common edge the fluid flows count as one, as in the plane.
    private static List<Point> WallNormals(List<Contact> contacts, double cornerCosine)
    {
        List<List<Contact>> smooth = [], walls = [];
        foreach (var contact in contacts)
            Join(smooth, [contact], other => other[0].Normal.Dot(contact.Normal) >= cornerCosine);
        foreach (var wall in smooth)
            Join(walls, wall, other => !other.Exists(far => wall.Exists(far.IsConvexWith)));
        return walls.ConvertAll(MeanNormal);
    }

    private static void Join(List<List<Contact>> groups, List<Contact> members, Predicate<List<Contact>> belongs)
    {
        if (groups.Find(belongs) is { } group)
            group.AddRange(members);
        else
            groups.Add(members);
    }

    // The normals of a slit's two faces cancel, and either serves.
    private static Point MeanNormal(List<Contact> wall)
    {
        var sum = wall.Aggregate(default(Point), (total, contact) => total + contact.Area * contact.Normal);
        return sum.Length > Dependent * wall[0].Area ? Unit(sum) : wall[0].Normal;
    }

    private static Point Unit(Point vector) => vector.Length > 0 ? vector / vector.Length : default;

    /// <summary>A face as one of its nodes sees it.</summary>
    /// <param name="Inward">The unit tangent from the node towards the face's centre.</param>
    private sealed record Contact(int Facet, bool IsCurved, Point Normal, Point Inward, double Area, bool IsInlet)
    {
        /// <summary>Whether each lies behind the other's normal, so that the two confine the fluid.</summary>
        public bool IsConvexWith(Contact other) => Normal.Dot(other.Inward) < -Dependent && other.Normal.Dot(Inward) < -Dependent;
    }
}
