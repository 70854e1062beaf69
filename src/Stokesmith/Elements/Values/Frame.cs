using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Values;

/// <summary>The coordinate axis about which a plane domain is turned into a body of revolution.</summary>
internal enum Revolution { None, X, Y }

/// <summary>
/// The coordinates of a flow. A <see cref="Point"/> always has three entries, while arrays hold only those that the frame has,
/// so vectors pass between the two through this type.
/// </summary>
/// <remarks>
/// A round frame is that of axisymmetric flow. One coordinate is the radius r, and a vector's third entry is the swirl. Every integral
/// has the weight 2πr. The unit vectors turn with the angle θ, so a gradient has the third column κ·∂u/∂θ, where κ = 1/r is the
/// curvature. With that column, the Cartesian formulas for convection, divergence and stress hold as they stand.
/// </remarks>
/// <param name="Dimension">The number of coordinates that the flow depends on, which is the mesh's dimension.</param>
/// <param name="Components">The number of components of a velocity, which is at least the dimension.</param>
internal readonly record struct Frame(int Dimension, int Components, Revolution Axis = Revolution.None)
{
    // A point lies on the axis if its radius is below this share of its cell's largest. Any nearer, u/r would be mostly rounding.
    private const double OnAxis = 1e-7;

    // A mesh's edge lies on the axis if its radius is below this share of its length. Its vertices have been put there before.
    private const double EdgeOnAxis = 1e-9;

    public static Frame Plane => Cartesian(2);

    public bool IsRound { [MethodImpl(Compile.Inline)] get => Axis != Revolution.None; }

    public bool HasSwirl => IsRound && Components > 2;

    /// <summary>In a round frame, the index of the radius among the coordinates and among the components.</summary>
    public int RadialIndex { [MethodImpl(Compile.Inline)] get => Axis == Revolution.X ? 1 : 0; }

    /// <summary>In a round frame, the unit vector along the axis.</summary>
    public Point Axial => Point.Unit(1 - RadialIndex);

    /// <summary>The size of the upper left block of a gradient or a stress, outside which it is zero.</summary>
    public int TensorSize => IsRound ? 3 : Components;

    /// <summary><see cref="Girth(Point)"/> as a formula.</summary>
    public Formula GirthFormula => IsRound ? Math.Tau * Formula.Variable(RadialIndex) : 1;

    public static Frame Cartesian(int dimension) => new(dimension, dimension);

    public static Frame Round(Revolution axis, bool hasSwirl) => new(2, hasSwirl ? 3 : 2, axis);

    /// <summary>The vector whose component a is at first + a·stride.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Read(ReadOnlySpan<double> values, int first, int stride) =>
        new(values[first], values[first + stride], Components > 2 ? values[first + 2 * stride] : 0);

    /// <summary>Stores component a of a vector at first + a·stride.</summary>
    [MethodImpl(Compile.Inline)]
    public void Write(Point vector, Span<double> values, int first, int stride)
    {
        values[first] = vector.X;
        values[first + stride] = vector.Y;
        if (Components > 2)
            values[first + 2 * stride] = vector.Z;
    }

    /// <summary>Adds component a of a vector to the entry first + a·stride.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(Point vector, Span<double> values, int first, int stride)
    {
        values[first] += vector.X;
        values[first + stride] += vector.Y;
        if (Components > 2)
            values[first + 2 * stride] += vector.Z;
    }

    /// <summary>The weight of every integral at a position: the circumference 2πr in a round frame, and else 1.</summary>
    [MethodImpl(Compile.Inline)]
    public double Girth(Point position) => IsRound ? Math.Tau * Math.Max(0, position[RadialIndex]) : 1;

    /// <summary>The largest girth among a cell's corners.</summary>
    public double Girth(Mesh mesh, int cell)
    {
        double largest = IsRound ? 0 : 1;
        for (int i = 0; IsRound && i < mesh.Reference.VertexCount; i++)
            largest = Math.Max(largest, Girth(mesh.Corner(cell, i)));
        return largest;
    }

    /// <summary>The body's volume over the area of its section, by Pappus' rule on the straight-sided cells.</summary>
    public double MeanGirth(Mesh mesh)
    {
        if (!IsRound)
            return 1;

        var root = mesh.Root;
        double volume = 0, area = 0;
        for (int cell = 0; cell < root.CellCount; cell++)
        {
            volume += root.Measure(cell) * Girth(root.Corner(cell, 0) + root.Jacobian(cell) * root.Reference.Centroid);
            area += root.Measure(cell);
        }

        return volume / area;
    }

    /// <summary>Whether a facet of a first mesh, or of a refinement, lies on the axis.</summary>
    public bool IsOnAxis(Mesh mesh, int facet)
    {
        if (!IsRound || mesh.RootFacet(facet) is not (>= 0 and var edge))
            return false;

        var root = mesh.Root;
        double near = EdgeOnAxis * root.FacetMeasure(edge);
        foreach (int vertex in root.FacetVertices(edge))
        {
            if (Math.Abs(root.Vertices[vertex][RadialIndex]) > near)
                return false;
        }

        int cell = root.FacetCells(edge).First;
        return Math.Abs(root.Position(cell, root.Reference.OnEdge(root.SideOf(cell, edge), 0.5))[RadialIndex]) <= near;
    }

    /// <summary>κ = 1/r at a position in a cell that has this <see cref="Girth(Mesh, int)"/>. Zero stands for the axis.</summary>
    [MethodImpl(Compile.Inline)]
    public double Curvature(Point position, double cellGirth) =>
        IsRound && Girth(position) > OnAxis * cellGirth ? 1 / position[RadialIndex] : 0;

    /// <summary>∂u/∂θ = u_r·e_θ − u_θ·e_r. The map is antisymmetric.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Turn(Point vector) => Axis == Revolution.X ? new(0, -vector.Z, vector.Y) : new(-vector.Z, 0, vector.X);

    /// <summary>
    /// A velocity's gradient, from the velocity and its derivatives along the mesh's coordinates. On the axis u/r becomes ∂u/∂r.
    /// </summary>
    public Tensor Gradient(Point velocity, in Tensor slopes, double curvature)
    {
        if (!IsRound)
            return slopes;

        var hoop = Turn(curvature > 0 ? curvature * velocity : slopes * Point.Unit(RadialIndex));
        return slopes with { XZ = hoop.X, YZ = hoop.Y, ZZ = hoop.Z };
    }

    /// <summary>The derivative of a round frame's gradient along one coordinate, from the second derivatives of each component.</summary>
    public Tensor GradientSlope(in Tensor gradient, ReadOnlySpan<Jet> velocity, int along, double curvature)
    {
        var slopes = Tensor.FromRows(
            velocity[0].Hessian.Row(along), velocity[1].Hessian.Row(along), velocity.Length > 2 ? velocity[2].Hessian.Row(along) : default);
        var hoop = curvature * (Turn(gradient * Point.Unit(along)) - (along == RadialIndex ? gradient * Point.Unit(2) : default));
        return slopes with { XZ = hoop.X, YZ = hoop.Y, ZZ = hoop.Z };
    }

    /// <summary>The vector s for which a flux S and the third column of ∇v make S : ∇v = s·v.</summary>
    [MethodImpl(Compile.Inline)]
    public Point HoopSource(in Tensor flux, double curvature) => -curvature * Turn(new Point(flux.XZ, flux.YZ, flux.ZZ));

    /// <summary>What div S has beside the derivatives of the entries of S.</summary>
    public Point HoopDivergence(in Tensor flux, double curvature) =>
        curvature * (flux * Point.Unit(RadialIndex)) - HoopSource(flux, curvature);

    /// <summary>The rigid rotation r·e_θ about the axis.</summary>
    public Point Rotation(Point position) => new(0, 0, position[RadialIndex]);

    /// <summary>The factor c for which c·u = (∂ᵧψ, −∂ₓψ). Stokes' stream function has r·u_z = ∂ψ/∂r about either axis.</summary>
    public double StreamFactor(Point position) => IsRound ? StreamSign * position[RadialIndex] : 1;

    /// <summary>The sign of the <see cref="StreamFactor"/>.</summary>
    public int StreamSign => Axis == Revolution.Y ? -1 : 1;
}
