using System.Collections.Concurrent;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>Q_k: products of one-dimensional Lagrange polynomials through the Lobatto points.</summary>
internal sealed class LagrangeSquare : Element
{
    private static readonly ConcurrentDictionary<int, LagrangeSquare> Cache = new();
    private readonly (int I, int J)[] lattice;
    private readonly double[] stations;

    private LagrangeSquare(int degree, (int I, int J)[] lattice, double[] stations)
        : base(ReferenceCell.Square, degree, degree, Array.ConvertAll(lattice, n => new Point(stations[n.I], stations[n.J])))
    {
        this.lattice = lattice;
        this.stations = stations;
    }

    public static LagrangeSquare Of(int degree) => Cache.GetOrAdd(degree, k => new LagrangeSquare(k, Lattice(k), Gauss.Lobatto(k)));

    public override void Evaluate(Point reference, Span<Jet> shapes)
    {
        var (x, y, _) = Jet.Coordinates(reference);
        for (int i = 0; i < lattice.Length; i++)
            shapes[i] = Cardinal(lattice[i].I, x) * Cardinal(lattice[i].J, y);
    }

    private static (int, int)[] Lattice(int k)
    {
        List<(int, int)> lattice = [(0, 0), (k, 0), (k, k), (0, k)];
        for (int side = 0; side < 4; side++)
        {
            for (int j = 1; j < k; j++)
                lattice.Add(side switch { 0 => (j, 0), 1 => (k, j), 2 => (k - j, k), _ => (0, k - j) });
        }

        for (int j = 1; j < k; j++)
        {
            for (int i = 1; i < k; i++)
                lattice.Add((i, j));
        }

        return [.. lattice];
    }

    private Jet Cardinal(int own, Jet t)
    {
        Jet product = 1;
        for (int j = 0; j < stations.Length; j++)
            product = j == own ? product : 1 / (stations[own] - stations[j]) * product * (t - stations[j]);
        return product;
    }
}
