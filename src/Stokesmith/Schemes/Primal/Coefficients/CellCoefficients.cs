using Stokesmith.Elements.Values;

namespace Stokesmith.Schemes.Primal.Coefficients;

/// <summary>The viscosity and the quadratic drag's β at the points of a map, as a scheme takes them. Each thread needs its own.</summary>
internal sealed class CellCoefficients
{
    private readonly PrimalScheme scheme;
    private readonly CellPoints map;
    private readonly bool samplesAllDrag;

    /// <param name="samplesAllDrag">Whether β is also sampled on the cells that <see cref="RoughQuadraticDrag"/> covers.</param>
    public CellCoefficients(PrimalScheme scheme, CellPoints map, bool samplesAllDrag = false)
    {
        this.scheme = scheme;
        this.map = map;
        this.samplesAllDrag = samplesAllDrag;
        Viscosities = new double[map.Count];
        Betas = new double[map.Count];
        Array.Fill(Viscosities, scheme.Problem.Fluid.Viscosity);
    }

    /// <summary>Under a law these are its typical value. On a cell of the <see cref="RoughViscosity"/> they are the cell's mean.</summary>
    public double[] Viscosities { get; }

    public double[] Betas { get; }

    /// <summary>Follows the map to the cell to which it has moved.</summary>
    public void Update()
    {
        var mesh = map.Mesh;
        int cell = map.Cell;
        if (scheme.Problem.Fluid.Field is { } field)
        {
            double? constant = scheme.Viscosity.Mean(cell) ?? field.Values.In(mesh, cell).ConstantValue;
            for (int q = 0; q < map.Count; q++)
                Viscosities[q] = constant ?? field.At(mesh, cell, map.Positions[q]);
        }

        if (scheme.Problem.QuadraticDrag?.Coefficient.In(mesh, cell) is { } beta)
        {
            double? constant = !samplesAllDrag && scheme.QuadraticDrag.Covers(cell) ? 0 : beta.ConstantValue;
            for (int q = 0; q < map.Count; q++)
                Betas[q] = constant ?? beta.At(map.Positions[q]);
        }
    }
}
