using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Patches;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Bounds.Misfits;

/// <summary>
/// Bounds the flow that a misfit of the given velocity drives, by a field without divergence that has the misfit as its boundary values.
/// The misfit's flux must reach an outlet, so in a narrow passage the field is large however small the misfit. See docs/proofs.md.
/// </summary>
internal static class MisfitExtension
{
    /// <summary>
    /// Bounds |M|₁ on each cell, for a field M that equals the misfit less its rounding, and may have any divergence. It is the hat
    /// functions times the misfit at the vertices, plus what is left on each edge, falling linearly towards the cell's next corner.
    /// </summary>
    public static double[] Seminorms(Mesh mesh, IReadOnlyList<EdgeMisfit> misfits, int degree)
    {
        var seminorms = new double[mesh.CellCount];
        double[]? atVertices = null;
        foreach (var misfit in misfits.Where(misfit => misfit.Height > 0))
        {
            var side = misfit.Side;
            atVertices ??= new double[mesh.VertexCount];
            atVertices[side.FirstVertex] = Math.Max(atVertices[side.FirstVertex], misfit.Height);
            atVertices[side.LastVertex] = Math.Max(atVertices[side.LastVertex], misfit.Height);
            Point along = side.Position(1) - side.Position(0);
            double area = 0.5 * along.Cross(mesh.Corner(side.Cell, (side.Side + 2) % mesh.Reference.VertexCount) - side.Position(0));
            double height = 2 * misfit.Height, slope = misfit.Slope(degree) + height;
            seminorms[side.Cell] += (height * along.Length + slope * Diameter(mesh, side.Cell)) / (2 * Math.Sqrt(area));
        }

        // A quadrilateral counts as the two triangles at its first corner.
        for (int cell = 0; cell < seminorms.Length && atVertices is not null; cell++)
        {
            var vertices = mesh.CellVertices(cell);
            for (int i = 1; i + 1 < vertices.Length; i++)
            {
                Point a = mesh.Vertices[vertices[0]], b = mesh.Vertices[vertices[i]], c = mesh.Vertices[vertices[i + 1]];
                double sum = atVertices[vertices[0]] * (c - b).Length + atVertices[vertices[i]] * (a - c).Length
                    + atVertices[vertices[i + 1]] * (b - a).Length;
                seminorms[cell] += sum / Math.Sqrt(2 * (b - a).Cross(c - a));
            }
        }

        return seminorms;
    }

    /// <summary>Makes that field one without divergence, on triangles.</summary>
    /// <param name="unbalanced">A net flux into an enclosure, as small as rounding, which any moving boundary may have to undo.</param>
    public static MisfitFlow Carry(PatchMesh patches, IReadOnlyList<EdgeMisfit> misfits, double unbalanced = 0)
    {
        if (misfits.Count == 0 && unbalanced == 0)
            return new MisfitFlow(misfits, 0, 0);
        var mesh = patches.Mesh;
        var basis = LiftBasis.Of(patches.Modes.Degree);
        double[] seminorms = Seminorms(mesh, misfits, patches.Modes.Degree);
        double[] surplus = patches.PerCell(cell => Math.Sqrt(2 * mesh.Measure(cell)) * seminorms[cell]);
        foreach (var misfit in misfits)
            surplus[misfit.Side.Cell] += misfit.Rounding * mesh.EdgeLength(misfit.Side.Facet);
        Spread(patches, unbalanced, surplus);
        double[] fluxes = patches.ToOutlets.Fluxes(surplus);
        double energy = Vectors.Norm(patches.PerCell(cell =>
        {
            double norm = seminorms[cell] > 0 ? (1 + Math.Sqrt(2) * InverseInfSup(mesh, cell)) * seminorms[cell] : 0;
            for (int side = 0; side < 3; side++)
            {
                if (fluxes[3 * cell + side] != 0)
                    norm += Math.Abs(fluxes[3 * cell + side]) * UnitBubble(mesh, basis, cell, side);
            }

            // Each of these fields vanishes on a side of the cell, so ‖v‖ ≤ h·|v|₁.
            return norm == 0 ? 0 : norm * Math.Sqrt(1 + patches.Reaction(cell) * mesh.Size(cell) * mesh.Size(cell) / patches.Viscosity);
        }));
        return new MisfitFlow(misfits, energy, surplus.Sum());
    }

    private static void Spread(PatchMesh patches, double flux, double[] surplus)
    {
        if (flux == 0)
            return;

        // One condition may hold in several parts of the domain, and in each it may have to undo the whole flux.
        var parts = new Connectivity(patches.Mesh);
        foreach (var sides in patches.Scheme.Sides.Where(side => side.Condition is { FixesVelocity: true, Velocity.IsZero: false })
            .GroupBy(side => (side.Condition.Name, parts.PartOfCell(side.Cell))))
        {
            double length = sides.Sum(side => patches.Mesh.EdgeLength(side.Facet));
            foreach (var side in sides)
                surplus[side.Cell] += flux * patches.Mesh.EdgeLength(side.Facet) / length;
        }
    }

    private static double Diameter(Mesh mesh, int cell) => mesh.Reference == ReferenceCell.Triangle
        ? mesh.Size(cell)
        : Box.Around(mesh.Corner(cell, 0), mesh.Corner(cell, 1), mesh.Corner(cell, 2), mesh.Corner(cell, 3)).Extent.Length;

    // Costabel and Dauge's bound about the centre of the inscribed circle, of radius d, with α = 1/(2h²), gives 1/β ≤ 2h/d.
    private static double InverseInfSup(Mesh mesh, int cell) => mesh.Size(cell) / mesh.Measure(cell)
        * (mesh.SideNormal(cell, 0).Length + mesh.SideNormal(cell, 1).Length + mesh.SideNormal(cell, 2).Length);

    // This is |b|₁ on the cell, for the bubble b that carries a unit flux through this side and has a constant divergence.
    private static double UnitBubble(Mesh mesh, LiftBasis basis, int cell, int side)
    {
        Span<PlaneTensor> reference = stackalloc PlaneTensor[basis.Count], gradient = stackalloc PlaneTensor[basis.Count];
        var jacobian = mesh.Jacobian(cell).InPlane;
        var normal = mesh.SideNormal(cell, side);
        basis.AddBubble(reference, side, jacobian.Inverse * (normal / normal.Dot(normal)));
        TensorFields.Add(gradient, jacobian, reference, jacobian.Inverse);
        return Math.Sqrt(jacobian.Determinant * TensorFields.Dot(gradient, gradient));
    }
}
