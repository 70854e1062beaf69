namespace Stokesmith.Formulas.Units;

/// <summary>The powers of the metre, the kilogram and the second in a unit. They need not be whole, as in Pa·s^0.7.</summary>
/// <param name="Percent">The power of the sign %, which makes a tolerance relative. It plays no part in <see cref="Matches"/>.</param>
internal readonly record struct Dimensions(double Metre, double Kilogram = 0, double Second = 0, double Percent = 0)
{
    public const int Count = 4;

    public static Dimensions None => default;

    public static Dimensions Length => new(1);

    public static Dimensions Time => new(0, 0, 1);

    public static Dimensions Speed => new(1, 0, -1);

    public static Dimensions Force => new(1, 1, -2);

    public static Dimensions Pressure => new(-1, 1, -2);

    public static Dimensions Viscosity => new(-1, 1, -1);

    public static Dimensions Density => new(-3, 1);

    public static Dimensions VolumeRate => new(3, 0, -1);

    public double this[int index] => index switch { 0 => Metre, 1 => Kilogram, 2 => Second, _ => Percent };

    /// <summary>What it measures and its SI unit, as in "a speed (m/s)".</summary>
    public string Description => (Math.Round(Metre, 6), Math.Round(Kilogram, 6), Math.Round(Second, 6)) switch
    {
        (0, 0, 0) => "a pure number or an angle",
        (1, 0, 0) => "a length (m)",
        (2, 0, 0) => "an area (m^2)",
        (3, 0, 0) => "a volume (m^3)",
        (0, 1, 0) => "a mass (kg)",
        (0, 0, 1) => "a time (s)",
        (0, 0, -1) => "a rate (1/s)",
        (1, 0, -1) => "a speed (m/s)",
        (1, 0, -2) => "an acceleration (m/s^2)",
        (2, 0, -1) => "an area per time (m^2/s)",
        (3, 0, -1) => "a volume per time (m^3/s)",
        (0, 1, -1) => "a mass per time (kg/s)",
        (-3, 1, 0) => "a density (kg/m^3)",
        (-1, 1, -1) => "a dynamic viscosity (Pa*s)",
        (-1, 1, -2) => "a pressure or stress (Pa)",
        (1, 1, -2) => "a force (N)",
        (0, 1, -2) => "a force per length (N/m)",
        (-2, 1, -2) => "a force per volume (N/m^3)",
        (2, 1, -2) => "a torque or an energy (N*m)",
        (2, 1, -3) => "a power (W)",
        (1, 1, -3) => "a power per length (W/m)",
        (-4, 1, -1) => "a pressure per volume rate (Pa*s/m^3)",
        _ => $"a value in {string.Join("*", Factors.OfType<string>())}",
    };

    private string?[] Factors => [Factor("kg", Kilogram), Factor("m", Metre), Factor("s", Second)];

    public static Dimensions operator *(Dimensions a, Dimensions b) =>
        new(a.Metre + b.Metre, a.Kilogram + b.Kilogram, a.Second + b.Second, a.Percent + b.Percent);

    public static Dimensions operator /(Dimensions a, Dimensions b) => a * b.Power(-1);

    /// <summary>
    /// The dimensions of a function's value, from how that changes when each base unit in turn is made smaller. Null if the function
    /// is zero, or adds up terms of different dimensions.
    /// </summary>
    /// <param name="valueAfter">Evaluates the function with each argument multiplied by the factor for that argument's dimensions.</param>
    public static Dimensions? Of(Func<Func<Dimensions, double>, double> valueAfter)
    {
        double value = valueAfter(_ => 1);
        var powers = new double[Count];
        for (int index = 0; index < Count; index++)
        {
            double PowerAt(double shrinkage) => Math.Log(valueAfter(of => Math.Pow(shrinkage, of[index])) / value) / Math.Log(shrinkage);
            powers[index] = PowerAt(1.0 / 1024);
            if (!(Math.Abs(powers[index] - PowerAt(1000)) <= 1e-9))
                return null;
        }

        return new Dimensions(powers[0], powers[1], powers[2], Math.Round(powers[3], 6));
    }

    public Dimensions Power(double exponent) => new(exponent * Metre, exponent * Kilogram, exponent * Second, exponent * Percent);

    public bool Matches(Dimensions other) =>
        Math.Abs(Metre - other.Metre) + Math.Abs(Kilogram - other.Kilogram) + Math.Abs(Second - other.Second) <= 1e-6;

    private static string? Factor(string symbol, double power) =>
        Math.Round(power, 6) switch { 0 => null, 1 => symbol, var rounded => FormattableString.Invariant($"{symbol}^{rounded}") };
}
