using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>A file's tetrahedra of any order: the affine map plus the polynomial through the offsets of equally spaced nodes.</summary>
internal sealed class NodalMap : SolidMap
{
    // An offset below this share of the coordinates' size is the noise of a mesher.
    private const double Noise = 1e-12;

    private readonly Point[]?[] offsets;

    public NodalMap(Mesh cells, Point[]?[] offsets)
        : base(cells) => this.offsets = offsets;

    /// <summary>For each cell, in the order of <see cref="CellNodes.Lattice"/>; null for a straight one.</summary>
    public IReadOnlyList<Point[]?> Offsets => offsets;

    /// <summary>Null if all cells are straight.</summary>
    /// <param name="turned">The cells whose corners 1 and 2 have been swapped since the nodes were listed.</param>
    public static NodalMap? Of(Mesh cells, CellNodes nodes, bool[] turned)
    {
        var offsets = new Point[]?[cells.CellCount];
        for (int cell = 0; cell < offsets.Length; cell++)
        {
            if (nodes.OfCell[cell] is not { } given)
                continue;
            int order = CellNodes.OrderOf(given.Length), node = 0;
            var own = new Point[given.Length];
            var origin = cells.Corner(cell, 0);
            var jacobian = cells.Jacobian(cell);
            double noise = Noise * (origin.Length + cells.Size(cell));
            foreach (var (i, j, k) in CellNodes.Lattice(order))
            {
                var offset = given[turned[cell] ? CellNodes.Index(order, j, i, k) : node] - origin - jacobian * new Point(i, j, k) / order;
                if (!(offset.Length <= noise))
                {
                    own[node] = offset;
                    offsets[cell] = own;
                }

                node++;
            }
        }

        return Array.Exists(offsets, own => own is not null) ? new NodalMap(cells, offsets) : null;
    }

    public override bool Bends(int cell) => offsets[cell] is not null;

    // The shapes are Silvester's products Π R_m(λ), with R_m(λ) = Π_(j<m) (order·λ − j)/(j + 1).
    public override Point Position(int cell, Point reference)
    {
        var position = Straight(cell, reference);
        if (offsets[cell] is not { } own)
            return position;
        int order = CellNodes.OrderOf(own.Length), stride = order + 1;
        ReadOnlySpan<double> lambda = [1 - reference.X - reference.Y - reference.Z, reference.X, reference.Y, reference.Z];
        Span<double> factors = stackalloc double[4 * stride];
        for (int corner = 0; corner < 4; corner++)
        {
            factors[corner * stride] = 1;
            for (int j = 0; j < order; j++)
                factors[corner * stride + j + 1] = factors[corner * stride + j] * (order * lambda[corner] - j) / (j + 1);
        }

        Point offset = default;
        for (int k = 0, node = 0; k <= order; k++)
        {
            for (int j = 0; j + k <= order; j++)
            {
                double outer = factors[3 * stride + k] * factors[2 * stride + j];
                for (int i = 0; i + j + k <= order; i++)
                    offset += outer * factors[stride + i] * factors[order - i - j - k] * own[node++];
            }
        }

        return position + offset;
    }
}
