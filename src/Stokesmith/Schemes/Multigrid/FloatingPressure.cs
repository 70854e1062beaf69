using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>
/// A pinned pressure would slow the multigrid down, so its levels let the pressure of a closed part float. This passes between the two:
/// the pin's equation is the one that makes all of the part's add up to zero, and a solution is shifted until the pin is zero.
/// </summary>
internal sealed class FloatingPressure
{
    private readonly DegreeSpace space;

    // For each pressure its closed part or −1, and for each part its pin's entry, or −1 if another rank holds that.
    private readonly int[] parts, pins;

    public FloatingPressure(DegreeSpace space, PressureGauge gauge)
    {
        this.space = space;
        pins = new int[gauge.Pins.Length];
        Array.Fill(pins, -1);
        parts = new int[pins.Length > 0 ? space.Size - space.VelocitySize : 0];
        for (int i = 0; i < parts.Length; i++)
        {
            int node = space.Unknown(space.VelocitySize + i) - space.Space.PressureUnknown(0);
            parts[i] = gauge.EnclosureOf(node);
            if (parts[i] >= 0 && gauge.Pins[parts[i]] == node)
                pins[parts[i]] = space.VelocitySize + i;
        }
    }

    /// <summary>Writes the pins' entries of a residual.</summary>
    public void Balance(double[] residual)
    {
        if (pins.Length == 0)
            return;
        var sums = new double[pins.Length];
        for (int i = 0, entry = space.VelocitySize; i < parts.Length; i++, entry++)
        {
            if (parts[i] >= 0 && entry != pins[parts[i]])
                sums[parts[i]] += residual[entry] / Math.Round(1 / space.Portions[entry]);
        }

        Team.Current.Sum(sums);
        for (int part = 0; part < pins.Length; part++)
        {
            if (pins[part] >= 0)
                residual[pins[part]] = -sums[part];
        }
    }

    /// <summary>Shifts the pressure of each closed part so that its pin is zero.</summary>
    public void Pin(double[] x)
    {
        if (pins.Length == 0)
            return;
        double[] shifts = Array.ConvertAll(pins, pin => pin < 0 ? double.NegativeInfinity : x[pin]);
        Team.Current.Max(shifts);
        for (int i = 0; i < parts.Length; i++)
            x[space.VelocitySize + i] -= parts[i] < 0 ? 0 : shifts[parts[i]];
    }
}
